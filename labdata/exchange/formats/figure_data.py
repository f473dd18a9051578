"""A chart's data as a table, without what is drawn only to help the eye."""

import re
from itertools import zip_longest
from typing import Any

from django.utils.translation import gettext as _

from analysis.notes import plain
from labdata.display.charts import Axis, Chart
from labdata.display.text import is_blank

# A hover text starts with what the point is; rounded values follow.
_NAME_END = re.compile(r"\n|: ")


def figure_rows(chart: Chart) -> tuple[list[str], list[list[Any]]]:
    """Headings and rows. A column that would be empty is left out."""
    traces = [trace for trace in chart.traces if not trace.aid and trace.kind not in ("area", "text")]
    rows = []
    for place, trace in enumerate(traces, 1):
        series = trace.name or (place if len(traces) > 1 else None)
        for x, y, error, hover, label in zip_longest(
            trace.x, trace.y, trace.error, trace.hover, trace.labels
        ):
            if not (is_blank(x) or is_blank(y)):
                name = _NAME_END.split(hover or label or "")[0].strip()
                rows.append([series, None if name in (x, y) else name, x, y, error])
    headings = [_("Series"), _("Label"), _heading(chart.x, "x"), _heading(chart.y, "y"), _("Error bar (±)")]
    kept = [i for i in range(len(headings)) if i in (2, 3) or any(not is_blank(row[i]) for row in rows)]
    cells = [[plain(row[i]) if isinstance(row[i], str) else row[i] for i in kept] for row in rows]
    return [plain(headings[i]) for i in kept], cells


def _heading(axis: Axis, letter: str) -> str:
    return str(axis.title) or (_("Category") if axis.categories else letter)
