"""Sieve analyses: what passes each sieve, the fineness modulus, and the limits for steel-fibre concrete."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

_MODULUS_SIEVES_MM = (0.15, 0.3, 0.6, 1.18, 2.36, 4.75, 9.5, 19, 37.5, 75, 150)
# Takes 0.16 mm for 0.15 mm, 5 mm for 4.75 mm, and so on.
_SAME_SIEVE = 0.07
# What may lie beyond the coarsest or the finest sieve without leaving the curve open there.
_NEGLIGIBLE_PCT = 5

# ACI 544.1R, as Table 3.3 of Lozano García (2012): least and most passing, by the largest aggregate.
LIMIT_SIEVES_MM = (0.075, 0.15, 0.3, 0.6, 1.1, 2.4, 5, 10, 13, 19, 25, 38, 51)
_LIMITS_PCT = {
    10: (
        (0, 2, 10, 22, 34, 46, 72, 96, 100, 100, 100, 100, 100),
        (2, 7, 18, 33, 44, 57, 84, 100, 100, 100, 100, 100, 100),
    ),
    13: (
        (0, 1, 8, 19, 32, 41, 58, 85, 93, 100, 100, 100, 100),
        (2, 5, 15, 30, 42, 53, 78, 96, 100, 100, 100, 100, 100),
    ),
    19: (
        (0, 3, 10, 20, 32, 40, 48, 61, 70, 94, 100, 100, 100),
        (2, 9, 20, 32, 40, 47, 56, 73, 88, 100, 100, 100, 100),
    ),
    25: (
        (0, 2, 8, 19, 29, 36, 45, 56, 65, 76, 94, 100, 100),
        (2, 8, 20, 28, 38, 44, 53, 66, 76, 82, 100, 100, 100),
    ),
    38: (
        (0, 2, 7, 13, 21, 29, 38, 46, 50, 58, 65, 85, 100),
        (2, 8, 19, 27, 34, 43, 50, 58, 68, 77, 85, 100, 100),
    ),
}


@dataclass(frozen=True)
class Grading:
    """From the finest sieve to the coarsest."""

    openings_mm: tuple[float, ...]
    passing_pct: tuple[float, ...]

    def passing(self, opening_mm: float) -> float | None:
        """Between sieves, along the logarithm of the opening. None where the sieves leave it open."""
        for opening, passing in zip(self.openings_mm, self.passing_pct, strict=True):
            if abs(opening / opening_mm - 1) <= _SAME_SIEVE:
                return passing
        if opening_mm > self.openings_mm[-1]:
            return 100.0 if self.passing_pct[-1] >= 100 - _NEGLIGIBLE_PCT else None
        if opening_mm < self.openings_mm[0]:
            return 0.0 if self.passing_pct[0] <= _NEGLIGIBLE_PCT else None
        return float(np.interp(math.log(opening_mm), np.log(self.openings_mm), self.passing_pct))

    @property
    def fineness_modulus(self) -> float | None:
        """The cumulative percentages retained on the sieves of ASTM C136, added and divided by 100."""
        known = [value for value in map(self.passing, _MODULUS_SIEVES_MM) if value is not None]
        return sum(100 - value for value in known) / 100 if len(known) == len(_MODULUS_SIEVES_MM) else None


@dataclass(frozen=True)
class Limits:
    """At `LIMIT_SIEVES_MM`, for all the aggregates of a mix together."""

    largest_mm: int
    least_pct: tuple[int, ...]
    most_pct: tuple[int, ...]


def sieve_analysis(*, retained_g: Mapping[float, float], pan_g: float) -> Grading:
    """`retained_g` is by opening in mm: the mass on that sieve alone."""
    openings = sorted(retained_g)
    finer = np.cumsum([pan_g, *(retained_g[opening] for opening in openings)])
    return Grading(tuple(openings), tuple((100 * finer[:-1] / finer[-1]).tolist()))


def blend(parts: Sequence[tuple[float, Grading]]) -> Grading | None:
    """Of aggregates with their masses, at the sieves where all are known."""
    total, points = sum(mass for mass, _grading in parts), {}
    for opening in sorted({opening for _mass, grading in parts for opening in grading.openings_mm}):
        shares = [mass * pct for mass, grading in parts if (pct := grading.passing(opening)) is not None]
        if len(shares) == len(parts):
            points[opening] = sum(shares) / total
    return Grading(tuple(points), tuple(points.values())) if points else None


def limits_for(*, da_mm: float) -> Limits:
    """Those of the nearest size: 10, 13, 19, 25 or 38 mm."""
    largest = min(_LIMITS_PCT, key=lambda size: abs(math.log(size / da_mm)))
    return Limits(largest, *_LIMITS_PCT[largest])
