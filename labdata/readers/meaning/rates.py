"""A logger with several rates writes a time column for each, and starts them all in the first row."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analysis.notes import Note, note
from labdata.readers.log import Channel, Floats, column_title
from labdata.readers.meaning.labels import meaning
from labdata.readers.units import TIME


def on_one_clock(channels: Sequence[Channel]) -> tuple[Sequence[Channel], list[Note]]:
    """The channels with the slower ones interpolated at the fastest clock's times, if that can be done."""
    clocks = [i for i, it in enumerate(channels) if it.unit == TIME and meaning(it.name) == "time"]
    if len(clocks) < 2:
        return channels, []
    counts = [_length(channel.values) for channel in channels]
    clocks = [index for index in clocks if counts[index]]
    fastest = max(clocks, key=counts.__getitem__, default=0)
    time = channels[fastest].values
    others = [index for index in clocks if not _agree(channels[index].values, time)]
    if not others:
        return channels, []
    columns = ", ".join(column_title(index, channels[index].name) for index in sorted([fastest, *others]))
    # A channel belongs to the clock that is as long as itself.
    own = {counts[index]: index for index in others}
    is_clear = len(own) == len(others) and counts[fastest] not in own
    is_clear &= all(count in (0, counts[fastest], *own) for count in counts)
    if not is_clear or not all((np.diff(channels[i].values[: counts[i]]) > 0).all() for i in others):
        doubt = note(
            "several_rates",
            "The times in columns {columns} differ, so the channels were logged at different rates and a "
            "row is not one moment. Use only channels of one rate, or export them at one.",
            columns=columns,
        )
        return channels, [doubt]

    def paired(index: int, channel: Channel) -> Channel:
        if index in clocks:
            return replace(channel, role="time" if index == fastest else "other")
        if (count := counts[index]) not in own:
            return channel
        its_time = channels[own[count]].values[:count]
        return replace(channel, values=np.interp(time, its_time, channel.values[:count], np.nan, np.nan))

    said = note(
        "several_rates",
        "The channels were logged at different rates (times in columns {columns}). The slower ones were "
        "interpolated by their own time, so a peak between two of their readings is missed.",
        columns=columns,
    )
    return [paired(index, channel) for index, channel in enumerate(channels)], [said]


def _length(values: Floats) -> int:
    is_blank = np.isnan(values)
    return 0 if is_blank.all() else len(values) - int(is_blank[::-1].argmin())


def _agree(clock: Floats, fastest: Floats) -> bool:
    """Whether a row is one moment by both clocks, wherever each has its zero."""
    both = ~(np.isnan(clock) | np.isnan(fastest))
    if np.count_nonzero(both) < 2:
        return True
    spans = float(np.ptp(clock[both])), float(np.ptp(fastest[both]))
    # One may count from the start of each step of the test, or be rounded to the second.
    return bool((np.diff(clock[both]) < 0).any()) or abs(spans[0] - spans[1]) <= max(0.02 * spans[1], 1)
