"""Lays a chart out at a given width: legend, axes and guides around its traces."""

import io
import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from django.utils.translation import gettext as _
from reportlab.lib.utils import ImageReader
from reportlab.platypus import Flowable

from labdata.display.charts import BAND_EDGE, BAND_FILL, MUTED, Chart, Trace, panels_of
from labdata.display.text import is_blank
from labdata.exchange.pdf.lettering import GREY, draw_line, line_width, shortened, wrapped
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
_LINE = 10
_TALLEST_PLOT, _MOST_LEGEND_LINES = 480, 12


@dataclass(frozen=True)
class Look:
    """Sizes in points. With `keeps_size`, a long text is wrapped and not set smaller or cut."""

    size: float = 7
    label_size: float = LABEL_SIZE
    title_size: float = 7.5
    swatch: float = 16
    keeps_size: bool = False


REPORT, JOURNAL = Look(), Look(8, 8, 8, 22, keeps_size=True)


class ChartDrawing(Flowable):
    """`remarks` name what the drawing cannot show."""

    def __init__(self, chart: Chart, width: float, look: Look = REPORT) -> None:
        super().__init__()
        self.chart, self.width, self.look = chart, width, look
        self.remarks: list[str] = []
        x, y = _scale(chart, "x"), _scale(chart, "y")
        self.legend = self._legend()
        tall = min(max(chart.height * POINTS_PER_PIXEL - 30, _LINE * len(y.categories), 40), _TALLEST_PLOT)
        if look.keeps_size:
            lines = max((len(self._lines(name, 0.45 * width)) for name in y.categories), default=0)
            tall = max(min(0.6 * width, 1.2 * tall), (_LINE * lines + 1) * len(y.categories))
            tall = min(tall, 1.3 * _TALLEST_PLOT)
        self.y_ticks = [(at, self._lines(name, 0.45 * width)) for at, name in y.ticks(round(tall / 24))]
        self.y_title = self._title_lines(chart.y.title, tall + 10)
        names = self._widest(line for _at, lines in self.y_ticks for line in lines)
        self.left = 0 if chart.y.hidden else names + 8 + _LINE * len(self.y_title)
        wide = width - self.left - (0 if chart.x.hidden else 10)
        wide = max(min([wide, *self._widths_for_bar_labels(x)]), 20)
        if chart.equal_scale:
            room = width if look.keeps_size else 1.3 * tall
            per_unit = min(wide / abs(x.high - x.low), room / abs(y.high - y.low))
            wide, tall = per_unit * abs(x.high - x.low), per_unit * abs(y.high - y.low)
            self.y_ticks = [(at, [name]) for at, name in y.ticks(round(min(tall, wide) / 36))]
        self.plot = Plot(x, y, wide, tall, look.label_size)
        self.panels = self._panels()
        ticks = x.ticks(round(wide / 36))
        if self.panels:
            ticks = list(enumerate(tick for _name, own in chart.x.groups for tick in own))
        self.x_ticks = [
            (at, shortened(name, look.size, 170 if look.keeps_size else 110)) for at, name in ticks
        ]
        names = self._widest(name for _at, name in self.x_ticks)
        self.upright = names + 3 > wide / max(len(self.x_ticks), 1)
        self.x_title = self._title_lines(chart.x.title, wide + 20)
        self.below = 0 if chart.x.hidden else (names + 7 if self.upright else 15) + _LINE * len(self.x_title)
        above = self.legend[-1][2] + 1 if self.legend else 0
        above += max((len(lines) for lines, _left, _right in self.panels), default=0)
        self.height = self.below + tall + 6 + _LINE * above
        if lost := sum(_off_log_axis(self.plot, trace) for trace in chart.traces):
            remark = _("Points not drawn, since a logarithmic axis has no zero or less: {count}.")
            self.remarks.append(remark.format(count=lost))

    def _lines(self, name: str, room: float) -> list[str]:
        lines = wrapped(name, self.look.size, room) if self.look.keeps_size else [name]
        return [shortened(line, self.look.size, room) for line in lines]

    def _title_lines(self, title: str, room: float) -> list[str]:
        return wrapped(title, self.look.title_size, room if self.look.keeps_size else math.inf)

    def _widest(self, texts: Iterable[str]) -> float:
        return max((line_width(text, self.look.size) for text in texts), default=0)

    def _fitting_size(self, title: str, room: float) -> float:
        size = self.look.title_size
        return size if self.look.keeps_size else min(size, room / (line_width(title, 1) or 1))

    def _widths_for_bar_labels(self, x: Scale) -> Iterable[float]:
        """For each bar on its side, the widest plot that keeps its label on the paper."""
        for trace in self.chart.traces if self.chart.y.categories else ():
            for end, label in zip(map(x.position, trace.x), trace.labels, strict=False):
                if trace.kind == "bars" and end and end > 0 and x.share(end) > 0:
                    yield (self.width - self.left - 4 - line_width(label, self.look.label_size)) / x.share(
                        end
                    )

    def _panels(self) -> list[tuple[list[str], float, float]]:
        """None if a name does not fit above its panel. The ticks then have the categories' full names."""
        across = self.plot.across
        edges = [(name, across(start), across(end)) for name, start, end in panels_of(self.chart.x)]
        found = [
            (wrapped(name, self.look.size, right - left - 2), left, right) for name, left, right in edges
        ]
        return found if all(self._widest(lines) <= right - left for lines, left, right in found) else []

    def wrap(self, available_width: float, available_height: float) -> tuple[float, float]:
        return self.width, self.height

    def draw(self) -> None:
        for trace, x, line in self.legend:
            y = self.height - _LINE * (line + 0.7)
            draw_swatch(self.canv, trace, x, y + 2.4, self.look.swatch)
            draw_line(self.canv, x + self.look.swatch + 3, y, trace.name, self.look.size)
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
            name = shortened(trace.name, self.look.size, self.width - self.look.swatch - 3)
            needed = self.look.swatch + 3 + line_width(name, self.look.size)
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
        size = min(self.look.size, plot.width / max(len(self.x_ticks), 1))
        for position, name in self.x_ticks:
            x = plot.across(position)
            if not plot.x.categories:
                self._rule(_GRID, x, 0, x, plot.height)
            self._rule(MUTED, x, 0, x, -2.5)
            if self.upright:
                draw_line(self.canv, x + size / 3, -4, name, size, anchor="end", angle=90)
            else:
                draw_line(self.canv, x, -10, name, self.look.size, anchor="middle")
        self._rule(MUTED, 0, 0, plot.width, 0)
        for line, title in enumerate(reversed(self.x_title)):
            size = self._fitting_size(title, plot.width + 20)
            draw_line(self.canv, plot.width / 2, 3 + _LINE * line - self.below, title, size, anchor="middle")
        for lines, left, right in self.panels:
            self._rule(MUTED, right, 0, right, plot.height)
            for line, name in enumerate(reversed(lines)):
                y = plot.height + 3 + _LINE * line
                draw_line(self.canv, (left + right) / 2, y, name, self.look.size, anchor="middle")

    def _draw_y_axis(self) -> None:
        plot = self.plot
        size = min(self.look.size, plot.height / max(len(self.y_ticks), 1))
        for position, lines in self.y_ticks:
            y = plot.up(position)
            if not plot.y.categories:
                self._rule(_GRID, 0, y, plot.width, y)
            self._rule(MUTED, 0, y, -2.5, y)
            for line, name in enumerate(lines):
                lift = (size + 1) * ((len(lines) - 1) / 2 - line)
                draw_line(self.canv, -4.5, y + lift - size / 3, name, size, anchor="end")
        self._rule(MUTED, 0, 0, 0, plot.height)
        for line, title in enumerate(self.y_title):
            size, x = self._fitting_size(title, plot.height + 20), 7.5 + _LINE * line - self.left
            draw_line(self.canv, x, plot.height / 2, title, size, anchor="middle", angle=90)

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
                labels.append(
                    (min(left + 2, plot.width - line_width(band.label, plot.label_size)), band.label)
                )
        self.canv.restoreState()
        for place, (x, label) in enumerate(labels):
            draw_line(self.canv, x, _LINE * (1 + place % 6), label, plot.label_size)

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
                draw_line(
                    self.canv, plot.width, y + 2.5, guide.label, plot.label_size, anchor="end", colour=GREY
                )
            else:
                x = plot.across(position)
                self._rule(GREY, x, 0, x, plot.height)
                start = min(x + 2, plot.width + 10 - line_width(guide.label, plot.label_size))
                draw_line(self.canv, start, plot.height - 3, guide.label, plot.label_size, colour=GREY)


def _off_log_axis(plot: Plot, trace: Trace) -> int:
    pairs = [(x, y) for x, y in zip(trace.x, trace.y, strict=False) if not (is_blank(x) or is_blank(y))]
    return sum((plot.x.log and x <= 0) or (plot.y.log and y <= 0) for x, y in pairs)


def _scale(chart: Chart, direction: str) -> Scale:
    """Takes in the traces with their error bars, the whole of each bar, and the guides."""
    axis = getattr(chart, direction)
    if chart.equal_scale and axis.log and axis.range:
        return Scale(math.log10(axis.range[0]), math.log10(axis.range[1]), log=True)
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
