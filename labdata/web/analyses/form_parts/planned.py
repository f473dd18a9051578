"""What the forms for a planned experiment share: the choice of its plan or its factors, and of a goal."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.stats import GOALS
from labdata.display.terms import in_words
from labdata.web.analyses.form_parts.statistics import Choices, StatisticsForm, column_choices, tick_boxes


def goal_choices() -> Choices:
    return [("", gettext("that of the quantity")), *((key, gettext(text)) for key, text in GOALS.items())]


class PlannedForm(StatisticsForm):
    design = forms.TypedChoiceField(label=_("Plan"), required=False, coerce=int, empty_value=None)

    def build(self, parameters: Mapping[str, Any], query: Mapping[str, Any]) -> None:
        super().build(parameters, query)
        self.designs = list(self.campaign.design_set.all())
        self.choices_of("design", [("", gettext("automatic")), *((str(d.pk), d.name) for d in self.designs)])
        stored = parameters.get("design")
        self.initial["design"] = next(
            (d.pk for d in self.designs if stored in (d.pk, d.name)), query.get("design")
        )
        planned = [factor["name"] for design in self.designs for factor in design.factors]
        names = dict.fromkeys([*planned, *parameters.get("factors", ())])
        self.planned_factors = [(name, capfirst(in_words(name))) for name in names]
        others = [key for key in self.varying if key not in names and not key.startswith("level_")]
        self.possible_factors = self.planned_factors + column_choices(others)
        self.initial["factors"] = parameters.get("factors", [])
        self.fields["factors"] = tick_boxes(
            _("Factors"),
            self.possible_factors,
            _("None ticked: all those of the plan. Any column with a few different values can be a factor."),
        )

    def clean(self) -> None:
        if not self.designs and not self.cleaned_data.get("factors"):
            self.add_error(
                "factors", gettext("The campaign has no plan, so tick the columns that are factors.")
            )

    def parameters(self) -> dict[str, Any]:
        return super().parameters() | {name: self.cleaned_data[name] for name in ("design", "factors")}
