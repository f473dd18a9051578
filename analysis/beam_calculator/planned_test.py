"""Before a beam is cast: will it fail in shear or in flexure, and is the machine strong enough?"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from analysis.beam_calculator.inputs import check_number
from analysis.beam_calculator.results import CheckStep, first_row
from analysis.models import Evidence, Model, Prediction, all_models, get_model, predict
from analysis.models.input_keys import form_keys
from analysis.notes import N_, InputError, Note, note, phrase

FIRST_FAILURE = {
    "shear": N_("Shear comes first"),
    "flexure": N_("Flexure comes first"),
    "either": N_("The models disagree: either may come first"),
}
_OUTPUTS = {"shear": "v_kn", "flexure": "m_knm"}
_DEEP_A_D = 2.5
_RESIDUAL_KEYS = ("fr1_mpa", "fr3_mpa", "fr4_mpa", "fftu_mpa", "fcfl_l2_mpa")
_SHEAR_SPAN_KEYS = ("a_mm", "a_d", "a_over_d")


@dataclass(frozen=True)
class ModelLoad:
    """One model's total load at failure. Where it has none, `notes` begin with the reason."""

    model: str
    title: str
    mode: str
    load_kn: float | None
    steps: tuple[CheckStep, ...]
    notes: tuple[Note, ...]


@dataclass(frozen=True)
class PlannedTest:
    """`first` is a key of FIRST_FAILURE. Ranges are the lowest and highest total load of the models."""

    first: str
    loads: tuple[ModelLoad, ...]
    shear_range_kn: tuple[float, float]
    flexure_range_kn: tuple[float, float]
    failure_range_kn: tuple[float, float]
    machine_needed_kn: float
    machine_enough: bool | None
    notes: tuple[Note, ...]


def plan_test(
    *,
    beam: Mapping[str, Any],
    a_mm: float,
    shear_models: Sequence[str] | None = None,
    flexure_models: Sequence[str] | None = None,
    machine_kn: float | None = None,
    reserve: float = 1.25,
    options: Mapping[str, Mapping[str, Any]] | None = None,
) -> PlannedTest:
    """For a symmetric three- or four-point test, so P = 2 V = 2 M/a, without the beam's own weight.

    `beam` holds mean values by quantity key; `a_mm` replaces any shear span in it. `options` is by model.
    Without a list of models, those that suit the beam best are taken.
    The machine needs `reserve` times the highest load at which the beam is expected to fail.
    """
    check_number("a_mm", a_mm)
    check_number("reserve", reserve)
    if machine_kn is not None:
        check_number("machine_kn", machine_kn)
    if beam.get("setup") == "uniform":
        raise InputError("uniform_load", "A planned test needs point loads.", field="setup")
    row = _row(beam, a_mm)
    if shear_models is None:
        shear_models = _suitable_models("shear", row)
    if flexure_models is None:
        flexure_models = _suitable_models("flexure", row)
    chosen = [(key, "shear") for key in shear_models] + [(key, "flexure") for key in flexure_models]
    for key in (options or {}).keys() - {key for key, _ in chosen}:
        raise InputError(
            "unused_options", "The model {key} is not among those chosen.", field="options", key=key
        )
    loads = tuple(_model_load(key, mode, row, (options or {}).get(key)) for key, mode in chosen)
    shear, flexure = _load_range(loads, "shear"), _load_range(loads, "flexure")
    failure = (min(shear[0], flexure[0]), min(shear[1], flexure[1]))
    needed = reserve * failure[1]
    notes = [
        note("model_left_out", "{title} gives no result and is left out.", title=phrase(load.title))
        for load in loads
        if load.load_kn is None
    ]
    if any(remark.code == "bars_elastic" for load in loads for remark in load.notes):
        notes.append(
            note("bars_elastic", "The bars do not yield: a model that supposes so overrates the beam.")
        )
    if machine_kn is not None and needed <= machine_kn < flexure[1]:
        notes.append(
            note(
                "relies_on_shear", "The machine is enough only if the beam does fail in shear, as predicted."
            )
        )
    return PlannedTest(
        first="shear" if shear[1] < flexure[0] else "flexure" if flexure[1] < shear[0] else "either",
        loads=loads,
        shear_range_kn=shear,
        flexure_range_kn=flexure,
        failure_range_kn=failure,
        machine_needed_kn=needed,
        machine_enough=None if machine_kn is None else bool(machine_kn >= needed),
        notes=tuple(notes),
    )


