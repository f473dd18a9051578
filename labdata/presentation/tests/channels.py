"""Charts of any channels against another, of one log or of several tests."""

from collections.abc import Callable, Sequence

import numpy as np
from django.utils.translation import gettext as _

from labdata.display.blocks import Block, Cell, Notices, Table
from labdata.display.charts import Axis, Chart, Trace, colour
from labdata.display.text import heading, shown, symbol, title
from labdata.presentation.tests.summary import leading_results, status_of
from labdata.records.curves.readings import Channel, Readings
from labdata.records.evaluation import CURVE_POINTS, Curve, as_evaluated, drawn_points
from labdata.records.models import Test

# Shared by the lines of one page, which would otherwise weigh megabytes.
_PAGE_POINTS = 24_000
_Points = tuple[list[float], list[float]]


def _share(lines: int) -> int:
    return min(CURVE_POINTS, _PAGE_POINTS // max(lines, 1))


def channel_charts(
    readings: Readings, x: Channel, ys: Sequence[Channel], detail_url: Callable[[Channel], str]
) -> list[Block]:
    """One chart for each unit. Zooming fetches the detail of a chart's first line."""
    read = readings.whole([x, *ys])
    is_reduced = len(read[x.key]) > _share(len(ys))
    by_unit: dict[str, list[Channel]] = {}
    for y in ys:
        by_unit.setdefault(y.unit, []).append(y)
    blocks: list[Block] = []
    for unit, alike in by_unit.items():
        traces = [
            Trace(
                "line", *drawn_points(read[x.key], read[y.key], _share(len(ys))), y.title, colour(index), 1.6
            )
            for index, y in enumerate(alike)
        ]
        name = alike[0].title if len(alike) == 1 else _("{count} channels").format(count=len(alike))
        zoom = _("Reduced for drawing, with the peaks kept. Zooming shows the detail of {channel}.")
        blank = _("No row has a reading of both {y} and {x}.")
        blocks += [
            Notices([blank.format(y=trace.name, x=x.title) for trace in traces if not trace.x]),
            Chart(
                _("{y} against {x}").format(y=name, x=x.title),
                Axis(x.title),
                Axis(name if len(alike) == 1 else unit),
                traces,
                caption=zoom.format(channel=alike[0].title) if is_reduced else "",
                height=420,
                detail_url=detail_url(alike[0]) if is_reduced else "",
            ),
        ]
    return blocks


def overlay_blocks(
    curves: Sequence[tuple[Test, Curve | None]], x_key: str = "", y_key: str = ""
) -> list[Block]:
    """Each test in its colour. Without keys each has its own axes, and those alike share a chart."""
    charts: dict[tuple[str, str], list[Trace]] = {}
    undrawn = []
    for index, (test, curve) in enumerate(curves):
        axes = (x_key or curve.x_key, y_key or curve.y_key) if curve else ("", "")
        points = _points(test, curve, axes, _share(len(curves))) if curve else None
        if points is None:
            undrawn.append(test.specimen.code)
            continue
        is_void = test.status == Test.Status.VOID
        name = _("{specimen} (void)").format(specimen=test.specimen) if is_void else test.specimen.code
        charts.setdefault(axes, []).append(Trace("line", *points, name, colour(index), 1.6, dashed=is_void))
    lacking = _("Not drawn, having no curve with these channels: {specimens}.")
    return [
        Notices([lacking.format(specimens=", ".join(undrawn))] if undrawn else []),
        *(
            Chart(
                _("{y} against {x}").format(y=symbol(y), x=symbol(x)),
                Axis(title(x)),
                Axis(title(y), from_zero=True),
                traces,
                height=460,
            )
            for (x, y), traces in charts.items()
        ),
        _results_table([test for test, _curve in curves]),
    ]


def _points(test: Test, curve: Curve, axes: tuple[str, str], limit: int) -> _Points | None:
    if axes == (curve.x_key, curve.y_key):
        return drawn_points(np.array(curve.x), np.array(curve.y), limit)
    if not set(axes) <= set(curve.channels):
        return None
    channels = as_evaluated(test).channels
    return drawn_points(channels[axes[0]], channels[axes[1]], limit)


def _results_table(tests: Sequence[Test]) -> Table:
    keys = list(dict.fromkeys(key for test in tests for key in leading_results(test)))
    rows: list[list[str | Cell]] = [
        [
            Cell(test.specimen.code, test.get_absolute_url(), colour=colour(index)),
            shown(test.specimen.mix),
            status_of(test),
            *(shown(test.results.get(key), key) for key in keys),
        ]
        for index, test in enumerate(tests)
    ]
    return Table([_("Specimen"), _("Mix"), _("Status"), *map(heading, keys)], rows)
