"""Tukey's test between the mixes, or any other groups, of one or more campaigns."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from django.utils.translation import gettext as _
from rest_framework import serializers

from analysis.notes import N_, Note, note
from analysis.stats.groups import GroupComparison, compare_groups
from labdata.display.terms import in_words
from labdata.jobs.runner import Progress
from labdata.records.models import Campaign
from labdata.records.table import CampaignTable
from labdata.studies.dataclass_fields import serializer_of
from labdata.studies.kinds._sample import SampleParameters, sample, sample_notes
from labdata.studies.kinds.campaigns import campaigns_field, require_same_units, table_of
from labdata.studies.kinds.regression import RowFilterSerializer
from labdata.studies.registry import AnalysisKind, Parameters


class MixComparisonParameters(SampleParameters):
    by = serializers.CharField(max_length=200, default="mix", help_text="The column that makes the groups.")
    filters = serializers.ListField(child=RowFilterSerializer(), default=list, max_length=50)
    campaigns = campaigns_field()


def _read(campaigns: Sequence[Campaign], parameters: Parameters) -> CampaignTable:
    table, filtered = table_of(campaigns), [rule["column"] for rule in parameters["filters"]]
    for field, keys in (
        ("response", [parameters["response"]]),
        ("by", [parameters["by"]]),
        ("filters", filtered),
    ):
        table.require(keys, field=field)
    columns = [parameters["response"], parameters["by"], *filtered]
    require_same_units(campaigns, columns)
    return sample(table, parameters, [parameters["by"]]).only([*columns, "age_days"])


def _run(table: CampaignTable, parameters: Parameters, progress: Progress) -> GroupComparison:
    found = compare_groups(
        table.frame(), **{key: parameters[key] for key in ("response", "by", "confidence", "filters")}
    )
    used = table.of_specimens([code for group in found.groups for code in group.specimens])
    return replace(found, notes=(*_ages(used, found.by), *found.notes, *sample_notes(used, parameters)))


def _ages(used: CampaignTable, by: str) -> Iterator[Note]:
    ages = [row.values["age_days"] for row in used.having("age_days").rows.values()]
    if by != "age_days" and ages and max(ages) > 1.25 * min(ages):
        yield note(
            "mixed_ages",
            "The specimens were tested at {low:g} to {high:g} days. Age adds to the scatter, and can pass "
            "for a difference between groups: keep one age with a filter.",
            low=min(ages),
            high=max(ages),
        )


KIND = AnalysisKind(
    key="mix_comparison",
    title=N_("Comparison of mixes"),
    summary=N_("Which mixes really differ in a result, by Tukey's test."),
    parameters=MixComparisonParameters,
    result=serializer_of(GroupComparison),
    read=_read,
    run=_run,
    describe=lambda parameters: _("Differences in {response}").format(
        response=in_words(parameters["response"])
    ),
)
