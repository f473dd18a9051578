from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labdata.studies.kinds.goals import known_goal
from labdata.studies.kinds.trade_off import COST
from labdata.web.analyses.form_parts.column_rows import ColumnRow
from labdata.web.analyses.form_parts.planned import PlannedForm, goal_choices
from labdata.web.analyses.form_parts.statistics import column_choices
from labdata.web.analyses.form_parts.tables import rows_in
from labdata.web.shared.forms import NumberField


class AimRow(ColumnRow):
    goal = forms.TypedChoiceField(label=_("Goal"), choices=goal_choices, required=False, empty_value=None)
    weight = NumberField(label=_("Weight"), initial=1, min_value=1e-6, max_value=1e6)
    low = NumberField(label=_("Lower limit"), required=False)
    target = NumberField(label=_("Target"), required=False)
    high = NumberField(label=_("Upper limit"), required=False)

    def clean_goal(self) -> str | None:
        column, goal = self.cleaned_data.get("column", COST), self.cleaned_data["goal"]
        if not (goal or column == COST or known_goal(column)):
            raise forms.ValidationError(gettext("Is more of this response better, or less? Choose the goal."))
        return goal


class PriceRow(ColumnRow):
    price = NumberField(label=_("Price of one unit"), min_value=0)


class TradeOffForm(PlannedForm):
    kind = "trade_off"
    page_template = "analyses/trade_off_form.html"

    def build(self, parameters: Mapping[str, Any], query: Mapping[str, Any]) -> None:
        super().build(parameters, query)
        aims, prices = parameters.get("responses", []), parameters.get("prices", {})
        responses = column_choices([*self.responses, *(aim["column"] for aim in aims), COST])
        self.aims = self.rows_of(AimRow, "aims", aims, columns=responses, numeric=self.numeric)
        if not aims:
            self.aims.extra = 2
        amounts = column_choices([*(key for key in self.table.columns if key in self.numeric), *prices])
        priced = [{"column": key, "price": price} for key, price in prices.items()]
        self.prices = self.rows_of(PriceRow, "prices", priced, columns=amounts, numeric=self.numeric)

    def clean(self) -> None:
        super().clean()
        if not all([self.aims.is_valid(), self.prices.is_valid()]):
            self.add_error(None, gettext("Mend the rows marked below."))
        elif len({row["column"] for row in rows_in(self.prices)}) < len(rows_in(self.prices)):
            self.add_error(None, gettext("Give each column one price."))
        elif not rows_in(self.aims):
            self.add_error(None, gettext("Choose two or more responses, each once."))

    def parameters(self) -> dict[str, Any]:
        prices = {row["column"]: row["price"] for row in rows_in(self.prices)}
        return super().parameters() | {"responses": rows_in(self.aims), "prices": prices}


FORM = TradeOffForm
