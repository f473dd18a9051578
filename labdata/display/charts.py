"""A chart as data. The web draws it with Plotly and reports with ReportLab."""

from collections.abc import Sequence
from dataclasses import dataclass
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


def colour(index: int) -> str:
    return PALETTE[index % len(PALETTE)]


@dataclass(frozen=True)
class Axis:
    title: str = ""
    range: tuple[float, float] | None = None
    categories: Sequence[str] = ()
    from_zero: bool = False
    log: bool = False
    hidden: bool = False


@dataclass(frozen=True)
class Trace:
    """One set of data; None in `x` or `y` breaks a line. An "area" is a filled closed outline.

    `labels` are printed at the points, `hover` shows on pointing, and a click follows `links`.
    `error` is a half-width in y. Traces without a `name` stay out of the legend. Bars lie on their
    side when the y axis has categories.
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
    marker: Literal["circle", "square", "diamond", "triangle-up", "x", "circle-open"] = "circle"
    labels: Sequence[str] = ()
    hover: Sequence[str] = ()
    links: Sequence[str] = ()
    error: Sequence[float | None] = ()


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
