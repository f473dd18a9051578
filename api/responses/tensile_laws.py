"""The tensile law of a test or a mix, as JSON or as a solver's input."""

from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from rest_framework import serializers
from rest_framework.renderers import BaseRenderer, JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from api.conventions.formats import Csv, CsvQuery
from labdata.exchange.formats.tensile_law import law_file
from labdata.records.curves.laws import export_of_mix, export_of_test, law_of, laws_of
from labdata.records.models import Mix, Test
from labdata.studies.fields import NoteSerializer, Number
from labdata.studies.registry import as_json


class Abaqus(BaseRenderer):
    media_type = "text/x-abaqus"
    format = "abaqus"


class OpenSees(BaseRenderer):
    media_type = "text/x-python"
    format = "opensees"


class MixLawQuery(CsvQuery):
    element_mm = Number(
        required=False, help_text="In a file: strains for elements of this size, not openings."
    )
    modulus_mpa = Number(required=False, help_text="In a file: the concrete's E. The default is 30000.")


class LawQuery(MixLawQuery):
    ft_mpa = Number(required=False, help_text="A measured tensile strength, which is then not fitted.")
    hinge_mm = Number(required=False, help_text="The hinge's length. The default is half of `hsp_mm`.")


def _numbers(about: str, **options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.FloatField(), help_text=about, **options)


class LawPointsSerializer(serializers.Serializer[Any]):
    w_mm = _numbers("Crack openings. The last is where the evidence ends.")
    sigma_mpa = _numbers("The stress at each, straight in between. The first is f_t.")


class FittedLawSerializer(LawPointsSerializer):
    rms_pct = serializers.FloatField(help_text="The error of the curve given back, over the peak load.")
    hinge_mm = serializers.FloatField(help_text="f_t depends on it.")
    modulus_mpa = serializers.FloatField(help_text="Fitted; it takes up slack and is no material property.")
    gauge_zero_mm = serializers.FloatField()
    cmod_mm = _numbers("The curve that the law gives back.")
    load_kn = _numbers("The curve that the law gives back.")
    warnings = NoteSerializer(many=True)


class PrismLawSerializer(serializers.Serializer[Any]):
    test = serializers.IntegerField()
    specimen = serializers.CharField()
    law = FittedLawSerializer()


class LeftOutPrismSerializer(serializers.Serializer[Any]):
    test = serializers.IntegerField()
    specimen = serializers.CharField()
    reason = serializers.CharField()


class MeanLawSerializer(LawPointsSerializer):
    sd_mpa = _numbers("Null for one prism.", allow_null=True)
    counted = serializers.ListField(child=serializers.IntegerField(), help_text="Places in `prisms`, from 0.")


class ModelCodeLawSerializer(serializers.Serializer[Any]):
    ffts_mpa = serializers.FloatField()
    fftu_mpa = serializers.FloatField()
    wu_mm = serializers.FloatField()


class MixLawsSerializer(serializers.Serializer[Any]):
    prisms = PrismLawSerializer(many=True)
    left_out = LeftOutPrismSerializer(many=True, help_text="Tests with a curve that are not in the mean.")
    mean = MeanLawSerializer(allow_null=True)
    linear = ModelCodeLawSerializer(allow_null=True, help_text="fib Model Code 2010, from mean strengths.")
    rigid_plastic = ModelCodeLawSerializer(allow_null=True, help_text="Likewise.")


LAW_RENDERERS = [JSONRenderer, Csv, Abaqus, OpenSees]
_FILES = {(200, form.media_type): OpenApiTypes.STR for form in (Csv, Abaqus, OpenSees)}
LAW_RESPONSES = {(200, "application/json"): FittedLawSerializer, **_FILES}
MIX_LAW_RESPONSES = {(200, "application/json"): MixLawsSerializer, **_FILES}


def law_response(request: Request, test: Test) -> HttpResponseBase:
    asked, form = LawQuery(request).asked(), request.accepted_renderer.format
    law = law_of(test, ft_mpa=asked.get("ft_mpa"), hinge_mm=asked.get("hinge_mm"))
    if form == "json":
        return Response(as_json(law))
    export = export_of_test(
        test, law, element_mm=asked.get("element_mm"), modulus_mpa=asked.get("modulus_mpa")
    )
    return law_file(export, form, name=f"law-test-{test.pk}", excel=asked.get("excel", ""))


def mix_laws_response(request: Request, mix: Mix) -> HttpResponseBase:
    asked, form = MixLawQuery(request).asked(), request.accepted_renderer.format
    laws = laws_of(mix)
    if form != "json":
        export = export_of_mix(
            mix, laws, element_mm=asked.get("element_mm"), modulus_mpa=asked.get("modulus_mpa")
        )
        return law_file(export, form, name=f"law-mix-{mix.pk}", excel=asked.get("excel", ""))
    return Response(
        {
            "prisms": [_named(test) | {"law": as_json(law)} for test, law in laws.prisms],
            "left_out": [_named(test) | {"reason": reason} for test, reason in laws.left_out],
            **{key: as_json(getattr(laws, key)) for key in ("mean", "linear", "rigid_plastic")},
        }
    )


def _named(test: Test) -> dict[str, Any]:
    return {"test": test.pk, "specimen": test.specimen.code}
