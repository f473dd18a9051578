from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.stats import ERROR_TERMS, GOALS
from labdata.display.terms import in_words
from labdata.studies.kinds.taguchi import AUTOMATIC_POOL
from labdata.web.analyses.statistics_form import StatisticsForm, column_choices, tick_boxes

_LISTS = ("pool", "interactions", "factors")


def _goals() -> list[tuple[str, str]]:
    return [("", gettext("automatic")), *((key, gettext(text)) for key, text in GOALS.items())]


class TaguchiForm(StatisticsForm):
    kind = "taguchi"
    page_template = "analyses/taguchi_form.html"
    plain_settings = ("goal", "error")

    design = forms.TypedChoiceField(label=_("Plan"), required=False, coerce=int, empty_value=None)
    goal = forms.ChoiceField(
        label=_("Goal"),
        choices=_goals,
        required=False,
        help_text=_("Automatic: larger for a strength or a load, else smaller."),
    )
    error = forms.ChoiceField(
        label=_("Test the factors against"),
        choices=lambda: [(key, gettext(text)) for key, text in ERROR_TERMS.items()],
    )
    pool_weakest = forms.BooleanField(label=_("Pool the weakest factors"), required=False)

    def build(self, parameters: Mapping[str, Any], query: Mapping[str, Any]) -> None:
        super().build(parameters, query)
        self.designs = list(self.campaign.design_set.all())
        self.choices_of("design", [("", gettext("automatic")), *((str(d.pk), d.name) for d in self.designs)])
        stored = parameters.get("design")
        self.initial["design"] = next(
            (d.pk for d in self.designs if stored in (d.pk, d.name)), query.get("design")
        )
        self.initial["pool_weakest"] = parameters.get("pool") == AUTOMATIC_POOL
        self.initial.update({key: parameters[key] for key in _LISTS if isinstance(parameters.get(key), list)})

        planned = [factor["name"] for design in self.designs for factor in design.factors]
        names = dict.fromkeys([*planned, *parameters.get("factors", ())])
        factors = [(name, capfirst(in_words(name))) for name in names]
        self.fields["pool"] = tick_boxes(_("Or pool these into the residual"), factors)
        self.fields["interactions"] = tick_boxes(
            _("Plot the interactions between"), factors, _("None ticked: the three strongest factors.")
        )
        others = [key for key in self.varying if key not in names and not key.startswith("level_")]
        self.fields["factors"] = tick_boxes(
            _("Factors"),
            factors + column_choices(others),
            _("None ticked: all those of the plan. Any column with a few different values can be a factor."),
        )

    def clean(self) -> None:
        if self.cleaned_data.get("pool_weakest") and self.cleaned_data.get("pool"):
            self.add_error("pool", gettext("Pool either the weakest factors or those that you tick."))
        if not self.designs and not self.cleaned_data.get("factors"):
            self.add_error(
                "factors", gettext("The campaign has no plan, so tick the columns that are factors.")
            )

    def parameters(self) -> dict[str, Any]:
        found = super().parameters() | {name: self.cleaned_data[name] for name in ("design", *_LISTS)}
        return found | ({"pool": AUTOMATIC_POOL} if self.cleaned_data["pool_weakest"] else {})


FORM = TaguchiForm
