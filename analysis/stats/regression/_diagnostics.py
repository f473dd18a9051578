"""Residuals, influence and tests of the assumptions behind a least-squares fit."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.stats._cells import finite
from analysis.stats.regression._matrix import ModelMatrix

# Above this size the p-value of the Shapiro-Wilk test is not calibrated.
_SHAPIRO_MOST_ROWS = 5000


def cooks_limit(n: int) -> float:
    """4/n alone marks about one row in twenty of any table, however little each moves the fit."""
    return max(4 / n, 0.5)


@dataclass(frozen=True)
class Observation:
    """One specimen, on the scale of the fit; `fitted_response` undoes a logarithm of the response."""

    specimen: str
    observed: float
    fitted: float
    fitted_response: float | None
    residual: float
    left_out: float | None
    standardised: float | None
    studentised: float | None
    normal_quantile: float | None
    leverage: float
    cooks_distance: float | None


@dataclass(frozen=True)
class AssumptionTest:
    name: str
    statistic: float
    p: float


@dataclass(frozen=True)
class Diagnostics:
    """`influential` has the specimens above `cooks_limit`, the largest first.

    `outliers` fail the Bonferroni test of the studentised residual at 5 %.
    """

    observations: tuple[Observation, ...]
    normality: AssumptionTest | None
    equal_variance: AssumptionTest | None
    cooks_limit: float
    influential: tuple[str, ...]
    outliers: tuple[str, ...]


def diagnose(matrix: ModelMatrix, fit: Any, *, exact: bool, log_response: bool) -> Diagnostics:
    """`fit` is the statsmodels result. An `exact` fit has only rounding for residuals, and no tests."""
    from scipy import stats

    n, df = len(matrix.y), fit.df_resid
    leverage = np.minimum(fit.get_influence().hat_matrix_diag, 1.0)
    # A specimen that alone fixes a coefficient cannot be predicted from the others.
    room = np.where(leverage < 1 - 1e-9, 1 - leverage, np.nan)
    standardised = fit.resid / np.sqrt((np.nan if exact else fit.scale) * room)
    cooks = standardised**2 * leverage / (room * (n - df))
    scatter_without = np.maximum(df - standardised**2, 1e-12) / (df - 1 if df > 1 else np.nan)
    studentised = standardised / np.sqrt(scatter_without)
    known = np.isfinite(standardised)
    quantiles = np.full(n, np.nan)
    # Blom's plotting positions.
    quantiles[known] = stats.norm.ppf(
        (stats.rankdata(standardised[known], "ordinal") - 0.375) / (known.sum() + 0.25)
    )
    response = np.exp(fit.fittedvalues) if log_response else fit.fittedvalues
    left_out = matrix.y - fit.resid / room
    observations = tuple(
        Observation(
            specimen=specimen,
            observed=float(matrix.y[i]),
            fitted=float(fit.fittedvalues[i]),
            fitted_response=finite(response[i]),
            residual=float(fit.resid[i]),
            left_out=finite(left_out[i]),
            standardised=finite(standardised[i]),
            studentised=finite(studentised[i]),
            normal_quantile=finite(quantiles[i]),
            leverage=float(leverage[i]),
            cooks_distance=finite(cooks[i]),
        )
        for i, specimen in enumerate(matrix.specimens)
    )
    testable = not exact and df >= 3
    outlying = 2 * n * stats.t.sf(np.abs(studentised), max(df - 1, 1)) < 0.05
    return Diagnostics(
        observations=observations,
        normality=_normality(standardised[known]) if testable else None,
        equal_variance=_equal_variance(fit) if testable else None,
        cooks_limit=cooks_limit(n),
        influential=tuple(matrix.specimens[i] for i in np.argsort(-cooks) if cooks[i] > cooks_limit(n)),
        outliers=tuple(matrix.specimens[i] for i in np.flatnonzero(outlying)),
    )


def _normality(residuals: np.ndarray) -> AssumptionTest:
    from scipy import stats

    if len(residuals) > _SHAPIRO_MOST_ROWS:
        return AssumptionTest("Jarque–Bera", *map(float, stats.jarque_bera(residuals)))
    return AssumptionTest("Shapiro–Wilk", *map(float, stats.shapiro(residuals)))


def _equal_variance(fit: Any) -> AssumptionTest | None:
    """Koenker's studentised form, against the terms of the model."""
    from statsmodels.stats.diagnostic import het_breuschpagan

    squares = fit.resid**2
    if fit.df_model == 0 or np.ptp(squares) <= 1e-9 * squares.max():
        return None
    statistic, p, _, _ = het_breuschpagan(fit.resid, fit.model.exog)
    return AssumptionTest("Breusch–Pagan", float(statistic), float(p))
