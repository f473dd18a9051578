"""The form that plans an experiment."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.stats import FULL_FACTORIAL, SURFACE_PLANS, array_names
from labdata.records import designs
from labdata.records.models import Campaign, Design, Mix, Specimen
from labdata.web.shared.level_lists import parse_level, split_list
from labdata.web.shared.menus import bound_menus


class FactorForm(forms.Form):
    name = forms.CharField(
        label=_("Factor"), max_length=60, widget=forms.TextInput(attrs={"list": "factor-names", "size": 16})
    )
    levels = forms.CharField(label=_("Levels"), max_length=1000, widget=forms.TextInput(attrs={"size": 32}))
    column = forms.IntegerField(label=_("Column"), min_value=1, max_value=99, required=False)
    repeat = forms.CharField(
        label=_("Level to repeat"), max_length=200, required=False, widget=forms.TextInput(attrs={"size": 8})
    )
    slides_on = forms.CharField(
        label=_("Slides on"), max_length=60, required=False, widget=forms.TextInput(attrs={"size": 10})
    )
    values = forms.CharField(
        label=_("Sliding values"),
        max_length=5000,
        required=False,
        widget=forms.Textarea(attrs={"rows": 1, "cols": 18}),
    )

    def _read(self, text: str) -> Any:
        # A mix's code is a name, even where it looks like a number.
        return text if self.cleaned_data.get("name") == "mix" else parse_level(text)

    def clean_levels(self) -> list[Any]:
        levels = [self._read(text) for text in split_list(self.cleaned_data["levels"])]
        if not 2 <= len(levels) <= designs.MOST_LEVELS:
            problem = gettext("Give 2 to {most} levels, with semicolons between them.")
            raise ValidationError(problem.format(most=designs.MOST_LEVELS))
        return levels

    def clean_repeat(self) -> Any:
        return self._read(text) if (text := self.cleaned_data["repeat"]) else None

    def clean_values(self) -> list[list[Any]]:
        lines = [split_list(line) for line in self.cleaned_data["values"].splitlines() if line.strip()]
        if bool(lines) != bool(self.cleaned_data.get("slides_on")):
            raise ValidationError(gettext("Sliding needs both the other factor and the values."))
        return [[self._read(text) for text in line] for line in lines]

    def factor(self) -> dict[str, Any]:
        given = self.cleaned_data
        sliding = {"on": given["slides_on"], "values": given["values"]} if given["values"] else None
        return {key: given[key] for key in ("name", "levels", "column", "repeat")} | {"sliding": sliding}


FactorRows = forms.formset_factory(
    FactorForm, extra=4, can_delete=True, max_num=designs.MOST_FACTORS, validate_max=True
)


def _arrays() -> list[tuple[str, str]]:
    usual = [("", gettext("The smallest that fits")), (FULL_FACTORIAL, gettext("Full factorial"))]
    return (
        usual
        + [(key, gettext(text)) for key, text in SURFACE_PLANS.items()]
        + [(name, name) for name in array_names()]
    )


class PlanForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=100)
    array = forms.ChoiceField(label=_("Array"), choices=_arrays, required=False)
    runs = forms.IntegerField(
        label=_("Number of runs"),
        min_value=1,
        max_value=999,
        required=False,
        help_text=_("For a composite, Box–Behnken, fractional or D-optimal plan. Blank: the usual number."),
    )
    replicates = forms.IntegerField(
        label=_("Specimens in each run"), min_value=1, max_value=designs.MOST_SPECIMENS, initial=1
    )
    seed = forms.IntegerField(
        label=_("Seed of the run order"),
        min_value=0,
        max_value=designs.LARGEST_SEED,
        initial=1,
        required=False,
        help_text=_("The same seed gives the same order. Blank: not shuffled."),
    )
    kind = forms.ChoiceField(
        label=_("Specimens to make"),
        choices=[*Specimen.Kind.choices, ("", _("none, only the runs"))],
        initial=Specimen.Kind.BEAM,
        required=False,
    )
    code_prefix = forms.CharField(
        label=_("Start of their codes"), max_length=70, required=False, help_text=_("Blank: the plan's name.")
    )
    mix = forms.ModelChoiceField(
        Mix.objects.none(), label=_("Their mix"), required=False, help_text=_("Unless the mix is a factor.")
    )
    notes = forms.CharField(label=_("Notes"), required=False, widget=forms.Textarea(attrs={"rows": 2}))

    def __init__(self, data: Any, *, campaign: Campaign) -> None:
        super().__init__(data)
        self.campaign = campaign
        self.fields["mix"].queryset = campaign.mix_set.all()  # type: ignore[attr-defined]
        bound_menus(self)
        self.factors = FactorRows(data, prefix="factors")

    def clean(self) -> None:
        if self.cleaned_data.get("runs") and self.cleaned_data.get("array") not in SURFACE_PLANS:
            self.add_error("runs", gettext("This array fixes the number of runs. Leave the box empty."))
        if not self.factors.is_valid():
            raise ValidationError(gettext("Mend the factors marked below."))

    def design(self) -> Design:
        rows = [row for row in self.factors if row.cleaned_data and not row.cleaned_data["DELETE"]]
        settings = {key: self.cleaned_data[key] for key in ("name", "array", "replicates", "seed", "notes")}
        if runs := self.cleaned_data["runs"]:
            settings["array"] += f"({runs})"
        return Design(campaign=self.campaign, factors=[row.factor() for row in rows], **settings)

    def specimens(self) -> designs.NewSpecimens | None:
        given = self.cleaned_data
        return (
            designs.NewSpecimens(given["kind"], given["code_prefix"], given["mix"]) if given["kind"] else None
        )
