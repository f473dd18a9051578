from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from analysis.stats import Estimate, LevelPrediction
from analysis.stats.regression.surfaces import (
    MOST_SUGGESTIONS,
    Profile,
    Suggestion,
    profiles,
    suggest_specimens,
)
from api.serializers import list_of
from api.viewsets import VisibleViewSet
from labdata.studies.dataclass_fields import NumberOrText, serializer_of
from labdata.studies.fields import Number, Strict
from labdata.studies.kinds import taguchi
from labdata.studies.kinds.regression import predict, predictor_of
from labdata.studies.models import Analysis
from labdata.studies.registry import as_json


class RegressionInputsSerializer(Strict):
    values = serializers.DictField(
        child=NumberOrText(), help_text="For each column in `result.predictor.inputs`, a value in its unit."
    )
    confidence = Number(
        required=False, min_value=0.5, help_text="Of the intervals; by default the analysis's own."
    )


class BoundsSerializer(Strict):
    count = serializers.IntegerField(min_value=1, max_value=MOST_SUGGESTIONS, default=4)
    bounds = serializers.DictField(
        child=serializers.ListField(child=NumberOrText()),
        default=dict,
        help_text="By column, its least and greatest value, or the levels allowed. Default: as tested.",
    )


class ChosenLevelsSerializer(Strict):
    levels = serializers.DictField(child=NumberOrText(), help_text="A tested level for each factor.")
    confirmation = serializers.ListField(
        child=Number(), default=list, max_length=200, help_text="Results of new specimens at these levels."
    )


class Predictor(VisibleViewSet):
    queryset = Analysis.objects.prefetch_related("sources")
    stores_nothing = True

    @extend_schema(request=RegressionInputsSerializer, responses=serializer_of(Estimate))
    @action(detail=True, methods=["post"])
    def predict(self, request: Request, pk: str) -> Response:
        """A regression's response for a new specimen, in its own unit. `notes` warn of extrapolation."""
        analysis = self.get_object()
        return Response(as_json(predict(analysis, **_valid(RegressionInputsSerializer, request))))

    @extend_schema(request=RegressionInputsSerializer, responses=list_of("Profiles", serializer_of(Profile)))
    @action(detail=True, methods=["post"])
    def profile(self, request: Request, pk: str) -> Response:
        """A regression's response along each of its inputs, with the others held at `values`."""
        analysis = self.get_object()
        asked = {"confidence": analysis.parameters.get("confidence")} | _valid(
            RegressionInputsSerializer, request
        )
        return Response({"results": as_json(profiles(predictor_of(analysis), **asked)), "next": None})

    @extend_schema(request=BoundsSerializer, responses=list_of("Suggestions", serializer_of(Suggestion)))
    @action(detail=True, methods=["post"])
    def suggest(self, request: Request, pk: str) -> Response:
        """The next specimens that would teach a regression most, within the bounds."""
        analysis, asked = self.get_object(), _valid(BoundsSerializer, request)
        found = suggest_specimens(
            predictor_of(analysis), confidence=analysis.parameters["confidence"], **asked
        )
        return Response({"results": as_json(found), "next": None})

    @extend_schema(request=ChosenLevelsSerializer, responses=serializer_of(LevelPrediction))
    @action(detail=True, methods=["post"], url_path="predict-levels")
    def predict_levels(self, request: Request, pk: str) -> Response:
        """A Taguchi analysis's response at any levels, and whether a confirmation run bears it out."""
        analysis = self.get_object()
        return Response(as_json(taguchi.predict_levels(analysis, **_valid(ChosenLevelsSerializer, request))))


def _valid(schema: type[Strict], request: Request) -> dict[str, Any]:
    asked = schema(data=request.data)
    asked.is_valid(raise_exception=True)
    return asked.validated_data


ROUTES = [("analyses", Predictor, "analysis-regression")]
