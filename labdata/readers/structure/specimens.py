"""Tells the specimens of one table apart, whether they stand side by side or one below another."""

import os
import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from labdata.readers import limits
from labdata.readers.log import Channel, first_reading
from labdata.readers.meaning.gauges import goes_on_under_load, span
from labdata.readers.meaning.labels import SPECIMEN, fold, role_of
from labdata.readers.structure.columns import Column, Lines, is_counter
from labdata.readers.units import LENGTH

_FEWEST_ROWS = 3
_TRAVELS = ("cmod", "deflection", "crosshead", "elongation", "strain")


def side_by_side(columns: Sequence[Column]) -> list[list[Column]]:
    """Groups of columns that repeat one pattern, with one load each; or all columns as one group."""
    used = [at for at, column in enumerate(columns) if column.name or not np.isnan(column.values[:9]).all()]
    roles = [role_of(columns[at].name, columns[at].unit) for at in used]
    # One count of the rows may serve all specimens.
    if used and not roles[0] and roles.count("") == 1 and is_counter(columns[used[0]].values):
        used, roles = used[1:], roles[1:]
    count = roles.count("load") or roles.count("force")
    period = len(used) // count if count > 1 else 0
    if period < 2 or roles != roles[:period] * count:
        return [list(columns)]
    return [list(columns[used[at] : used[at + period - 1] + 1]) for at in range(0, len(used), period)]


def group_name(group: Sequence[Column], groups: Sequence[Sequence[Column]]) -> str:
    """The title above a group, or else the words that only its own columns share."""
    titles = [next((column.title for column in other if column.title), "") for other in groups]
    if all(titles) and len(set(titles)) > 1:
        return next(column.title for column in group if column.title)

    def shared(columns: Sequence[Column]) -> list[str]:
        words = [re.findall(r"[^\s_()]+", column.name) for column in columns if column.name] or [[]]
        return [word for word in words[0] if all(word in others for others in words)]

    return " ".join(word for word in shared(group) if not all(word in shared(other) for other in groups))


def specimen_column(columns: Sequence[Column]) -> tuple[int, list[int]] | None:
    """The column that names each row's specimen, and the rows where the name changes."""
    for index, column in enumerate(columns):
        if SPECIMEN.search(fold(column.name)) and not role_of(column.name, column.unit):
            names = column.values if column.texts is None else column.texts
            named = np.flatnonzero(~np.isnan(names))
            changes = named[1:][np.diff(names[named]) != 0]
            if len(named) and np.diff(changes, prepend=0, append=len(names)).min() >= _FEWEST_ROWS:
                limits.check_series(len(changes))
                return index, changes.tolist()
    return None


def find_restarts(channels: Sequence[Channel], lines: Lines) -> list[int]:
    """The rows, each after a break in the table, where a new test begins."""
    if int(lines[-1]) - int(lines[0]) + 1 == len(lines):
        return []
    breaks = np.flatnonzero(np.diff(lines) > 1) + 1
    breaks = breaks[(breaks >= _FEWEST_ROWS) & (breaks <= len(lines) - _FEWEST_ROWS)]
    time = next((channel.values for channel in channels if channel.role == "time"), None)
    counters = [
        channel.values for channel in channels if channel.role == "other" and is_counter(channel.values)
    ]
    counters += [] if time is None else [time]
    travels = [channel.values for channel in channels if channel.role in _TRAVELS]
    travels = travels or [channel.values for channel in channels if channel.unit == LENGTH]
    if not travels and not counters:
        travels = [channels[0].values]

    counts_back = np.zeros(len(breaks), np.bool_)
    for values in counters:
        counts_back |= values[breaks] < values[breaks - 1]
    jumps = np.zeros(len(breaks), np.bool_)
    for values in travels:
        jumps |= np.abs(values[breaks] - values[breaks - 1]) > 0.05 * span(values)
    if time is not None:
        step = time[breaks] - time[breaks - 1]
        jumps &= ~((step >= 0) & (step <= 5 * (time[breaks - 1] - time[breaks - 2])))

    starts = [0]
    suspects = counts_back | jumps
    limits.check_series(int(suspects.sum()) // 10)
    for row, is_back in zip(breaks[suspects].tolist(), counts_back[suspects], strict=True):
        parts = [(values[starts[-1] : row], values[row]) for values in travels]
        moves = [(abs(new - part[-1]), abs(new - first_reading(part)), span(part)) for part, new in parts]
        goes_on = bool(moves) and all(step < 0.05 * whole < away for step, away, whole in moves)
        returns = any(step > 0.5 * whole and away < 0.2 * whole for step, away, whole in moves)
        if goes_on_under_load(channels, row) or _gauge_resumes(channels, starts[-1], row):
            continue
        if row - starts[-1] >= _FEWEST_ROWS and (returns or (is_back and not goes_on)):
            starts.append(row)
    return starts[1:]


def _gauge_resumes(channels: Sequence[Channel], start: int, row: int) -> bool:
    """A crack that is open where the last part left it, less what unloading closes, is the same crack."""
    gauges = [channel.values for channel in channels if channel.role == "cmod"]
    return bool(gauges) and all(
        0.5 < (values[row] - values[start]) / (values[row - 1] - values[start]) < 1.2
        and abs(values[row] - values[start]) > 0.1
        for values in gauges
    )


def parts_between(starts: Sequence[int], size: int) -> list[slice]:
    edges = sorted({0, *(start for start in starts if start < size), size})
    return [slice(start, stop) for start, stop in pairwise(edges)]


def file_stem(name: str) -> str:
    stem, suffix = os.path.splitext(name.replace("\\", "/").rpartition("/")[2])
    return os.path.splitext(stem)[0] if suffix.lower() == ".gz" else stem
