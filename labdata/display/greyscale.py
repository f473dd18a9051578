"""Gives each series of a chart a marker, dashes or hatching of its own, so that it reads without colour."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, get_args

from labdata.display.charts import DASHES, INK, Chart, Marker, Trace

_MARKERS = get_args(Marker)


def for_greyscale(chart: Chart) -> Chart:
    """Colours stay. So does a marker or a dash that the chart has chosen, unless two series share it."""
    traces = [part for trace in chart.traces for part in _by_colour(trace)]
    for place, marker in _handed_out(traces, "points", [t.marker for t in traces], _MARKERS).items():
        traces[place] = replace(traces[place], marker=marker)
    dashes = [int(trace.dashed) for trace in traces]
    for place, pattern in _handed_out(traces, "line", dashes, range(2 * len(DASHES))).items():
        # The second round of the same dashes is heavier.
        width = traces[place].width * (2 if pattern >= len(DASHES) else 1)
        traces[place] = replace(traces[place], pattern=pattern, dashed=False, width=width)
    for place, pattern in _handed_out(traces, "bars", [0] * len(traces), range(6)).items():
        traces[place] = replace(traces[place], pattern=pattern)
    return replace(chart, traces=traces)


def _by_colour(trace: Trace) -> Iterator[Trace]:
    """Points of several colours are several series, which only the colour names."""
    if trace.kind != "points" or isinstance(trace.colour, str) or trace.name:
        yield trace
        return
    colours = [*trace.colour, *[INK] * len(trace.x)][: len(trace.x)]
    if len(set(colours)) > len(_MARKERS):
        yield trace
        return
    for colour in dict.fromkeys(colours):
        own: dict[str, Any] = {
            name: [value for value, its in zip(getattr(trace, name), colours, strict=False) if its == colour]
            for name in ("x", "y", "labels", "hover", "links", "error")
        }
        yield replace(trace, colour=colour, **own)


def _handed_out(
    traces: Sequence[Trace], family: str, chosen: Sequence[Any], looks: Sequence[Any]
) -> dict[int, Any]:
    """By the trace's place. One without a name goes with the named one of its colour."""
    members = {place: trace for place, trace in enumerate(traces) if family in trace.kind and not trace.aid}
    names = {str(trace.colour): trace.name for trace in reversed(members.values()) if trace.name}
    series: dict[int, Any] = {}
    for place, trace in members.items():
        if name := trace.name or names.get(str(trace.colour)):
            series[place] = (name, chosen[place])
        elif family == "points":
            series[place] = (str(trace.colour), chosen[place])
    given: dict[Any, Any] = {}
    for key in dict.fromkeys(series.values()):
        if key[1] not in given.values():
            given[key] = key[1]
    for key in dict.fromkeys(series.values()):
        free = (look for look in looks if look not in given.values())
        given.setdefault(key, next(free, looks[len(given) % len(looks)]))
    return {place: given[key] for place, key in series.items()}
