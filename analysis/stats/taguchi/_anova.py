"""The analysis of variance of a designed experiment, with pooling and a choice of error term."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.notes import N_, InputError
from analysis.stats import _cells as cells
from analysis.stats.regression._matrix import EXACT
from analysis.stats.taguchi._effects import MainEffects

RESIDUAL = "residual"
ERROR_TERMS = {
    "residual": N_("all the scatter that the factors leave"),
    "replicates": N_("the scatter between specimens of the same run"),
    "runs": N_("the scatter of the run means about the fit"),
}


@dataclass(frozen=True)
class AnovaRow:
    factor: str
    df: int
    sum_sq: float
    mean_sq: float | None
    f: float | None
    p: float | None
    contribution_pct: float


@dataclass(frozen=True)
class ErrorTerm:
    """What the factors are tested against. `mean_sq` is None where it leaves no scatter."""

    kind: str
    df: int
    sum_sq: float
    mean_sq: float | None


@dataclass(frozen=True)
class ParetoBar:
    factor: str
    contribution_pct: float
    cumulative_pct: float


def error_terms(model: MainEffects, runs: np.ndarray) -> dict[str, ErrorTerm]:
    """The residual, and its two parts: within runs (pure error) and between them (lack of fit)."""
    means = np.bincount(runs, model.y) / np.bincount(runs)
    within_df, within = len(runs) - len(means), float(np.sum((model.y - means[runs]) ** 2))
    parts = {
        "residual": (model.df, model.rss),
        "replicates": (within_df, within),
        "runs": (model.df - within_df, model.rss - within),
    }
    rounding = EXACT * _total(model)
    return {
        kind: ErrorTerm(kind, df, ss, ss / df) if df and ss > rounding else ErrorTerm(kind, df, 0.0, None)
        for kind, (df, ss) in parts.items()
    }


def anova_row(model: MainEffects, name: str, df: int, sum_sq: float, error: ErrorTerm | None) -> AnovaRow:
    from scipy.special import fdtrc

    f = p = None
    if df and error and error.mean_sq:
        f = sum_sq / df / error.mean_sq
        p = float(fdtrc(df, error.df, f))
    return AnovaRow(name, df, sum_sq, sum_sq / df if df else None, f, p, 100 * sum_sq / _total(model))


def factor_rows(model: MainEffects, error: ErrorTerm | None) -> tuple[AnovaRow, ...]:
    return tuple(anova_row(model, name, *model.sum_of_squares(name), error) for name in model.codes)


def pareto(rows: Sequence[AnovaRow]) -> tuple[ParetoBar, ...]:
    ordered = sorted(rows, key=lambda row: -round(row.contribution_pct, 9))
    totals = np.cumsum([row.contribution_pct for row in ordered]).tolist()
    return tuple(
        ParetoBar(r.factor, r.contribution_pct, total) for r, total in zip(ordered, totals, strict=True)
    )


def factors_to_pool(model: MainEffects, pool: str | Sequence[str], runs: int) -> list[str]:
    """The automatic pool takes the weakest until the error has half the runs' degrees of freedom."""
    if isinstance(pool, str) and pool == "auto":
        pooled: list[str] = []
        while len(model.codes) > 1 and runs - model.rank < (runs - 1) // 2:
            weakest = min(factor_rows(model, None), key=lambda r: round(r.contribution_pct / max(r.df, 1), 9))
            pooled.append(weakest.factor)
            model = model.without([weakest.factor])
        return pooled
    pooled = [cells.one_of(name, model.codes, field="pool") for name in cells.as_list(pool, field="pool")]
    if set(pooled) == set(model.codes):
        raise InputError("all_pooled", "Leave at least one factor out of the pool.", field="pool")
    return pooled


def _total(model: MainEffects) -> float:
    return float(len(model.y) * model.y.var())
