"""Whether an EN 14651 test was run as the standard asks. A breach warns and never refuses."""

import numpy as np

from analysis.curves import Envelope, Floats
from analysis.notes import Note, note
from analysis.standards.registry import Mark

HSP_MM = 125.0
_HSP_TOLERANCE_MM = 1.0
_MAX_GAUGE_OFFSET_MM = 5.0
_END_CMOD_MM = 4.0
_END_TOLERANCE_MM = 0.01
_INSTABILITY_SHARE = 0.3
_LEAST_DIP = 0.1
# The stretch of CMOD that is timed (clear of the start and of the change of rate), and its rate in
# mm/min under CMOD control and under deflection control.
_RATES = (((0.02, 0.1), 0.05, 0.08), ((0.2, 3.5), 0.2, 0.21))
_RATE_TOLERANCE = 1.5
_FAST_LOGGING_S = 120.0
_FAST_HZ, _SLOW_HZ = 5.0, 1.0


def geometry_warnings(*, hsp_mm: float, gauge_offset_mm: float) -> list[Note]:
    warnings = []
    if abs(hsp_mm - HSP_MM) > _HSP_TOLERANCE_MM:
        warnings.append(
            note("hsp_tolerance", "h_{{sp}} is {value:g} mm; the standard asks 125 ± 1 mm.", value=hsp_mm)
        )
    if gauge_offset_mm > _MAX_GAUGE_OFFSET_MM:
        warnings.append(
            note(
                "gauge_offset",
                "The gauge is {value:g} mm below the face; the standard allows 5 mm. CMOD was corrected.",
                value=gauge_offset_mm,
            )
        )
    return warnings


def ending_warnings(envelope: Envelope) -> list[Note]:
    if envelope.x[-1] >= _END_CMOD_MM - _END_TOLERANCE_MM:
        return []
    return [
        note(
            "ends_early",
            "The record ends at CMOD {end:.2f} mm, before 4 mm. Strengths beyond its end are left blank.",
            end=envelope.x[-1],
        )
    ]


def instability_warnings(envelope: Envelope, *, limit: Mark, fr1_kn: float) -> list[Note]:
    start, end = np.searchsorted(envelope.x, (limit.x, 0.5))
    lowest = envelope.y[start:end].min(initial=np.inf)
    # Where next to no load is left, noise alone would make the dip.
    if lowest >= min(_INSTABILITY_SHARE * fr1_kn, limit.y, fr1_kn - _LEAST_DIP * limit.y):
        return []
    return [
        note(
            "instability",
            "Before CMOD 0.5 mm the load falls to {load:.2f} kN, under 30 % of F_{{1}}: an unstable test.",
            load=lowest,
        )
    ]


def rate_warnings(envelope: Envelope, time_s: Floats, deflection_mm: Floats | None) -> list[Note]:
    """The median rate over eight parts of each stretch, so that a pause or a jump does not count."""
    warnings = []
    for (start, end), cmod_rate, deflection_rate in _RATES:
        stops = np.unique(np.searchsorted(envelope.x, np.linspace(start, min(end, envelope.x[-1]), 9)))
        stops = stops[stops < len(envelope.x)]
        rows = envelope.rows[stops]
        travel = np.diff(envelope.x[stops] if deflection_mm is None else deflection_mm[rows])
        minutes = np.diff(time_s[rows]) / 60
        timed = minutes > 0
        if not timed.any():
            continue
        rate = float(np.median(travel[timed] / minutes[timed]))
        asked = cmod_rate if deflection_mm is None else deflection_rate
        if not asked / _RATE_TOLERANCE <= rate <= asked * _RATE_TOLERANCE:
            warnings.append(
                note(
                    "rate",
                    "From CMOD {start:g} to {end:g} mm the gauge moves {rate:.3g} mm/min; "
                    "the standard asks {asked:g} mm/min.",
                    start=start,
                    end=end,
                    rate=rate,
                    asked=asked,
                )
            )
    return warnings


def logging_warnings(time_s: Floats) -> list[Note]:
    start, end = np.fmin.reduce(time_s), np.fmax.reduce(time_s)
    change = start + _FAST_LOGGING_S
    warnings = []
    if end > start:
        rate = np.count_nonzero(time_s < change) / (min(end, change) - start)
        if rate < 0.95 * _FAST_HZ:
            warnings.append(
                note(
                    "slow_logging_start",
                    "The first two minutes are logged at {rate:.2g} Hz; the standard asks 5 Hz.",
                    rate=rate,
                )
            )
    if end > change:
        rate = np.count_nonzero(time_s >= change) / (end - change)
        if rate < 0.95 * _SLOW_HZ:
            warnings.append(
                note(
                    "slow_logging",
                    "After two minutes the test is logged at {rate:.2g} Hz; the standard asks 1 Hz.",
                    rate=rate,
                )
            )
    return warnings
