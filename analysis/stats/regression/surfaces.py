"""Looking around a fitted equation: along each input, over two of them, and for the next specimens."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.notes import InputError
from analysis.stats import _cells as cells
from analysis.stats.regression._predictor import Estimate, Predictor, PredictorInput

MOST_SUGGESTIONS = 20
_MOST_CANDIDATES = 10_000
_PROFILE_POINTS = 21
_GRID_POINTS = 41


@dataclass(frozen=True)
class Profile:
    """The response along one input, the others held. `low` to `high` is the interval of the mean."""

    column: str
    x: tuple[float | str, ...]
    y: tuple[float, ...]
    low: tuple[float | None, ...]
    high: tuple[float | None, ...]


@dataclass(frozen=True)
class Suggestion:
    """`leverage` is the variance of the equation there, over that of one specimen, before it is tested."""

    values: Mapping[str, float | str]
    prediction: Estimate
    leverage: float


def centre_of(predictor: Predictor) -> dict[str, Any]:
    """Each number at its mean, and each category at its reference."""
    return {i.column: i.levels[0] if i.levels else i.mean for i in predictor.inputs}


def profiles(
    predictor: Predictor, values: Mapping[str, Any], *, confidence: float = 0.95
) -> tuple[Profile, ...]:
    """Through the point `values`, over each input's tested range."""
    predictor.predict(values)
    found = []
    for wanted in predictor.inputs:
        x = wanted.levels or tuple(_along(wanted, _PROFILE_POINTS).tolist())
        line = [predictor.predict({**values, wanted.column: at}, confidence=confidence) for at in x]
        low, high = tuple(e.mean_low for e in line), tuple(e.mean_high for e in line)
        found.append(Profile(wanted.column, x, tuple(e.value for e in line), low, high))
    return tuple(found)


def surface(
    predictor: Predictor, across: PredictorInput, up: PredictorInput, held: Mapping[str, Any]
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """x, y and the response, with a row for each y, over the tested ranges of two numeric inputs."""
    x, y = _along(across, _GRID_POINTS), _along(up, _GRID_POINTS)
    given = {i.column: np.full(x.size * y.size, held[i.column]) for i in predictor.inputs}
    given[across.column], given[up.column] = (grid.ravel() for grid in np.meshgrid(x, y))
    z = predictor.fitted(given).reshape(y.size, x.size)
    return x, y, np.exp(z) if predictor.log_response else z


def suggest_specimens(
    predictor: Predictor,
    *,
    count: int = 4,
    bounds: Mapping[str, Sequence[Any]] | None = None,
    confidence: float = 0.95,
) -> tuple[Suggestion, ...]:
    """Each where the equation is least certain once those before it are tested (sequentially D-optimal).

    `bounds` gives a number's least and greatest value, or the levels allowed of a category. By default
    they are what was tested.
    """
    count = cells.whole_number(count, low=1, high=MOST_SUGGESTIONS, field="count")
    if not predictor.inputs:
        raise InputError("no_terms", "The equation has no terms, so every specimen would teach the same.")
    cells.require_keys(bounds or {}, [i.column for i in predictor.inputs], field="bounds")
    choices = {i.column: _choices(i, (bounds or {}).get(i.column)) for i in predictor.inputs}
    for end in (0, -1):
        predictor.predict({column: own[end] for column, own in choices.items()})
    candidates = _candidates(choices)
    rows = predictor.whitened(candidates)
    found = []
    for _ in range(count):
        leverages = np.sum(rows**2, axis=1)
        best = int(np.argmax(leverages.round(9)))
        values = {column: own[best].item() for column, own in candidates.items()}
        leverage, row = float(leverages[best]), rows[best].copy()
        found.append(Suggestion(values, predictor.predict(values, confidence=confidence), leverage))
        # Whitens the rows again, as if this specimen had been tested.
        rows = rows - np.outer(rows @ row, row) * (1 - (1 + leverage) ** -0.5) / leverage
    return tuple(found)


def _along(wanted: PredictorInput, points: int) -> np.ndarray:
    return np.linspace(wanted.low or 0.0, wanted.high or 0.0, points)


def _choices(wanted: PredictorInput, given: Any) -> np.ndarray:
    if given is None:
        given = wanted.levels or (wanted.low, wanted.high)
    given = cells.as_list(given, field="bounds")
    if wanted.levels and given:
        return np.array([cells.one_of(cells.label(level), wanted.levels, field="bounds") for level in given])
    ends = [number for number in map(cells.as_number, given) if number is not None]
    if len(given) != 2 or len(ends) != 2 or ends[0] > ends[1]:
        raise InputError(
            "bad_bounds",
            "Give {column} its least and its greatest value, or for a category the levels allowed.",
            field="bounds",
            column=wanted.column,
        )
    return np.unique([float(f"{value:.12g}") for value in np.linspace(ends[0], ends[1], 5)])


def _candidates(choices: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
    """The whole grid, or a fixed random part of a large one that favours the ends."""
    if math.prod(map(len, choices.values())) <= _MOST_CANDIDATES:
        grids = np.meshgrid(*choices.values(), indexing="ij")
        return {column: grid.ravel() for column, grid in zip(choices, grids, strict=True)}
    random = np.random.default_rng(0)
    return {
        column: random.choice(
            own[[0, 0, len(own) // 2, -1, -1]] if own.dtype.kind == "f" else own, _MOST_CANDIDATES
        )
        for column, own in choices.items()
    }
