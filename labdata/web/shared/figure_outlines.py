"""A chart without its values, which a page holds only once, in Plotly's figure.

For a download, the browser puts the two together and sends the chart back.
"""

from dataclasses import fields
from typing import Any

from labdata.display.charts import Axis, Band, Chart, Guide

_NOT_SENT = ("x", "y", "labels", "hover", "links")


def outline_of(chart: Chart) -> dict[str, Any]:
    traces = [
        {
            f.name: _json(value)
            for f in fields(t)
            if f.name not in _NOT_SENT and (value := getattr(t, f.name)) is not f.default
        }
        for t in chart.traces
    ]
    parts = {name: _json(getattr(chart, name)) for name in ("title", "x", "y", "guides", "bands")}
    pictures = [{"x": _json(picture.x), "y": _json(picture.y)} for picture in chart.pictures]
    return parts | {
        "traces": traces,
        "pictures": pictures,
        "equal_scale": chart.equal_scale,
        "height": chart.height,
    }


def _json(value: Any) -> Any:
    if isinstance(value, Axis | Guide | Band):
        return {name: _json(part) for name, part in vars(value).items()}
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, list | tuple):
        return [_json(item) for item in value]
    return None if isinstance(value, float) and not abs(value) < float("inf") else value
