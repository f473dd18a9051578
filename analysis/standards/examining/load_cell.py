"""Mishaps of the load cell: a signal that drops out, is not tared, or is clipped."""

from collections.abc import Iterator

import numpy as np

from analysis.notes import note
from analysis.standards.examining.record import Readings, Record, rows_of
from analysis.standards.examining.signals import excursions, runs, usual_size

_LEAST_LEAP = 0.03
_NO_LOAD = 0.02
_LONGEST_SPIKE = 5
_FROZEN_ROWS = 16
_MOST_NAMED = 5
# Shares of the peak. A small steady load at the start is a pre-load; a negative one never is.
_BELOW_ZERO, _SLIGHT_PRE_LOAD, _USUAL_PRE_LOAD, _MOST_PRE_LOAD = 0.005, 0.015, 0.03, 0.1


def leave_out_dropouts(record: Record) -> None:
    spans: list[slice] = []
    for find in (_at_zero, _leaps, _frozen):
        readings = record.loads()
        for start, stop in find(record, readings):
            span = readings.span(start, stop)
            record.bad_load[span] = True
            if readings.y[start] > readings.y[start - 1] and find is _leaps:
                text = note(
                    "load_spikes",
                    "The load leaps and returns in rows {first_row} to {last_row}. "
                    "These stray readings were left out.",
                    **rows_of(span),
                )
                record.findings.append(text)
            else:
                spans.append(span)
    spans.sort(key=lambda span: span.start)
    if len(spans) > _MOST_NAMED:
        spans[_MOST_NAMED - 1 :] = [slice(spans[_MOST_NAMED - 1].start, spans[-1].stop)]
    record.findings += [
        note(
            "load_dropout",
            "The load signal drops out in rows {first_row} to {last_row}. "
            "The faulty readings were left out, and a result that needs them is blank.",
            **rows_of(span),
        )
        for span in spans
    ]
    if record.bad_load.any():
        record.peak = float(record.loads().y.max())


def _least_leap(record: Record) -> float:
    return max(10 * record.load_noise.sd, _LEAST_LEAP * record.peak)


def _at_zero(record: Record, readings: Readings) -> Iterator[tuple[int, int]]:
    """The load is gone and back at once. A specimen that was really unloaded would have closed."""
    x, y = readings.x, readings.y
    zero = max(4 * record.load_noise.sd, _NO_LOAD * record.peak) + min(max(y[0], 0), 0.1 * record.peak)
    for start, stop in runs(y <= zero):
        if start == 0 or stop == len(y):
            continue
        low = max(float(y[start:stop].max()), 0)
        before, after = y[max(start - 3, 0) : start], y[stop : stop + 3]
        # The step next to the stretch may be a filter's flank, so the one beyond it shows the pace.
        falling = before[0] - before[1] if len(before) == 3 else 0
        rising = after[2] - after[1] if len(after) == 3 else 0
        is_sudden = before[-1] - low > 2.5 * falling and after[0] - low > 1.5 * rising
        is_deep = min(before[-1], after[0]) - low > max(10 * record.load_noise.sd, _NO_LOAD * record.peak)
        closes = x[start:stop].min() < x[start - 1] - 6 * record.gauge_noise.sd - 1e-12
        if is_sudden and is_deep and not closes:
            yield (
                start - int(before[-1] < 0.6 * before[-2:].max()),
                stop + int(after[0] < 0.6 * after[:2].max()),
            )


def _leaps(record: Record, readings: Readings) -> Iterator[tuple[int, int]]:
    x, y = readings.x, readings.y
    for start, stop in excursions(y, _least_leap(record)):
        is_up = y[start] > y[start - 1]
        follows = any(
            abs(x[at] - x[at - 1]) > 2 * usual_size(x, at - 1, at) + 6 * record.gauge_noise.sd
            or x[at] < x[at - 1] - 6 * record.gauge_noise.sd
            for at in (start, stop)
        )
        is_brief, leap, opening = stop - start <= _LONGEST_SPIKE, y[start] - y[start - 1], x[start - 1] - x[0]
        if is_up:
            # A sharp first peak lies on the line that leads to it. In a test to failure the highest
            # reading is kept, with a warning of its own.
            advance = x[start] - x[start - 1] + 3 * record.gauge_noise.sd
            is_fault = (
                is_brief and record.is_prism and leap * opening > 2 * (y[start - 1] - y[0]) * advance > 0
            )
        else:
            is_crack = record.is_prism and opening < 0.2 and y[start - 1] >= y[:start].max()
            is_deep = record.gauge is not None and -leap > 0.25 * y[start - 1]
            is_fault = is_brief or (is_deep and not is_crack)
        if is_fault and not follows:
            yield start, stop


def _frozen(record: Record, readings: Readings) -> Iterator[tuple[int, int]]:
    """A restless signal that repeats one value under load, while the gauge moves on."""
    x, y = readings.x, readings.y
    if not record.load_noise.is_restless or record.rig.specimen == "bar":
        return
    for start, stop in runs(y[1:] == y[:-1], _FROZEN_ROWS):
        is_loaded = _NO_LOAD * record.peak + max(y[0], 0) < y[start] < record.peak
        leading = np.abs(np.diff(y[max(start - _FROZEN_ROWS, 0) : start + 1]))
        was_restless = len(leading) and np.median(leading) > 2 * record.load_noise.resolution
        if is_loaded and was_restless and x[stop] - x[start] > record.least_travel:
            yield start + 1, stop + 1


