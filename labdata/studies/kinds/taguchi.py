"""Taguchi analysis of a campaign's plan, or of any columns that hold levels."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from analysis.notes import N_, InputError
from analysis.stats import ERROR_TERMS, GOALS, Taguchi, analyse_taguchi
from labdata.display.terms import in_words
from labdata.display.text import LEVEL_PREFIX
from labdata.jobs.runner import Progress
from labdata.records.models import Campaign, Design
from labdata.records.table import CampaignTable, campaign_table
from labdata.studies.dataclass_fields import NumberOrText, serializer_of
from labdata.studies.kinds._sample import SampleParameters, kinds_in, sample, sample_notes
from labdata.studies.registry import AnalysisKind, Parameters

AUTOMATIC_POOL = "auto"
_STRENGTH_UNITS = ("_mpa", "_kn", "_knm")
_MOST_LEVELS = 50


def _names(help_text: str = "") -> serializers.ListField:
    name = serializers.CharField(max_length=200)
    return serializers.ListField(child=name, default=list, max_length=50, help_text=help_text)


@extend_schema_field(
    {"oneOf": [{"type": "string", "enum": [AUTOMATIC_POOL]}, {"type": "array", "items": {"type": "string"}}]}
)
class _Pool(serializers.Field[Any, Any, Any, Any]):
    def to_internal_value(self, data: Any) -> Any:
        return data if data == AUTOMATIC_POOL else _names().run_validation(data)

    def to_representation(self, value: Any) -> Any:
        return value


class TaguchiParameters(SampleParameters):
    design = NumberOrText(
        default=None, allow_null=True, help_text="A design's id or name. Null: the one that has the response."
    )
    factors = _names("Some of the design's factors, or any columns. None: all the design's factors.")
    goal = serializers.ChoiceField(
        list(GOALS),
        default=None,
        allow_null=True,
        help_text="Null: `larger` for a response in MPa, kN or kNm, else `smaller`.",
    )
    pool = _Pool(default=list, help_text="Factors to pool into the residual, or `auto` for the weakest.")
    error = serializers.ChoiceField(
        list(ERROR_TERMS), default="residual", help_text="What F is tested against."
    )
    interactions = _names("The factors whose pairs the page plots. None: the three strongest.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        usual = "larger" if attrs["response"].endswith(_STRENGTH_UNITS) else "smaller"
        return {**attrs, "goal": attrs["goal"] or usual}


@dataclass(frozen=True, kw_only=True)
class TaguchiResult(Taguchi):
    """Means are in the unit of the response, sums of squares in its square, and S/N ratios in dB.

    `anova` ends with the residual, which includes the `pooled` factors.
    """

    specimen_kinds: tuple[str, ...]


def _read(campaigns: Sequence[Campaign], parameters: Parameters) -> CampaignTable:
    table, response = campaign_table(campaigns[0]), parameters["response"]
    table.require([response], field="response")
    if parameters["specimens"]:
        table = table.of_specimens(parameters["specimens"])
    design = _chosen_design(campaigns[0], table, parameters)
    if design is None:
        table.require(parameters["factors"], field="factors")
        return sample(table, parameters, parameters["factors"]).only([response, *parameters["factors"]])

    in_design = {name: row for name, row in table.rows.items() if row.values.get("design") == design.name}
    if outside := [code for code in parameters["specimens"] if code not in in_design]:
        raise InputError(
            "outside_design",
            "These specimens are not in the plan {design}: {codes}.",
            field="specimens",
            design=design.name,
            codes=", ".join(outside),
        )
    table = CampaignTable(in_design)
    if not table.having(response).rows:
        raise InputError(
            "no_response",
            "No specimen of the plan {design} has a value for {column} yet.",
            field="response",
            design=design.name,
            column=response,
        )
    columns = list(_factor_columns(parameters, design).values())
    table.require(columns, field="factors")
    return sample(table, parameters, columns).only([response, "run", *columns])


def _chosen_design(campaign: Campaign, table: CampaignTable, parameters: Parameters) -> Design | None:
    """None where the factors are plain columns."""
    designs, wanted = list(campaign.design_set.all()), parameters["design"]
    if wanted is not None:
        for design in designs:
            if wanted in (design.pk, design.name):
                return design
        raise InputError(
            "unknown_design",
            "The campaign has no plan “{design}”. Its plans are: {known}.",
            field="design",
            design=str(wanted),
            known=", ".join(map(str, designs)) or "-",
        )
    if factors := parameters["factors"]:
        designs = [design for design in designs if _levels_of(design).keys() & factors]
        if not designs:
            return None
    tested = {row.values.get("design") for row in table.having(parameters["response"]).rows.values()}
    designs = [design for design in designs if design.name in tested] or designs
    if not designs:
        raise InputError(
            "no_design",
            "The campaign has no plan. Make one under Plans, or choose the columns that hold the factors.",
            field="design",
        )
    if len(designs) > 1:
        raise InputError(
            "several_designs",
            "Choose one of the campaign's plans: {known}.",
            field="design",
            known=", ".join(map(str, designs)),
        )
    return designs[0]


def _levels_of(design: Design | None) -> dict[str, list[Any]]:
    return {factor["name"]: factor["levels"] for factor in design.factors} if design else {}


def _factor_columns(parameters: Parameters, design: Design | None) -> dict[str, str]:
    planned = _levels_of(design)
    return {
        name: LEVEL_PREFIX + name if name in planned else name for name in parameters["factors"] or planned
    }


def _found_levels(factor: str, values: Iterable[Any]) -> list[Any]:
    found = list(dict.fromkeys(value for value in values if value is not None))
    if len(found) > _MOST_LEVELS:
        raise InputError(
            "too_many_levels",
            "{factor} has {count} different values, too many for levels. Use it in a regression.",
            field="factors",
            factor=factor,
            count=len(found),
        )
    return found if any(isinstance(level, str) for level in found) else sorted(found)


def _run(table: CampaignTable, parameters: Parameters, progress: Progress) -> TaguchiResult:
    # The table has each specimen's levels. Their order, and the runs without a specimen, are the design's.
    in_runs = [row.id for row in table.having("run").rows.values()]
    design = Design.objects.filter(runs__specimens__in=in_runs[:1]).first()
    planned, columns = _levels_of(design), _factor_columns(parameters, design)
    levels = {
        name: planned.get(name)
        or _found_levels(name, (row.values.get(column) for row in table.rows.values()))
        for name, column in columns.items()
    }
    if parameters["response"] in ("run", *columns, *columns.values()):
        raise InputError(
            "response_as_factor",
            "{column} is a factor or the number of a run, so it cannot be the response.",
            field="response",
            column=parameters["response"],
        )
    if unknown := [name for name in parameters["interactions"] if name not in levels]:
        raise InputError(
            "unknown_factor", "There is no factor {factor}.", field="interactions", factor=unknown[0]
        )
    stored = table.frame().reindex(
        columns=list(dict.fromkeys([parameters["response"], "run", *columns.values()]))
    )
    frame = stored.rename(columns={column: name for name, column in columns.items()})
    if not design or columns.keys() - planned.keys():
        # Without a plan, specimens that share all their levels are one run.
        frame["run"] = frame.groupby(list(columns), sort=False).ngroup() + 1
        design = None
    result = analyse_taguchi(
        frame,
        factors=levels,
        planned_runs=list(design.runs.values_list("number", flat=True)) if design else [],
        **{key: parameters[key] for key in ("response", "goal", "pool", "error", "confidence")},
    )
    used = table.of_specimens([code for run in result.runs for code in run.specimens])
    notes = (*result.notes, *sample_notes(used, parameters))
    return TaguchiResult(**vars(replace(result, notes=notes)), specimen_kinds=kinds_in(used))


KIND = AnalysisKind(
    key="taguchi",
    title=N_("Taguchi analysis"),
    summary=N_("Which factors of a planned experiment matter, by how much, and their best levels."),
    parameters=TaguchiParameters,
    result=serializer_of(TaguchiResult),
    read=_read,
    run=_run,
    describe=lambda parameters: _("What governs {response}").format(
        response=in_words(parameters["response"])
    ),
)
