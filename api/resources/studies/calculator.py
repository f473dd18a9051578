from collections.abc import Iterable, Mapping
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from analysis.beam_calculator import BeamCheck, plan_test, settings, tank_roof
from analysis.beam_calculator.inputs import allowed_range
from analysis.beam_calculator.planned_test import beam_keys, candidate_models
from analysis.models.prediction import is_text
from analysis.notes import plain
from analysis.quantities import QUANTITIES
from api.resources.studies.calculator_results import BeamStudySerializer, PlannedTestSerializer
from api.responses.calculations import Scalars
from api.serializers import Related
from labdata.records.models import Campaign, Mix, Specimen
from labdata.studies.beam_calculator import MixAnswer, study_beam
from labdata.studies.fields import Number, Strict
from labdata.studies.registry import as_json
from labdata.studies.specimen_inputs import planned_beam


def _help(label: str, unit: str) -> str:
    return plain(f"{label}, in {unit}." if unit else f"{label}.")


def _fields(keys: Iterable[str]) -> dict[str, Any]:
    """The calculator's inputs. Which are needed is checked once a preset has had its say."""
    fields: dict[str, Any] = {}
    for key in keys:
        option, default = settings.OPTIONS.get(key), settings.DEFAULTS.get(key)
        described = option or QUANTITIES[key]
        words = _help(described.label, described.unit)
        if default is not None:
            words += f" Default: {str(default).lower()}."
        shared: dict[str, Any] = {"required": False, "help_text": words}
        if option and option.choices:
            fields[key] = serializers.ChoiceField(list(option.choices), **shared)
        elif isinstance(default, bool):
            fields[key] = serializers.BooleanField(**shared)
        else:
            kind: Any = serializers.IntegerField if key == "stirrup_legs" else Number
            low, high = allowed_range(key)
            nullable = default is None and key not in settings.NEEDED
            fields[key] = kind(min_value=low, max_value=high, allow_null=nullable, **shared)
    return fields


class VariableLoadSerializer(Strict):
    def get_fields(self) -> dict[str, Any]:
        fields = _fields(settings.VARIABLE_LOAD)
        fields["load_kn_m"].required = True
        return fields


class BeamSerializer(Strict):
    """Needs a preset, or b_mm, h_mm, as_mm2, cover_mm, bar_diameter_mm, span_mm and permanent_kn_m."""

    preset = serializers.ChoiceField(
        list(settings.PRESETS),
        required=False,
        help_text="A published beam, rules and prices, for what is not given.",
    )
    mix = Related(
        queryset=Mix.objects.all(), required=False, help_text="A tested mix. Without one, give its values."
    )
    printed_mix = serializers.ChoiceField(
        list(tank_roof.MIXES), required=False, help_text="A mix as Montesdeoca López (2022) prints it."
    )
    fractile = serializers.ChoiceField(
        Campaign.Fractile.choices, required=False, help_text="Default: that of the mix's campaign."
    )
    variable = VariableLoadSerializer(many=True, required=False, max_length=10)  # type: ignore[call-arg]

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | _fields(settings.KEYS)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if "mix" in attrs and "printed_mix" in attrs:
            raise serializers.ValidationError({"printed_mix": [_("Give either a tested or a printed mix.")]})
        names_a_mix = attrs.keys() & {"mix", "printed_mix", *settings.CONCRETE, *settings.TYPED_MIX}
        if "preset" in attrs:
            attrs = {
                **settings.PRESETS[attrs["preset"]],
                **({} if names_a_mix else {"printed_mix": "3D-30"}),
                **attrs,
            }
        if lacking := [key for key in settings.NEEDED if key in settings.KEYS and key not in attrs]:
            required = self.error_messages["required"]
            raise serializers.ValidationError({key: [required] for key in lacking}, code="required")
        return attrs


class PlannedBeamSerializer(Strict):
    """Mean values."""

    def get_fields(self) -> dict[str, Any]:
        fields = {}
        for key in beam_keys():
            kind: Any = serializers.CharField if is_text(key) else Number
            words = _help(QUANTITIES[key].label, QUANTITIES[key].unit)
            fields[key] = kind(required=False, allow_null=True, help_text=words)
        return fields


