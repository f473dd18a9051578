"""Runs a Taguchi analysis, and gathers its result."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from analysis.notes import InputError
from analysis.stats import _cells as cells
from analysis.stats._arrays import is_orthogonal
from analysis.stats._cells import Level
from analysis.stats._factors import Factor
from analysis.stats.regression._predictor import Estimate, estimate, impossible_prediction
from analysis.stats.taguchi._anova import (
    ERROR_TERMS,
    RESIDUAL,
    ErrorTerm,
    anova_row,
    error_terms,
    factor_rows,
    factors_to_pool,
    pareto,
)
from analysis.stats.taguchi._effects import MainEffects
from analysis.stats.taguchi._experiment import Experiment, read_experiment
from analysis.stats.taguchi._notes import taguchi_notes
from analysis.stats.taguchi._response_tables import (
    GOALS,
    Effect,
    comparable,
    interaction_table,
    response_table,
    signal_to_noise,
)
from analysis.stats.taguchi.results import BestLevel, RunResult, SignalToNoise, Taguchi


def analyse_taguchi(
    table: pd.DataFrame,
    *,
    response: str,
    factors: Mapping[str, Sequence[Level]] | Sequence[Factor | Mapping[str, Any]],
    run: str = "run",
    planned_runs: Sequence[Level] = (),
    goal: str = "smaller",
    pool: str | Sequence[str] = (),
    error: str = "residual",
    confidence: float = 0.95,
) -> Taguchi:
    """Analyse a table indexed by specimen code, with columns for the response, the run and each factor.

    A sliding factor's column holds its level, not its actual value. `planned_runs` lets the result
    name runs that have no specimen at all. `pool` is "auto" or the names of factors.
    """
    goal = cells.one_of(goal, GOALS, field="goal")
    error = cells.one_of(error, ERROR_TERMS, field="error")
    confidence = cells.probability(confidence, field="confidence")
    data = read_experiment(table, response=response, factors=factors, run=run, planned_runs=planned_runs)
    if error == "replicates" and len(data.y) == len(data.run_names):
        raise InputError("no_replicates", "No run has more than one specimen.", field="error")

    full = MainEffects.fit(data.codes, data.y)
    pooled = factors_to_pool(full, pool, len(data.run_names))
    model = full.without(pooled)
    errors = error_terms(model, data.runs)
    residual, between, within = errors["residual"], errors["runs"], errors["replicates"]
    unpooled = factor_rows(full, None)
    ratios = _ratio_tables(data, goal)
    if goal == "nominal":
        best = _best(ratios[goal], highest=True)
    else:
        # The prediction comes from the pooled model, so its factors are judged in that model.
        tables = [
            *response_table(full, data.levels, data.runs),
            *response_table(model, data.levels, data.runs),
        ]
        best = _best(tables, highest=goal == "larger")

    result = Taguchi(
        response=response,
        goal=goal,
        n=len(data.y),
        mean=float(data.y.mean()),
        runs=_run_results(data),
        missing_runs=data.missing_runs,
        orthogonal=is_orthogonal(np.column_stack(list(data.codes.values()))),
        effects=response_table(full, data.levels, data.runs),
        signal_to_noise=tuple(SignalToNoise(kind, effects) for kind, effects in ratios.items()),
        anova=(
            *factor_rows(model, errors[error]),
            anova_row(model, RESIDUAL, residual.df, residual.sum_sq, None),
        ),
        pooled=tuple(row for row in unpooled if row.factor in pooled),
        error=errors[error],
        lack_of_fit=(
            anova_row(model, "lack_of_fit", between.df, between.sum_sq, within)
            if between.df and within.df
            else None
        ),
        pareto=pareto(unpooled),
        interactions=tuple(
            interaction_table(full, data.levels, *pair) for pair in itertools.combinations(data.levels, 2)
        ),
        best=tuple(BestLevel(name, data.levels[name][i], name in pooled) for name, i in best.items()),
        prediction=_predict(model, best, errors[error], confidence) if model.separable else None,
        dropped=data.dropped,
    )
    return replace(result, notes=(*taguchi_notes(result, separable=full.separable), *data.notes))


def _run_results(data: Experiment) -> tuple[RunResult, ...]:
    codes, results = data.codes_by_run(), []
    for i, name in enumerate(data.run_names):
        y = data.y[data.runs == i]
        results.append(
            RunResult(
                run=name,
                levels=tuple(levels[codes[factor][i]] for factor, levels in data.levels.items()),
                specimens=tuple(data.specimens[data.runs == i]),
                mean=float(y.mean()),
                sd=float(y.std(ddof=1)) if len(y) > 1 else None,
                sn_smaller_db=signal_to_noise(y, "smaller"),
                sn_larger_db=signal_to_noise(y, "larger"),
                sn_nominal_db=signal_to_noise(y, "nominal"),
            )
        )
    return tuple(results)


def _ratio_tables(data: Experiment, goal: str) -> dict[str, tuple[Effect, ...]]:
    tables, runs = {}, np.arange(len(data.run_names))
    for kind in GOALS:
        ratios = np.array([signal_to_noise(data.y[data.runs == run], kind) for run in runs], dtype=float)
        if not np.isnan(ratios).any():
            tables[kind] = response_table(MainEffects.fit(data.codes_by_run(), ratios), data.levels, runs)
        elif kind == goal == "nominal":
            raise InputError(
                "nominal_needs_replicates",
                "“Nominal is best” needs, in each run, specimens that differ and a mean other than zero. "
                "These runs lack that: {runs}.",
                field="goal",
                runs=cells.listing(data.run_names[i] for i in runs[np.isnan(ratios)]),
            )
    return tables


def _best(effects: Sequence[Effect], *, highest: bool) -> dict[str, int]:
    means = {effect.factor: comparable(effect.levels) for effect in effects}
    return {name: (max if highest else min)(mean, key=mean.__getitem__) for name, mean in means.items()}


def _predict(model: MainEffects, levels: Mapping[str, int], error: ErrorTerm, confidence: float) -> Estimate:
    value, leverage = model.predict(levels)
    sigma = math.sqrt(error.mean_sq) if error.mean_sq else None
    found = estimate(value, leverage=leverage, sigma=sigma, df=error.df, confidence=confidence)
    return replace(found, notes=(impossible_prediction(),) if value <= 0 < model.y.min() else ())
