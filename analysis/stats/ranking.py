"""Ranks strength models by how measured over predicted scatters on a table of tests."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from analysis.derive import ALIASES
from analysis.models import Model, Prediction, all_models
from analysis.models.assumptions import Value, clean_fill, inputs_not_measured, predict_assuming
from analysis.models.registry import Array, Mask
from analysis.notes import InputError, Note, note
from analysis.options import clean_options
from analysis.quantities import QUANTITIES
from analysis.stats._cells import as_list, by_specimen, listing, repeated, require_keys
from analysis.stats._order import order_uncertainty, programmes_of
from analysis.stats._ranking_results import (
    Assumption,
    DoubtfulInput,
    Point,
    RankedModel,
    Ranking,
    Sample,
    Trend,
)
from analysis.stats._strength_tests import MEASURED, RowNote, Tests, first_reasons, tests_of
from analysis.stats.own_models import OwnModel, judged_fairly, model_among, own_model_notes
from analysis.stats.ratios import (
    fit_distribution,
    outlier_fences,
    ratio_statistics,
)

_NO_TREND = {"run", "p_test_kn", *MEASURED, *MEASURED.values()}
_FEW_TESTS = 10
# The p-value below which a trend is pointed out.
CLEAR_TREND = 0.01


def strength_models() -> list[Model]:
    """The models that can be ranked and calibrated."""
    return [model for model in all_models() if model.outputs[0] in MEASURED]


def has_safety_factors(options: Mapping[str, Any]) -> bool:
    factors = [value for key, value in options.items() if key.startswith("gamma_") or key == "ce"]
    return options.get("factors") == "design" or any(value not in (None, 1) for value in factors)


def rank_models(
    table: pd.DataFrame,
    models: Sequence[str],
    *,
    options: Mapping[str, Mapping[str, Any]] | None = None,
    fill: Mapping[str, Value] | None = None,
    filters: Sequence[Any] = (),
    origins: pd.DataFrame | None = None,
    all_failure_modes: bool = False,
    filter_outliers: bool = True,
    progress: Callable[[float], None] | None = None,
    own_models: Sequence[OwnModel] = (),
) -> Ranking:
    """Compare models with the tests of a table indexed by specimen. `options` is keyed by model.

    `fill` gives values for missing inputs; `filters` see the table without them. `origins` is shaped
    like the table, and says which of its values are estimated or assumed. `own_models` define those
    of `models` that are in no registry.
    """
    chosen = read_models(models, options or {}, own_models)
    fill = clean_fill(fill or {})
    output = chosen[0][0].outputs[0]
    table = by_specimen(table)
    origins = by_specimen(pd.DataFrame() if origins is None else origins).reindex(table.index)
    tests = tests_of(table, output, filters=filters, all_failure_modes=all_failure_modes)
    report = progress or (lambda fraction: None)

    predictions, fitted, programmes = [], [], programmes_of(table)
    for model, settings in chosen:
        run = partial(predict_assuming, table=table, options=settings, fill=fill)
        if defined := next((one for one in own_models if one.key == model.key), None):
            defined, prediction = judged_fairly(
                defined,
                run,
                measured=tests.measured,
                usable=tests.usable,
                programmes=programmes,
                beams=list(table.index),
            )
            fitted.append(defined)
        predictions.append(prediction if defined else run(model))
        report(len(predictions) / len(chosen) / 2)
    own = [tests.usable & (prediction.values[output].to_numpy() > 0) for prediction in predictions]
    with_rows = [rows for rows in own if rows.any()]
    shared = np.logical_and.reduce(with_rows) if with_rows else np.zeros(len(table), bool)
    results = []
    for prediction in predictions:
        results.append(_compare(prediction, table, origins, tests, shared, filter_outliers))
        report(0.5 + len(results) / len(chosen) / 2)
    assumed = tuple(_assumption(key, value, table, predictions, own) for key, value in fill.items())
    ordered = _in_order(results)
    ratios = {r.model: [point.ratio for point in r.points if point.shared] for r in ordered if r.rank}
    return Ranking(
        output=output,
        measured=MEASURED[output],
        rows=int(tests.usable.sum()),
        shared_rows=int(shared.sum()),
        filter_outliers=filter_outliers,
        models=ordered,
        left_out=tests.left_out,
        assumed=assumed,
        notes=(*_notes(results, int(shared.sum()), assumed), *own_model_notes(fitted), *tests.notes),
        uncertainty=order_uncertainty(ratios, np.array(programmes, dtype=object)[shared].tolist()),
        own_models=tuple(fitted),
    )


def read_models(
    keys: Sequence[str], options: Mapping[str, Mapping[str, Any]], own_models: Sequence[OwnModel] = ()
) -> list[tuple[Model, dict[str, Any]]]:
    """Models of one strength, each with all its settings."""
    keys = [str(key) for key in as_list(keys, field="models")]
    if not keys or repeated(keys):
        raise InputError("bad_models", "Choose at least one model, and each only once.", field="models")
    models = [model_among(key, own_models) for key in keys]
    for model in models:
        if model.outputs[0] not in MEASURED:
            raise InputError(
                "not_a_strength",
                "{key} predicts no shear or bending strength.",
                field="models",
                key=model.key,
            )
    if len({model.outputs[0] for model in models}) > 1:
        raise InputError("mixed_models", "Rank shear models and bending models apart.", field="models")
    if not isinstance(options, Mapping) or not all(isinstance(o, Mapping) for o in options.values()):
        raise InputError("bad_options", "Give each model's settings under its key.", field="options")
    require_keys(options, keys, field="options")
    return [(model, clean_options(model.options, options.get(model.key, {}))) for model in models]


def _assumption(
    key: str, value: Value, table: pd.DataFrame, predictions: Sequence[Prediction], own: Sequence[Mask]
) -> Assumption:
    rows = np.zeros(len(table), bool)
    for prediction, counted in zip(predictions, own, strict=True):
        remarks = [rule.remark for rule, _ in prediction.filled if rule.target == key and not rule.needs]
        for flag in prediction.warnings:
            rows |= flag.rows & counted & (flag.note in remarks)
    return Assumption(key, value, tuple(table.index[rows]))


def _inside(ratios: Array) -> Mask:
    low, high = outlier_fences(ratios) if ratios.size else (0, 0)
    return (ratios >= low) & (ratios <= high)


def _sample(ratios: Array) -> Sample | None:
    unfiltered, filtered = ratio_statistics(ratios), ratio_statistics(ratios[_inside(ratios)])
    return Sample(unfiltered, filtered, outlier_fences(ratios)) if unfiltered and filtered else None


def _compare(
    prediction: Prediction,
    table: pd.DataFrame,
    origins: pd.DataFrame,
    tests: Tests,
    shared: Mask,
    filtered: bool,
) -> RankedModel:
    names, measured = table.index.to_numpy(dtype=object), tests.measured
    predicted = prediction.values[prediction.model.outputs[0]].to_numpy()
    reasons = [(flag.rows, flag.note) for flag in prediction.refusals]
    reasons.append((~(predicted > 0), note("no_strength", "The model gives no strength here.")))
    skipped, own = first_reasons(reasons, tests.usable, names)

    ratios = measured / np.where(own, predicted, np.nan)
    inside = own.copy()
    inside[own] = _inside(ratios[own])
    kept = inside if filtered else own
    outside = np.zeros(len(table), bool)
    for flag in prediction.warnings:
        outside |= flag.rows & (flag.note.code == "validity")
    columns = (names, measured, predicted, ratios, ~inside, shared, outside)
    agreement = _trend("", predicted[kept], measured[kept])
    return RankedModel(
        model=prediction.model.key,
        title=prediction.model.title,
        evidence=prediction.model.evidence.value,
        caveat=prediction.model.caveat,
        rank=None,
        options=prediction.options,
        own=_sample(ratios[own]),
        shared=_sample(ratios[own & shared]),
        error=ratio_statistics(ratios[kept]),
        fit=fit_distribution(ratios[kept]),
        r2=agreement.r**2 if agreement else None,
        trends=_trends(table[kept], prediction.inputs[kept], ratios[kept]),
        not_measured=tuple(
            DoubtfulInput(key, origin.value, int((rows & own).sum()))
            for key, origin, rows in inputs_not_measured(prediction, origins)
            if (rows & own).any()
        ),
        points=tuple(Point(*row) for row in zip(*(column[own].tolist() for column in columns), strict=True)),
        skipped=skipped,
        warnings=tuple(
            RowNote(flag.note, tuple(names[flag.rows & own]))
            for flag in prediction.warnings
            if (flag.rows & own).any()
        ),
    )


def trend_columns(table: pd.DataFrame, inputs: pd.DataFrame) -> dict[str, Array]:
    """The numeric quantities of the table, and a prediction's inputs as the model used them."""
    columns = {ALIASES.get(name, name): table[name] for name in table} | dict(inputs.items())
    return {
        key: pd.to_numeric(column, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
        for key, column in columns.items()
        if key in QUANTITIES and not QUANTITIES[key].is_text and key not in _NO_TREND
    }


def _trends(table: pd.DataFrame, inputs: pd.DataFrame, ratios: Array) -> tuple[Trend, ...]:
    """From the clearest trend."""
    found = (_trend(key, column, ratios) for key, column in trend_columns(table, inputs).items())
    return tuple(sorted((trend for trend in found if trend), key=lambda trend: trend.p))


def _trend(key: str, x: Array, y: Array) -> Trend | None:
    from scipy.stats import linregress

    x, y = x[np.isfinite(x)], y[np.isfinite(x)]
    if x.size < 3 or any(np.ptp(values) <= 1e-9 * np.abs(values).max() for values in (x, y)):
        return None
    line = linregress(x, y)
    return Trend(
        key, x.size, float(line.slope), float(line.intercept), float(line.rvalue), float(line.pvalue)
    )


def _in_order(results: Sequence[RankedModel]) -> tuple[RankedModel, ...]:
    scatter = {r.model: r.shared.unfiltered.cov for r in results if r.shared}
    ranked = sorted((cov, key) for key, cov in scatter.items() if cov is not None)
    places = {key: place for place, (_, key) in enumerate(ranked, 1)}
    placed = [replace(result, rank=places.get(result.model)) for result in results]
    return tuple(sorted(placed, key=lambda result: result.rank or len(placed) + 1))


def _notes(results: Sequence[RankedModel], shared: int, assumed: Sequence[Assumption]) -> Iterator[Note]:
    if idle := [result.model for result in results if not result.points]:
        yield note("no_predictions", "These models predict none of the tests: {keys}.", keys=listing(idle))
    if outside := [r.model for r in results if r.points and all(p.outside_validity for p in r.points)]:
        yield note(
            "all_outside",
            "Every test is outside the range of these models, so their figures say little: {keys}.",
            keys=listing(outside),
        )
    if shared < 2:
        yield note("nothing_shared", "The models share fewer than two tests, so they are not ranked.")
    elif shared < _FEW_TESTS:
        yield note("few_shared", "The models share only {n} tests, so their order is uncertain.", n=shared)
    if unused := [assumption.key for assumption in assumed if not assumption.specimens]:
        yield note("unused_fill", "No prediction needed the value assumed for {keys}.", keys=listing(unused))
    if any(item.note.code == "characteristic_as_mean" for result in results for item in result.warnings):
        yield note(
            "characteristic_used",
            "Some tests have a characteristic strength but no mean. It stands in, which raises their ratios.",
        )
    for result in results:
        if has_safety_factors(result.options):
            yield note("factored", "{key} includes safety factors: this is not its error.", key=result.model)
