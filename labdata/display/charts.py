"""A chart as data. The web draws it with Plotly and reports with ReportLab."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any, Literal

# Okabe and Ito's colour-blind safe set without its yellow, then three of Paul Tol's.
PALETTE = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#56B4E9",
    "#D55E00",
    "#5B5B5B",
    "#332288",
    "#999933",
    "#882255",
)
INK = "#1D2733"
MUTED = "#8793A1"
ACCENT = PALETTE[0]
ALERT = PALETTE[5]
BAND_FILL, BAND_EDGE = "#FBEBC8", PALETTE[1]

# In the order in which they are handed out, the most distinct first.
Marker = Literal[
    "circle", "square-open", "triangle-up", "diamond-open", "x", "square", "circle-open", "diamond",
    "triangle-up-open", "triangle-down", "triangle-down-open", "cross",
]  # fmt: skip
# Dashes and gaps in points, by a trace's `pattern`.
DASHES = (
    (),
    (4, 2.5),
    (1, 1.6),
    (6, 1.8, 1, 1.8),
    (9, 2.5),
    (5, 1.5, 1, 1.5, 1, 1.5),
    (2.2, 4),
    (1, 1.2, 1, 4.5),
)


def colour(index: int) -> str:
    return PALETTE[index % len(PALETTE)]


@dataclass(frozen=True)
class Axis:
    """`groups` divide the categories of x into panels, each with its name and its ticks' short labels."""

    title: str = ""
    range: tuple[float, float] | None = None
    categories: Sequence[str] = ()
    from_zero: bool = False
    log: bool = False
    hidden: bool = False
    groups: Sequence[tuple[str, Sequence[str]]] = ()


@dataclass(frozen=True)
class Trace:
    """One set of data; None in `x` or `y` breaks a line. An "area" is a filled closed outline.

    `labels` are printed at the points, `hover` shows on pointing, and a click follows `links`.
    `error` is a half-width in y. Traces without a `name` stay out of the legend. Bars lie on their
    side when the y axis has categories. An `aid`, such as a 1:1 line, is no data. On paper, `pattern`
    numbers a line's dashes or a bar's hatching.
    """

    kind: Literal["line", "points", "line+points", "bars", "area", "text"]
    x: Sequence[Any]
    y: Sequence[Any]
    name: str = ""
    colour: str | Sequence[str] = ACCENT
    width: float = 2
    size: float = 8
    opacity: float = 1
    dashed: bool = False
    marker: Marker = "circle"
    labels: Sequence[str] = ()
    hover: Sequence[str] = ()
    links: Sequence[str] = ()
    error: Sequence[float | None] = ()
    aid: bool = False
    pattern: int = 0


@dataclass(frozen=True)
class Guide:
    """A reference line across the chart, at `x` or at `y`."""

    x: float | None = None
    y: float | None = None
    label: str = ""


@dataclass(frozen=True)
class Picture:
    """A JPEG behind the traces, stretched between these values of the axes."""

    jpeg: bytes
    x: tuple[float, float]
    y: tuple[float, float]


@dataclass(frozen=True)
class Band:
    """A shaded stretch of a numeric x axis, behind the traces."""

    low: float
    high: float
    label: str = ""


@dataclass(frozen=True)
class Chart:
    """`detail_url` answers `?from=&to=` with {"x", "y"} for the first trace when the reader zooms."""

    title: str
    x: Axis
    y: Axis
    traces: Sequence[Trace]
    guides: Sequence[Guide] = ()
    caption: str = ""
    equal_scale: bool = False
    height: int = 360
    link: str = ""
    detail_url: str = ""
    pictures: Sequence[Picture] = ()
    bands: Sequence[Band] = ()


def one_to_one(
    title: str,
    traces: Sequence[Trace],
    *,
    predicted: str,
    measured: str,
    caption: str = "",
    from_zero: bool = True,
    log: bool = False,
    height: int = 400,
) -> Chart:
    """A square chart with its 1:1 line. The traces have the predicted values as x and the measured as y."""
    values = [value for trace in traces for value in (*trace.x, *trace.y)] or [1]
    low, high = min(values), max(values)
    if log:
        span = low / 1.25, high * 1.25
    else:
        low, high = (min(low, 0), max(high, 0)) if from_zero else (low, high)
        margin = 0.07 * (high - low) or 1
        span = 0 if from_zero and low == 0 else low - margin, high + margin
    line = Trace("line", span, span, "1:1", colour=MUTED, width=1.2, dashed=True, aid=True)
    x, y = (Axis(name, span, log=log) for name in (predicted, measured))
    return Chart(title, x, y, [line, *traces], caption=caption, equal_scale=True, height=height)


def panels_of(axis: Axis) -> list[tuple[str, float, float]]:
    """Each group's name and its two edges, where the categories lie at 0, 1, 2 and so on."""
    edges = list(accumulate((len(ticks) for _name, ticks in axis.groups), initial=-0.5))
    return [(name, *ends) for (name, _ticks), ends in zip(axis.groups, pairwise(edges), strict=True)]
