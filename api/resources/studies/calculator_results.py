"""The calculator's answers, for the OpenAPI schema."""

from dataclasses import fields
from typing import Any

from drf_spectacular.utils import inline_serializer
from rest_framework import serializers

from analysis.beam_calculator import Cost, tank_roof
from analysis.beam_calculator.planned_test import FIRST_FAILURE
from api.responses.calculations import Scalars, StepSerializer
from labdata.studies.fields import NoteSerializer


def _plain(kind: type, **arguments: Any) -> Any:
    """For a dataclass of texts and of numbers that are named with their units."""
    parts: dict[str, Any] = {
        field.name: serializers.CharField()
        if field.type is str
        else serializers.FloatField(allow_null=field.type is not float)
        for field in fields(kind)
    }
    return inline_serializer(f"Calculator{kind.__name__}", parts, **arguments)


def _load_range(what: str) -> serializers.ListField:
    return serializers.ListField(
        child=serializers.FloatField(), help_text=f"Lowest and highest {what}, in kN."
    )


class CheckSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    title = serializers.CharField()
    demand = serializers.FloatField(allow_null=True, help_text="In `unit`.")
    capacity = serializers.FloatField(allow_null=True, help_text="In `unit`.")
    unit = serializers.CharField()
    utilisation = serializers.FloatField(allow_null=True, help_text="Demand over capacity.")
    passes = serializers.BooleanField()
    steps = StepSerializer(many=True)
    notes = NoteSerializer(many=True)


class BeamCheckSerializer(serializers.Serializer[Any]):
    checks = CheckSerializer(many=True)
    steps = StepSerializer(many=True, help_text="Concrete and loads.")
    notes = NoteSerializer(many=True)
    cracked = serializers.BooleanField()


class ComparedMixSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    id = serializers.IntegerField(allow_null=True)
    values = Scalars(help_text="What the calculator took for the mix.")
    passes = serializers.BooleanField(allow_null=True, help_text="With the steel as given.")
    crack_width_mm = serializers.FloatField(
        allow_null=True, help_text="With the steel as given; 0 if uncracked."
    )
    longest_span_mm = serializers.FloatField(allow_null=True, help_text="With the steel as given.")
    span_ended_by = serializers.CharField(allow_null=True, help_text="The key of a check.")
    bending_steel_mm2 = serializers.FloatField(allow_null=True, help_text="For bending alone.")
    least_steel_mm2 = serializers.FloatField(
        allow_null=True, help_text="For bending, cracks and the minimum."
    )
    steel_set_by = serializers.CharField(allow_null=True, help_text="The key of a check.")
    lightest = Scalars(allow_null=True, help_text="The section with the least steel and the fewest stirrups.")
    cost = _plain(Cost, allow_null=True, help_text="Per m³ of the lightest section, in the prices' currency.")
    notes = NoteSerializer(many=True)


class SourceTablesSerializer(serializers.Serializer[Any]):
    bending = _plain(tank_roof.BendingRow, many=True)
    crack_width = _plain(tank_roof.CrackRow, many=True)
    cost = _plain(tank_roof.CostRow, many=True)
    notes = NoteSerializer(many=True, help_text="What is taken as printed, and where the source is off.")


class BeamStudySerializer(serializers.Serializer[Any]):
    mix = serializers.CharField()
    passes = serializers.BooleanField()
    beam = BeamCheckSerializer(allow_null=True, help_text="Null where the mix lacks a value; see `notes`.")
    fractile = serializers.CharField(allow_null=True, help_text="The distribution of tested fractiles.")
    rules = Scalars()
    notes = NoteSerializer(many=True)
    mixes = ComparedMixSerializer(many=True)
    source_tables = SourceTablesSerializer(allow_null=True, help_text="For the preset's own beam and rules.")


class ModelLoadSerializer(serializers.Serializer[Any]):
    model = serializers.CharField()
    title = serializers.CharField()
    mode = serializers.ChoiceField(["shear", "flexure"])
    load_kn = serializers.FloatField(allow_null=True, help_text="The total load at failure, in kN.")
    steps = StepSerializer(many=True)
    notes = NoteSerializer(many=True)


class PlannedTestSerializer(serializers.Serializer[Any]):
    first = serializers.ChoiceField(list(FIRST_FAILURE))
    loads = ModelLoadSerializer(many=True)
    shear_range_kn = _load_range("load of the shear models")
    flexure_range_kn = _load_range("load of the flexure models")
    failure_range_kn = _load_range("load at which the beam should fail")
    machine_needed_kn = serializers.FloatField(help_text="With the reserve, in kN.")
    machine_enough = serializers.BooleanField(allow_null=True)
    notes = NoteSerializer(many=True)
    origins = serializers.DictField(child=serializers.CharField(), help_text="Of the specimen's values.")
