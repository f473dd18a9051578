"""A series and its preview, as blocks."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from analysis.curves import peak_rows
from analysis.standards.registry import Evaluation
from labdata.display.blocks import Block, Fact, Facts, Table
from labdata.display.charts import Axis, Chart, Trace
from labdata.display.text import BLANK, label, number, shown, symbol, title, with_unit
from labdata.intake.logs.previews import first_rows
from labdata.presentation.tests.curves import OVERLAY_POINTS, curve_chart
from labdata.readers import ROLES
from labdata.readers.mapping import CHANNELS
from labdata.records.evaluation import reduced_curve
from labdata.records.models import Series

_FIRST_ROWS = 6
_HEADLINE_VALUES = 5


def value_tiles(evaluation: Evaluation) -> Facts:
    found = [(key, value) for key, value in evaluation.values.items() if value is not None]
    return Facts([Fact(symbol(k), with_unit(value, k)) for k, value in found[:_HEADLINE_VALUES]], tiles=True)


def preview_chart(evaluation: Evaluation, *, height: int) -> list[Block]:
    curve = reduced_curve(evaluation)
    if not curve or not curve.x:
        return []
    x, y = np.array(curve.x), np.array(curve.y)
    rows = peak_rows([x, y], OVERLAY_POINTS)
    light = replace(curve, x=x[rows].tolist(), y=y[rows].tolist())
    return [replace(curve_chart(light, evaluation.values), height=height)]


def by_row_chart(key: str, values: np.ndarray, first_row: int) -> Chart:
    """Shows where to trim, and what a column holds when there is no curve yet."""
    rows = peak_rows([values], OVERLAY_POINTS)
    line = Trace("line", (rows + first_row).tolist(), values[rows].tolist(), width=1.4)
    return Chart(label(key), Axis(_("Row")), Axis(title(key)), [line], height=190)


def column_name(index: int, column: dict[str, str]) -> str:
    """With the unit of its stored values: `3 · Force (kN)`."""
    unit = column["unit"] or column["source_unit"]
    name = column["name"] or _("no name")
    return f"{index + 1} · {name}" + (f" ({unit})" if unit else "")


def columns_in_use(series: Series, mapping: dict[str, Any]) -> list[str]:
    """One line for each channel: `Load: 2 · Force (N) + 3 · Force (N)`, with the units as written."""

    def named(found: re.Match[str]) -> str:
        index = int(found[0]) - 1
        if index not in range(len(series.columns)):
            return found[0]
        return column_name(index, series.columns[index] | {"unit": ""})

    lines = []
    for key, channel in mapping["channels"].items():
        text = str(channel["columns"])
        if re.fullmatch(r"[\d+,-]+", text):
            text = re.sub(r"\d+", named, text.replace("+", " + ").replace("-", " − ").replace(",", ", "))
        unit = f" [{channel['unit']}]" if channel.get("unit") else ""
        lines.append(f"{_(ROLES[CHANNELS[key][0]])}: {text}{unit}")
    return lines


def first_rows_table(series: Series) -> Table:
    rows = [[str(at), *map(number, row)] for at, row in enumerate(first_rows(series, _FIRST_ROWS), 1)]
    for heading, key in ((_("lowest"), "minimum"), (_("highest"), "maximum")):
        rows.append([heading, *(number(column[key]) for column in series.columns)])
    return Table(
        [_("Row"), *(column_name(index, column) for index, column in enumerate(series.columns))],
        rows,
        _("First rows of {count}").format(count=series.rows),
        _("Where the file names a known unit, values are shown in kN, mm and s."),
    )


def columns_table(series: Series) -> Table:
    rows = [
        [
            column_name(index, column),
            column["source_unit"] or BLANK,
            _(ROLES[column["role"]]),
            number(column["minimum"]),
            number(column["maximum"]),
        ]
        for index, column in enumerate(series.columns)
    ]
    return Table([_("Column"), _("Unit in the file"), _("Taken for"), _("Lowest"), _("Highest")], rows)


def hint_facts(series: Series) -> Facts:
    names = {"specimen": _("Name in the file"), "tested_on": _("Date in the file")}
    found = [Fact(names.get(key) or label(key), with_unit(value, key)) for key, value in series.hints.items()]
    return Facts([Fact(_("Rows read"), shown(series.rows)), *found])
