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
from analysis.stats.taguchi import _anova as anova
from analysis.stats.taguchi._anova import AnovaRow
from analysis.stats.taguchi._effects import Effects
from analysis.stats.taguchi._experiment import Experiment, read_experiment
from analysis.stats.taguchi._fit import Fit, Pooled, run_ratios
from analysis.stats.taguchi._interactions import interaction_term
from analysis.stats.taguchi._notes import taguchi_notes
from analysis.stats.taguchi._response_tables import (
    GOALS,
    best_levels,
    interaction_table,
    response_table,
    signal_to_noise,
)
from analysis.stats.taguchi._two_step import adjust_to_target
from analysis.stats.taguchi.results import LevelPrediction, RunResult, SignalToNoise, Taguchi

Factors = Mapping[str, Sequence[Level]] | Sequence[Factor | Mapping[str, Any]]


def analyse_taguchi(
    table: pd.DataFrame,
    *,
    response: str,
    factors: Factors,
    run: str = "run",
    planned_runs: Sequence[Level] = (),
    goal: str = "smaller",
    pool: str | Sequence[str] = (),
    error: str = "residual",
    confidence: float = 0.95,
    interaction_terms: Sequence[Sequence[str]] = (),
    log_response: bool | None = False,
    target: float | None = None,
    adjust: str | None = None,
) -> Taguchi:
    """Analyse a table indexed by specimen code, with columns for the response, the run and each factor.

    A sliding factor's column holds its level, not its actual value. `planned_runs` lets the result
    name runs that have no specimen at all. `pool` is "auto" or the names of factors. With None for
    `log_response`, only a prediction that would reach zero is made on the logarithm. For the goal
    "nominal", the factor `adjust`, or else the most suitable, brings the mean to `target`.
    """
    data = read_experiment(table, response=response, factors=factors, run=run, planned_runs=planned_runs)
    fit = Fit.of(
        data,
        goal=goal,
        pool=pool,
        error=error,
        interaction_terms=interaction_terms,
        log_response=log_response,
        confidence=confidence,
    )
    _require_target(goal, target, adjust)
    full, model, on_log = fit.response.full, fit.response.model, bool(log_response)
    errors = anova.error_terms(model, data.runs)
    rows, misfit = (
        anova.anova_table(model, errors[error], errors["residual"]),
        anova.lack_of_fit(model, errors),
    )
    pooled = _pooled_rows(fit.response)
    # A pooled factor may hide an interaction, and then neither has a share of its own before pooling.
    shares = (*rows[:-1], *pooled) if full.pairs and not full.separable else anova.factor_rows(full, None)
    ratios = _ratio_tables(fit)
    sn_anova = _ratio_anova(fit.ratio.model) if fit.ratio else ()
    optima = _optima(fit, sn_anova, target, adjust)
    best = optima["optimum_by_sn" if optima["best_by"] == "sn" else "optimum_by_mean"]
    result = Taguchi(
        response=response,
        goal=goal,
        n=len(data.y),
        mean=math.exp(full.y.mean()) if on_log else float(data.y.mean()),
        runs=_run_results(data),
        missing_runs=data.missing_runs,
        orthogonal=is_orthogonal(np.column_stack(list(data.codes.values()))),
        effects=response_table(full, data.levels, data.runs, of_logarithm=on_log),
        signal_to_noise=ratios,
        anova=rows,
        pooled=pooled,
        error=errors[error],
        lack_of_fit=misfit,
        pareto=anova.pareto(shares),
        interactions=tuple(
            interaction_table(full, data.levels, *pair, of_logarithm=on_log)
            for pair in itertools.combinations(data.levels, 2)
        ),
        best=best.levels,
        prediction=best.prediction,
        dropped=data.dropped,
        total=anova.total_row(model),
        anova_against_runs=(
            anova.against_runs(rows, misfit)
            if misfit and error != "runs" and anova.runs_scatter_more(misfit)
            else ()
        ),
        sn_anova=sn_anova,
        sn_pooled=_pooled_rows(fit.ratio) if fit.ratio else (),
        sn_total=anova.total_row(fit.ratio.model) if fit.ratio else None,
        interaction_terms=tuple(interaction_term(data.codes_by_run(), pair) for pair in full.pairs),
        log_response=on_log,
        **optima,
    )
    separable = (model if full.pairs else full).separable
    return replace(result, notes=(*taguchi_notes(result, separable=separable), *data.notes))


