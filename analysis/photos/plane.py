"""From pixels to millimetres on a flat face: a homography, by the normalised direct linear transform."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from analysis.curves import Floats
from analysis.notes import InputError

# A triangle lower than this share of its longest side is a line, given how well a point is clicked.
_FLATTEST = 0.01


@dataclass(frozen=True)
class Plane:
    """`misfit_mm` is the worst miss of a known point. It is None for four, which always fit exactly."""

    matrix: Floats
    misfit_mm: float | None

    def to_mm(self, pixels: ArrayLike) -> Floats:
        return _mapped(self.matrix, pixels)

    def to_px(self, millimetres: ArrayLike) -> Floats:
        return _mapped(np.linalg.inv(self.matrix).astype(float), millimetres)

    def mm_per_px(self, point: ArrayLike, across: ArrayLike) -> float:
        """The scale of a width that lies in the direction `across` on the photo, at this point."""
        centre, step = np.asarray(point, dtype=float), np.asarray(across, dtype=float)
        step = step / np.hypot(*step)
        here, beside, ahead = self.to_mm([centre, centre + step, centre + step[::-1] * (-1, 1)])
        # In perspective, a right angle on the photo is none on the face.
        return abs(_cross(beside - here, ahead - here)) / float(np.hypot(*(ahead - here)))


def fit_plane(pixels: ArrayLike, millimetres: ArrayLike) -> Plane:
    """The plane through four or more points whose place is known on the photo and on the face."""
    seen, known = np.asarray(pixels, dtype=float), np.asarray(millimetres, dtype=float)
    if seen.shape != known.shape or seen.shape[1:] != (2,) or len(seen) < 4:
        raise InputError("few_known_points", "Mark at least four known points.", field="known_points")
    if not any(
        _is_spread(seen[list(four)]) and _is_spread(known[list(four)])
        for four in combinations(range(len(seen)), 4)
    ):
        raise InputError(
            "known_points_in_line",
            "Three of the known points lie on one line. Choose four that surround the cracks.",
            field="known_points",
        )
    from_px, from_mm = _normalising(seen), _normalising(known)
    rows = []
    for (x, y), (u, v) in zip(_mapped(from_px, seen), _mapped(from_mm, known), strict=True):
        rows += [[x, y, 1, 0, 0, 0, -u * x, -u * y, -u], [0, 0, 0, x, y, 1, -v * x, -v * y, -v]]
    matrix = np.linalg.inv(from_mm) @ np.linalg.svd(np.array(rows))[2][-1].reshape(3, 3) @ from_px
    weights = np.c_[seen, np.ones(len(seen))] @ matrix[2]
    if weights.min() * weights.max() <= 0:
        raise InputError(
            "known_points_crossed",
            "The known points cross over. Check that each one has its own place in mm.",
            field="known_points",
        )
    matrix /= weights.mean()
    misfit = float(np.hypot(*(_mapped(matrix, seen) - known).T).max())
    return Plane(matrix, misfit if len(seen) > 4 else None)


def _mapped(matrix: Floats, points: ArrayLike) -> Floats:
    given = np.asarray(points, dtype=float)
    mapped = given @ matrix[:, :2].T + matrix[:, 2]
    if (mapped[..., 2] <= 0).any():
        raise InputError("beyond_horizon", "A point lies too far outside the known points to be placed.")
    return mapped[..., :2] / mapped[..., 2:]


def _normalising(points: Floats) -> Floats:
    x, y = centre = points.mean(axis=0)
    scale = np.sqrt(2) / np.hypot(*(points - centre).T).mean()
    return np.array([[scale, 0, -scale * x], [0, scale, -scale * y], [0, 0, 1]])


def _cross(a: Floats, b: Floats) -> float:
    return float(a[0] * b[1] - a[1] * b[0])


def _is_spread(points: Floats) -> bool:
    return all(
        abs(_cross(b - a, c - a)) > _FLATTEST * max(side @ side for side in (b - a, c - b, a - c))
        for a, b, c in combinations(points, 3)
    )
