"""Warnings about the gauges of a channel: an untared load cell, and gauges that do not agree."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from analysis.notes import Note, note
from labdata.readers.log import Channel, Floats, extremes, first_reading

_COMPARED_ROWS = 20_000
_STRETCHES = 200
_MOST_PRE_LOAD = 0.1


def thinned(values: Floats) -> Floats:
    return values[:: len(values) // _COMPARED_ROWS + 1]


def span(values: Floats) -> float:
    low, high = extremes(values)
    return high - low


def steady_direction(values: Floats) -> str:
    """The sign of a gauge that goes one way but for the leaps of being fitted, zeroed or removed, or ""."""
    steps = np.diff(values[:: len(values) // _STRETCHES + 1])
    steps = steps[np.abs(steps) > 0]
    if len(steps) < 15:
        return ""
    # The noise of a gauge that stands has no say.
    steps = steps[np.abs(steps) > 0.1 * np.sort(np.abs(steps))[-10]]
    usual = np.percentile(np.abs(steps), 75)
    steps = np.clip(steps, -usual, usual)
    agreement = steps.sum() / np.abs(steps).sum()
    return "" if abs(agreement) < 0.6 else "+" if agreement > 0 else "-"


def goes_on_under_load(channels: Sequence[Channel], row: int) -> bool:
    """Whether the load in this row is about that of the row before, and far from where it started.

    A new test does not begin at the load at which the last one ended.
    """
    load = next((channel.values for channel in channels if channel.role == "load"), None)
    if load is None:
        return False
    away = abs(load[row] - first_reading(load))
    return bool(away > 0.1 * span(load[:row]) and abs(load[row] - load[row - 1]) < 0.3 * away)


def check_tare(load_kn: Floats) -> Iterator[Note]:
    """A pre-load is kept as real load, so one that is too large for that must be seen."""
    start, peak = first_reading(load_kn), extremes(load_kn)[1]
    if len(load_kn) >= 10 and abs(start) > _MOST_PRE_LOAD * peak > 0:
        yield note(
            "load_not_tared",
            "The load starts at {start:.4g} kN, with a peak of {peak:.4g} kN. "
            "If the load cell was not tared, zero the load at its first reading.",
            start=start,
            peak=peak,
        )


def check_gauges(gauges: Mapping[str, Floats]) -> Iterator[Note]:
    """`gauges` are the columns of one mean or sum, by their titles."""
    step = len(next(iter(gauges.values()))) // _COMPARED_ROWS + 1
    table = np.array([thinned(values) - first_reading(values) for values in gauges.values()])
    rows = np.flatnonzero(~np.isnan(table).any(axis=0))
    if len(gauges) < 2 or len(rows) < 3:
        return
    table = table[:, rows]
    spans = np.ptp(table, axis=1)
    directions = {}
    for at, (title, values) in enumerate(zip(gauges, table, strict=True)):
        if spans[at] < 0.05 * spans.max():
            yield note(
                "dead_gauge",
                "Column {column} hardly moves while the others do. It may be dead; consider leaving it out.",
                column=title,
            )
            continue
        directions[title] = values.mean() > 0
        moving = np.flatnonzero(np.abs(values - values[-1]) > 0.003 * spans[at])
        since = int(moving[-1]) + 1 if len(moving) else 0
        others = np.delete(table, at, axis=0)
        if (np.ptp(others[:, since:], axis=1) > 0.1 * np.delete(spans, at)).any():
            yield note(
                "stuck_gauge",
                "Column {column} stands still from row {row} on while others move. It may be stuck.",
                column=title,
                row=rows[since] * step + 1,
            )
    if len(set(directions.values())) > 1:
        yield note(
            "opposite_gauges",
            "Column {rising} rises while column {falling} falls, so they cancel each other.",
            rising=next(title for title, rises in directions.items() if rises),
            falling=next(title for title, rises in directions.items() if not rises),
        )
