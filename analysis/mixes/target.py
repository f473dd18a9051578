"""Holds compressive strengths against a target, with the margins of EN 206 for initial production."""

from collections.abc import Sequence
from statistics import fmean
from typing import Literal

Verdict = Literal["meets", "below", "too_few"]

MARGIN_MPA = 4
FEWEST_RESULTS = 3
# The strength classes of normal-weight concrete, from C8/10 to C100/115.
_CUBE_OF_CYLINDER: dict[float, float] = {
    **{8: 10, 12: 15, 16: 20, 20: 25, 25: 30, 30: 37, 35: 45, 40: 50},
    **{45: 55, 50: 60, 55: 67, 60: 75, 70: 85, 80: 95, 90: 105, 100: 115},
}


def cube_target(*, fck_mpa: float) -> float | None:
    """The cube strength of the class that has this cylinder strength. None between classes."""
    return _CUBE_OF_CYLINDER.get(fck_mpa)


def against_target(strengths_mpa: Sequence[float], *, fck_mpa: float) -> Verdict:
    """The mean must reach f_ck + 4 MPa, and each result f_ck − 4 MPa."""
    if any(strength < fck_mpa - MARGIN_MPA for strength in strengths_mpa):
        return "below"
    if len(strengths_mpa) < FEWEST_RESULTS:
        return "too_few"
    return "meets" if round(fmean(strengths_mpa), 9) >= fck_mpa + MARGIN_MPA else "below"


def is_at_age(age_days: int | None, reference_days: int) -> bool:
    """Within a tenth, and at least a day: a late test must not lift a batch over its target."""
    return age_days is not None and abs(age_days - reference_days) <= max(1, reference_days / 10)
