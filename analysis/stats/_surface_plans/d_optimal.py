"""D-optimal runs by exchange. pydoe's search starts from a singular plan, and can stay near one."""

import itertools
import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from analysis.notes import InputError
from analysis.stats._cells import Level

Levels = tuple[tuple[Level, ...], ...]
_MOST_CANDIDATES = 5000
_MOST_COEFFICIENTS = 60
_MOST_RUNS = 200
_STARTS = 8


def second_order_size(levels: Levels) -> int:
    return _columns(levels, np.zeros((1, len(levels)), dtype=int)).shape[1]


@lru_cache(maxsize=32)
def d_optimal_runs(levels: Levels, runs: int) -> tuple[tuple[int, ...], ...]:
    """The index of each factor's level in each run: the best of several searches, always the same."""
    size = second_order_size(levels)
    if math.prod(map(len, levels)) > _MOST_CANDIDATES or size > _MOST_COEFFICIENTS or runs > _MOST_RUNS:
        raise InputError(
            "plan_too_large",
            "A D-optimal plan can have {combinations} combinations of levels, {terms} coefficients and "
            "{runs} runs at most.",
            field="factors",
            combinations=_MOST_CANDIDATES,
            terms=_MOST_COEFFICIENTS,
            runs=_MOST_RUNS,
        )
    candidates = np.array(list(itertools.product(*(range(len(own)) for own in levels))))
    x, random = _columns(levels, candidates), np.random.RandomState(0)
    searches = [_exchange(x, random.randint(len(x), size=runs)) for _ in range(_STARTS)]
    best = max(searches, key=lambda rows: round(np.linalg.slogdet(x[rows].T @ x[rows])[1], 6))
    return tuple(map(tuple, candidates[np.sort(best)].tolist()))


def _exchange(x: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Swaps each run for the candidate that raises the determinant most, until none does (Fedorov)."""
    # A start at random may be singular.
    ridge = 1e-6 * np.eye(x.shape[1])
    for _ in range(50):
        before = rows.copy()
        for place, row in enumerate(before):
            spread = x @ np.linalg.inv(x[rows].T @ x[rows] + ridge)
            variance = np.sum(spread * x, axis=1)
            gain = (1 + variance) * (1 - variance[row]) + (spread @ x[row]) ** 2
            if gain.max() > 1 + 1e-4:
                # The first of near equals, so that rounding does not choose.
                rows[place] = np.argmax(gain >= gain.max() * (1 - 1e-6))
        if (rows == before).all():
            break
    return rows


def _columns(levels: Levels, indices: np.ndarray) -> np.ndarray:
    mains = [_coded(own)[column] for own, column in zip(levels, indices.T, strict=True)]
    squares = [
        main**2 for main, own in zip(mains, levels, strict=True) if len(own) > 2 and main.shape[1] == 1
    ]
    products = [
        (a[:, :, None] * b[:, None, :]).reshape(len(a), -1) for a, b in itertools.combinations(mains, 2)
    ]
    return np.column_stack([np.ones(len(indices)), *mains, *squares, *products])


def _coded(levels: Sequence[Level]) -> np.ndarray:
    """Numbers from −1 to 1; words as contrasts with the last."""
    if any(isinstance(level, str) for level in levels):
        return np.vstack([np.eye(len(levels) - 1), -np.ones(len(levels) - 1)])
    numbers = np.array(levels, dtype=float)
    return (2 * (numbers - numbers.min()) / np.ptp(numbers) - 1)[:, None]
