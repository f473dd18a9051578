"""The geometry of a crack's path, an (n, 2) array of points."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.curves import Floats


@dataclass(frozen=True)
class Place:
    """`short_mm` is how far the path stays from the level, and `spread_mm` how far apart it crosses it."""

    position_mm: float
    depth_mm: float
    short_mm: float
    spread_mm: float = 0.0


def depth_and_position(path_mm: ArrayLike, level_mm: float) -> Place:
    """With y counted from the tension face, the depth is the greatest y, and never the path's length.

    The position is x where the path crosses `level_mm`: the mean of several crossings, and without one,
    x of the nearest point.
    """
    x, y = np.asarray(path_mm, dtype=float).T
    above = y - level_mm
    before = np.flatnonzero((above[:-1] < 0) != (above[1:] < 0))
    if not len(before):
        nearest = np.abs(above).argmin()
        return Place(float(x[nearest]), float(y.max()), float(abs(above[nearest])))
    share = above[before] / (above[before] - above[before + 1])
    crossings = x[before] + share * (x[before + 1] - x[before])
    return Place(float(crossings.mean()), float(y.max()), 0.0, float(np.ptp(crossings)))


def spaced(path: Floats, count: int | None = None) -> Floats:
    """Points at equal steps along the path: `count` of them, or else about one unit apart."""
    run = np.r_[0, np.hypot(*np.diff(path, axis=0).T).cumsum()]
    steps = np.linspace(0, run[-1], count or max(round(run[-1]), 1) + 1)
    return np.c_[np.interp(steps, run, path[:, 0]), np.interp(steps, run, path[:, 1])]


def simplified(path: Floats, tolerance: float) -> Floats:
    """Fewer points, on a line that stays within `tolerance` of all of them (Douglas and Peucker)."""
    keep = np.zeros(len(path), dtype=bool)
    keep[[0, -1]] = True
    spans = [(0, len(path) - 1)]
    while spans:
        first, last = spans.pop()
        chord, offsets = path[last] - path[first], path[first : last + 1] - path[first]
        along = np.clip(offsets @ chord / (chord @ chord or 1), 0, 1)
        away = np.hypot(*(offsets - np.outer(along, chord)).T)
        if away.max() > tolerance:
            worst = first + int(away.argmax())
            keep[worst] = True
            spans += [(first, worst), (worst, last)]
    return path[keep]
