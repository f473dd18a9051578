from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.stats import ERROR_TERMS
from labdata.display.terms import in_words
from labdata.studies.kinds.goals import known_goal
from labdata.studies.kinds.taguchi import AUTOMATIC_POOL
from labdata.web.analyses.form_parts.planned import PlannedForm, goal_choices
from labdata.web.analyses.form_parts.statistics import (
    NO_CHOICE,
    Choices,
    tick_boxes,
)
from labdata.web.analyses.form_parts.tables import rows_in
from labdata.web.shared.forms import NumberField

_LISTS = ("pool", "interactions")


class PairRow(forms.Form):
    first = forms.ChoiceField(label=_("Factor"))
    second = forms.ChoiceField(label=_("Interacts with"))

    def __init__(self, *args: Any, factors: Choices, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for field in self.fields.values():
            field.choices = NO_CHOICE + factors  # type: ignore[attr-defined]

    def clean(self) -> None:
        if self.cleaned_data.get("first", "") == self.cleaned_data.get("second"):
            self.add_error("second", gettext("An interaction needs two different factors."))


class TaguchiForm(PlannedForm):
    kind = "taguchi"
    page_template = "analyses/taguchi_form.html"
    plain_settings = ("goal", "error", "target", "adjust", "log_response")

    goal = forms.ChoiceField(
        label=_("Goal"),
        choices=goal_choices,
        required=False,
        help_text=_("Larger for a strength, smaller for cracks. For any other response, choose it."),
    )
    target = NumberField(label=_("Target"), required=False, help_text=_("Only for “Nominal is best”."))
    adjust = forms.ChoiceField(label=_("Factor that adjusts the mean"), required=False)
    log_response = forms.TypedChoiceField(
        label=_("Logarithmic scale"),
        required=False,
        coerce=lambda choice: choice == "True",
        empty_value=None,
        choices=[("", _("where a prediction needs it")), ("True", _("throughout")), ("False", _("never"))],
    )
    error = forms.ChoiceField(
        label=_("Test the factors against"),
        choices=lambda: [(key, gettext(text)) for key, text in ERROR_TERMS.items()],
    )
    pool_weakest = forms.BooleanField(label=_("Pool the weakest factors"), required=False)

    def build(self, parameters: Mapping[str, Any], query: Mapping[str, Any]) -> None:
        super().build(parameters, query)
        if parameters.get("goal_assumed"):
            self.initial["goal"] = ""
        self.initial["pool_weakest"] = parameters.get("pool") == AUTOMATIC_POOL
        self.initial.update({key: parameters[key] for key in _LISTS if isinstance(parameters.get(key), list)})

        factors = self.planned_factors
        pairs = parameters.get("interaction_terms", ())
        terms = [(name, capfirst(in_words(name))) for name in map(" × ".join, pairs)]
        self.fields["pool"] = tick_boxes(_("Or pool these into the residual"), factors + terms)
        self.fields["interactions"] = tick_boxes(
            _("Plot the interactions between"), factors, _("None ticked: the three strongest factors.")
        )
        every = self.possible_factors
        self.choices_of("adjust", [("", gettext("automatic")), *every])
        self.pairs = self.rows_of(
            PairRow, "pairs", [{"first": a, "second": b} for a, b in pairs], factors=every
        )

    def clean(self) -> None:
        super().clean()
        given = self.cleaned_data
        if not self.pairs.is_valid():
            self.add_error(None, gettext("Mend the rows marked below."))
        if given.get("response") and not (given.get("goal") or known_goal(given["response"])):
            self.add_error("goal", gettext("Is more of this response better, or less? Choose the goal."))
        if given.get("target") is not None and given.get("goal") != "nominal":
            self.add_error("target", gettext("Only for “Nominal is best”."))
        if self.cleaned_data.get("pool_weakest") and self.cleaned_data.get("pool"):
            self.add_error("pool", gettext("Pool either the weakest factors or those that you tick."))

    def parameters(self) -> dict[str, Any]:
        found = super().parameters() | {name: self.cleaned_data[name] for name in _LISTS}
        found["interaction_terms"] = [[row["first"], row["second"]] for row in rows_in(self.pairs)]
        return found | ({"pool": AUTOMATIC_POOL} if self.cleaned_data["pool_weakest"] else {})


FORM = TaguchiForm
