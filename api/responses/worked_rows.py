"""One row of a stored analysis, worked line by line."""

from collections.abc import Iterable
from typing import Any

from rest_framework import serializers

from analysis.models import Prediction
from analysis.notes import Note, plain
from analysis.quantities import QUANTITIES, Origin
from labdata.display.text import is_blank
from labdata.presentation.models.calculations import caveats_of
from labdata.records.table.frame import Row
from labdata.studies.fields import NoteSerializer, Number
from labdata.studies.registry import as_json


class WorkedInputSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    value = serializers.JSONField(allow_null=True)
    unit = serializers.CharField(allow_blank=True)
    origin = serializers.ChoiceField(
        [origin.value for origin in Origin],
        allow_null=True,
        help_text="Null if blank, or implied by other inputs.",
    )


class WorkedStepSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    symbol = serializers.CharField()
    formula = serializers.CharField(allow_blank=True)
    value = Number()
    unit = serializers.CharField(allow_blank=True)


class WorkedRowSerializer(serializers.Serializer[Any]):
    row = serializers.CharField()
    model = serializers.CharField()
    options = serializers.DictField()
    inputs = WorkedInputSerializer(many=True)
    steps = WorkedStepSerializer(many=True)
    predicted = serializers.DictField(child=Number(allow_null=True), help_text="By quantity key.")
    measured = serializers.DictField(child=Number(allow_null=True), help_text="By quantity key.")
    reason = NoteSerializer(allow_null=True, help_text="Why the model gives no result.")
    warnings = NoteSerializer(many=True)
    caveats = serializers.ListField(child=serializers.CharField())


def worked_row(
    name: str, row: Row, prediction: Prediction, measured: Iterable[str], notes: Iterable[Note] = ()
) -> Any:
    inputs = [
        {
            "key": key,
            "value": value,
            "unit": QUANTITIES[key].unit,
            "origin": prediction.origin(key, 0) or row.origins.get(key),
        }
        for key, value in zip(prediction.inputs.columns, prediction.inputs.iloc[0], strict=True)
    ]
    steps = [
        {
            "name": s.label,
            "symbol": plain(s.symbol),
            "formula": plain(s.formula),
            "value": s.values[0],
            "unit": s.unit,
        }
        for s in prediction.steps
        if not is_blank(s.values[0])
    ]
    body = {
        "row": name,
        "model": prediction.model.key,
        "options": prediction.options,
        "inputs": inputs,
        "steps": steps,
        "predicted": prediction.values.iloc[0].to_dict(),
        "measured": {key: row.values.get(key) for key in measured},
        "reason": prediction.reason(0),
        "warnings": [*notes, *prediction.warnings_of(0)],
        "caveats": caveats_of(prediction.model),
    }
    return as_json(body)
