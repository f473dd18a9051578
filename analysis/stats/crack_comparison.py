"""Crack models against measured cracks, like with like. See docs/methods/crack-models.md."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from statistics import fmean
from typing import Any

import pandas as pd

from analysis.models import Model, Prediction, all_models, predict
from analysis.models.cracking.options import CHARACTERISTIC_OVER_MEAN, CONVENTION, OPTIONS, WIDTH_AT
from analysis.notes import InputError, Note, note, phrase
from analysis.options import clean_options
from analysis.stats._order import programmes_of
from analysis.stats.own_models import OwnModel, judged_fairly, own_model_notes
from analysis.stats.ratios import ratio_statistics

MEASURES = ("s_rm_mm", "w_m_mm", "s_max_mm", "w_k_mm")


@dataclass(frozen=True)
class Compared:
    """One model on one row of the table. `ratios` are measured over predicted, by quantity key."""

    row: str
    step: int | None
    model: str
    predicted: Mapping[str, float]
    measured: Mapping[str, float]
    ratios: Mapping[str, float]
    fr1_over_rho_mpa: float | None
    warnings: tuple[Note, ...]


@dataclass(frozen=True)
class Skipped:
    row: str
    model: str
    reason: Note


@dataclass(frozen=True)
class Score:
    """`rank` follows `log_error`, the root mean square of ln(ratio), which bias and scatter both raise."""

    model: str
    rank: int
    n: int
    mean: float
    cov: float | None
    unsafe_share: float
    log_error: float


@dataclass(frozen=True)
class CrackRanking:
    """Without a `step`, all steps together. `shared` is filled where the models rest on different rows."""

    quantity: str
    step: int | None
    same_rows: bool
    scores: tuple[Score, ...]
    shared: tuple[Score, ...]


@dataclass(frozen=True)
class WidthScatter:
    """The measured β = w_k/w_m by row, and how many rows lie above the codes' value."""

    values: Mapping[str, float]
    mean: float
    code: float
    above_code: int


@dataclass(frozen=True)
class CrackComparison:
    """`options` are those that each model ran with."""

    options: Mapping[str, Mapping[str, Any]]
    rows: tuple[Compared, ...]
    skipped: tuple[Skipped, ...]
    rankings: tuple[CrackRanking, ...]
    beta: WidthScatter | None
    conventions: tuple[Note, ...]
    notes: tuple[Note, ...]
    own_models: tuple[OwnModel, ...] = ()


def compare_crack_models(
    table: pd.DataFrame,
    *,
    models: Sequence[str] = ("mc2010",),
    options: Mapping[str, Any] | None = None,
    progress: Callable[[float], None] | None = None,
    own_models: Sequence[OwnModel] = (),
) -> CrackComparison:
    """`table` has a named row per beam and load step: the models' inputs, `step`, and what was measured.

    Each model takes the `options` that it knows. All give their widths at one place, bar level by default.
    `own_models` define those of `models` that are in no registry.
    """
    chosen = crack_models(models, own_models)
    settings = clean_options(OPTIONS, options or {})
    if not table.index.is_unique:
        raise InputError("repeated_rows", "Each row of the table needs a name of its own.")
    observed = table.reindex(columns=[*MEASURES, "beta_w", "step"]).to_dict("records")
    found = {str(name): _given(values) for name, values in zip(table.index, observed, strict=True)}
    used = {model.key: {option.key: settings[option.key] for option in model.options} for model in chosen}
    outcomes: list[Compared | Skipped] = []
    fitted = {own.key: _judged(own, table) for own in own_models if own.key in used}
    for done, model in enumerate(chosen, 1):
        prediction = fitted[model.key][1] if model.key in fitted else predict(model, table, used[model.key])
        outcomes += _compare(prediction, found)
        if progress:
            progress(done / len(chosen))
    rows = [outcome for outcome in outcomes if isinstance(outcome, Compared)]
    own = tuple(defined for defined, _prediction in fitted.values())
    return CrackComparison(
        options=used,
        rows=tuple(rows),
        skipped=tuple(outcome for outcome in outcomes if isinstance(outcome, Skipped)),
        rankings=tuple(_rankings(rows)),
        beta=_width_scatter(found),
        conventions=tuple(_conventions(settings)),
        notes=(*_unused_options(chosen, settings), *_without_ratio(rows), *own_model_notes(own)),
        own_models=own,
    )


def _judged(own: OwnModel, table: pd.DataFrame) -> tuple[OwnModel, Prediction]:
    """The load steps of one beam are left out together."""
    measured = table.reindex(columns=[own.output])[own.output].to_numpy(dtype=float)
    beams = list(table.get("specimen", table.index))
    run = partial(predict, table=table)
    return judged_fairly(
        own, run, measured=measured, usable=measured > 0, programmes=programmes_of(table), beams=beams
    )


def crack_models(keys: Sequence[str], own_models: Sequence[OwnModel] = ()) -> list[Model]:
    known = {model.key: model for model in all_models("cracking")}
    known |= {own.key: own.model() for own in own_models if own.output in MEASURES}
    if not keys or not known.keys() >= set(keys):
        raise InputError(
            "unknown_crack_model",
            "Choose one or more of the crack models: {known}.",
            field="models",
            known=", ".join(known),
        )
    return [known[key] for key in dict.fromkeys(keys)]


def _given(values: Mapping[Any, Any]) -> dict[str, float]:
    return {key: float(value) for key, value in values.items() if pd.notna(value)}


