"""The cracked hinge (Olesen 2001): the load-CMOD curve that a stress-opening law gives a notched prism."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.curves import Floats
from analysis.notes import InputError

_FIRST_OPENING_MM = 0.0002
_OPENINGS = 300


@dataclass(frozen=True, kw_only=True)
class Prism:
    b_mm: float = 150.0
    h_mm: float = 150.0
    hsp_mm: float = 125.0
    span_mm: float = 500.0

    @property
    def notch_mm(self) -> float:
        return self.h_mm - self.hsp_mm

    @property
    def mpa_per_kn(self) -> float:
        return 1500 * self.span_mm / (self.b_mm * self.hsp_mm**2)

    @property
    def is_standard(self) -> bool:
        """Near enough to that of EN 14651 for the relations that hold for it alone. The width is free."""
        return abs(self.h_mm - 150) <= 8 and abs(self.hsp_mm - 125) <= 8 and abs(self.span_mm - 500) <= 15


@dataclass(frozen=True)
class HingeCurve:
    """At each opening `w_mm` of the notch tip. The first point is the unloaded prism."""

    w_mm: Floats
    cmod_mm: Floats
    load_kn: Floats
    compressed_depth_mm: Floats


def tip_openings(last_mm: float) -> Floats:
    return np.r_[0, np.geomspace(_FIRST_OPENING_MM, last_mm, _OPENINGS)]


def snaps_back(w_mm: Floats, sigma_mpa: Floats, modulus_mpa: float, hinge_mm: float) -> bool:
    """A segment steeper than −E/s would shorten a layer as its crack opens."""
    return bool((np.diff(w_mm + hinge_mm * sigma_mpa / modulus_mpa) <= 0).any())


def hinge_curve(
    *,
    w_mm: ArrayLike,
    sigma_mpa: ArrayLike,
    modulus_mpa: float,
    prism: Prism,
    hinge_mm: float | None = None,
    openings_mm: ArrayLike | None = None,
) -> HingeCurve:
    """The law is straight between its points and level after them. The hinge is h_sp/2 long unless given."""
    w, sigma = np.asarray(w_mm, dtype=float), np.asarray(sigma_mpa, dtype=float)
    hinge = hinge_mm or prism.hsp_mm / 2
    is_law = w.ndim == 1 and w.shape == sigma.shape and len(w) > 1 and w[0] == 0 and sigma[0] > 0
    if not (is_law and (np.diff(w) > 0).all() and (sigma >= 0).all() and modulus_mpa > 0):
        raise InputError(
            "bad_law",
            "A law needs rising openings from zero, no negative stress, and f_{{t}} and E above zero.",
        )
    if snaps_back(w, sigma, modulus_mpa, hinge):
        raise InputError("snap_back", "The law falls too steeply for a hinge of this length.")
    openings = tip_openings(w[-1]) if openings_mm is None else np.asarray(openings_mm, dtype=float)
    return response(w, sigma, modulus_mpa, prism, hinge, openings)


def response(w: Floats, sigma: Floats, modulus: float, prism: Prism, hinge: float, tip: Floats) -> HingeCurve:
    """Unchecked. Stress is piecewise linear in a layer's elongation u, so the integrals are exact."""
    b, h, give = prism.b_mm, prism.hsp_mm, hinge / modulus
    u, stress = np.concatenate([[0], w + give * sigma]), np.concatenate([[0], sigma])
    force, moment = (np.cumsum(part) for part in _integrals(u[:-1], stress[:-1], u[1:], stress[1:]))
    knot = np.searchsorted(w, tip, side="right") - 1
    tip_stress = np.interp(tip, w, sigma)
    stretch = tip + give * tip_stress
    last_force, last_moment = _integrals(u[knot + 1], sigma[knot], stretch, tip_stress)
    shortening = np.sqrt(2 * give * np.maximum(force[knot] + last_force, 0))
    rotation = (stretch + shortening) / h
    bending = b * (moment[knot] + last_moment + shortening**3 / (3 * give)) / rotation**2
    notch = prism.notch_mm
    elastic = 24 * bending * notch * _mouth_factor(notch / prism.h_mm) / (modulus * b * prism.h_mm**2)
    cmod = tip + notch * (rotation - 12 * bending * give / (b * h**3)) + elastic
    columns = (tip, cmod, 4e-3 * bending / prism.span_mm)
    w_tip, cmod, load = (np.concatenate([[0], column]) for column in columns)
    return HingeCurve(w_tip, cmod, load, np.concatenate([[h / 2], shortening / rotation]))


def _integrals(u0: Floats, s0: Floats, u1: Floats, s1: Floats) -> tuple[Floats, Floats]:
    """∫ σ du and ∫ σ u du along straight segments."""
    return (u1 - u0) * (s0 + s1) / 2, (u1 - u0) * (s0 * (2 * u0 + u1) + s1 * (u0 + 2 * u1)) / 6


def _mouth_factor(alpha: float) -> float:
    """Tada's V for the elastic opening of a notch in three-point bending."""
    return 0.76 - 2.28 * alpha + 3.87 * alpha**2 - 2.04 * alpha**3 + 0.66 / (1 - alpha) ** 2
