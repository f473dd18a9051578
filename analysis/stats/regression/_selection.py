"""Choosing the terms of a regression, and how stable that choice is under resampling."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from analysis.notes import N_
from analysis.stats.regression._matrix import EXACT, ModelMatrix
from analysis.stats.regression._stepwise import Stepwise

SELECTIONS = {
    "none": N_("Keep every term"),
    "backward": N_("Backward elimination"),
    "forward": N_("Forward selection"),
    "aic": N_("Stepwise by AIC"),
    "bic": N_("Stepwise by BIC"),
}


@dataclass(frozen=True)
class Step:
    """`action` is start, add or drop. The F test is the moved term's; the rest is the model after it."""

    action: str
    term: str | None
    df: int | None
    f: float | None
    p: float | None
    terms: tuple[str, ...]
    r2: float
    aic: float
    bic: float


@dataclass(frozen=True)
class Inclusion:
    term: str
    frequency: float | None
    selected: bool


@dataclass(frozen=True)
class Bootstrap:
    """Frequencies are shares of the `used` resamples; `rank_deficient` counts among those."""

    resamples: int
    used: int
    rank_deficient: int
    seed: int
    inclusion: tuple[Inclusion, ...]
    same_model_frequency: float | None


def select_terms(matrix: ModelMatrix, *, method: str, alpha: float) -> tuple[np.ndarray, tuple[Step, ...]]:
    """Which terms are kept, and the steps that led there."""
    n = len(matrix.y)
    search = Stepwise(matrix, np.arange(n)[None, :], method=method, alpha=alpha)

    def step(action: str, term: str | None, df: int | None, f: float | None, p: float | None) -> Step:
        left = max(float(search.products[0, -1, -1]), EXACT)
        deviance = n * float(np.log(2 * np.pi * left * matrix.y.var()) + 1)
        size = 1 + int(search.swept[0].sum())
        names = tuple(term.name for term, kept in zip(matrix.terms, search.included[0], strict=True) if kept)
        aic, bic = deviance + 2 * size, deviance + float(np.log(n)) * size
        return Step(action, term, df, f, p, names, max(1 - left, 0.0), aic, bic)

    steps = [step("start", None, None, None, None)]
    for move in search.moves():
        action = "add" if search.included[0, move.term[0]] else "drop"
        name = matrix.terms[move.term[0]].name
        steps.append(step(action, name, int(move.df[0]), float(move.f[0]), float(move.p[0])))
    return search.included[0], tuple(steps)


def bootstrap_selection(
    matrix: ModelMatrix,
    selected: np.ndarray,
    *,
    method: str,
    alpha: float,
    resamples: int,
    seed: int,
    progress: Callable[[float], None],
) -> Bootstrap:
    """Repeat the selection on rows drawn with replacement. `progress` may raise to cancel."""
    n, width = matrix.x.shape
    generator = np.random.default_rng(seed)
    # Each batch holds a few megabytes, however large the table.
    batch = int(np.clip(1_000_000 // (max(n, width) * (width + 1)), 1, 500))
    chosen, deficient = [], 0
    for done in range(0, resamples, batch):
        progress(done / resamples)
        draws = generator.integers(n, size=(min(batch, resamples - done), n))
        search = Stepwise(matrix, draws, method=method, alpha=alpha)
        chosen.append(search.run()[search.usable])
        deficient += int((~search.allowed[search.usable]).any(axis=1).sum())
    models = np.concatenate(chosen)
    inclusion = tuple(
        Inclusion(term.name, _share(models[:, i]), bool(selected[i])) for i, term in enumerate(matrix.terms)
    )
    return Bootstrap(
        resamples, len(models), deficient, seed, inclusion, _share((models == selected).all(axis=1))
    )


def _share(flags: np.ndarray) -> float | None:
    return float(flags.mean()) if flags.size else None
