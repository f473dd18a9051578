"""A campaign's own columns as its table holds them, whether or not they have been named."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from analysis.derive import ALIASES
from analysis.quantities import QUANTITIES
from labdata.records.models import Campaign, OwnColumn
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
    stored = set().union(*campaign.specimen_set.values_list("values", flat=True).iterator())
    own = stored.difference(QUANTITIES, ALIASES).union(named)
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
