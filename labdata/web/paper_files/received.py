"""Reads a chart or a table that a browser sends. Nothing in it is trusted, and every size is bounded."""

import base64
import html
import io
import re
from collections.abc import Callable, Mapping
from typing import Any, get_args, get_type_hints

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labdata.display.blocks import Table
from labdata.display.charts import Axis, Band, Chart, Guide, Marker, Picture, Trace

MOST_BYTES = 12 * 2**20
MOST_POINTS, MOST_CELLS, MOST_LABELS = 150_000, 30_000, 5000
_MOST_TRACES, _MOST_NAMES, _MOST_PIXELS = 1000, 2000, 16_000_000
_NAME, _PARAGRAPH = 600, 20_000
_TRACE_KINDS = get_args(get_type_hints(Trace)["kind"])

Read = Callable[[Any], Any]


def _require(holds: object, what: str) -> None:
    if not holds:
        raise ValidationError(_("The page sent something that cannot be used: {what}.").format(what=what))


def _at_most(count: int, most: int) -> None:
    if count > most:
        problem = _(
            "This is too large to download: {count} where the limit is {most}. Show less, or use an export."
        )
        raise ValidationError(problem.format(count=count, most=most))


def _text(value: Any, longest: int = _NAME) -> str:
    _require(isinstance(value, str), _("a text is expected"))
    _at_most(len(value), longest)
    return value.encode(errors="replace").decode()


def _paragraph(value: Any) -> str:
    return _text(value, _PARAGRAPH)


def _plotly_text(value: Any) -> str:
    return html.unescape(
        re.sub(r"<sub>(.{0,200}?)</sub>", r"_{\1}", _text(value, 4 * _NAME)).replace("<br>", "\n")
    )


def _number(value: Any, low: float = -1e100, high: float = 1e100) -> float:
    _require(isinstance(value, int | float) and low <= value <= high, _("a number is out of range"))
    return value


def _value(value: Any) -> Any:
    if isinstance(value, int | float) and abs(value) <= 1e100:
        return value
    return value if value is None else _plotly_text(value) if isinstance(value, str) else _number(value)


def _colour(value: Any) -> Any:
    if isinstance(value, list):
        return [_colour(_text(item)) for item in _list(value, MOST_POINTS)]
    _require(re.fullmatch("#[0-9A-Fa-f]{6}", _text(value)), _("a colour is not known"))
    return value


def _list(value: Any, most: int) -> list[Any]:
    _require(isinstance(value, list), _("a list is expected"))
    _at_most(len(value), most)
    return value


def _each(read: Read, most: int) -> Read:
    return lambda value: [
        None if item is None and read is _number else read(item) for item in _list(value, most)
    ]


def _among(choices: tuple[str, ...]) -> Read:
    def read(value: Any) -> str:
        _require(value in choices, _("a kind is not known"))
        return value

    return read


def _span(value: Any) -> tuple[float, float]:
    _require(len(_list(value, 2)) == 2, _("a range needs two ends"))
    return _number(value[0]), _number(value[1])


def _group(value: Any) -> tuple[str, list[str]]:
    _require(len(_list(value, 2)) == 2, _("a list is expected"))
    return _text(value[0]), _each(_text, 100)(value[1])


def _jpeg(value: Any) -> bytes:
    from PIL import Image

    try:
        content = base64.b64decode(_text(value, MOST_BYTES), validate=True)
        with Image.open(io.BytesIO(content), formats=["JPEG"]) as image:
            _at_most(image.width * image.height, _MOST_PIXELS)
            image.load()
    except (ValueError, OSError, Image.DecompressionBombError):
        _require(False, _("a picture is no JPEG"))
    return content


def _record(make: Callable[..., Any], needed: tuple[str, ...], **readers: Read) -> Read:
    def read(given: Any) -> Any:
        missing = [name for name in needed if not isinstance(given, Mapping) or given.get(name) is None]
        _require(
            isinstance(given, Mapping) and not missing, _("it lacks {names}").format(names=", ".join(missing))
        )
        return make(
            **{name: read(given[name]) for name, read in readers.items() if given.get(name) is not None}
        )

    return read


_axis = _record(
    Axis,
    (),
    title=_text,
    range=_span,
    categories=_each(_text, _MOST_NAMES),
    groups=_each(_group, 100),
    from_zero=bool,
    log=bool,
    hidden=bool,
)
_trace = _record(
    Trace,
    ("kind", "x", "y"),
    kind=_among(_TRACE_KINDS),
    x=_each(_value, MOST_POINTS),
    y=_each(_value, MOST_POINTS),
    name=_text,
    colour=_colour,
    marker=_among(get_args(Marker)),
    dashed=bool,
    aid=bool,
    width=lambda v: _number(v, 0, 100),
    size=lambda v: _number(v, 0, 100),
    opacity=lambda v: _number(v, 0, 1),
    labels=_each(_plotly_text, MOST_POINTS),
    hover=_each(_plotly_text, MOST_POINTS),
    error=_each(_number, MOST_POINTS),
)
_chart = _record(
    Chart,
    ("title", "x", "y", "traces"),
    title=_text,
    x=_axis,
    y=_axis,
    traces=_each(_trace, _MOST_TRACES),
    guides=_each(_record(Guide, (), x=_number, y=_number, label=_text), 100),
    bands=_each(_record(Band, ("low", "high"), low=_number, high=_number, label=_text), 200),
    pictures=_each(_record(Picture, ("jpeg", "x", "y"), jpeg=_jpeg, x=_span, y=_span), 12),
    equal_scale=bool,
    height=lambda v: _number(v, 20, 100_000),
)
_cells = _each(_paragraph, 300)
_table = _record(
    Table,
    ("headings", "rows"),
    headings=_cells,
    rows=_each(_cells, MOST_CELLS),
    title=_text,
    caption=_paragraph,
)


def received_chart(given: Any) -> Chart:
    chart: Chart = _chart(given)
    _at_most(sum(len(trace.x) for trace in chart.traces), MOST_POINTS)
    _at_most(sum(bool(label) for trace in chart.traces for label in trace.labels), MOST_LABELS)
    _at_most(sum(len(trace.x) for trace in chart.traces if trace.kind == "bars"), _MOST_NAMES)
    _require(all(len(trace.x) == len(trace.y) for trace in chart.traces), _("x and y differ in length"))
    names = {value for trace in chart.traces for value in (*trace.x, *trace.y) if isinstance(value, str)}
    _at_most(len(names), _MOST_NAMES)
    return chart


def received_table(given: Any) -> Table:
    table: Table = _table(given)
    _require(table.headings and table.rows, _("it lacks {names}").format(names="headings, rows"))
    _at_most(len(table.headings) * len(table.rows), MOST_CELLS)
    _require(
        all(len(row) <= len(table.headings) for row in table.rows), _("a row is longer than the headings")
    )
    return table
