"""What can be laid over a beam's load-deflection curve: its crack surveys, and deflection models."""

from dataclasses import dataclass

import numpy as np

from analysis.models.drawings import Line, drawing, has_drawing
from analysis.models.prediction import predict
from analysis.models.registry import Model, all_models
from analysis.notes import InputError, Note, note
from analysis.standards.beam import load_effects
from labdata.records.evaluation import Curve
from labdata.records.models import CrackMap, Test
from labdata.records.table import specimen_values

_DEFLECTIONS = ("deflection_mm", "net_deflection_mm")


@dataclass(frozen=True)
class LoadStep:
    """`x` is where the curve first reaches the step's load; None if it never does, or there is no load."""

    step: int
    crack_map: CrackMap
    load_kn: float | None
    x: float | None


@dataclass(frozen=True)
class ModelCurve:
    """Deflection in mm against total load in kN up to the test's peak, or else the `reason` for none."""

    model: Model
    line: Line | None = None
    reason: Note | None = None
    warnings: tuple[Note, ...] = ()


def load_steps(test: Test, curve: Curve) -> list[LoadStep]:
    """One for each step; of its faces, the first that gives a load."""
    if test.kind != "beam":
        return []
    steps: dict[int, LoadStep] = {}
    for crack_map in test.specimen.crack_maps.order_by("step", "id"):
        if crack_map.step not in steps or steps[crack_map.step].load_kn is None:
            load = _load_of(crack_map, test)
            x = None if load is None else _first_reaching(curve, load)
            steps[crack_map.step] = LoadStep(crack_map.step, crack_map, load, x)
    return list(steps.values())


def _first_reaching(curve: Curve, load: float) -> float | None:
    """Between neighbouring points, so that after a hold or an unloading the mark stays on the curve."""
    after = next((row for row, y in enumerate(curve.y) if y >= load), None)
    if after is None:
        return None
    near = slice(max(after - 1, 0), after + 1)
    return float(np.interp(load, curve.y[near], curve.x[near]))


def _load_of(crack_map: CrackMap, test: Test) -> float | None:
    if crack_map.load_kn is not None or crack_map.moment_knm is None:
        return crack_map.load_kn
    try:
        per_kn = load_effects(**{key: test.inputs.get(key) for key in ("setup", "span_mm", "a_mm")})
    except InputError:
        return None
    return crack_map.moment_knm / per_kn.moment_knm


def deflection_models() -> list[Model]:
    return [model for model in all_models() if model.key.startswith("deflection_") and has_drawing(model.key)]


def is_load_deflection(test: Test, curve: Curve | None) -> bool:
    return test.kind == "beam" and curve is not None and curve.x_key in _DEFLECTIONS


def model_curves(test: Test, models: list[Model]) -> list[ModelCurve]:
    """With the set-up that the test was evaluated with, and the beam's section and materials."""
    if not models:
        return []
    peak = test.results.get("p_test_kn")
    if test.kind != "beam" or not peak:
        reason = note("no_peak_load", "A deflection model needs a beam test with a peak load.")
        return [ModelCurve(model, reason=reason) for model in models]
    known = specimen_values(test.specimen) | test.inputs | {"load_kn": peak, "sustained_load_kn": None}
    beam = {key: value for key, value in known.items() if value is not None}
    curves = []
    for model in models:
        prediction = predict(model, beam)
        drawn = drawing(prediction, 0)
        line = drawn.lines[0] if drawn else None
        curves.append(ModelCurve(model, line, prediction.reason(0), tuple(prediction.warnings_of(0))))
    return curves
