"""Several responses of one planned experiment at once, with cost as one of them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd
from django.utils.translation import gettext as _
from rest_framework import serializers

from analysis.notes import N_, InputError
from analysis.stats import GOALS
from analysis.stats.taguchi.trade_off import TradeOff, trade_off
from labdata.display.terms import in_words
from labdata.jobs.runner import Progress
from labdata.records.models import Campaign
from labdata.records.table import CampaignTable, campaign_table
from labdata.studies.dataclass_fields import serializer_of
from labdata.studies.fields import Number, Strict
from labdata.studies.kinds._planned import PlannedParameters, planned_experiment, read_planned
from labdata.studies.kinds._sample import sample_notes
from labdata.studies.kinds.goals import known_goal
from labdata.studies.registry import AnalysisKind, Parameters

COST = "cost"


class TradeOffAimSerializer(Strict):
    column = serializers.CharField(max_length=200, help_text="A column, or `cost` with `prices`.")
    goal = serializers.ChoiceField(
        list(GOALS), default=None, allow_null=True, help_text="Null only for a known quantity, or for cost."
    )
    weight = Number(default=1.0, min_value=1e-6, max_value=1e6)
    low = Number(default=None, allow_null=True, help_text="Null: from the runs.")
    high = Number(default=None, allow_null=True, help_text="Null: from the runs.")
    target = Number(default=None, allow_null=True, help_text="For `nominal`.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        column = attrs["column"]
        if not (goal := attrs["goal"] or ("smaller" if column == COST else known_goal(column))):
            problem = _("Is more of {column} better, or less? Choose its goal.").format(
                column=in_words(column)
            )
            raise serializers.ValidationError({"goal": problem})
        return {**attrs, "goal": goal}


class TradeOffParameters(PlannedParameters):
    response = None  # type: ignore[assignment]
    responses = serializers.ListField(child=TradeOffAimSerializer(), min_length=1, max_length=12)
    prices = serializers.DictField(
        child=Number(min_value=0),
        default=dict,
        help_text="By column, the price of one unit. Their sum for a specimen is the response `cost`.",
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        aims = attrs["responses"]
        if attrs["prices"] and all(aim["column"] != COST for aim in aims):
            aims = [*aims, TradeOffAimSerializer().run_validation({"column": COST})]
        if len({aim["column"] for aim in aims}) < max(len(aims), 2):
            raise serializers.ValidationError({"responses": _("Choose two or more responses, each once.")})
        return {**attrs, "responses": aims}


def measured_responses(parameters: Parameters) -> list[str]:
    return [
        aim["column"] for aim in parameters["responses"] if aim["column"] != COST or not parameters["prices"]
    ]


def _read(campaigns: Sequence[Campaign], parameters: Parameters) -> CampaignTable:
    table, (first, *others) = campaign_table(campaigns[0]), measured_responses(parameters)
    table.require([first, *others], field="responses")
    table.require(parameters["prices"], field="prices")
    return read_planned(campaigns, {**parameters, "response": first}, [*others, *parameters["prices"]])


def _run(table: CampaignTable, parameters: Parameters, progress: Progress) -> TradeOff:
    measured = measured_responses(parameters)
    planned = planned_experiment(table, parameters, measured)
    frame = planned.frame.assign(**{COST: _cost(table, parameters["prices"])} if parameters["prices"] else {})
    found = trade_off(
        frame,
        responses=parameters["responses"],
        factors=planned.levels,
        planned_runs=planned.runs,
        confidence=parameters["confidence"],
    )
    used = table.of_specimens(list(table.rows.keys() - {row.specimen for row in found.dropped}))
    notes = (note for key in measured for note in sample_notes(used, {**parameters, "response": key}))
    return replace(found, notes=(*found.notes, *dict.fromkeys(notes)))


def _cost(table: CampaignTable, prices: dict[str, float]) -> pd.Series:
    """Blank where an amount is: a missing amount is not a free one."""
    if texts := sorted(prices.keys() & set(table.columns).difference(table.numeric_columns())):
        raise InputError(
            "text_price", "{column} holds words, so it cannot have a price.", field="prices", column=texts[0]
        )
    amounts = table.frame().reindex(columns=list(prices))
    return (amounts * pd.Series(prices)).sum(axis=1, skipna=False)


KIND = AnalysisKind(
    key="trade_off",
    title=N_("Several responses at once"),
    summary=N_("The levels of a planned experiment that serve several results, and cost, best together."),
    parameters=TradeOffParameters,
    result=serializer_of(TradeOff),
    read=_read,
    run=_run,
    describe=lambda parameters: _("Best compromise for {responses}").format(
        responses=", ".join(in_words(aim["column"]) for aim in parameters["responses"])
    ),
)
