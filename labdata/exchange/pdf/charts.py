"""Lays a chart out at a given width: legend, axes and guides around its traces."""

import io
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _
from reportlab.lib.utils import ImageReader
from reportlab.platypus import Flowable

from labdata.display.charts import BAND_EDGE, BAND_FILL, MUTED, Chart, Trace
from labdata.display.text import is_blank
from labdata.exchange.pdf.lettering import GREY, draw_line, line_width, shortened
from labdata.exchange.pdf.scales import Scale, scale_of
from labdata.exchange.pdf.traces import (
    LABEL_SIZE,
    POINTS_PER_PIXEL,
    Plot,
    bar_pitch,
    draw_swatch,
    draw_traces,
)

_GRID = "#E3E8EE"
_SIZE, _LINE, _SWATCH = 7, 10, 16
_TALLEST_PLOT, _MOST_LEGEND_LINES = 480, 12


class ChartDrawing(Flowable):
    """`remarks` name what the drawing cannot show."""

    def __init__(self, chart: Chart, width: float) -> None:
        super().__init__()
        self.chart, self.width = chart, width
        self.remarks: list[str] = []
        x, y = _scale(chart, "x"), _scale(chart, "y")
        self.legend = self._legend()
        above = 6 + _LINE * (self.legend[-1][2] + 1 if self.legend else 0)
        tall = min(max(chart.height * POINTS_PER_PIXEL - 30, _LINE * len(y.categories), 40), _TALLEST_PLOT)
        self.y_ticks = [(at, shortened(name, _SIZE, 0.45 * width)) for at, name in y.ticks(round(tall / 24))]
        self.left = 0 if chart.y.hidden else _widest(self.y_ticks) + 6 + (12 if chart.y.title else 0)
        wide = width - self.left - (0 if chart.x.hidden else 10)
        if chart.equal_scale:
            per_unit = min(wide / abs(x.high - x.low), 1.3 * tall / abs(y.high - y.low))
            wide, tall = per_unit * abs(x.high - x.low), per_unit * abs(y.high - y.low)
            self.y_ticks = y.ticks(round(tall / 24))
        self.plot = Plot(x, y, wide, tall)
        self.x_ticks = [(at, shortened(name, _SIZE, 110)) for at, name in x.ticks(round(wide / 36))]
        self.upright = _widest(self.x_ticks) + 3 > wide / max(len(self.x_ticks), 1)
        names = _widest(self.x_ticks) + 6 if self.upright else 13
        self.below = 0 if chart.x.hidden else names + (12 if chart.x.title else 0)
        self.height = self.below + tall + above
        if lost := sum(_off_log_axis(self.plot, trace) for trace in chart.traces):
            remark = _("Points not drawn, since a logarithmic axis has no zero or less: {count}.")
            self.remarks.append(remark.format(count=lost))

    def wrap(self, available_width: float, available_height: float) -> tuple[float, float]:
        return self.width, self.height

    def draw(self) -> None:
        for trace, x, line in self.legend:
            y = self.height - _LINE * (line + 0.7)
            draw_swatch(self.canv, trace, x, y + 2.4, _SWATCH)
            draw_line(self.canv, x + _SWATCH + 3, y, trace.name, _SIZE)
        self.canv.translate(self.left, self.below)
        self._draw_bands()
        if not self.chart.x.hidden:
            self._draw_x_axis()
        if not self.chart.y.hidden:
            self._draw_y_axis()
        self._draw_pictures()
        draw_traces(self.canv, self.plot, self.chart.traces)
        self._draw_guides()

    def _legend(self) -> list[tuple[Trace, float, int]]:
        """Each named trace with its place along a line, and that line's number."""
        named = [trace for trace in self.chart.traces if trace.name]
        entries: list[tuple[Trace, float, int]] = []
        x, line = 0.0, 0
        for trace in named if len(named) > 1 else ():
            name = shortened(trace.name, _SIZE, self.width - _SWATCH - 3)
            needed = _SWATCH + 3 + line_width(name, _SIZE)
            if x and x + needed > self.width:
                x, line = 0, line + 1
            if line == _MOST_LEGEND_LINES:
                remark = _("The legend has room for {shown} of the {count} names.")
                self.remarks.append(remark.format(shown=len(entries), count=len(named)))
                break
            entries.append((replace(trace, name=name), x, line))
            x += needed + 9
        return entries

    def _rule(self, colour: str, *ends: float) -> None:
        self.canv.setStrokeColor(colour)
        self.canv.setLineWidth(0.5)
        self.canv.line(*ends)

    def _draw_x_axis(self) -> None:
        plot = self.plot
        size = min(_SIZE, plot.width / max(len(self.x_ticks), 1))
        for position, name in self.x_ticks:
            x = plot.across(position)
            if not plot.x.categories:
                self._rule(_GRID, x, 0, x, plot.height)
            self._rule(MUTED, x, 0, x, -2.5)
            if self.upright:
                draw_line(self.canv, x + size / 3, -4, name, size, anchor="end", angle=90)
            else:
                draw_line(self.canv, x, -10, name, _SIZE, anchor="middle")
        self._rule(MUTED, 0, 0, plot.width, 0)
        size = _fitting_size(self.chart.x.title, plot.width + 20)
        draw_line(self.canv, plot.width / 2, 3 - self.below, self.chart.x.title, size, anchor="middle")

    def _draw_y_axis(self) -> None:
        plot = self.plot
        size = min(_SIZE, plot.height / max(len(self.y_ticks), 1))
        for position, name in self.y_ticks:
            y = plot.up(position)
            if not plot.y.categories:
                self._rule(_GRID, 0, y, plot.width, y)
            self._rule(MUTED, 0, y, -2.5, y)
            draw_line(self.canv, -4.5, y - size / 3, name, size, anchor="end")
        self._rule(MUTED, 0, 0, 0, plot.height)
        title, middle = self.chart.y.title, plot.height / 2
        size = _fitting_size(title, plot.height + 20)
        draw_line(self.canv, 7 - self.left, middle, title, size, anchor="middle", angle=90)

    def _draw_pictures(self) -> None:
        for picture in self.chart.pictures:
            (left, right), (bottom, top) = map(self.plot.across, picture.x), map(self.plot.up, picture.y)
            self.canv.drawImage(
                ImageReader(io.BytesIO(picture.jpeg)), left, bottom, right - left, top - bottom
            )

    def _draw_bands(self) -> None:
        plot, labels = self.plot, []
        self.canv.saveState()
        self.canv.setFillColor(BAND_FILL)
        self.canv.setStrokeColor(BAND_EDGE)
        self.canv.setLineWidth(0.4)
        for band in self.chart.bands:
            low, high = (plot.x.position(end) for end in (band.low, band.high))
            if low is not None and high is not None:
                left, right = (min(max(plot.across(end), 0), plot.width) for end in (low, high))
                self.canv.rect(left, 0, right - left, plot.height, stroke=1, fill=1)
                labels.append((min(left + 2, plot.width - line_width(band.label, LABEL_SIZE)), band.label))
        self.canv.restoreState()
        for place, (x, label) in enumerate(labels):
            draw_line(self.canv, x, _LINE * (1 + place % 6), label, LABEL_SIZE)

    def _draw_guides(self) -> None:
        plot = self.plot
        self.canv.setDash([1.2, 1.8])
        for guide in self.chart.guides:
            scale, value = (plot.y, guide.y) if guide.x is None else (plot.x, guide.x)
            position = value if scale.categories else scale.position(value)
            if position is None or not 0 <= scale.share(position) <= 1:
                continue
            if guide.x is None:
                y = plot.up(position)
                self._rule(GREY, 0, y, plot.width, y)
                draw_line(self.canv, plot.width, y + 2.5, guide.label, LABEL_SIZE, anchor="end", colour=GREY)
            else:
                x = plot.across(position)
                self._rule(GREY, x, 0, x, plot.height)
                start = min(x + 2, plot.width + 10 - line_width(guide.label, LABEL_SIZE))
                draw_line(self.canv, start, plot.height - 3, guide.label, LABEL_SIZE, colour=GREY)


