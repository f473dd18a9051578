"""Draws a chart's traces inside its axes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Any

from reportlab.pdfgen.canvas import Canvas

from labdata.display.charts import DASHES, INK, Trace
from labdata.display.text import is_blank
from labdata.exchange.pdf.lettering import draw_line, line_width
from labdata.exchange.pdf.scales import Scale

# Points on paper for each pixel that a chart gives its lines, markers and height.
POINTS_PER_PIXEL = 0.55
LABEL_SIZE = 6.5
_BAR_SHARE = 0.65
_CORNERS = {
    "square": ((-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)),
    "diamond": ((-1.25, 0), (0, -1.25), (1.25, 0), (0, 1.25)),
    "triangle-up": ((-1.15, -0.7), (1.15, -0.7), (0, 1.2)),
    "triangle-down": ((-1.15, 0.7), (1.15, 0.7), (0, -1.2)),
}
# The slopes of the lines across a bar, by its trace's pattern.
_HATCHES = ((), (1,), (0,), (1, -1), (-1,), (0, 1))
_HATCH_PITCH = 4

Point = tuple[float, float]


@dataclass(frozen=True)
class Plot:
    """The area inside the axes, with its origin at the lower left. Categories run down its side."""

    x: Scale
    y: Scale
    width: float
    height: float
    label_size: float = LABEL_SIZE

    def across(self, position: float) -> float:
        return self.width * self.x.share(position)

    def up(self, position: float) -> float:
        share = self.y.share(position)
        return self.height * (1 - share if self.y.categories else share)

    def point(self, x: Any, y: Any) -> Point | None:
        along, above = self.x.position(x), self.y.position(y)
        return None if along is None or above is None else (self.across(along), self.up(above))


def draw_traces(canvas: Canvas, plot: Plot, traces: Sequence[Trace]) -> None:
    bars = [trace for trace in traces if trace.kind == "bars"]
    placed = []
    canvas.saveState()
    edge = canvas.beginPath()
    edge.rect(-2, -2, plot.width + 4, plot.height + 4)
    canvas.clipPath(edge, stroke=0)
    # Bars lie beneath the other traces, as on a page.
    for slot, trace in enumerate([*bars, *(trace for trace in traces if trace.kind != "bars")]):
        points = [plot.point(x, y) for x, y in zip(trace.x, trace.y, strict=False)]
        canvas.saveState()
        _take_pen(canvas, trace)
        if trace.kind == "bars":
            points = _draw_bars(canvas, plot, trace, points, slot, bars)
        else:
            _draw_shapes(canvas, trace, points)
        canvas.restoreState()
        _draw_errors(canvas, plot, trace, points)
        placed.append((trace, points))
    canvas.restoreState()
    for trace, points in placed:
        _draw_labels(canvas, plot, trace, points)


def draw_swatch(canvas: Canvas, trace: Trace, x: float, y: float, width: float) -> None:
    canvas.saveState()
    _take_pen(canvas, trace)
    if trace.kind in ("bars", "area"):
        _draw_box(canvas, trace, x + 3, y - 3, width - 6, 6)
    if "line" in trace.kind:
        canvas.line(x, y, x + width, y)
    if "points" in trace.kind:
        _draw_marker(canvas, trace, 0, (x + width / 2, y))
    canvas.restoreState()


def bar_pitch(scale: Scale, places: Sequence[Any]) -> float:
    """The room that one group of bars has, in positions of `scale`."""
    found = sorted({at for at in map(scale.position, places) if at is not None})
    return 1 if scale.categories else min((right - left for left, right in pairwise(found)), default=1)


def _colour(trace: Trace, index: int) -> str:
    if isinstance(trace.colour, str):
        return trace.colour
    return trace.colour[index] if index < len(trace.colour) else INK


def _take_pen(canvas: Canvas, trace: Trace) -> None:
    canvas.setStrokeColor(_colour(trace, 0), alpha=trace.opacity)
    canvas.setFillColor(_colour(trace, 0), alpha=trace.opacity)
    canvas.setLineWidth(trace.width * POINTS_PER_PIXEL)
    canvas.setLineJoin(1)
    canvas.setDash(list(DASHES[trace.pattern % len(DASHES) or trace.dashed]))


def _present(points: Sequence[Point | None]) -> Iterator[tuple[int, Point]]:
    return ((index, point) for index, point in enumerate(points) if point)


def _draw_path(canvas: Canvas, points: Sequence[Point], *, filled: bool, closed: bool = False) -> None:
    path = canvas.beginPath()
    path.moveTo(*points[0])
    for point in points[1:]:
        path.lineTo(*point)
    if closed:
        path.close()
    canvas.drawPath(path, stroke=not filled, fill=filled)


def _draw_shapes(canvas: Canvas, trace: Trace, points: Sequence[Point | None]) -> None:
    if trace.kind == "area" or "line" in trace.kind:
        for _unbroken, run in groupby(points, bool):
            if stretch := [point for point in run if point]:
                _draw_path(canvas, stretch, filled=trace.kind == "area")
    if "points" in trace.kind:
        for index, point in _present(points):
            _draw_marker(canvas, trace, index, point)


def _draw_marker(canvas: Canvas, trace: Trace, index: int, point: Point) -> None:
    (x, y), radius = point, trace.size * POINTS_PER_PIXEL / 2
    canvas.setFillColor(_colour(trace, index), alpha=trace.opacity)
    canvas.setStrokeColor(_colour(trace, index), alpha=trace.opacity)
    canvas.setLineWidth(0.8)
    canvas.setDash([])
    shape = trace.marker.removesuffix("-open")
    if shape in _CORNERS:
        corners = [(x + radius * a, y + radius * b) for a, b in _CORNERS[shape]]
        _draw_path(canvas, corners, filled=shape == trace.marker, closed=True)
    elif shape == "cross":
        canvas.lines([(x - radius, y, x + radius, y), (x, y - radius, x, y + radius)])
    elif trace.marker == "x":
        canvas.lines([(x - radius, y - rise, x + radius, y + rise) for rise in (radius, -radius)])
    else:
        canvas.circle(x, y, radius, stroke=trace.marker == "circle-open", fill=trace.marker == "circle")


def _draw_box(canvas: Canvas, trace: Trace, x: float, y: float, width: float, height: float) -> None:
    canvas.rect(x, y, width, height, stroke=0, fill=1)
    if slopes := _HATCHES[trace.pattern % len(_HATCHES)]:
        canvas.saveState()
        box = canvas.beginPath()
        box.rect(x, y, width, height)
        canvas.clipPath(box, stroke=0)
        canvas.setStrokeColor("#FFFFFF", alpha=1)
        canvas.setLineWidth(0.9)
        canvas.setDash([])
        # A bar may run far beyond the plot.
        reach = min(int(abs(width) + abs(height)), 1500)
        starts = range(int(y) - reach, int(y) + reach, _HATCH_PITCH)
        canvas.lines([(x, at, x + width, at + slope * width) for slope in slopes for at in starts])
        canvas.restoreState()


def _draw_bars(
    canvas: Canvas, plot: Plot, trace: Trace, points: Sequence[Point | None], slot: int, bars: Sequence[Trace]
) -> list[Point | None]:
    """Bars of several traces stand side by side. Returns the middle of each bar's end."""
    lying = bool(plot.y.categories)
    scale, length = (plot.y, plot.height) if lying else (plot.x, plot.width)
    pitch = bar_pitch(scale, [place for other in bars for place in (other.y if lying else other.x)])
    thickness = _BAR_SHARE * pitch * length / (scale.high - scale.low) / len(bars)
    shift = (slot - (len(bars) - 1) / 2) * thickness
    ends = list(points)
    for index, (x, y) in _present(points):
        canvas.setFillColor(_colour(trace, index), alpha=trace.opacity)
        if lying:
            foot = 0 if plot.x.log else plot.across(0)
            _draw_box(canvas, trace, foot, y - shift - thickness / 2, x - foot, thickness)
        else:
            foot = 0 if plot.y.log else plot.up(0)
            _draw_box(canvas, trace, x + shift - thickness / 2, foot, thickness, y - foot)
        ends[index] = (x, y - shift) if lying else (x + shift, y)
    return ends