def predict_at_levels(
    table: pd.DataFrame,
    levels: Mapping[str, Level],
    *,
    response: str,
    factors: Factors,
    run: str = "run",
    goal: str = "smaller",
    pool: str | Sequence[str] = (),
    error: str = "residual",
    confidence: float = 0.95,
    interaction_terms: Sequence[Sequence[str]] = (),
    log_response: bool | None = False,
    confirmation: Sequence[float] = (),
) -> LevelPrediction:
    """What `analyse_taguchi` with these settings predicts at any tested `levels`.

    `confirmation` holds the results of new specimens at those levels, to judge against the prediction.
    """
    data = read_experiment(table, response=response, factors=factors, run=run, planned_runs=())
    fit = Fit.of(
        data,
        goal=goal,
        pool=pool,
        error=error,
        interaction_terms=interaction_terms,
        log_response=log_response,
        confidence=confidence,
    )
    cells.require_keys(levels, list(data.levels), field="levels")
    if lacking := [name for name in fit.response.model.codes if name not in levels]:
        raise InputError("missing_input", "Give a value for {column}.", field="levels", column=lacking[0])
    indices = {}
    for name, level in levels.items():
        tested = {cells.label(data.levels[name][i]): i for i in np.unique(data.codes[name]).tolist()}
        indices[name] = tested[cells.one_of(cells.label(level), tested, field="levels")]
    results = cells.numbers(pd.Series(list(confirmation), name=response), field="confirmation")
    found = fit.predict(indices, confirmation=results[np.isfinite(results)].tolist())
    if found.prediction is None:
        raise InputError("no_prediction", "These runs cannot separate the terms, so they predict nothing.")
    return found


def _require_target(goal: str, target: Any, adjust: str | None) -> None:
    if target is None and adjust is None:
        return
    if goal != "nominal" or isinstance(target, str) or cells.as_number(target) is None:
        raise InputError(
            "bad_target",
            "Adjusting to a target needs the goal “Nominal is best” and a number as the target.",
            field="target",
        )


def _optima(
    fit: Fit, sn_anova: Sequence[AnovaRow], target: float | None, adjust: str | None
) -> dict[str, Any]:
    """With replicates the S/N ratio decides, since it also weighs their scatter."""
    data, by_mean, by_sn, two_step = fit.data, None, None, None
    if fit.goal != "nominal":
        by_mean = fit.predict(_best(fit.response, data, data.runs, highest=fit.goal == "larger"))
    if fit.ratio:
        levels = _best(fit.ratio, data, np.arange(len(data.run_names)), highest=True)
        if target is not None:
            two_step, levels = adjust_to_target(fit, levels, sn_anova, target=float(target), factor=adjust)
        by_sn = fit.predict(levels)
    return {
        "best_by": "sn" if by_sn and len(data.y) > len(data.run_names) else "mean",
        "optimum_by_mean": by_mean,
        "optimum_by_sn": by_sn,
        "two_step": two_step,
    }


def _best(models: Pooled, data: Experiment, runs: np.ndarray, *, highest: bool) -> dict[str, int]:
    # The prediction comes from the pooled model, so its factors are judged in that model.
    before, after = (best_levels(m, data.levels, runs, highest=highest) for m in (models.full, models.model))
    return before | after


def _pooled_rows(models: Pooled) -> tuple[AnovaRow, ...]:
    return tuple(row for row in anova.factor_rows(models.full, None) if row.factor in models.pooled)


def _ratio_anova(model: Effects) -> tuple[AnovaRow, ...]:
    residual = anova.error_terms(model, np.arange(len(model.y)))["residual"]
    return anova.anova_table(model, residual, residual)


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


def _ratio_tables(fit: Fit) -> tuple[SignalToNoise, ...]:
    data, tables = fit.data, []
    runs = np.arange(len(data.run_names))
    for kind in GOALS:
        ratios = run_ratios(data, kind)
        if not np.isnan(ratios).any():
            model = Effects.fit(data.codes_by_run(), ratios, fit.response.full.pairs)
            tables.append(SignalToNoise(kind, response_table(model, data.levels, runs)))
        elif kind == fit.goal == "nominal":
            raise InputError(
                "nominal_needs_replicates",
                "“Nominal is best” needs, in each run, specimens that differ and a mean other than zero. "
                "These runs lack that: {runs}.",
                field="goal",
                runs=cells.listing(data.run_names[i] for i in runs[np.isnan(ratios)]),
            )
    return tuple(tables)