def _widest(ticks: list[tuple[float, str]]) -> float:
    return max((line_width(name, _SIZE) for _position, name in ticks), default=0)


def _fitting_size(title: str, room: float) -> float:
    return min(7.5, room / (line_width(title, 1) or 1))


def _off_log_axis(plot: Plot, trace: Trace) -> int:
    pairs = [(x, y) for x, y in zip(trace.x, trace.y, strict=False) if not (is_blank(x) or is_blank(y))]
    return sum((plot.x.log and x <= 0) or (plot.y.log and y <= 0) for x, y in pairs)


def _scale(chart: Chart, direction: str) -> Scale:
    """Takes in the traces with their error bars, the whole of each bar, and the guides."""
    axis = getattr(chart, direction)
    values: list[Any] = [value for trace in chart.traces for value in getattr(trace, direction)]
    if (plain := scale_of(axis, values, margin=0)).categories:
        return plain
    values += [getattr(guide, direction) for guide in chart.guides]
    for trace in chart.traces if direction == "y" else ():
        for y, error in zip(trace.y, trace.error, strict=False):
            values += [] if is_blank(y) or is_blank(error) else [y - error, y + error]
    bars = [value for trace in chart.traces if trace.kind == "bars" for value in getattr(trace, direction)]
    if bars and direction == ("x" if chart.y.categories else "y"):
        labelled = any(trace.labels for trace in chart.traces)
        return scale_of(replace(axis, from_zero=True), values, margin=0.16 if labelled else 0.05)
    half = bar_pitch(plain, bars) / 2
    values += [place + side for place in bars if not (axis.log or is_blank(place)) for side in (-half, half)]
    return scale_of(axis, values, margin=0.03 if direction == "x" else 0.07)
