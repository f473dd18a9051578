"""The rows of the regression form: built terms, filters and fills."""

from collections.abc import Collection, Mapping
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.stats import FILTER_OPERATORS, TERM_KINDS, Term
from labdata.web.analyses.form_parts.statistics import NO_CHOICE, Choices
from labdata.web.shared.forms import parse_number
from labdata.web.shared.level_lists import split_list, typed_list


class ColumnRow(forms.Form):
    column = forms.ChoiceField(label=_("Column"))

    def __init__(self, *args: Any, columns: Choices, numeric: Collection[str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["column"].choices = NO_CHOICE + columns  # type: ignore[attr-defined]
        self.numeric = numeric

    def read(self, text: str) -> Any:
        return parse_number(text) if self.cleaned_data.get("column") in self.numeric else text


def _term_kinds() -> Choices:
    return [(kind, gettext(words)) for kind, words in TERM_KINDS.items() if kind != "interaction"]


class PartRow(ColumnRow):
    """A term, or with `join` one more part of the interaction that the rows above began."""

    join = forms.ChoiceField(
        label=_("Row is"), required=False, choices=[("", _("a new term")), ("times", _("× the row above"))]
    )
    form = forms.ChoiceField(label=_("Taken as"), choices=_term_kinds, initial="linear")
    reference = forms.CharField(label=_("Reference level"), max_length=200, required=False)

    field_order = ["join", "column", "form", "reference"]

    def clean(self) -> None:
        given = self.cleaned_data
        if "column" not in given or "form" not in given:
            return
        if given["column"] not in self.numeric:
            if given["form"] not in ("linear", "categorical"):
                self.add_error("form", gettext("This column holds words, so it can only be categorical."))
                return
            given["form"] = "categorical"
        if given.get("reference") and given["form"] != "categorical":
            self.add_error("reference", gettext("Only a categorical term has a reference level."))

    def clean_reference(self) -> str | None:
        text = self.cleaned_data["reference"]
        level = self.read(text) if text else None
        return f"{level:.12g}" if isinstance(level, float) else level

    def term(self) -> Term:
        return Term(self.cleaned_data["form"], self.cleaned_data["column"], self.cleaned_data["reference"])


def _operators() -> Choices:
    return [(op, gettext(words)) for op, words in FILTER_OPERATORS.items()]


class FilterRow(ColumnRow):
    op = forms.ChoiceField(label=_("Condition"), choices=_operators, initial="eq")
    value = forms.CharField(label=_("Value, or several with semicolons"), required=False)

    def clean_value(self) -> Any:
        op, text = self.cleaned_data.get("op"), self.cleaned_data["value"]
        if op in ("blank", "not_blank"):
            return None
        if not split_list(text):
            raise ValidationError(gettext("Give a value to compare with."))
        return [self.read(item) for item in split_list(text)] if op in ("in", "not_in") else self.read(text)


class FillRow(ColumnRow):
    value = forms.CharField(label=_("Value for its blanks"), max_length=200)

    def clean_value(self) -> Any:
        return self.read(self.cleaned_data["value"])


def typed_value(value: Any) -> str:
    return "" if value is None else typed_list(value if isinstance(value, list) else [value])


def typed_filters(parameters: Mapping[str, Any]) -> list[dict[str, Any]]:
    return [{**rule, "value": typed_value(rule["value"])} for rule in parameters.get("filters", ())]