class PlanSerializer(Strict):
    specimen = Related(
        queryset=Specimen.objects.all(), required=False, help_text="A beam to take the values from."
    )
    beam = PlannedBeamSerializer(required=False, help_text="Replaces the specimen's values. It needs `a_mm`.")
    machine_kn = Number(required=False, allow_null=True, help_text="The machine's capacity, in kN.")
    reserve = Number(required=False, help_text="On the highest expected load. Default: 1.25.")
    options = serializers.DictField(child=Scalars(), required=False, help_text="By model.")

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {
            f"{mode}_models": serializers.ListField(
                child=serializers.ChoiceField([model.key for model in candidate_models(mode)]),
                required=False,
                max_length=100,
                help_text="Default: those that suit the beam best.",
            )
            for mode in ("shear", "flexure")
        }


class Calculator(viewsets.ViewSet):
    """Calculates and stores nothing."""

    stores_nothing = True

    @extend_schema(request=BeamSerializer, responses=BeamStudySerializer)
    @action(detail=False, methods=["post"])
    def beam(self, request: Request) -> Response:
        """Checks a simply supported beam, and sets all mixes of the mix's campaign side by side."""
        asked = _validated(BeamSerializer, request)
        study = study_beam(
            asked,
            mix=asked.get("mix"),
            printed_mix=asked.get("printed_mix", ""),
            fractile=asked.get("fractile", ""),
        )
        beam = study.chosen.found.as_given
        answer = {
            "mix": study.chosen.mix.name,
            "passes": bool(beam and beam.passes),
            "beam": beam and _beam(beam),
            "fractile": study.fractile,
            "rules": study.rules,
            "notes": (*study.chosen.notes, *study.notes),
            "mixes": [_mix(answer) for answer in study.mixes],
            "source_tables": study.source_tables,
        }
        return Response(as_json(answer))

    @extend_schema(request=PlanSerializer, responses=PlannedTestSerializer)
    @action(detail=False, methods=["post"], url_path="planned-test")
    def planned_test(self, request: Request) -> Response:
        """Whether shear or flexure comes first under point loads, and whether the machine is enough."""
        asked = _validated(PlanSerializer, request)
        recorded = planned_beam(asked.pop("specimen")) if "specimen" in asked else None
        typed = asked.pop("beam", {})
        beam = (recorded.values if recorded else {}) | typed
        if beam.get("a_mm") is None:
            raise exceptions.ValidationError({"beam": {"a_mm": [_("The shear span is needed.")]}}, "required")
        origins = {key: how for key, how in recorded.origins.items() if key not in typed} if recorded else {}
        return Response(as_json(plan_test(beam=beam, a_mm=beam["a_mm"], **asked)) | {"origins": origins})


def _validated(kind: type[Strict], request: Request) -> dict[str, Any]:
    sent = kind(data=request.data, context={"request": request})
    sent.is_valid(raise_exception=True)
    return sent.validated_data


def _beam(beam: BeamCheck) -> Mapping[str, Any]:
    return vars(beam) | {
        "checks": [vars(check) | {"utilisation": check.utilisation} for check in beam.checks]
    }


def _mix(answer: MixAnswer) -> dict[str, Any]:
    mix, found = answer.mix, answer.found
    steel, span = found.least_steel, found.longest_span
    return {
        "name": mix.name,
        "id": mix.record and mix.record.pk,
        "values": {key: value for key, value in mix.values.items() if key != "name" and value is not None},
        "passes": found.as_given and found.as_given.passes,
        "crack_width_mm": found.crack_width_mm,
        "longest_span_mm": span and span.value,
        "span_ended_by": span and span.check,
        "bending_steel_mm2": found.bending_steel_mm2,
        "least_steel_mm2": steel and steel.value,
        "steel_set_by": steel and steel.check,
        "lightest": found.lightest,
        "cost": found.cost,
        "notes": answer.notes,
    }


ROUTES = [("calculator", Calculator, "calculator")]
