import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.quantities import QUANTITIES, Origin
from labdata.display.text import title, typed
from labdata.records.models import BarLayer, OwnColumn, Specimen
from labdata.web.shared.forms import RecordForm, parse_number

_LINE = re.compile(rf"(?P<key>[^=]+?)\s*=\s*(?P<value>.+?)(\s*\[(?P<origin>{'|'.join(Origin)})\])?")
# Django takes 1000 fields in a request. Further columns stay lines of the text box.
_MOST_OWN_FIELDS = 200
# The kinds of specimen that show a field, where not all do.
_FIELD_KINDS = {
    **dict.fromkeys(("b_mm", "h_mm"), "prism cube beam other"),
    "diameter_mm": "cylinder bar other",
    "span_mm": "prism beam other",
    "companion_of": "prism cylinder cube bar other",
}


def _as_typed(value: str | float) -> str:
    return value if isinstance(value, str) else typed(value)


class SpecimenForm(RecordForm):
    further = forms.CharField(
        label=_("Further values"),
        required=False,
        widget=forms.Textarea(attrs={"rows": 3}),
        help_text=_(
            "Columns for the campaign table, one to a line: curing = water, or fy_mpa = 500 [assumed]."
        ),
    )
    lists_all_errors = True
    groups = (
        ("", ("code", "kind", "mix", "batch", "test_age_days"), ""),
        (_("Sizes"), ("b_mm", "h_mm", "diameter_mm", "length_mm", "mass_kg", "span_mm", "origin"), ""),
        (_("Notch"), ("hsp_mm", "notched_on"), "prism"),
        (_("Bar"), ("bar",), "bar"),
        (_("Loading"), ("setup", "a_mm", "plate_mm"), "beam"),
        (
            _("Stirrups"),
            ("cover_mm", "stirrup_bar", "stirrup_diameter_mm", "stirrup_spacing_mm", "stirrup_legs"),
            "beam",
        ),
        (_("Context"), ("companion_of", "run", "programme", "further", "notes"), ""),
    )

    class Meta(RecordForm.Meta):
        model = Specimen
        fields = [
            *(
                "code",
                "kind",
                "mix",
                "batch",
                "test_age_days",
                "b_mm",
                "h_mm",
                "diameter_mm",
                "length_mm",
                "mass_kg",
            ),
            *(
                "span_mm",
                "origin",
                "hsp_mm",
                "notched_on",
                "bar",
                "setup",
                "a_mm",
                "plate_mm",
                "cover_mm",
                "stirrup_bar",
            ),
            *(
                "stirrup_diameter_mm",
                "stirrup_spacing_mm",
                "stirrup_legs",
                "companion_of",
                "run",
                "programme",
                "notes",
            ),
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choices: Any = self.fields
        choices["companion_of"].queryset = choices["companion_of"].queryset.filter(kind=Specimen.Kind.BEAM)
        for name, kinds in _FIELD_KINDS.items():
            choices[name].kinds = kinds
        choices["run"].queryset = choices["run"].queryset.select_related("design")
        values, origins = self.instance.values, self.instance.origins
        named = OwnColumn.objects.filter(campaign=self.campaign, formula="")[:_MOST_OWN_FIELDS]
        self.own = {f"own_{column.key}": column for column in named}
        for name, column in self.own.items():
            self.fields[name] = forms.CharField(label=title(column.key), required=False, strip=False)
            self.initial[name] = _as_typed(values.get(column.key, ""))
        self.initial["further"] = "\n".join(
            f"{key} = {_as_typed(value)}" + (f" [{origins[key]}]" if key in origins else "")
            for key, value in values.items()
            if f"own_{key}" not in self.own
        )
        self.stored_values, self.stored_origins = dict(values), dict(origins)

    def grouped(self) -> list[tuple[Any, list[forms.BoundField], str]]:
        own = [(_("Own columns"), [self[name] for name in self.own], "")] if self.own else []
        return [*super().grouped(), *own]

    def clean(self) -> None:
        """Adds the own columns' fields to what `clean_further` has read from the lines."""
        for name, column in self.own.items() if "further" in self.cleaned_data else ():
            try:
                self._take_own(name, column)
            except ValidationError as error:
                self.add_error(name, error)

    def _take_own(self, name: str, column: OwnColumn) -> None:
        key, stored = column.key, self.stored_values.get(column.key)
        sent = self.cleaned_data.get(name, "") if name in self.data else self.initial[name]
        # A browser drops the line breaks of a field's text.
        is_unchanged = sent in (self.initial[name], re.sub("[\r\n]", "", self.initial[name]))
        if key in self.instance.values:
            if not is_unchanged:
                raise ValidationError(gettext("This column is also among the further values. Give it once."))
            return
        if not sent.strip():
            return
        if is_unchanged:
            self.instance.values[key] = stored
        elif isinstance(stored, int | float) or (stored is None and column.unit):
            self.instance.values[key] = parse_number(sent)
        else:
            self.instance.values[key] = self._value(key, sent.strip())
        if key in self.stored_origins:
            self.instance.origins[key] = self.stored_origins[key]

    def clean_further(self) -> str:
        values: dict[str, Any] = {}
        origins = {}
        for line in filter(None, map(str.strip, self.cleaned_data["further"].splitlines())):
            match = _LINE.fullmatch(line)
            if not match or match["key"] in values:
                raise ValidationError(
                    gettext("Write “{line}” as name = value, each name once.").format(line=line)
                )
            values[match["key"]] = self._value(match["key"], match["value"])
            if match["origin"]:
                origins[match["key"]] = match["origin"]
        self.instance.values, self.instance.origins = values, origins
        return self.cleaned_data["further"]

    def _value(self, key: str, text: str) -> str | float:
        # A stored text such as "007" stays a text when the form is saved for another reason.
        if self.instance.values.get(key) == text or (key in QUANTITIES and QUANTITIES[key].is_text):
            return text
        try:
            return parse_number(text)
        except ValidationError as error:
            if error.code == "ambiguous":
                raise
            return text


class BarLayerForm(RecordForm):
    kinds = "beam"

    class Meta(RecordForm.Meta):
        model = BarLayer
        fields = ["face", "count", "diameter_mm", "centre_to_face_mm", "bar"]
