"""Runs the checks in the order in which each leaves the record fit for the next."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.curves import Floats, peak_rows
from analysis.notes import Note
from analysis.standards._inputs import as_channel, filled_channel, require_rising, rising_channel
from analysis.standards.examining import clocks, ending, gauge_range, gauge_steps, load_cell, start
from analysis.standards.examining.findings import CAUSES, clean_remedies
from analysis.standards.examining.record import Record, Rig
from analysis.standards.examining.signals import Flags
from analysis.standards.registry import Shade

_FEWEST_ROWS = 12
_SHADE_POINTS = 200


@dataclass(frozen=True, eq=False)
class Examined:
    """The channels as mended, row for row. `load` and `gauge` are blank in the rows left out.

    `left_out` flags those rows, and `clipped` the rows whose load is only a lower bound. A gauge
    that `is_lost` fails from some row on, and one that `is_void` supports no result at all.
    Loading starts in the row `begin`, counted from 0.
    """

    load: Floats
    gauge: Floats | None
    time: Floats | None
    whole_load: Floats
    whole_gauge: Floats | None
    left_out: Flags
    clipped: Flags
    findings: tuple[Note, ...]
    gauge_is_lost: bool
    gauge_is_void: bool
    begin: int

    def mended_channels(self, gauge_key: str = "") -> dict[str, Floats]:
        """To stand in for the channels as they came, so that the curve is the one that was read."""
        channels = {"load_kn": self.load, "time_s": self.time, gauge_key: self.gauge}
        return {key: values for key, values in channels.items() if key and values is not None}

    def hides_peak(self, row: int, load: Floats) -> bool:
        """Whether `load`, which is highest in this row, may have been higher where it is clipped or blank."""
        if self.clipped[row]:
            return True
        if any(finding.code == "held_readings" for finding in self.findings):
            return False
        # So few rows cannot hide more than half a per cent of the rise.
        few = (row - self.begin) // 200 + 1
        sides = (slice(max(row - few, 0), row), slice(row + 1, row + 1 + few))
        return any(np.count_nonzero(self.left_out[side] & np.isnan(load[side])) == few for side in sides)

    def shades(self, x: Floats | None, y: Floats) -> tuple[Shade, ...]:
        """Where the findings lie on a curve of `y` against `x`, both with the rows that were left out."""
        if x is None:
            return ()
        shades = []
        for finding in self.findings:
            rows = slice(finding.values["first_row"] - 1, finding.values["last_row"])
            drawn = np.isfinite(x[rows]) & np.isfinite(y[rows])
            if finding.code not in CAUSES or not drawn.any():
                continue
            xs, ys, is_out = x[rows][drawn], y[rows][drawn], self.left_out[rows][drawn]
            kept = np.flatnonzero(is_out)[peak_rows([xs[is_out], ys[is_out]], _SHADE_POINTS)]
            low, high = float(xs.min()), float(xs.max())
            # Readings that are left out to the end may lie over the sound part, which stays unshaded.
            if rows.stop == len(x) and is_out.all() and np.isfinite(x[rows.start - 1]):
                low = float(x[rows.start - 1])
                high = max(low, high)
            shades.append(Shade(CAUSES[finding.code], low, high, xs[kept].tolist(), ys[kept].tolist()))
        return tuple(shades)


def examine(
    rig: Rig,
    warnings: list[Note],
    *,
    load_kn: ArrayLike,
    gauge: ArrayLike | None = None,
    time_s: ArrayLike | None = None,
    remedies: Collection[str] = (),
) -> Examined:
    """Check the channels, look for mishaps, and mend the certain ones and those that `remedies` name.

    The findings are added to `warnings`.
    """
    load = rising_channel("load_kn", load_kn, warnings)
    moved = None if gauge is None else filled_channel(rig.gauge_key, gauge, warnings, len(load))
    time = None if time_s is None else as_channel("time_s", time_s, len(load))
    record = Record(rig, load, moved, time, clean_remedies(remedies))
    if np.count_nonzero(~np.isnan(load)) >= _FEWEST_ROWS:
        with np.errstate(all="ignore"):
            _run_checks(record)
    usable = None if record.gauge is None else _without(record.gauge, record.bad_gauge)
    if usable is not None and not record.gauge_is_lost:
        require_rising(rig.gauge_key, usable)
    findings = sorted(record.findings, key=lambda finding: finding.values["first_row"])
    warnings += findings
    return Examined(
        load=_without(record.load, record.bad_load),
        gauge=usable,
        time=record.time,
        whole_load=record.load,
        whole_gauge=record.gauge,
        left_out=record.bad_load | record.bad_gauge,
        clipped=record.clipped,
        findings=tuple(findings),
        gauge_is_lost=record.gauge_is_lost,
        gauge_is_void=record.gauge_is_void,
        begin=record.begin,
    )


def _run_checks(record: Record) -> None:
    clocks.join_restarts(record)
    clocks.check_rates(record)
    load_cell.leave_out_dropouts(record)
    load_cell.check_tare(record, rests=start.find_start(record))
    if record.peak <= record.idle_load:
        return
    if record.gauge is None or record.gauge_is_void or not _follows_the_load(record):
        load_cell.check_clipping(record)
        return
    start.measure_elastic_travel(record)
    start.zero_late_gauge(record)
    load_cell.check_clipping(record)
    gauge_steps.leave_out_spikes(record)
    ending.set_rest_aside(record)
    gauge_steps.check_steps(record)
    # A bar's strains count from its elastic line, and it is usual to take its gauge off early.
    if record.rig.specimen != "bar":
        ending.find_end(record)
        start.check_gauge_starts(record)
        gauge_range.check_range(record)
        gauge_range.check_sticking(record)
        start.check_toe(record)


def _follows_the_load(record: Record) -> bool:
    """A gauge that never advances has the wrong column or sign, which is an error and no mishap."""
    x = record.curve().x
    steps = np.diff(x[:: len(x) // 100 + 1])
    return len(x) >= _FEWEST_ROWS and bool(np.count_nonzero(steps > 0) > 0.2 * np.count_nonzero(steps))


def _without(values: Floats, rows: Flags) -> Floats:
    return np.where(rows, np.nan, values) if rows.any() else values
