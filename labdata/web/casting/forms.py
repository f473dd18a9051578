import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labdata.records.casting.moulds import BEAM, MOULDS
from labdata.records.casting.specimens import MOST_SPECIMENS, MouldSet
from labdata.records.casting.weighing import USUAL_WASTE_PCT, aggregates_of
from labdata.records.models import Batch, Specimen
from labdata.web.shared.forms import DateField, NumberField, parse_number
from labdata.web.shared.menus import bound_menus

_USUAL_MOULDS = ("prism_150", "cylinder_150", "cylinder_100", "cube_150", "cube_100")
_BEAM_SIZES = ("b_mm", "h_mm", "length_mm")
_WATER = ("moisture_pct", "absorption_pct")
Groups = list[tuple[Any, list[forms.BoundField], str]]


def _count(label: Any, *, required: bool = False) -> forms.IntegerField:
    return forms.IntegerField(label=label, min_value=0, max_value=MOST_SPECIMENS, required=required)


def _age() -> forms.IntegerField:
    return forms.IntegerField(label=_("Age to test at (days)"), min_value=1, max_value=40_000)


class CastForm(forms.Form):
    """A count for each usual mould, at one age. `FurtherSetForm` takes the rest."""

    age = _age()
    cast_on = DateField(label=_("Cast on"), initial=timezone.localdate)
    beam_sizes = forms.CharField(
        label=_("Width × depth × length (mm)"), required=False, help_text=_("Such as 200 x 300 x 2400.")
    )
    # How many specimens the batch had, so that a form sent twice casts once.
    seen = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, data: Any, batch: Batch) -> None:
        super().__init__(data, initial={"age": batch.mix.reference_age_days, "seen": batch.specimens.count()})
        self.fields |= {key: _count(MOULDS[key].label) for key in (*_USUAL_MOULDS, BEAM)}
        self.fields[_USUAL_MOULDS[0]].widget.attrs["autofocus"] = True
        self.fields["like"] = forms.ModelChoiceField(
            batch.campaign.specimen_set.filter(kind=Specimen.Kind.BEAM),
            label=_("Or like this beam"),
            required=False,
            empty_label=_("none"),
            help_text=_("With its sizes, bars and loading."),
        )
        if batch.cast_on:
            del self.fields["cast_on"]
        bound_menus(self)

    def grouped(self) -> Groups:
        groups = [
            (_("How many"), _USUAL_MOULDS),
            (_("Beams"), (BEAM, "beam_sizes", "like")),
            (_("Dates"), ("age", "cast_on")),
        ]
        return [(legend, [self[n] for n in names if n in self.fields], "") for legend, names in groups]

    def clean_beam_sizes(self) -> dict[str, float]:
        text = self.cleaned_data["beam_sizes"]
        sizes = [parse_number(size) for size in re.split("[xX×*]", text)] if text else []
        if text and (len(sizes) != len(_BEAM_SIZES) or min(sizes) < 20):
            raise ValidationError(gettext("Give three sizes in millimetres, such as 200 x 300 x 2400."))
        return dict(zip(_BEAM_SIZES, sizes, strict=False))

    def clean(self) -> None:
        typed = self.cleaned_data
        if BEAM not in self.errors and not typed.get(BEAM) and (typed.get("beam_sizes") or typed.get("like")):
            self.add_error(BEAM, gettext("Say how many beams."))

    def sets(self) -> list[MouldSet]:
        typed = self.cleaned_data
        usual = [MouldSet(key, typed[key] or 0, typed["age"]) for key in _USUAL_MOULDS]
        return [*usual, MouldSet(BEAM, typed[BEAM] or 0, typed["age"], typed["beam_sizes"], typed["like"])]


class FurtherSetForm(forms.Form):
    mould = forms.ChoiceField(
        label=_("Mould"), choices=[(key, mould.label) for key, mould in MOULDS.items() if key != BEAM]
    )
    count = _count(_("How many"), required=True)
    test_age_days = _age()

    def has_changed(self) -> bool:
        """A menu always sends a mould, so a row counts once a number is typed in it."""
        return bool(set(self.changed_data) - {"mould"})


FurtherSets = forms.formset_factory(FurtherSetForm, extra=0)


class CopyCastingForm(forms.Form):
    code = forms.CharField(label=_("Code of the new batch"), max_length=70)
    cast_on = DateField(label=_("Cast on"), initial=timezone.localdate)


class NotchingForm(forms.Form):
    notched_on = DateField(label=_("Notched on"), initial=timezone.localdate)

    def __init__(self, data: Any, batch: Batch) -> None:
        super().__init__(data)
        prisms = batch.specimens.filter(kind=Specimen.Kind.PRISM)
        self.fields["prisms"] = forms.ModelMultipleChoiceField(
            prisms,
            label=_("Prisms"),
            initial=prisms.filter(notched_on=None, hsp_mm__gt=0),
            widget=forms.CheckboxSelectMultiple,
        )


class WeighingForm(forms.Form):
    waste_pct = NumberField(label=_("Waste (%)"), min_value=0)
    version = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, data: Any, batch: Batch) -> None:
        waste = USUAL_WASTE_PCT if batch.waste_pct is None else batch.waste_pct
        super().__init__(data, initial={"waste_pct": waste, "version": batch.version})
        aggregates = {str(part): (part, record) for part, record in aggregates_of(batch.mix)}
        self.names = list(aggregates)
        labels = (gettext("{aggregate}: moisture (%)"), gettext("{aggregate}: absorption (%)"))
        for place, (name, (part, record)) in enumerate(aggregates.items()):
            known = batch.aggregate_water.get(name) or {"absorption_pct": record and record.absorption_pct}
            for key, label in zip(_WATER, labels, strict=True):
                self.fields[f"{key}_{place}"] = NumberField(
                    label=label.format(aggregate=part.name or part.get_kind_display()),
                    initial=known.get(key),
                    required=False,
                    min_value=0,
                    max_value=100,
                )

    def clean(self) -> None:
        self.water = {}
        for place, name in enumerate(self.names):
            typed = {key: self.cleaned_data.get(f"{key}_{place}") for key in _WATER}
            if None not in typed.values():
                self.water[name] = typed
            elif typed["moisture_pct"] is not None and f"absorption_pct_{place}" not in self.errors:
                self.add_error(f"absorption_pct_{place}", gettext("The correction needs the absorption too."))
