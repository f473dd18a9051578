"""A test's curve as a response, with what its page lays over it."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from rest_framework import serializers

from api.responses.readings import RangeQuery
from labdata.records.curves.beam_curves import (
    ModelCurve,
    deflection_models,
    is_load_deflection,
    load_steps,
    model_curves,
)
from labdata.records.evaluation import curve_window, stored_curve
from labdata.records.models import Test
from labdata.studies.fields import NoteSerializer, Number


def _numbers(help_text: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.FloatField(), help_text=help_text)


class CurveQuery(RangeQuery):
    min = Number(required=False, help_text="Zoom: the lowest x. The nearest points outside come too.")
    max = Number(required=False, help_text="Zoom: the highest x.")
    model = serializers.ListField(
        child=serializers.CharField(), required=False, help_text="For a beam: keys of `deflection_*` models."
    )


class CurveMarkSerializer(serializers.Serializer[Any]):
    key = serializers.CharField(help_text="The result that was read at this point.")
    x = serializers.FloatField()
    y = serializers.FloatField()


class CurveShadeSerializer(serializers.Serializer[Any]):
    label = serializers.CharField(help_text="The mishap, in English. A warning gives its rows.")  # type: ignore[assignment]
    low = serializers.FloatField(help_text="Where it starts on x.")
    high = serializers.FloatField()
    x = _numbers("The readings that were left out of the curve.")
    y = _numbers("In the unit of `y_key`.")


class CurveLoadStepSerializer(serializers.Serializer[Any]):
    step = serializers.IntegerField()
    crack_map = serializers.IntegerField()
    load_kn = serializers.FloatField(allow_null=True)
    x = serializers.FloatField(
        allow_null=True, help_text="Where the curve first reaches the load, if it does."
    )


class CurveModelSerializer(serializers.Serializer[Any]):
    model = serializers.CharField()
    deflection_mm = _numbers("Empty where there is a `reason`.")
    load_kn = _numbers("The total load, up to the test's peak.")
    reason = NoteSerializer(allow_null=True, help_text="Why the model cannot run.")
    caveat = serializers.CharField()
    warnings = NoteSerializer(many=True)


class TestCurveSerializer(serializers.Serializer[Any]):
    x_key = serializers.CharField(help_text="The quantity of `x`, with its unit: `cmod_mm`.")
    y_key = serializers.CharField()
    x = _numbers("In the order of the record.")
    y = _numbers("In the unit of `y_key`.")
    marks = CurveMarkSerializer(many=True)
    shades = CurveShadeSerializer(many=True)
    load_steps = CurveLoadStepSerializer(many=True)
    models = CurveModelSerializer(many=True)


def curve_data(test: Test, asked: Mapping[str, Any]) -> dict[str, Any]:
    curve = stored_curve(test)
    if curve is None:
        raise serializers.ValidationError(_("This test has no curve."), code="no_curve")
    offered = {model.key: model for model in deflection_models()} if asked.get("model") else {}
    if offered and not is_load_deflection(test, curve):
        raise serializers.ValidationError({"model": _("Models need the load-deflection curve of a beam.")})
    if not offered.keys() >= set(asked.get("model", ())):
        problem = _("The deflection models are: {keys}.").format(keys=", ".join(offered))
        raise serializers.ValidationError({"model": problem})
    x, y = curve.x, curve.y
    if "min" in asked or "max" in asked:
        x, y = (v.tolist() for v in curve_window(test, asked.get("min", -np.inf), asked.get("max", np.inf)))
    models = model_curves(test, [offered[key] for key in dict.fromkeys(asked.get("model", ()))])
    return {
        **{"x_key": curve.x_key, "y_key": curve.y_key, "x": x, "y": y},
        "marks": [asdict(mark) for mark in curve.marks],
        "shades": [asdict(shade) for shade in curve.shades],
        "load_steps": [vars(step) | {"crack_map": step.crack_map.pk} for step in load_steps(test, curve)],
        "models": [_model(found) for found in models],
    }


def _model(found: ModelCurve) -> dict[str, Any]:
    return {
        "model": found.model.key,
        "deflection_mm": found.line.x if found.line else [],
        "load_kn": found.line.y if found.line else [],
        "reason": found.reason and found.reason.as_json(),
        "caveat": found.model.caveat,
        "warnings": [warning.as_json() for warning in found.warnings],
    }
