"""Clock times and time stamps as seconds."""

import numpy as np

from analysis.notes import Note, note
from labdata.readers.formats import cells
from labdata.readers.formats.cells import DAY
from labdata.readers.log import Floats, first_reading

_HOUR = 3600


def elapsed_seconds(values: Floats, kind: int, column: str) -> tuple[Floats, list[Note]]:
    """Seconds since the first reading, for a column whose cells are of one clock kind."""
    if kind in (cells.CLOCK, cells.TWO_PART_CLOCK):
        seconds = values.copy()
        read = ~np.isnan(values)
        steps = np.diff(values[read], prepend=first_reading(values))
        seconds[read] += DAY * np.cumsum(steps < -DAY * 0.75)
        # Minutes and seconds start again at the hour, and a clock of twelve hours at one.
        for period in (_HOUR, 12 * _HOUR) if kind == cells.CLOCK else (_HOUR,):
            if values[read].max() < period + (_HOUR if period > _HOUR else 0):
                passes = (steps < 0) & (steps + period <= max(5 * steps.max(), 1))
                seconds[read] += period * np.cumsum(passes)
        doubt = note(
            "two_part_clock",
            "Column {column} has times such as 12:30. They were read as minutes and seconds.",
            column=column,
        )
        # Minutes have no fractions, and no hour is past 24.
        is_plain = bool((values[read] % 1 != 0).any() or values[read].max() > 25 * 60)
        return _from_start(seconds), [doubt] if kind == cells.TWO_PART_CLOCK and not is_plain else []

    packed, seconds = np.divmod(values, DAY)
    packed = np.nan_to_num(packed, nan=first_reading(packed)).astype(np.int64)
    year, second, first = packed // 1024, packed // 32 % 32, packed % 32
    orders = [(second, first)] if kind == cells.DATED else [(second, first), (first, second)]
    readings = []
    for month, day in [order for order in orders if order[0].max() <= 12] or orders[:1]:
        months = np.datetime64("2000-01") + (year * 12 + month - 1).astype("timedelta64[M]")
        days = months.astype("datetime64[D]").astype(np.int64) + day
        readings.append(_from_start((days - days[0]) * DAY + seconds))
    readings.sort(key=lambda reading: float(np.nanmax(np.abs(reading))))
    if np.array_equal(readings[0], readings[-1], equal_nan=True):
        return readings[0], []
    doubt = note(
        "date_order",
        "The dates in column {column} do not tell day from month. The order with the shorter test was taken.",
        column=column,
    )
    return readings[0], [doubt]


def _from_start(seconds: Floats) -> Floats:
    # A packed date costs the digits below a microsecond.
    return np.round(seconds - first_reading(seconds), 6)
