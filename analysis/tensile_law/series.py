"""The mean of several prisms' laws."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.curves import mean_curve
from analysis.tensile_law.fitting import FittedLaw

FULL_MM = 2.5


@dataclass(frozen=True)
class MeanLaw:
    """`counted` are the places of its laws among those given. One law has no standard deviation."""

    w_mm: tuple[float, ...]
    sigma_mpa: tuple[float, ...]
    sd_mpa: tuple[float, ...] | None
    counted: tuple[int, ...]


def mean_law(laws: Sequence[FittedLaw]) -> MeanLaw:
    """Of the same prisms at every opening, or it would step where one of them ends.

    Laws that end before 2.5 mm are left out if others get there. A prism that broke through counts with
    no stress from there on: to leave the weakest out would raise the mean.
    """
    any_full = any(law.w_mm[-1] >= FULL_MM for law in laws)
    counted = [
        place
        for place, law in enumerate(laws)
        if not any_full or law.broke_through or law.w_mm[-1] >= FULL_MM
    ]
    chosen = [laws[place] for place in counted]
    end = min((law.w_mm[-1] for law in chosen if not law.broke_through), default=np.inf)
    openings = np.unique([w for law in chosen for w in law.w_mm if w <= end])
    mean = mean_curve([(openings, np.array([law.at(w) for w in openings])) for law in chosen], openings)
    sd = tuple(mean.sd.tolist()) if len(counted) > 1 else None
    return MeanLaw(tuple(mean.x.tolist()), tuple(mean.mean.tolist()), sd, tuple(counted))
