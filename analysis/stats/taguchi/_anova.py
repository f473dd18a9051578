"""The analysis of variance of a designed experiment, with pooling and a choice of error term."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from analysis.notes import N_, InputError
from analysis.stats import _cells as cells
from analysis.stats.regression._matrix import EXACT
from analysis.stats.taguchi._effects import Effects

RESIDUAL = "residual"
SIGNIFICANT = 0.05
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


def error_terms(model: Effects, runs: np.ndarray) -> dict[str, ErrorTerm]:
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


def anova_row(model: Effects, name: str, df: int, sum_sq: float, error: ErrorTerm | None) -> AnovaRow:
    from scipy.special import fdtrc

    f = p = None
    if df and error and error.mean_sq:
        f = sum_sq / df / error.mean_sq
        p = float(fdtrc(df, error.df, f))
    share = 100 * sum_sq / total if (total := _total(model)) else 0.0
    return AnovaRow(name, df, sum_sq, sum_sq / df if df else None, f, p, share)


def factor_rows(model: Effects, error: ErrorTerm | None) -> tuple[AnovaRow, ...]:
    return tuple(anova_row(model, name, *model.sum_of_squares(name), error) for name in model.terms)


def anova_table(model: Effects, error: ErrorTerm, residual: ErrorTerm) -> tuple[AnovaRow, ...]:
    return (*factor_rows(model, error), anova_row(model, RESIDUAL, residual.df, residual.sum_sq, None))


def total_row(model: Effects) -> AnovaRow:
    return AnovaRow("total", len(model.y) - 1, _total(model), None, None, None, 100.0)


def lack_of_fit(model: Effects, errors: Mapping[str, ErrorTerm]) -> AnovaRow | None:
    between, within = errors["runs"], errors["replicates"]
    if not (between.df and within.df):
        return None
    return anova_row(model, "lack_of_fit", between.df, between.sum_sq, within)


def runs_scatter_more(misfit: AnovaRow | None) -> bool:
    """Whether the replicates understate the error: only the runs are then independent evidence."""
    if misfit is None or not misfit.mean_sq:
        return False
    # Replicates that agree exactly give no p, and are no evidence at all.
    return misfit.p is None or misfit.p < SIGNIFICANT


def against_runs(rows: Sequence[AnovaRow], misfit: AnovaRow) -> tuple[AnovaRow, ...]:
    """The same table, with its terms tested against the lack of fit."""
    from scipy.special import fdtrc

    tested = []
    for row in rows[:-1]:
        f = row.mean_sq / misfit.mean_sq if row.mean_sq is not None and misfit.mean_sq else None
        tested.append(replace(row, f=f, p=None if f is None else float(fdtrc(row.df, misfit.df, f))))
    return (*tested, rows[-1])


def pareto(rows: Sequence[AnovaRow]) -> tuple[ParetoBar, ...]:
    ordered = sorted(rows, key=lambda row: -round(row.contribution_pct, 9))
    totals = np.cumsum([row.contribution_pct for row in ordered]).tolist()
    return tuple(
        ParetoBar(r.factor, r.contribution_pct, total) for r, total in zip(ordered, totals, strict=True)
    )


def factors_to_pool(model: Effects, pool: str | Sequence[str], runs: int) -> list[str]:
    """The automatic pool takes the weakest until the error has half the runs' degrees of freedom."""
    if isinstance(pool, str) and pool == "auto":
        pooled: list[str] = []
        while len(model.terms) > 1 and runs - model.rank < (runs - 1) // 2:
            free = [row for row in factor_rows(model, None) if row.factor not in model.interacting]
            weakest = min(free, key=lambda row: round(row.contribution_pct / max(row.df, 1), 9))
            pooled.append(weakest.factor)
            model = model.without([weakest.factor])
        return pooled
    pooled = [cells.one_of(name, model.terms, field="pool") for name in cells.as_list(pool, field="pool")]
    if set(pooled) >= set(model.codes):
        raise InputError("all_pooled", "Leave at least one factor out of the pool.", field="pool")
    if needed := [
        name for name in model.without(set(pooled) - set(model.codes)).interacting if name in pooled
    ]:
        raise InputError(
            "pooled_part",
            "{factor} is part of a chosen interaction, so it cannot be pooled.",
            field="pool",
            factor=needed[0],
        )
    return pooled


def _total(model: Effects) -> float:
    return float(len(model.y) * model.y.var())