def _compare(prediction: Prediction, found: Mapping[str, dict[str, float]]) -> Iterator[Compared | Skipped]:
    model = prediction.model.key
    outputs, strengths = prediction.values.to_dict("records"), prediction.inputs.get("fr1_mpa")
    for place, (name, observed) in enumerate(found.items()):
        measured = {key: observed[key] for key in MEASURES if key in observed}
        unmeasured = None if measured else note("not_measured", "No crack spacing or width was measured.")
        if reason := unmeasured or prediction.reason(place):
            yield Skipped(name, model, reason)
            continue
        predicted = _given(outputs[place])
        fr1 = math.nan if strengths is None else float(strengths.iloc[place])
        yield Compared(
            row=name,
            step=int(observed["step"]) if "step" in observed else None,
            model=model,
            predicted=predicted,
            measured=measured,
            ratios={k: v / predicted[k] for k, v in measured.items() if v > 0 and predicted.get(k, 0) > 0},
            fr1_over_rho_mpa=None
            if math.isnan(fr1) or "rho_s_ef" not in predicted
            else fr1 / predicted["rho_s_ef"],
            warnings=tuple(prediction.warnings_of(place)),
        )


def _rankings(rows: Sequence[Compared]) -> Iterator[CrackRanking]:
    steps = sorted({row.step for row in rows if row.step is not None})
    for step in (None, *steps):
        for quantity in MEASURES:
            ratios: dict[str, dict[str, float]] = {}
            for row in rows:
                if quantity in row.ratios and step in (None, row.step):
                    ratios.setdefault(row.model, {})[row.row] = row.ratios[quantity]
            if ratios:
                common = sorted(set.intersection(*map(set, ratios.values())))
                same = all(len(own) == len(common) for own in ratios.values())
                shared = {} if same else {key: [own[name] for name in common] for key, own in ratios.items()}
                scores = _scores({key: list(own.values()) for key, own in ratios.items()})
                yield CrackRanking(quantity, step, same, scores, _scores(shared))


def _scores(ratios: Mapping[str, Sequence[float]]) -> tuple[Score, ...]:
    errors = {key: math.sqrt(fmean(math.log(r) ** 2 for r in own)) for key, own in ratios.items() if own}
    scores = []
    for key in sorted(errors, key=errors.__getitem__):
        found = ratio_statistics(ratios[key], unsafe="above")
        assert found is not None
        # Models that give the same values, as some do without fibres, share a place.
        rank = 1 + sum(other < errors[key] - 1e-9 for other in errors.values())
        scores.append(Score(key, rank, found.n, found.mean, found.cov, found.unsafe_share, errors[key]))
    return tuple(scores)


def _width_scatter(found: Mapping[str, dict[str, float]]) -> WidthScatter | None:
    values = {}
    for name, row in found.items():
        beta = row["w_k_mm"] / row["w_m_mm"] if row.get("w_k_mm") and row.get("w_m_mm") else row.get("beta_w")
        if beta:
            values[name] = beta
    if not values:
        return None
    above = sum(beta > CHARACTERISTIC_OVER_MEAN + 1e-9 for beta in values.values())
    return WidthScatter(values, fmean(values.values()), CHARACTERISTIC_OVER_MEAN, above)


def _conventions(settings: Mapping[str, Any]) -> Iterator[Note]:
    if settings[CONVENTION.key] == "code":
        yield note(
            "convention",
            "As in the code: the cover is that of the main bars, f_{{ctm}} and the effective tension depth "
            "follow the code's formulas, and the bar stress is that of the cracked section at the survey's "
            "moment.",
        )
    else:
        yield note(
            "convention",
            "As in Montesdeoca López (2022): the cover is that of the stirrup, f_{{ctm}} = 0.3 "
            "f_{{c}}^(2/3), the effective tension depth is 2.5 (h − d), and the bar stress is E_{{s}} times "
            "the measured strain, or 1.25 ‰ where none was measured.",
        )
    if settings[WIDTH_AT.key] == "bars":
        yield note("width_at", "Widths are predicted at bar level, and taken to be measured there.")
    else:
        yield note("width_at", "Widths are predicted at the tension face, and taken to be measured there.")
    yield note(
        "like_with_like",
        "Mean is compared with mean and characteristic with characteristic. In a crack map, w_{{k}} is "
        "w_{{m}} plus 1.645 standard deviations and s_{{r,max}} is the largest spacing. A model defines the "
        "mean or the characteristic value; the other follows from the factor 1.7.",
    )


def _unused_options(models: Sequence[Model], settings: Mapping[str, Any]) -> Iterator[Note]:
    for option in OPTIONS:
        if settings[option.key] != option.default:
            for model in models:
                # Without a default, a setting is one model's own: no one expects it of the others.
                expected = option.default is not None or len(models) == 1
                if expected and all(own.key != option.key for own in model.options):
                    yield note(
                        "option_unused",
                        "{model} has no setting “{option}” and was run without it.",
                        model=phrase(model.title),
                        option=phrase(option.label),
                    )


def _without_ratio(rows: Sequence[Compared]) -> Iterator[Note]:
    names = {r.row: None for r in rows if (r.measured.keys() & r.predicted.keys()) - r.ratios.keys()}
    if names:
        yield note(
            "zero_value",
            "A measured or predicted value of zero gives no ratio, and is not in the statistics: {rows}.",
            rows=", ".join(names),
        )