def _most_idle_share(record: Record, *, rests: bool) -> float:
    """A pre-load is gone once the specimen is unloaded, and an offset is not."""
    idle, y, sd = record.idle_load, record.loads().y, record.load_noise.sd
    if idle < 0:
        return _BELOW_ZERO if rests else _SLIGHT_PRE_LOAD
    if y[-3:].min() < idle / 2:
        return _USUAL_PRE_LOAD if rests else _MOST_PRE_LOAD
    if rests or (record.is_prism and np.abs(y[-2:] - idle).max() < 0.05 * idle + 2 * sd):
        return _SLIGHT_PRE_LOAD
    # Presses and tension machines often start to log at a set load.
    return _MOST_PRE_LOAD if record.rig.specimen in ("block", "bar") else _USUAL_PRE_LOAD


def check_tare(record: Record, *, rests: bool) -> None:
    """`rests`: the load stays at its idle value for a while before the loading starts."""
    idle, rows = record.idle_load, rows_of(slice(0, record.begin + 1))
    if "tare" in record.remedies:
        record.load, record.peak, record.idle_load = record.load - idle, record.peak - idle, 0.0
        text = note(
            "load_tared",
            "The load was tared: {idle:.4g} kN, read in rows {first_row} to {last_row}, counts as zero.",
            idle=idle,
            **rows,
        )
        record.findings.append(text)
        return
    most = _most_idle_share(record, rests=rests)
    if abs(idle) <= max(most * record.peak, (1 if rests else 4) * record.load_noise.sd):
        return
    if idle < 0:
        text = note(
            "load_not_tared",
            "The load reads {start:.4g} kN before the test (rows {first_row} to {last_row}). A negative load "
            "is no pre-load: the load cell was not tared, and every load is that much too low.",
            start=idle,
            remedy="tare",
            **rows,
        )
    else:
        text = note(
            "load_not_tared",
            "The load starts at {start:.4g} kN (rows {first_row} to {last_row}), with a peak of "
            "{peak:.4g} kN. Unless that is a real pre-load, the load cell was not tared and every load "
            "is too high.",
            start=idle,
            peak=record.peak,
            remedy="tare",
            **rows,
        )
    record.findings.append(text)


def _is_cut_off(record: Record, readings: Readings, start: int, stop: int) -> bool:
    x, y, noise, count = readings.x, readings.y, record.load_noise, stop - start
    # A machine that waits may repeat a row, and one without a gauge shows nothing else.
    goes_on = count > max(2, 0.02 * start) if record.gauge is None else x[stop - 1] > x[start]
    sides = [side for side in (y[max(start - count, 0) : start], y[stop : stop + count]) if len(side)]
    rise = min(record.peak - side.min() for side in sides)
    # Noise that shows just after the stretch would have shown in it.
    flickers = (
        np.count_nonzero(np.diff(y[stop : stop + 2 * _FROZEN_ROWS]) > 0) > 5 and rise > 2 * noise.resolution
    )
    if (noise.is_restless or flickers) and count >= _FROZEN_ROWS:
        return bool(goes_on)
    return bool(
        goes_on
        and rise
        > max(
            min(12 * noise.resolution, max(0.05 * record.peak, 4.5 * noise.resolution)),
            4 * noise.sd,
            0.03 * record.peak,
        )
    )


def check_clipping(record: Record) -> None:
    """The load runs into its highest value and stays there. A round peak, read coarsely, creeps up to it."""
    readings, noise = record.loads(), record.load_noise
    x, y = readings.x, readings.y
    tops = runs(y == record.peak, 2)
    if not tops or y[0] == record.peak:
        return
    first, last = tops[0][0], tops[-1][1] - 1
    if not any(_is_cut_off(record, readings, *top) for top in tops):
        return
    comes_down = bool(y[first:].min() < record.peak)
    is_first_crack = record.is_prism and x[first] - x[0] < 2 * record.elastic_travel
    # Without noise, a level stretch to the end is what a beam or a bar gives when it yields.
    if not (noise.is_restless or comes_down or record.is_prism):
        return
    rows = rows_of(readings.span(first, last + 1))
    if (noise.is_restless and (comes_down or record.gauge is not None)) or (
        is_first_crack and comes_down and last > first + 1
    ):
        record.clipped = record.load == record.peak
        text = note(
            "load_clipped",
            "The load stays at {peak:.5g} kN in rows {first_row} to {last_row}: it is clipped at the end "
            "of the load cell's range. The true load was higher, so the results read there are blank.",
            peak=record.peak,
            **rows,
        )
    else:
        text = note(
            "load_clipped",
            "The load stays at exactly {peak:.5g} kN in rows {first_row} to {last_row}. It may be clipped "
            "at the end of the load cell's range. In that case the results read there are too low.",
            peak=record.peak,
            **rows,
        )
    record.findings.append(text)
