"""Taguchi's second step for a nominal target: move the mean with a factor that leaves the scatter alone."""

import itertools
from collections.abc import Mapping, Sequence

import numpy as np

from analysis.stats import _cells as cells
from analysis.stats._cells import Level
from analysis.stats.taguchi._anova import SIGNIFICANT, AnovaRow, factor_rows
from analysis.stats.taguchi._fit import Fit
from analysis.stats.taguchi.results import TwoStep


def adjust_to_target(
    fit: Fit,
    levels: Mapping[str, int],
    sn_anova: Sequence[AnovaRow],
    *,
    target: float,
    factor: str | None,
) -> tuple[TwoStep, dict[str, int]]:
    """`levels` are those of the highest S/N ratio. They come back with the adjusting factor changed."""
    model = fit.response.model
    if factor is None:
        factor = _adjusting_factor(fit, sn_anova)
    else:
        cells.one_of(factor, model.codes, field="adjust")
    if factor is None or not model.separable:
        return TwoStep(target, None, None, None, False), dict(levels)
    means = {}
    for index in np.unique(model.codes[factor]).tolist():
        found = fit.predict({**levels, factor: index}).prediction
        assert found is not None
        means[index] = found.value
    nearest = min(means, key=lambda index: abs(means[index] - target))
    names = fit.data.levels[factor]
    setting = _setting({names[index]: mean for index, mean in means.items()}, target, names[nearest])
    within = min(means.values()) <= target <= max(means.values())
    return TwoStep(target, factor, names[nearest], setting, within), {**levels, factor: nearest}


def _adjusting_factor(fit: Fit, sn_anova: Sequence[AnovaRow]) -> str | None:
    """The strongest on the mean, of those that explain more of the mean than of the S/N ratio."""
    assert fit.ratio is not None
    on_ratio = {row.factor: row.contribution_pct for row in factor_rows(fit.ratio.full, None)}
    needed = {row.factor for row in sn_anova if row.p is not None and row.p < SIGNIFICANT}
    free = [
        row
        for row in factor_rows(fit.response.model, None)
        if row.factor in fit.data.levels
        and row.factor not in needed
        and row.contribution_pct > on_ratio[row.factor]
    ]
    return max(free, key=lambda row: row.contribution_pct).factor if free else None


def _setting(means: Mapping[Level, float], target: float, nearest: Level) -> float | None:
    """Between two neighbouring numeric levels, by a straight line."""
    if any(isinstance(level, str) for level in means):
        return None
    points = sorted((float(level), mean) for level, mean in means.items())
    crossings = [
        x0 + (target - y0) / (y1 - y0) * (x1 - x0)
        for (x0, y0), (x1, y1) in itertools.pairwise(points)
        if y0 != y1 and min(y0, y1) <= target <= max(y0, y1)
    ]
    return min(crossings, key=lambda x: abs(x - float(nearest)), default=None)
