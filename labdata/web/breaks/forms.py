from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.quantities import Origin
from labdata.accounts.models import Actor
from labdata.display.text import title, typed
from labdata.records.casting.crushing import SHAPES, Line, Outcome
from labdata.records.models import Specimen, Test
from labdata.records.models.base import positive
from labdata.web.shared.forms import DateField, NumberField


def usual_circumstances(user: Actor) -> dict[str, Any]:
    """Today, this person, and the machine on which they last crushed a specimen."""
    crushed = Test.objects.visible_to(user).filter(operator=str(user), kind__in=("compression", "splitting"))
    machine = crushed.values_list("machine", flat=True).last()
    return {"tested_on": timezone.localdate(), "operator": str(user), "machine": machine or ""}


class SessionForm(forms.Form):
    kind = forms.ChoiceField(
        label=_("Kind of test"),
        choices=[("compression", _("Compression test")), ("splitting", _("Splitting test"))],
    )
    tested_on = DateField(label=_("Tested on"))
    operator = forms.CharField(label=_("Operator"), max_length=100, required=False)
    machine = forms.CharField(
        label=_("Machine"), max_length=100, required=False, widget=forms.TextInput({"list": "machines"})
    )


class LineForm(forms.Form):
    """A nominal size is a placeholder, so that only what was typed counts as measured."""

    version = forms.IntegerField(widget=forms.HiddenInput)
    fracture = forms.CharField(
        label=_("Fracture"), max_length=60, required=False, widget=forms.TextInput({"list": "fractures"})
    )

    def __init__(self, data: Any, specimen: Specimen) -> None:
        super().__init__(data, prefix=str(specimen.pk), initial={"version": specimen.version})
        self.specimen, self.outcome = specimen, Outcome()
        self.measures = (*SHAPES[specimen.kind], "mass_kg")
        for key in (*self.measures, "load_kn"):
            label = gettext("Load (kN)") if key == "load_kn" else title(key)
            self.fields[key] = field = NumberField(label=label, required=False, validators=[positive])
            if (stored := getattr(specimen, key, None)) is None:
                continue
            if key == "mass_kg" or specimen.origin == Origin.MEASURED:
                field.initial = stored
            else:
                field.widget.attrs["placeholder"] = typed(stored)

    def cells(self) -> list[forms.BoundField | None]:
        """In the sheet's columns. A cylinder has no depth."""
        first = "diameter_mm" if "diameter_mm" in self.fields else "b_mm"
        names = (first, "h_mm", "length_mm", "mass_kg", "load_kn", "fracture")
        return [self[name] if name in self.fields else None for name in names]

    def beside_the_load(self) -> list[forms.BoundField]:
        return [self[name] for name in (*self.measures, "fracture")]

    def clean(self) -> None:
        if self.cleaned_data.get("fracture") and self.cleaned_data.get("load_kn", 0) is None:
            self.add_error("load_kn", gettext("A fracture needs its load."))

    def line(self) -> Line | None:
        """None for a line in which nothing was typed."""
        given = {key: value for key in self.measures if (value := self.cleaned_data[key]) is not None}
        if self.cleaned_data["load_kn"] is None and all(
            self.fields[k].initial == v for k, v in given.items()
        ):
            return None
        self.specimen.version = self.cleaned_data["version"]
        return Line(self.specimen, given, self.cleaned_data["load_kn"], self.cleaned_data["fracture"])

    def problems(self) -> list[str]:
        unreadable = [f"{self[name].label}: {' '.join(map(str, it))}" for name, it in self.errors.items()]
        return [*unreadable, *self.outcome.errors]
