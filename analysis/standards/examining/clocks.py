"""Mishaps of the logger: a pause with a restart of time, and channels at different rates."""

import numpy as np

from analysis.curves import Floats
from analysis.notes import note
from analysis.standards.examining.record import Record, rows_of
from analysis.standards.examining.signals import Flags, noise_of, usual_size, usual_step

_MOST_RESTARTS = 20
_FEWEST_UPDATES = 15


def join_restarts(record: Record) -> None:
    """Time that starts again while the load or the gauge runs on is made to run on too."""
    if record.time is None:
        return
    time = record.time
    for before in np.flatnonzero(time[1:] < time[:-1])[:_MOST_RESTARTS].tolist():
        step = usual_step(time, before, before + 1)
        if not time[before] - time[before + 1] > 3 * step > 0:
            continue
        record.restarts.append(before + 1)
        channels = [channel for channel in (record.load, record.gauge) if channel is not None]
        if "join" in record.remedies or any(_runs_on(channel, before) for channel in channels):
            time = np.r_[time[: before + 1], time[before + 1 :] + time[before] + step - time[before + 1]]
            record.findings.append(
                note(
                    "time_restarts",
                    "The time restarts at row {last_row}: the test was paused and resumed. "
                    "The parts were joined into one curve.",
                    **rows_of(slice(before, before + 2)),
                )
            )
    record.time = time


def _runs_on(values: Floats, before: int) -> bool:
    step, away = abs(values[before + 1] - values[before]), abs(values[before + 1] - values[0])
    is_under_way = away > 0.05 * np.fmax.reduce(np.abs(values[: before + 1] - values[0]))
    return bool(
        is_under_way and step < max(0.3 * away, min(2 * usual_size(values, before, before + 1), away))
    )


def check_rates(record: Record) -> None:
    if record.gauge is None:
        return
    _check_lengths(record, record.gauge)
    if held := _held_rows(record.gauge):
        period, repeats = held
        new = np.flatnonzero(~repeats)
        record.gauge = np.interp(np.arange(record.size), new, record.gauge[new])
        record.gauge_noise = noise_of(record.gauge[new])
    elif held := _held_rows(record.load):
        period, repeats = held
        record.bad_load |= repeats
        record.load_noise = noise_of(record.load[~repeats])
    else:
        return
    record.findings.append(
        note(
            "held_readings",
            "The channels were logged at different rates: one is renewed only every {count} rows. "
            "It was read between its new values, so a peak between two of them is missed.",
            count=period,
            **rows_of(slice(0, record.size)),
        )
    )


def _check_lengths(record: Record, gauge: Floats) -> None:
    """A slower channel that is written without gaps ends early, and its rows are not the other's."""
    short, long = sorted(record.size - int(np.isnan(it[::-1]).argmin()) for it in (record.load, gauge))
    if short > 0.9 * long:
        return
    rows = rows_of(slice(short, long))
    if round(long / short) > 1 and abs(long / round(long / short) - short) <= 1:
        record.gauge_is_void = True
        record.findings.append(
            note(
                "different_rates",
                "The load and the gauge seem logged at different rates: one ends before row {first_row}, "
                "the other at row {last_row}. A row is then not one moment, so the results that need both "
                "are blank. Export them at one rate, or each with its own time.",
                **rows,
            )
        )
    elif record.is_prism:
        record.findings.append(
            note(
                "channel_ends",
                "The load or the gauge has no readings from row {first_row} to {last_row}. Its signal "
                "dropped out, or it was logged at another rate. In that case all results are wrong.",
                **rows,
            )
        )


def _held_rows(values: Floats) -> tuple[int, Flags] | None:
    """The rows from one new value to the next, where each is repeated in between, and the repeats."""
    is_new = values[1:] != values[:-1]
    if not _FEWEST_UPDATES <= np.count_nonzero(is_new) <= len(is_new) / 2 + 1:
        return None
    changes = np.flatnonzero(is_new)
    period = int(np.gcd.reduce(np.diff(changes)))
    sizes = np.abs(values[changes + 1] - values[changes])
    # A coarse resolution repeats values too, but then nearly every change is one digit.
    if period < 2 or not sizes.max() > 3 * sizes.min() or np.median(np.diff(changes)) > period:
        return None
    return period, (np.arange(len(values)) - changes[0] - 1) % period != 0
