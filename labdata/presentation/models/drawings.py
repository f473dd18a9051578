"""A model's drawing as a chart."""

from itertools import cycle
from typing import Literal

from django.utils.translation import gettext

from analysis.models.drawings import Drawing, Style
from labdata.display import text
from labdata.display.charts import ACCENT, ALERT, INK, MUTED, PALETTE, Axis, Chart, Trace

# Colour, width and dashes.
_PENS = {
    Style.OUTLINE: (MUTED, 1.2, False),
    Style.STRUT: (ACCENT, 2.5, True),
    Style.TIE: (PALETTE[2], 2.5, False),
    Style.GOVERNING: (ALERT, 5, False),
    Style.CURVE: (ACCENT, 2, False),
}
_MARKERS: tuple[Literal["diamond", "circle-open", "square", "triangle-up"], ...] = (
    "diamond",
    "circle-open",
    "square",
    "triangle-up",
)


def drawing_chart(drawing: Drawing) -> Chart:
    """Points are named in the legend: beside their markers, near ones would print over each other."""
    paths: dict[tuple[str, Style], tuple[list[float | None], list[float | None]]] = {}
    for line in drawing.lines:
        x, y = paths.setdefault((line.name, line.style), ([], []))
        x += [*line.x, None]
        y += [*line.y, None]
    traces = []
    for (name, style), (x, y) in paths.items():
        colour, width, dashed = _PENS[style]
        shown = "" if style is Style.OUTLINE else gettext(name)
        traces.append(Trace("line", x[:-1], y[:-1], shown, colour, width, dashed=dashed))
    for point, marker in zip(drawing.points, cycle(_MARKERS)):
        traces.append(
            Trace("points", [point.x], [point.y], text.message(point.label), INK, size=9, marker=marker)
        )
    from_zero = not drawing.equal_scale
    return Chart(
        gettext(drawing.title),
        Axis(text.title(drawing.x), from_zero=from_zero),
        Axis(text.title(drawing.y), from_zero=from_zero),
        traces,
        equal_scale=drawing.equal_scale,
    )
