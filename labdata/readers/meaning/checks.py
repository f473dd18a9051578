"""Looks over a finished curve for what a person should know before trusting it."""

from collections.abc import Iterator, Sequence

import numpy as np

from analysis.notes import Note, note
from labdata.readers.log import Channel, column_title, first_reading
from labdata.readers.meaning.gauges import goes_on_under_load, thinned
from labdata.readers.units import LENGTH

_STEP = 1 << 16
_TRAVELS = ("cmod", "deflection", "crosshead", "elongation")


def check_channels(channels: Sequence[Channel]) -> Iterator[Note]:
    has_time = any(channel.role == "time" for channel in channels)
    for index, channel in enumerate(channels):
        column = column_title(index, channel.name)
        if not has_time and channel.role in _TRAVELS and (restart := _first_restart(channel)):
            yield note(
                "travel_restarts",
                "Column {column} jumps back to its start at row {row}, and rises again. "
                "The file may hold more than one test.",
                column=column,
                row=restart + 1,
            )
        if channel.role == "load" and not channel.unit:
            yield note(
                "load_unit_unknown",
                "The file gives no known unit for the load in column {column}. "
                "Its values are as written, and may not be kN.",
                column=column,
            )
        if channel.role == "time":
            back = np.flatnonzero(channel.values[1:] < channel.values[:-1])
            if len(back) and all(goes_on_under_load(channels, row + 1) for row in back[:20]):
                yield note(
                    "time_restarts",
                    "The time in column {column} restarts at row {row} while the load runs on: "
                    "the test was paused and resumed. The parts were read as one curve.",
                    column=column,
                    row=back[0] + 2,
                )
            elif len(back):
                yield note(
                    "time_steps_back",
                    "The time in column {column} steps back at row {row}. "
                    "The file may hold more than one test.",
                    column=column,
                    row=back[0] + 2,
                )
        elif channel.role != "other" or channel.unit == LENGTH or not channel.source_unit:
            row = _first_tenfold_jump(channel)
            row = _first_regrouped(channel) if row is None else row
            if row is None and channel.role in ("load", *_TRAVELS) and (spike := _spike(channel)):
                yield note(
                    "lone_reading",
                    "Column {column} reads {value:.6g} at row {row}, far from the readings around it. "
                    "It was kept. If it is a fault of the signal, mend the file.",
                    column=column,
                    value=channel.values[spike],
                    row=spike + 1,
                )
            if row is not None:
                yield note(
                    "tenfold_jump",
                    "Column {column} jumps by a power of ten at row {row}, from {before:.6g} to {after:.6g}. "
                    "A spreadsheet may have taken decimal marks for thousands marks. "
                    "Use the machine's own file.",
                    column=column,
                    row=row + 2,
                    before=channel.values[row],
                    after=channel.values[row + 1],
                )


def runs_on(before: Sequence[Channel], after: Sequence[Channel]) -> bool:
    """Whether the second table's time takes up where the first one's ends."""
    times = [channel.values for table in (before, after) for channel in table if channel.role == "time"]
    if len(times) != 2 or len(times[0]) < 2:
        return False
    return bool(0 <= times[1][0] - times[0][-1] <= 5 * (times[0][-1] - times[0][-2]))


def _spike(channel: Channel) -> int | None:
    """The row of a reading that is thrice as far out as nearly all others, if the record goes on."""
    values, info = channel.values, channel.info
    sample = thinned(values)
    sample = sample[~np.isnan(sample)]
    if info.minimum is None or info.maximum is None or len(sample) < 30:
        return None
    low, middle, high = np.percentile(sample, (3, 50, 97))
    reach = max(info.maximum - middle, middle - info.minimum) / 3
    if not 0 < max(high - middle, middle - low) < reach:
        return None
    farthest = [end for end in (info.minimum, info.maximum) if abs(end - middle) / 3 == reach]
    row = min(int(np.argmax(values == end)) for end in farthest)
    is_brief = np.count_nonzero(np.abs(values[max(0, row - 5) : row + 6] - middle) > reach) <= 3
    return row if is_brief and row < len(values) - 3 else None


def _first_regrouped(channel: Channel) -> int | None:
    """Where 0.950 is followed by 1893: only numbers from 1.000 on can be taken for thousands."""
    info = channel.info
    if max(-(info.minimum or 0), info.maximum or 0) < 1000:
        return None
    sizes = np.abs(channel.values[:_STEP])
    large = sizes >= 1
    is_regrouped = large.any() and (sizes[large] >= 1000).all() and (sizes[large] % 1 == 0).all()
    if not (is_regrouped and ((sizes > 0) & (sizes < 1)).any() and len(np.unique(sizes[large])) > 5):
        return None
    return int(np.flatnonzero(large[1:] != large[:-1])[0])


def _first_restart(channel: Channel) -> int | None:
    """The row after a single step from far out to the first reading, where a new slow rise begins."""
    values, info = channel.values, channel.info
    if info.minimum is None or info.maximum is None or len(values) < 20:
        return None
    span = info.maximum - info.minimum
    for start in range(0, len(values), _STEP):
        steps = np.abs(np.diff(values[start : start + _STEP + 1]))
        for row in (start + 1 + np.flatnonzero(steps > 0.3 * span))[:20].tolist():
            away = np.abs(values[max(0, row - 3) : row + 3] - first_reading(values)) / span
            if len(away) == 6 and (away[:3] > 0.3).all() and (away[3:] < 0.1).all():
                return row if np.nanmax(np.abs(values[row:] - values[row])) > 0.3 * span else None
    return None


def _first_tenfold_jump(channel: Channel) -> int | None:
    """A step by a power of ten between readings whose digits otherwise run on smoothly."""
    values, info = channel.values, channel.info
    if info.minimum is None or info.maximum is None or len(values) < 4:
        return None
    large = 0.02 * max(-info.minimum, info.maximum)
    for start in range(0, len(values), _STEP):
        piece = values[start : start + _STEP + 1]
        steps = np.diff(piece)
        if np.abs(steps, out=steps).max() < 0.8 * large:
            continue
        ratio = piece[1:] / piece[:-1]
        rows = start + np.flatnonzero((ratio > 9) | ((ratio < 1 / 9) & (ratio > 0)))
        rows = rows[(rows > 0) & (rows < len(values) - 2)]
        around = values[rows[:, None] + np.arange(-1, 3)]
        powers = np.log10(around[:, 1:] / around[:, :-1])
        runs_on = (np.abs(powers - np.round(powers)) < 0.025).all(axis=1)
        is_stepped = (powers[:, 0] == 0) & (powers[:, 2] == 0)
        found = rows[runs_on & ~is_stepped & (np.abs(around[:, 1:3]).max(axis=1) > large)]
        if len(found):
            return int(found[0])
    return None
