"""Finds unlabelled rows at either end of a curve that are no readings: statistics, sizes, column numbers."""

from collections.abc import Sequence

import numpy as np

from labdata.readers.log import Channel, Floats, extremes
from labdata.readers.structure.columns import Lines

_MOST_SUMMARY_ROWS = 5
_FEWEST_READINGS = 20


def find_readings(channels: Sequence[Channel], lines: Lines) -> slice:
    columns = [channel.values for channel in channels]
    first = _count_set_apart(columns, lines) or int(_numbers_the_columns(columns))
    first = first or _count_before_the_clock(channels)
    last = _count_set_apart([values[::-1] for values in columns], lines[::-1]) or _count_statistics(channels)
    last = last or _count_out_of_time(channels, lines) or _count_padding(columns)
    return slice(first, len(lines) - last)


def _count_before_the_clock(channels: Sequence[Channel]) -> int:
    """How many of the first rows come before the time starts afresh, as sizes or calibration factors do."""
    time = next((channel.values for channel in channels if channel.role == "time"), None)
    if time is None or len(time) < _FEWEST_READINGS:
        return 0
    back = np.flatnonzero(np.diff(time[:_FEWEST_READINGS]) < 0)
    return int(back[-1]) + 1 if len(back) and back[-1] < 2 else 0


def _count_padding(columns: list[Floats]) -> int:
    """How many rows of nothing but zeros fill up a buffer or a sheet's formulas after the test."""
    if len(columns) < 2 or any(abs(values[-1]) > 0 for values in columns):
        return 0
    is_reading = np.logical_or.reduce([np.abs(values) > 0 for values in columns])
    count = int(is_reading[::-1].argmax())
    # A test that ends unloaded comes back to zero by steps.
    jumps = any(abs(values[-count - 1]) > 0.5 * np.nanmax(np.abs(values), initial=0) for values in columns)
    return count if count > 1 and jumps else 0


def _count_out_of_time(channels: Sequence[Channel], lines: Lines) -> int:
    """How many of the last rows follow a break in the table and go back in time."""
    time = next((channel.values for channel in channels if channel.role == "time"), None)
    if time is None or len(lines) < _FEWEST_READINGS:
        return 0
    counts = range(_MOST_SUMMARY_ROWS, 0, -1)
    return next((n for n in counts if lines[-n] > lines[-n - 1] + 1 and time[-n] < time[-n - 1]), 0)


def _count_set_apart(columns: list[Floats], lines: Lines) -> int:
    """How many of the first rows stand before a break in the table and far from the readings after it."""
    if len(lines) < _FEWEST_READINGS:
        return 0
    gaps = np.abs(np.diff(lines[: 2 * _MOST_SUMMARY_ROWS].astype(np.int64)))
    for count in np.flatnonzero(gaps[:_MOST_SUMMARY_ROWS] > gaps.min())[::-1] + 1:
        far = []
        for values in columns:
            low, high = extremes(values[count:])
            step, usual = abs(values[count - 1] - values[count]), abs(values[count] - values[count + 1])
            if high > low and not np.isnan(step):
                far.append(step > 0.25 * (high - low) and step > 5 * usual)
        if sum(far) >= max(2, len(far) / 2):
            return int(count)
    return 0


def _numbers_the_columns(columns: list[Floats]) -> bool:
    """Whether the first row is 1, 2, 3 and so on, as forms have it under their headings."""
    is_counting = [values[0] for values in columns] == list(range(1, len(columns) + 1))
    return is_counting and len(columns) > 2 and len(columns[0]) >= _FEWEST_READINGS and columns[-1][1] < 1


def _count_statistics(channels: Sequence[Channel]) -> int:
    """How many of the last rows are statistics of the rows above, although nothing labels them so."""
    size = len(channels[0].values)
    if size < 10 + _MOST_SUMMARY_ROWS:
        return 0
    time = next((channel.values for channel in channels if channel.role == "time"), None)
    if time is not None and (np.diff(time[-_MOST_SUMMARY_ROWS - 2 :]) > 0).all():
        # Only a row of sums can follow the last reading in time.
        steps = np.diff(time[-_MOST_SUMMARY_ROWS - 2 :])
        if steps.max() < 3 * steps.min():
            return 0
    columns = [
        channel.values for channel in channels if not np.isnan(channel.values[-_MOST_SUMMARY_ROWS:]).all()
    ]
    for count in range(_MOST_SUMMARY_ROWS, 0, -1):
        if all(_is_statistic(columns, size - count, row) for row in range(size - count, size)):
            return count
    return 0


def _is_statistic(columns: list[Floats], readings: int, row: int) -> bool:
    columns = [values for values in columns if not np.isnan(values[row])]
    if all(values[row] == values[readings - 1] for values in columns):
        return False
    for statistic in (np.nanmean, np.nanmax, np.nanmin, np.nansum, np.nanstd):
        telling = jumps = 0
        for values in columns:
            low, high = extremes(values[:readings])
            if np.isnan(low):
                break
            expected = float(statistic(values[:readings]))
            # Extremes are copied exactly; the rest are rounded, or taken over n - 1.
            tolerance = {np.nanmax: 0, np.nanmin: 0, np.nanstd: expected / readings}.get(statistic, 0.0)
            if statistic not in (np.nanmax, np.nanmin):
                tolerance += 1e-3 * (high - low) + min(_last_digit(values[row]), 0.02 * (high - low)) + 1e-12
            if abs(values[row] - expected) > tolerance:
                break
            telling += high > low and values[row] != 0
            jumps += abs(values[row] - values[readings - 1]) > 0.05 * (high - low)
        else:
            if telling > 1 and jumps:
                return True
    return False


def _last_digit(value: float) -> float:
    return 10.0 ** -len(f"{value:.9f}".rstrip("0").partition(".")[2])