def candidate_models(mode: str) -> list[Model]:
    """The models that can serve for "shear" or for "flexure"."""
    return [model for model in all_models() if model.outputs[0] == _OUTPUTS[mode]]


def beam_keys() -> list[str]:
    """What any of those models may read, without the ratios that follow from the rest."""
    keys = (key for mode in _OUTPUTS for model in candidate_models(mode) for key in form_keys(model))
    return [key for key in dict.fromkeys(keys) if key not in ("a_d", "rho_l")]


def _row(beam: Mapping[str, Any], a_mm: float) -> dict[str, list[Any]]:
    return {key: [value] for key, value in beam.items() if key not in _SHEAR_SPAN_KEYS} | {"a_mm": [a_mm]}


def _suitable_models(mode: str, row: Mapping[str, Any]) -> list[str]:
    """Of the models with a result, the best group: for this shear span, then counting the fibres, then
    confirmed. A model that misses arch action or fibres underrates the load that the machine must reach.
    """
    results = [predict(model, row) for model in candidate_models(mode)]
    results = [r for r in results if not any(remark.code == "bars_ignored" for remark in r.warnings_of(0))]
    usable = [result for result in results if result.computed[0]]
    if not usable:
        closest = min(results, key=lambda result: (_is_out_of_scope(result), len(result.reasons(0))))
        raise InputError(
            "no_result",
            "{title} gives no result for this beam. {reason}",
            title=phrase(closest.model.title),
            reason=closest.reasons(0)[0],
        )
    a_d = next((result.columns["a_d"][0] for result in usable if "a_d" in result.columns), math.nan)
    has_fibres = any((row.get(key, [0])[0] or 0) > 0 for key in ("vf_pct", *_RESIDUAL_KEYS))

    def rank(model: Model) -> tuple[bool, bool, bool]:
        low, high = model.validity.get("a_d", (None, None))
        in_range = (low or 0) <= a_d <= (high or math.inf) and (
            model.family != "deep_beam" or a_d < _DEEP_A_D
        )
        counts_fibres = not set(model.inputs).isdisjoint(("lf_df", *_RESIDUAL_KEYS))
        return (
            in_range or mode == "flexure",
            counts_fibres or not has_fibres,
            model.evidence is not Evidence.UNCONFIRMED,
        )

    best = max(rank(result.model) for result in usable)
    return [result.model.key for result in usable if rank(result.model) == best]


def _is_out_of_scope(result: Prediction) -> bool:
    return not any(reason.code.endswith("_input") for reason in result.reasons(0))


def _model_load(key: str, mode: str, row: Mapping[str, Any], options: Mapping[str, Any] | None) -> ModelLoad:
    model, output = get_model(key), _OUTPUTS[mode]
    if model.outputs[0] != output:
        raise InputError(
            "wrong_model",
            "The model {key} does not predict {output}.",
            field=f"{mode}_models",
            key=key,
            output=output,
        )
    result = predict(model, row, options)
    caveats = model.cautions
    if reasons := result.reasons(0):
        return ModelLoad(key, model.title, mode, None, (), (*reasons, *caveats))
    strength = float(result.values[output].iloc[0])
    load, formula = (2 * strength, "2 V") if mode == "shear" else (2000 * strength / row["a_mm"][0], "2 M/a")
    steps = (*first_row(result.steps), CheckStep("P", formula, load, "kN", N_("Total load at failure")))
    return ModelLoad(key, model.title, mode, load, steps, (*caveats, *result.warnings_of(0)))


def _load_range(loads: Sequence[ModelLoad], mode: str) -> tuple[float, float]:
    chosen = [load for load in loads if load.mode == mode]
    found = [load.load_kn for load in chosen if load.load_kn is not None]
    field = f"{mode}_models"
    if not chosen:
        raise InputError("no_model", "Choose at least one shear and one flexure model.", field=field)
    if not found:
        raise InputError(
            "no_result",
            "{title} gives no result for this beam. {reason}",
            field=field,
            title=phrase(chosen[0].title),
            reason=chosen[0].notes[0],
        )
    return min(found), max(found)
