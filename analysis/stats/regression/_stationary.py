"""Where a second-order response surface is flat: its canonical analysis."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from analysis.notes import InputError
from analysis.stats.regression._matrix import ModelMatrix
from analysis.stats.regression._predictor import Estimate, Predictor


@dataclass(frozen=True)
class StationaryPoint:
    """`kind` is maximum, minimum or saddle. It is `inside` if each value is within its tested range.

    `eigenvalues` are for columns coded from −1 to 1 over that range. `held` has the categories and
    blocks, which shift the `prediction` but not the point.
    """

    values: Mapping[str, float]
    kind: str
    inside: bool
    eigenvalues: tuple[float, ...]
    held: Mapping[str, float | str]
    prediction: Estimate | None


def stationary_point(predictor: Predictor, matrix: ModelMatrix, confidence: float) -> StationaryPoint | None:
    """None unless the equation is of the second order, with one point at which every slope is zero."""
    products = [
        [part.column for part in term.parts for _ in range(2 if part.kind == "square" else 1)]
        for term in matrix.terms
    ]
    curved = {c for columns in products if len(columns) > 1 for c in columns if c not in matrix.levels}
    names = [i.column for i in predictor.inputs if i.column in curved]
    if not names:
        return None
    low, high = (np.array([end(matrix.values[name]) for name in names]) for end in (np.min, np.max))
    slope, bend = np.zeros(len(names)), np.zeros((len(names), len(names)))
    for place, (term, columns) in enumerate(zip(matrix.terms, products, strict=True)):
        if curved.isdisjoint(columns):
            continue
        if len(columns) > 2 or any(part.kind in ("log", "categorical") for part in term.parts):
            return None
        coefficient = np.array(predictor.slopes)[matrix.owner == place][0]
        i, j = names.index(str(columns[0])), names.index(str(columns[-1]))
        if len(columns) == 1:
            slope[i] += coefficient
        else:
            bend[i, j] += coefficient / 2
            bend[j, i] += coefficient / 2
    others = [i for i in predictor.inputs if i.column not in curved]
    # A column with two values is a block. Along any other the surface rises for ever.
    if any(not i.levels and len(np.unique(matrix.values[i.column])) > 2 for i in others):
        return None
    half = (high - low) / 2
    coded = bend * np.outer(half, half)
    eigenvalues = np.linalg.eigvalsh(coded)
    if np.abs(eigenvalues).min() <= 1e-9 * np.ptp(matrix.y):
        return None
    point = half * np.linalg.solve(coded, -slope * half / 2)
    values = dict(zip(names, point.tolist(), strict=True))
    held: dict[str, float | str] = {i.column: i.levels[0] if i.levels else i.low or 0.0 for i in others}
    try:
        prediction = predictor.predict({**values, **held}, confidence=confidence)
    except InputError:
        prediction = None
    kind = "maximum" if eigenvalues.max() < 0 else "minimum" if eigenvalues.min() > 0 else "saddle"
    inside = bool(((low <= point) & (point <= high)).all())
    return StationaryPoint(values, kind, inside, tuple(eigenvalues.tolist()), held, prediction)
