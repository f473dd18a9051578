"""A campaign's own columns as its table holds them, whether or not they have been named."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from analysis.quantities import QUANTITIES
from labdata.records.models import Campaign, OwnColumn
from labdata.records.models.specimens import problem_with_key
from labdata.records.table import campaign_table


@dataclass(frozen=True)
class ListedColumn:
    """`column` is unsaved where the values have no record. The range is of the values that are numbers."""

    column: OwnColumn
    count: int
    low: float | None
    high: float | None


def own_columns(campaign: Campaign) -> dict[str, ListedColumn]:
    named = {column.key: column for column in OwnColumn.objects.filter(campaign=campaign)}
    table = campaign_table(campaign)
    own = {key for key in table.columns if key in named or not (key in QUANTITIES or problem_with_key(key))}
    cells: dict[str, list[Any]] = defaultdict(list)
    for row in table.rows.values():
        for key in own.intersection(row.values):
            cells[key].append(row.values[key])
    listed = {}
    for key in [*named, *sorted(own.difference(named))]:
        numbers = [value for value in cells[key] if not isinstance(value, str)]
        column = named.get(key) or OwnColumn(campaign=campaign, key=key, heading=key)
        listed[key] = ListedColumn(
            column, len(cells[key]), min(numbers, default=None), max(numbers, default=None)
        )
    return listed
