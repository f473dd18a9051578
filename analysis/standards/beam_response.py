"""What a beam's load-deflection curve shows: cracking, stiffness, peak and energy."""

from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from analysis.curves import Envelope, loading_envelope
from analysis.notes import InputError, Note, note
from analysis.standards._loading import failure_row, rising_line
from analysis.standards.examining.record import Rig
from analysis.standards.examining.stage import Examined, examine

_SEATING_SHARE = 0.05
_CRACKED_STIFFNESS = 0.5
_LATE_CRACK_SHARE = 0.6
_TRIAL_POINTS = 1000


@dataclass(frozen=True)
class BeamResponse:
    """The energies are areas under the loading envelope, in kN·mm = J.

    Where a warning says that the load is clipped or drops out at its peak, `p_test_kn` is a lower bound.
    """

    p_test_kn: float
    peak_row: int
    p_crack_kn: float | None
    deflection_at_peak_mm: float | None
    stiffness_kn_mm: float | None
    energy_to_peak_j: float | None
    energy_j: float | None
    warnings: tuple[Note, ...]
    examined: Examined | None = field(default=None, repr=False, compare=False)


def _first_knee(envelope: Envelope) -> float | None:
    """The load at which the curve first, and for good, loses half of its slope.

    At each deflection δ the chord from δ/2 to δ is compared with those to 1.5 δ and 2 δ. Windows
    that grow with δ need no knowledge of the beam's size, and step over noise.
    """
    x, y = envelope.x, envelope.y
    start, end = int(np.argmax((y >= _SEATING_SHARE * y.max()) & (x > 0))), int(y.argmax())
    if not 0 < x[start] <= x[end]:
        return None
    trial = np.geomspace(x[start], x[end], _TRIAL_POINTS)
    before, here, soon, later = np.interp(np.outer((0.5, 1, 1.5, 2), trial), x, y, left=np.nan, right=np.nan)
    limit = _CRACKED_STIFFNESS * (here - before) / (0.5 * trial)
    softer = (limit > 0) & (soon - here < limit * 0.5 * trial) & ~(later - here >= limit * trial)
    if not softer.any():
        return None
    first = int(softer.argmax())
    window = slice(int(np.searchsorted(x, trial[first])), int(np.searchsorted(x, 1.5 * trial[first])) + 1)
    return float(y[window][np.argmax(y[window] - limit[first] * x[window])])


def _cracking_note(crack_kn: float | None, peak_kn: float) -> Note:
    if crack_kn is None:
        return note("no_cracking_load", "The curve shows no clear cracking load. Type it if it was observed.")
    if crack_kn > _LATE_CRACK_SHARE * peak_kn:
        return note(
            "late_cracking_load",
            "The curve's first bend, at {load:.4g} kN, is taken as the cracking load, but it is near the "
            "peak and may be yielding. Type the cracking load if it was observed.",
            load=crack_kn,
        )
    return note(
        "estimated_cracking_load",
        "The cracking load, {load:.4g} kN, is estimated from the curve's first bend. Check its mark.",
        load=crack_kn,
    )


def beam_response(
    *,
    load_kn: ArrayLike,
    deflection_mm: ArrayLike | None = None,
    p_crack_kn: float | None = None,
    time_s: ArrayLike | None = None,
    remedies: Collection[str] = (),
) -> BeamResponse:
    """From the total load and the net, zeroed deflection. A given `p_crack_kn` replaces the estimate.

    Stiffness is the slope from 20 % to 80 % of the cracking load, or from 10 % to 40 % of the peak
    where there is none.
    """
    warnings: list[Note] = []
    rig = Rig("beam", "deflection_mm")
    examined = examine(rig, warnings, load_kn=load_kn, gauge=deflection_mm, time_s=time_s, remedies=remedies)
    load, deflection = examined.load, examined.gauge
    row = failure_row(load, warnings)
    peak = float(load[row])
    if p_crack_kn is not None and not 0 < p_crack_kn <= peak:
        raise InputError(
            "bad_cracking_load",
            "The cracking load must be above zero and at most the peak, {peak:g} kN.",
            field="p_crack_kn",
            peak=peak,
        )
    if deflection is None or examined.gauge_is_void:
        return BeamResponse(peak, row, p_crack_kn, None, None, None, None, tuple(warnings), examined)
    envelope = loading_envelope(deflection, load)
    is_hidden = examined.hides_peak(row, load)
    at_peak = float(deflection[row]) if np.isfinite(deflection[row]) and not is_hidden else None
    if len(envelope.x) < 2:
        warnings.append(note("no_deflection_curve", "The deflection never moves on, so it gives no curve."))
        return BeamResponse(peak, row, p_crack_kn, at_peak, None, None, None, tuple(warnings), examined)
    if at_peak is not None and at_peak < 0.9 * envelope.x[envelope.rows <= row].max(initial=0):
        warnings.append(
            note("gauge_fell_back", "The deflection falls back before the peak. Check that the gauge held.")
        )
    if p_crack_kn is None:
        p_crack_kn = _first_knee(envelope)
        warnings.append(_cracking_note(p_crack_kn, peak))
    low, high = (0.2 * p_crack_kn, 0.8 * p_crack_kn) if p_crack_kn else (0.1 * peak, 0.4 * peak)
    # A pre-load can lie above the lower end.
    line = rising_line(deflection, load, max(low, float(envelope.y[0])), high)
    return BeamResponse(
        p_test_kn=peak,
        peak_row=row,
        p_crack_kn=p_crack_kn,
        deflection_at_peak_mm=at_peak,
        stiffness_kn_mm=line[0] if line else None,
        energy_to_peak_j=None if at_peak is None else envelope.area_to(at_peak),
        energy_j=None if examined.gauge_is_lost or is_hidden else envelope.area_to(float(envelope.x[-1])),
        warnings=tuple(warnings),
        examined=examined,
    )