def _draw_errors(canvas: Canvas, plot: Plot, trace: Trace, points: Sequence[Point | None]) -> None:
    canvas.setStrokeColor(INK)
    canvas.setLineWidth(0.6)
    for point, y, error in zip(points, trace.y, trace.error, strict=False):
        if point and error is not None and not is_blank(error):
            # On a log axis an end below zero runs off the plot.
            ends = [plot.y.position(y + sign * error) for sign in (-1, 1)]
            low, high = (-10 if end is None else plot.up(end) for end in ends)
            x = point[0]
            canvas.lines([(x, low, x, high), (x - 2, low, x + 2, low), (x - 2, high, x + 2, high)])


def _draw_labels(canvas: Canvas, plot: Plot, trace: Trace, points: Sequence[Point | None]) -> None:
    for index, (x, y) in _present(points[: len(trace.labels)]):
        if not (-2 <= x <= plot.width + 2 and -2 <= y <= plot.height + 2):
            continue
        label, colour = trace.labels[index], INK
        half = line_width(label, plot.label_size) / 2
        if trace.kind == "text":
            y, colour = y - 2.3, _colour(trace, index)
        elif trace.kind != "bars":
            x, y = max(min(x, plot.width - half), half + 1), y + trace.size * POINTS_PER_PIXEL / 2 + 3
        elif plot.y.categories:
            x, y = x + (half + 3) * (-1 if trace.x[index] < 0 else 1), y - 2.3
        else:
            y += -8 if trace.y[index] < 0 else 3
        draw_line(canvas, x, y, label, plot.label_size, anchor="middle", colour=colour)
