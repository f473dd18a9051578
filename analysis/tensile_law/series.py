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

    Laws that end before 2.5 mm are left out if others get there.
    """
    full = [place for place, law in enumerate(laws) if law.w_mm[-1] >= FULL_MM]
    counted = full or list(range(len(laws)))
    points = [(laws[place].w_mm, laws[place].sigma_mpa) for place in counted]
    openings = np.unique(np.concatenate([w for w, _ in points]))
    mean = mean_curve(points, openings[openings <= min(w[-1] for w, _ in points)])
    sd = tuple(mean.sd.tolist()) if len(counted) > 1 else None
    return MeanLaw(tuple(mean.x.tolist()), tuple(mean.mean.tolist()), sd, tuple(counted))
