"""Areas under a notched prism's curve: RILEM's equivalent flexural strengths, and energies."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from analysis.curves import Envelope, Floats, loading_envelope
from analysis.notes import Note, note
from analysis.tensile_law.evidence import LAST_CMOD_MM, Evidence
from analysis.tensile_law.hinge import Prism

ENERGY_CMOD_MM = {"g25_n_mm": 2.5, "g35_n_mm": 3.5}
# RILEM TC 162-TDF (2002): the deflection beyond δ_L that each strength takes in.
_BEYOND_LIMIT_MM = {"feq2_mpa": 0.65, "feq3_mpa": 2.65}
_LIMIT_MM, _MATRIX_MM = 0.05, 0.15
TOUGHNESS_KEYS = (*_BEYOND_LIMIT_MM, *ENERGY_CMOD_MM, "gf_n_mm")
# Shares of the peak load: at which a prism counts as broken through, and at which its work ends.
_BROKEN, _SPENT = 0.02, 0.005
_WEIGHT_N_MM3 = 2400 * 9.81e-9


@dataclass(frozen=True)
class Toughness:
    """`values` has only what the record gives. Those named in `estimated` rest on a converted gauge."""

    values: Mapping[str, float]
    estimated: tuple[str, ...]
    warnings: tuple[Note, ...]


def toughness_of(evidence: Evidence) -> Toughness:
    prism, curve = evidence.prism, evidence.curve
    warnings: list[Note] = []
    values: dict[str, float] = {}
    # Such a prism does no more work. Blank values would leave the weakest prisms out of a mix's mean.
    is_broken = bool(curve.y[curve.x >= 0.9 * curve.x[-1]].mean() <= _BROKEN * curve.y.max())
    if prism.is_standard:
        deflection, is_measured = _deflection(evidence, warnings)
        at_rest = deflection.max() + np.array([1e-6, LAST_CMOD_MM] if is_broken else [])
        whole = loading_envelope(np.r_[deflection, at_rest], np.r_[curve.y, np.zeros_like(at_rest)])
        values = equivalent_strengths(whole, mpa_per_kn=prism.mpa_per_kn)
    else:
        deflection, is_measured = _travel(prism) * curve.x, False
        text = note("feq_other_prism", "f_{{eq,2}} and f_{{eq,3}} are defined for the standard prism only.")
        warnings.append(text)
    work = np.r_[0, np.cumsum(np.diff(deflection) * (curve.y[1:] + curve.y[:-1]) / 2)]
    for key, cmod in ENERGY_CMOD_MM.items():
        if is_broken or curve.reaches(cmod):
            values[key] = _per_ligament(prism, float(np.interp(cmod, curve.x, work)))
    estimated = () if is_measured else tuple(values)
    if is_broken and (energy := _fracture_energy(prism, curve)):
        values["gf_n_mm"], estimated = energy, (*estimated, "gf_n_mm")
    return Toughness(values, estimated, tuple(warnings))


def equivalent_strengths(curve: Envelope, *, mpa_per_kn: float) -> dict[str, float]:
    """From load in kN against net deflection: the mean stress, without the matrix's share of the area."""
    at_bound = curve.at(_LIMIT_MM)
    if at_bound is None:
        return {}
    early = curve.x < _LIMIT_MM
    x, y = np.r_[curve.x[early], _LIMIT_MM], np.r_[curve.y[early], at_bound]
    limit_mm, limit_kn = float(x[y.argmax()]), float(y.max())
    matrix = (curve.area_to(limit_mm) or 0.0) + _MATRIX_MM * limit_kn
    return {
        key: max(mpa_per_kn * (area - matrix) / (beyond - _MATRIX_MM), 0.0)
        for key, beyond in _BEYOND_LIMIT_MM.items()
        if (area := curve.area_to(limit_mm + beyond)) is not None
    }


def _deflection(evidence: Evidence, warnings: list[Note]) -> tuple[Floats, bool]:
    """With whether it was measured. Beside a CMOD gauge it is not examined, so it must agree with that."""
    cmod, logged = evidence.curve.x, evidence.deflection_mm
    # The inverse of en14651.cmod_from_deflection.
    converted = np.minimum(1.7 * cmod, 0.85 * cmod + 0.04)
    if not evidence.has_cmod:
        return converted, True
    if logged is not None:
        needed = cmod <= LAST_CMOD_MM
        if (np.abs(logged - converted) <= 0.02 + 0.12 * np.abs(converted))[needed].all():
            return logged, True
        text = note(
            "deflection_disagrees",
            "The deflection does not agree with the CMOD, as when it is not net. It was not used.",
        )
        warnings.append(text)
    text = note("feq_from_cmod", "The deflection is taken as 0.85 CMOD + 0.04 mm.")
    warnings.append(text)
    return converted, False


def _travel(prism: Prism) -> float:
    """Deflection over CMOD where the halves turn about the top."""
    return prism.span_mm / (4 * prism.h_mm)


def _per_ligament(prism: Prism, work_j: float) -> float:
    return max(1000 * work_j / (prism.b_mm * prism.hsp_mm), 0.0)


def _fracture_energy(prism: Prism, curve: Envelope) -> float:
    """RILEM 50-FMC, for a prism that has broken through. Its elastic deflection has come back by then."""
    peak = curve.y.max()
    # Logging on after the break must add neither drift nor self-weight.
    gain = np.cumsum((curve.y[1:] - _SPENT * peak) * np.diff(curve.x))
    end = float(curve.x[1 + gain.argmax()])
    weight_kn = _WEIGHT_N_MM3 * prism.b_mm * prism.h_mm * prism.span_mm / 1000
    return _per_ligament(prism, _travel(prism) * ((curve.area_to(end) or 0.0) + weight_kn * end))
