"""Taguchi analysis of a campaign's plan, or of any columns that hold levels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from analysis.notes import N_, InputError, note
from analysis.stats import ERROR_TERMS, GOALS, LevelPrediction, Taguchi, analyse_taguchi, predict_at_levels
from labdata.display.terms import in_words
from labdata.jobs.runner import Progress
from labdata.records.table import CampaignTable
from labdata.studies.analyses import changes_since, table_read_by
from labdata.studies.dataclass_fields import serializer_of
from labdata.studies.fields import Number
from labdata.studies.kinds._planned import PlannedParameters, name_list, planned_experiment, read_planned
from labdata.studies.kinds._sample import kinds_in, sample_notes
from labdata.studies.kinds.goals import assumed_goal_note, known_goal, usual_goal
from labdata.studies.models import Analysis
from labdata.studies.registry import AnalysisKind, Parameters

AUTOMATIC_POOL = "auto"
# What shapes the model. An analysis of 0.1.0 lacks the last two.
_SETTINGS = ("response", "goal", "pool", "error", "confidence", "interaction_terms", "log_response")


@extend_schema_field(
    {"oneOf": [{"type": "string", "enum": [AUTOMATIC_POOL]}, {"type": "array", "items": {"type": "string"}}]}
)
class _Pool(serializers.Field[Any, Any, Any, Any]):
    def to_internal_value(self, data: Any) -> Any:
        return data if data == AUTOMATIC_POOL else name_list().run_validation(data)

    def to_representation(self, value: Any) -> Any:
        return value


class TaguchiParameters(PlannedParameters):
    goal = serializers.ChoiceField(
        list(GOALS),
        default=None,
        allow_null=True,
        help_text="Null: that of a known quantity; for any other a guess, and `goal_assumed` says so.",
    )
    goal_assumed = serializers.BooleanField(default=False, help_text="Set by the server.")
    target = Number(default=None, allow_null=True, help_text="For `nominal`: where the mean should lie.")
    adjust = serializers.CharField(
        max_length=200,
        default=None,
        allow_null=True,
        help_text="The factor that brings the mean to the target. Null: the most suitable.",
    )
    interaction_terms = serializers.ListField(
        child=serializers.ListField(child=serializers.CharField(max_length=200), min_length=2, max_length=2),
        default=list,
        max_length=30,
        help_text="Pairs of factors whose interaction is a term, named `a × b`.",
    )
    log_response = serializers.BooleanField(
        default=None,
        allow_null=True,
        help_text="Analyse the logarithm. Null: only for a prediction that would otherwise reach zero.",
    )
    pool = _Pool(default=list, help_text="Factors to pool into the residual, or `auto` for the weakest.")
    error = serializers.ChoiceField(
        list(ERROR_TERMS), default="residual", help_text="What F is tested against."
    )
    interactions = name_list("The factors whose pairs the page plots. None: the three strongest.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        response, goal = attrs["response"], attrs["goal"]
        if goal is None and attrs["target"] is not None:
            return {**attrs, "goal": "nominal", "goal_assumed": False}
        usual = usual_goal(response, self.context["campaign"])
        # A run repeated from stored parameters has its goal filled in, and is still a guess.
        guessed = goal is None or (attrs["goal_assumed"] and goal == usual)
        return {**attrs, "goal": goal or usual, "goal_assumed": guessed and not known_goal(response)}


@dataclass(frozen=True, kw_only=True)
class TaguchiResult(Taguchi):
    """Means are in the unit of the response, sums of squares in its square, and S/N ratios in dB.

    `anova` ends with the residual, which includes the `pooled` factors.
    """

    specimen_kinds: tuple[str, ...]
    goal_assumed: bool = False


def _run(table: CampaignTable, parameters: Parameters, progress: Progress) -> TaguchiResult:
    planned = planned_experiment(table, parameters, [parameters["response"]])
    if unknown := [name for name in parameters["interactions"] if name not in planned.levels]:
        raise InputError(
            "unknown_factor", "There is no factor {factor}.", field="interactions", factor=unknown[0]
        )
    result = analyse_taguchi(
        planned.frame,
        factors=planned.levels,
        planned_runs=planned.runs,
        **{key: parameters[key] for key in (*_SETTINGS, "target", "adjust") if key in parameters},
    )
    used = table.of_specimens([code for run in result.runs for code in run.specimens])
    assumed = parameters.get("goal_assumed", False)
    doubts = [assumed_goal_note(result.response, result.goal)] if assumed else []
    notes = (*doubts, *result.notes, *sample_notes(used, parameters))
    return TaguchiResult(
        **vars(replace(result, notes=notes)), specimen_kinds=kinds_in(used), goal_assumed=assumed
    )


def factor_levels(analysis: Analysis) -> dict[str, list[Any]]:
    """The tested levels of each factor of a stored analysis."""
    if analysis.kind != KIND.key or analysis.result is None:
        raise InputError("no_predictor", "Only a Taguchi analysis that is done can predict at levels.")
    return {
        effect["factor"]: [row["level"] for row in effect["levels"] if row["runs"]]
        for effect in analysis.result["effects"]
    }


def predict_levels(
    analysis: Analysis, levels: Mapping[str, Any], confirmation: Sequence[float] = ()
) -> LevelPrediction:
    """By the stored analysis, from the data that it read. `confirmation` has new specimens' results."""
    factor_levels(analysis)
    result, parameters, rows = analysis.result or {}, analysis.parameters, table_read_by(analysis).rows
    factors = {effect["factor"]: [row["level"] for row in effect["levels"]] for effect in result["effects"]}
    response = result["response"]
    read = {
        code: [rows[code].values[response], run["run"], *run["levels"]]
        for run in result["runs"]
        for code in run["specimens"]
    }
    found = predict_at_levels(
        pd.DataFrame.from_dict(read, orient="index", columns=[response, "run", *factors]),
        levels,
        factors=factors,
        confirmation=confirmation,
        **{"log_response": None} | {key: parameters[key] for key in _SETTINGS if key in parameters},
    )
    if found.prediction and changes_since(analysis):
        stale = note("out_of_date", "The data have changed since this equation was fitted.")
        return replace(found, prediction=replace(found.prediction, notes=(*found.prediction.notes, stale)))
    return found


def _restate(today: dict[str, Any], stored: Mapping[str, Any]) -> dict[str, Any]:
    """0.1.0 chose the best levels by the mean, also with replicates."""
    optimum = today["optimum_by_mean"] or today["optimum_by_sn"]
    found, then = optimum["prediction"], stored["prediction"]
    return today | {
        "best": optimum["levels"],
        "prediction": found and then and found | {"notes": then["notes"]},
    }


KIND = AnalysisKind(
    key="taguchi",
    title=N_("Taguchi analysis"),
    summary=N_("Which factors of a planned experiment matter, by how much, and their best levels."),
    parameters=TaguchiParameters,
    result=serializer_of(TaguchiResult),
    read=read_planned,
    run=_run,
    restate=_restate,
    describe=lambda parameters: _("What governs {response}").format(
        response=in_words(parameters["response"])
    ),
)
