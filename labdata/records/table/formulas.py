"""The columns that a campaign defines by formulas."""

import math
from collections.abc import Collection, Mapping

import numpy as np

from analysis.formulas import Formula, in_working_order, parse_formula
from labdata.records.models import Campaign, OwnColumn
from labdata.records.table.frame import Row, weakest


def formulas_of(campaign: Campaign) -> dict[str, Formula]:
    defined = OwnColumn.objects.filter(campaign=campaign).exclude(formula="")
    return {key: parse_formula(text) for key, text in defined.values_list("key", "formula")}


def add_formula_columns(rows: Collection[Row], formulas: Mapping[str, Formula]) -> None:
    """A row that lacks an input, or has a text for it, stays blank."""
    for key in in_working_order(formulas):
        names = formulas[key].names
        columns = {name: [_number(row.values.get(name)) for row in rows] for name in names}
        results = np.broadcast_to(formulas[key].evaluate(columns), len(rows)).tolist()
        for row, result in zip(rows, results, strict=True):
            if not math.isnan(result) and key not in row.values:
                # A design's levels have no origin.
                row.put({key: result}, weakest(row.origins[name] for name in names if name in row.origins))


def _number(value: object) -> float:
    return value if isinstance(value, int | float) else math.nan
