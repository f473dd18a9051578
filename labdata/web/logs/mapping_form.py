"""A mapping as fields: columns are picked from lists, so that nobody has to learn how one is written."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.notes import InputError
from analysis.standards.registry import get_test_kind
from labdata.display.text import message, number
from labdata.presentation.logs.preview import column_name
from labdata.readers import CHANNELS, ColumnInfo, unit_symbols
from labdata.readers.mapping import channel_label, default_zero
from labdata.readers.meaning.expressions import parse_columns, spell
from labdata.readers.units import find_unit
from labdata.records.models import Series, Test
from labdata.web.logs.confirm_forms import kind_choices
from labdata.web.logs.prefilled import Prefilled
from labdata.web.shared.forms import NumberField

_JOINTS = {"mean": ",", "sum": "+"}


class ColumnPicker(forms.SelectMultiple):
    """One list for each chosen column, and one more to add another."""

    template_name = "uploads/_picker.html"

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        chosen = [*(value or ()), ""]
        return {"name": name, "id": attrs.get("id"), "chosen": chosen, "choices": self.choices, **self.attrs}

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[str]:
        return [value for value in super().value_from_datadict(data, files, name) or () if value]


class ChannelForm(Prefilled):
    columns = forms.MultipleChoiceField(label=_("Columns"), required=False, widget=ColumnPicker)
    combine = forms.ChoiceField(label=_("Take their"), choices={"mean": _("mean"), "sum": _("sum")})
    less = forms.MultipleChoiceField(label=_("Subtract"), required=False, widget=ColumnPicker)
    unit = forms.ChoiceField(label=_("Unit"), required=False)
    sign = forms.ChoiceField(
        label=_("Sign"), choices={"auto": _("Find it out"), "+": _("As in the file"), "-": _("Reversed")}
    )
    zero = forms.ChoiceField(
        label=_("Zero"),
        choices={"none": _("As in the file"), "first": _("First reading"), "value": _("A typed value")},
    )
    zero_value = NumberField(required=False)

    def __init__(self, posted: Any, key: str, series: Series, given: Mapping[str, Any]) -> None:
        super().__init__(prefix=key)
        self.key, self.title, base = key, message(channel_label(key)), CHANNELS[key][1]
        listed = [
            (str(at + 1), _with_range(at, column))
            for at, column in enumerate(series.columns)
            if column["minimum"] is not None
        ]
        picked = _picked(series, str(given.get("columns", "")), "sum" if key == "load_kn" else "mean")
        listed += [(text, text) for text in (*picked["columns"], *picked["less"]) if text not in dict(listed)]
        fields: Any = self.fields
        for name in ("columns", "less"):
            fields[name].choices = listed
            fields[name].widget.attrs["label"] = f"{self.title}: {fields[name].label}"
        fields["unit"].choices = [("", _("As in the file")), *((unit, unit) for unit in unit_symbols(base))]
        fields["zero_value"].label = gettext("Zero at ({unit})").format(unit=base)
        unit, zero = find_unit(given.get("unit") or ""), given.get("zero")
        zero = default_zero(key) if zero in (None, "") else zero
        initial = picked | {"unit": unit.symbol if unit else "", "sign": given.get("sign") or "auto"}
        initial |= {"zero": zero} if isinstance(zero, str) else {"zero": "value", "zero_value": zero}
        for name, value in initial.items():
            fields[name].initial = value
        self.fill(posted)

    @property
    def is_used(self) -> bool:
        return bool(self["columns"].data or self["less"].data)

    @property
    def is_adjusted(self) -> bool:
        usual = self["sign"].data == "auto" and self["zero"].data == default_zero(self.key)
        return bool(self["less"].data) or not usual

    def clean(self) -> None:
        given = self.cleaned_data
        if given.get("less") and given.get("columns") == []:
            self.add_error("columns", gettext("Choose the column to subtract from."))
        if given.get("columns") and given.get("zero") == "value" and given.get("zero_value", 0) is None:
            self.add_error("zero_value", gettext("Type the reading that counts as zero."))

    def recipe(self) -> dict[str, Any]:
        given = self.cleaned_data
        text = _JOINTS[given["combine"]].join(given["columns"])
        if given["less"]:
            text += "-" + ("," if given["combine"] == "mean" else "-").join(given["less"])
        zero = given["zero_value"] if given["zero"] == "value" else given["zero"]
        return {"columns": text, "unit": given["unit"], "sign": given["sign"], "zero": zero}


class MappingForm(Prefilled):
    """Starts from the kind, mapping and parameters of `test`, which may be unsaved."""

    kind = forms.ChoiceField(label=_("Kind of test"))
    first_row = forms.IntegerField(label=_("First row"), required=False, min_value=1)
    last_row = forms.IntegerField(label=_("Last row"), required=False, min_value=1)
    remember = forms.BooleanField(
        label=_("Use these columns for every file of this layout"),
        required=False,
        help_text=_("A trim or a typed zero stays with this file."),
    )
    name = forms.CharField(
        label=_("Name of the saved mapping"),
        required=False,
        max_length=255,
        help_text=_("Such as the machine's."),
    )
    version = forms.IntegerField(widget=forms.HiddenInput, min_value=0, max_value=2**31)

    def __init__(self, posted: Any, test: Test, *, name: str, remember: bool) -> None:
        super().__init__(prefix="m")
        assert test.series
        kind = get_test_kind(test.kind)
        self.fields["kind"].choices = kind_choices(test.specimen.kind if test.pk else None)  # type: ignore[attr-defined]
        initial = {"kind": kind.key, "name": name, "remember": remember, "version": test.version}
        for key, value in (initial | {k: test.mapping.get(k) for k in ("first_row", "last_row")}).items():
            self.fields[key].initial = value
        self.fields["last_row"].widget.attrs["placeholder"] = test.series.rows
        self.add_options(kind.key, kind.options, test.parameters)
        given = test.mapping.get("channels", {})
        # They are chosen on the test's page, and outlast a change of columns.
        self._remedies = {"remedies": chosen} if (chosen := test.mapping.get("remedies")) else {}
        self.channels = [ChannelForm(posted, key, test.series, given.get(key, {})) for key in kind.channels]
        self.fill(posted)

    def problems(self) -> list[str]:
        of_channels = [f"{form.title}, {text}" for form in self.channels for text in form.problems()]
        return [*super().problems(), *of_channels]

    def mapping(self) -> dict[str, Any]:
        channels = {form.key: form.recipe() for form in self.channels if form.is_used}
        rows = {key: self.cleaned_data[key] for key in ("first_row", "last_row")}
        return {"channels": channels, **rows, **self._remedies}


def _with_range(index: int, column: dict[str, Any]) -> str:
    """A column's range often tells what its name does not."""
    return gettext("{column}: {lowest} to {highest}").format(
        column=column_name(index, column), lowest=number(column["minimum"]), highest=number(column["maximum"])
    )


def _picked(series: Series, text: str, usual: str) -> dict[str, Any]:
    """The lists and their way of combining that give this `columns`, or else the text as one choice."""
    if not text:
        return {"columns": [], "less": [], "combine": usual}
    try:
        terms = parse_columns(text, [ColumnInfo(**column) for column in series.columns])
    except InputError:
        return {"columns": [text], "less": [], "combine": usual}
    added, taken = ([term for term in terms if term.sign == sign] for sign in (1, -1))
    fits = {
        "mean": len(added) == 1 and len(taken) <= 1,
        "sum": all(len(term.columns) == 1 for term in terms),
    }
    combine = next((way for way in (usual, *fits) if fits[way]), None)
    if combine is None:
        return {"columns": [spell(terms)], "less": [], "combine": "sum"}
    columns, less = ([str(at + 1) for term in side for at in term.columns] for side in (added, taken))
    return {"columns": columns, "less": less, "combine": combine}
