"""What a kind of analysis declares. The API, its schema, the pages and the reports follow from it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Any

from rest_framework.serializers import Serializer

from analysis.notes import InputError
from analysis.plain_data import as_json as as_json
from labdata.discovery import modules_of
from labdata.display.blocks import Block
from labdata.jobs.runner import Progress
from labdata.records.columns.naming import named_as_in
from labdata.records.models import Campaign
from labdata.records.table import CampaignTable
from labdata.studies.models import Analysis

Parameters = Mapping[str, Any]


@dataclass(frozen=True)
class AnalysisKind:
    """
    parameters, result: describe and check the JSON. A parameter `campaigns` lists the slugs to read
        in place of the analysis's own campaign.
    read: the rows and columns that the analysis uses, and no more, since a change in any of them
        puts it out of date. It is stored with the result. It raises InputError for what is not there.
    run: from that table to the result; dataclasses and notes in it are turned into JSON.
    present: a finished analysis as blocks, the answer first.
    highlight: the few blocks that a dashboard shows.
        Both are by default the functions of that name in `labdata.presentation.analyses.<key>.blocks`.
    describe: a title from the parameters, for an analysis that was given none.
    restate: today's result in the terms of an older, stored one, where a field has changed its meaning.
    """

    key: str
    title: str
    summary: str
    parameters: type[Serializer[Any]]
    result: type[Serializer[Any]]
    read: Callable[[Sequence[Campaign], Parameters], CampaignTable]
    run: Callable[[CampaignTable, Parameters, Progress], Any]
    present: Callable[[Analysis], list[Block]] = lambda analysis: _blocks(analysis, "present")
    highlight: Callable[[Analysis], list[Block]] = lambda analysis: _blocks(analysis, "highlight")
    describe: Callable[[Parameters], str] = lambda parameters: ""
    restate: Callable[[dict[str, Any], Mapping[str, Any]], dict[str, Any]] = lambda today, stored: today

    def comparable(self, today: dict[str, Any], stored: Mapping[str, Any]) -> dict[str, Any]:
        """A result that lacks fields is older. Its numbers must come out again, but warnings have grown."""
        if not today.keys() > stored.keys():
            return today
        restated = self.restate(today, stored)
        return {key: stored[key] if key == "notes" else restated[key] for key in stored}


def _blocks(analysis: Analysis, function: str) -> list[Block]:
    module = import_module(f"labdata.presentation.analyses.{analysis.kind}.blocks")
    with named_as_in(analysis.sources.all()):
        return getattr(module, function)(analysis)


@cache
def all_kinds() -> dict[str, AnalysisKind]:
    found = (module.KIND for module in modules_of("labdata.studies.kinds") if hasattr(module, "KIND"))
    return {kind.key: kind for kind in found}


def get_kind(key: str) -> AnalysisKind:
    if key not in all_kinds():
        raise InputError(
            "unknown_analysis",
            "There is no kind of analysis “{key}”. The kinds are: {known}.",
            field="kind",
            key=key,
            known=", ".join(all_kinds()),
        )
    return all_kinds()[key]
