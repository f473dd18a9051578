"""Taguchi's tables: signal-to-noise ratios, level means with range and rank, and cell means."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from analysis.notes import N_
from analysis.stats._cells import Level, one_of
from analysis.stats.taguchi._effects import Effects

GOALS = {
    "smaller": N_("Smaller is better"),
    "larger": N_("Larger is better"),
    "nominal": N_("Nominal is best"),
}


@dataclass(frozen=True)
class LevelMean:
    """`adjusted_mean` is freed of the other factors; in an orthogonal design it equals `mean`."""

    level: Level
    runs: int
    mean: float | None
    adjusted_mean: float | None


@dataclass(frozen=True)
class Effect:
    """Range and rank are of the adjusted means, where they exist. Equal ranges share a rank."""

    factor: str
    levels: tuple[LevelMean, ...]
    range: float
    rank: int


@dataclass(frozen=True)
class Interaction:
    """A row for each level of `first`, a column for each of `second`.

    The effects of the factors in `confounded_with` bend these lines too.
    """

    first: str
    second: str
    first_levels: tuple[Level, ...]
    second_levels: tuple[Level, ...]
    means: tuple[tuple[float | None, ...], ...]
    specimens: tuple[tuple[int, ...], ...]
    confounded_with: tuple[str, ...]


def signal_to_noise(values: Sequence[float] | np.ndarray, goal: str) -> float | None:
    """The ratio of one run in dB, or None where it does not exist. Higher is always better.

    smaller: −10 log10 mean(y²); larger: −10 log10 mean(1/y²); nominal: 10 log10 (mean² / s²).
    """
    goal, y = one_of(goal, GOALS, field="goal"), np.asarray(values, dtype=float)
    if goal == "smaller":
        return -10 * math.log10(np.mean(y**2)) if y.min() >= 0 and y.max() > 0 else None
    if goal == "larger":
        return -10 * math.log10(np.mean(y**-2)) if y.min() > 0 else None
    return 10 * math.log10(y.mean() ** 2 / y.var(ddof=1)) if np.ptp(y) > 0 and y.mean() != 0 else None


def response_table(
    model: Effects, levels: Mapping[str, Sequence[Level]], runs: np.ndarray, *, of_logarithm: bool = False
) -> tuple[Effect, ...]:
    """A model `of_logarithm` gives geometric means, in the unit of the response."""
    if model.pairs and not model.separable:
        model = Effects.fit(model.codes, model.y)
    back = math.exp if of_logarithm else float
    tables = {name: _level_means(model, name, levels[name], runs, back) for name in model.codes}
    ranges = {name: float(np.ptp(list(comparable(table).values()))) for name, table in tables.items()}
    tie = 1e-9 * (back(model.y.max()) - back(model.y.min()))
    return tuple(
        Effect(
            name, table, ranges[name], 1 + sum(bool(other > ranges[name] + tie) for other in ranges.values())
        )
        for name, table in tables.items()
    )


def comparable(table: Sequence[LevelMean]) -> dict[int, float]:
    """The fairest mean of each level that was tested, by the level's index."""
    means = {i: row.mean if row.adjusted_mean is None else row.adjusted_mean for i, row in enumerate(table)}
    return {i: mean for i, mean in means.items() if mean is not None}


def best_levels(
    model: Effects, levels: Mapping[str, Sequence[Level]], runs: np.ndarray, *, highest: bool
) -> dict[str, int]:
    """Factors that interact are chosen together, and the others one by one."""
    means = {effect.factor: comparable(effect.levels) for effect in response_table(model, levels, runs)}
    best = {name: (max if highest else min)(mean, key=mean.__getitem__) for name, mean in means.items()}
    if model.pairs and model.separable:
        tried = model.combinations(model.interacting)
        place = np.argmax(model.values(tried) * (1 if highest else -1))
        best |= {name: int(column[place]) for name, column in tried.items()}
    return best


def _level_means(
    model: Effects, factor: str, levels: Sequence[Level], runs: np.ndarray, back: Callable[[float], float]
) -> tuple[LevelMean, ...]:
    table = []
    for i, level in enumerate(levels):
        rows = model.codes[factor] == i
        adjusted = back(model.predict({factor: i})[0]) if rows.any() and model.separable else None
        table.append(LevelMean(level, len(set(runs[rows])), _mean(model.y[rows], back), adjusted))
    return tuple(table)


def interaction_table(
    model: Effects,
    levels: Mapping[str, Sequence[Level]],
    first: str,
    second: str,
    *,
    of_logarithm: bool = False,
) -> Interaction:
    back = math.exp if of_logarithm else float
    a, b = model.codes[first], model.codes[second]
    grid = [
        [model.y[(a == i) & (b == j)] for j in range(len(levels[second]))] for i in range(len(levels[first]))
    ]
    return Interaction(
        first,
        second,
        tuple(levels[first]),
        tuple(levels[second]),
        tuple(tuple(_mean(cell, back) for cell in row) for row in grid),
        tuple(tuple(len(cell) for cell in row) for row in grid),
        tuple(model.mixed_with_interaction(first, second)),
    )


def _mean(values: np.ndarray, back: Callable[[float], float]) -> float | None:
    return back(values.mean()) if values.size else None
