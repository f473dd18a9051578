"""An analysis form with tables of rows, and the fields that such rows are made of."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from analysis.notes import plain
from analysis.quantities import QUANTITIES
from labdata.display.text import decimal_mark, title, typed
from labdata.web.analyses.base_form import AnalysisForm
from labdata.web.shared.forms import parse_number

_MOST_ROWS = 60


class FormWithTables(AnalysisForm):
    """`groups` are the fields above the tables, by legend; the others are folded below them."""

    page_template = "analyses/ranking_form.html"

    groups: Mapping[str, Sequence[str]] = {}
    tables: Sequence[tuple[str, Any, str]] = ()
    folded_title = ""

    def table(self, prefix: str, row: type[forms.Form], initial: Sequence[Any], keys: Iterable[str]) -> Any:
        factory = forms.formset_factory(
            row,
            extra=0 if initial else 1,
            can_delete=True,
            max_num=_MOST_ROWS,
            absolute_max=_MOST_ROWS + 1,
            validate_max=True,
        )
        data = self.data if self.is_bound else None
        return factory(data, initial=initial, prefix=prefix, form_kwargs={"choices": quantity_choices(keys)})

    def is_valid(self) -> bool:
        return all([super().is_valid(), *(formset.is_valid() for _legend, formset, _help in self.tables)])

    def grouped(self) -> list[tuple[str, list[forms.BoundField], str]]:
        return [(legend, [self[name] for name in names], "") for legend, names in self.groups.items()]

    def folded(self) -> list[forms.BoundField]:
        shown = {name for names in self.groups.values() for name in names}
        return [field for field in self if field.name not in shown]

    def folded_in_use(self) -> bool:
        return any(field.errors or self.initial.get(field.name) for field in self.folded())


class QuantityRow(forms.Form):
    """A row that starts with a quantity."""

    def __init__(self, *args: Any, choices: Sequence[tuple[str, str]], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        key = forms.ChoiceField(label=_("Quantity"), choices=[("", ""), *choices])
        self.fields = {"key": key, **self.fields}


def rows_in(formset: Any) -> list[dict[str, Any]]:
    kept = (row.cleaned_data for row in formset if row.cleaned_data and not row.cleaned_data["DELETE"])
    return [{name: value for name, value in row.items() if name != "DELETE"} for row in kept]


def by_quantity(formset: Any, field: str) -> dict[str, Any]:
    rows = rows_in(formset)
    keys = [row["key"] for row in rows]
    if twice := next((key for key in keys if keys.count(key) > 1), None):
        raise ValidationError(_("{quantity} has two rows. Keep one.").format(quantity=title(twice)))
    return {row["key"]: row[field] for row in rows}


def quantity_choices(keys: Iterable[str]) -> list[tuple[str, str]]:
    return sorted(((key, plain(title(key))) for key in set(keys)), key=lambda choice: choice[1].casefold())


def is_text(key: str) -> bool:
    return key in QUANTITIES and QUANTITIES[key].is_text


def read_value(key: str, text: str) -> float | str:
    return text.strip() if is_text(key) else parse_number(text)


def read_list(key: str, text: str) -> list[float | str]:
    """Values with semicolons between them. Between numbers, spaces will do."""
    if is_text(key):
        return [part.strip() for part in text.split(";") if part.strip()]
    parts = [part.rstrip(",") for part in re.split(r"[;\s]+", text) if part.strip(",")]
    if decimal_mark() == "." and len(parts) == 1 and re.fullmatch(r"[1-9]\d*,\d+", parts[0]):
        problem = _("“{text}” can be read in two ways. Write {whole} or {fraction}.")
        two, one = parts[0].replace(",", "; "), parts[0].replace(",", ".")
        raise ValidationError(problem.format(text=parts[0], whole=two, fraction=one))
    return [parse_number(part) for part in parts]


def written(value: Any) -> str:
    """A value, or a list of them, as it stands in a field."""
    if isinstance(value, list | tuple):
        return "; ".join(map(written, value))
    return typed(value) if isinstance(value, int | float) else value or ""
