import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.quantities import QUANTITIES, Origin
from labdata.display.text import typed
from labdata.records.models import BarLayer, Specimen
from labdata.web.shared.forms import RecordForm, parse_number

_LINE = re.compile(rf"(?P<key>[^=]+?)\s*=\s*(?P<value>.+?)(\s*\[(?P<origin>{'|'.join(Origin)})\])?")


class SpecimenForm(RecordForm):
    further = forms.CharField(
        label=_("Further values"),
        required=False,
        widget=forms.Textarea(attrs={"rows": 3}),
        help_text=_(
            "Columns for the campaign table, one to a line: curing = water, or fy_mpa = 500 [assumed]."
        ),
    )
    groups = (
        ("", ("code", "kind", "mix", "batch", "test_age_days"), ""),
        (_("Sizes"), ("b_mm", "h_mm", "diameter_mm", "length_mm", "mass_kg", "span_mm", "origin"), ""),
        (_("Notch"), ("hsp_mm",), "prism"),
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
            *("span_mm", "origin", "hsp_mm", "bar", "setup", "a_mm", "plate_mm", "cover_mm", "stirrup_bar"),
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
        choices["run"].queryset = choices["run"].queryset.select_related("design")
        origins = self.instance.origins
        self.initial["further"] = "\n".join(
            f"{key} = {value if isinstance(value, str) else typed(value)}"
            + (f" [{origins[key]}]" if key in origins else "")
            for key, value in self.instance.values.items()
        )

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
