"""A regression's analysis of variance, with the residual split into lack of fit and pure error."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.stats.regression._matrix import EXACT, ModelMatrix


@dataclass(frozen=True)
class VarianceSource:
    """`source` is regression, residual, lack_of_fit, pure_error or total."""

    source: str
    df: int
    sum_sq: float
    mean_sq: float | None
    f: float | None
    p: float | None


@dataclass(frozen=True)
class LackOfFit:
    """Tests the equation against the scatter of specimens that agree in every column that it uses."""

    f: float
    p: float
    df: int
    df_pure_error: int


def analyse_variance(
    matrix: ModelMatrix, rss: float, *, exact: bool
) -> tuple[tuple[VarianceSource, ...], LackOfFit | None]:
    n, slopes = matrix.x.shape
    total = float(n * matrix.y.var())
    residual = _source("residual", n - slopes - 1, rss)
    rows = [_source("regression", slopes, max(total - rss, 0.0), None if exact else residual), residual]
    misfit = None
    if slopes and not exact:
        settings = {part.column: matrix.values[str(part.column)] for t in matrix.terms for part in t.parts}
        groups = pd.DataFrame(settings).groupby(list(settings)).ngroup().to_numpy()
        means = np.bincount(groups, matrix.y) / np.bincount(groups)
        pure = _source("pure_error", n - len(means), float(np.sum((matrix.y - means[groups]) ** 2)))
        if 0 < pure.df < residual.df and pure.sum_sq > EXACT * total:
            lack = _source("lack_of_fit", residual.df - pure.df, max(rss - pure.sum_sq, 0.0), pure)
            assert lack.f is not None
            assert lack.p is not None
            rows, misfit = [*rows, lack, pure], LackOfFit(lack.f, lack.p, lack.df, pure.df)
    return (*rows, VarianceSource("total", n - 1, total, None, None, None)), misfit


def _source(name: str, df: int, sum_sq: float, error: VarianceSource | None = None) -> VarianceSource:
    from scipy.special import fdtrc

    if not (df and error and error.mean_sq):
        return VarianceSource(name, df, sum_sq, sum_sq / df if df else None, None, None)
    f = sum_sq / df / error.mean_sq
    return VarianceSource(name, df, sum_sq, sum_sq / df, f, float(fdtrc(df, error.df, f)))
