from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from analysis.stats import Estimate
from api.viewsets import VisibleViewSet
from labdata.studies.dataclass_fields import NumberOrText, serializer_of
from labdata.studies.fields import Number, Strict
from labdata.studies.kinds.regression import predict
from labdata.studies.models import Analysis
from labdata.studies.registry import as_json


class RegressionInputsSerializer(Strict):
    values = serializers.DictField(
        child=NumberOrText(), help_text="For each column in `result.predictor.inputs`, a value in its unit."
    )
    confidence = Number(
        required=False, min_value=0.5, help_text="Of the intervals; by default the analysis's own."
    )


class Predictor(VisibleViewSet):
    queryset = Analysis.objects.prefetch_related("sources")
    stores_nothing = True

    @extend_schema(request=RegressionInputsSerializer, responses=serializer_of(Estimate))
    @action(detail=True, methods=["post"])
    def predict(self, request: Request, pk: str) -> Response:
        """A regression's response for a new specimen, in its own unit. `notes` warn of extrapolation."""
        analysis = self.get_object()
        asked = RegressionInputsSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        return Response(as_json(predict(analysis, **asked.validated_data)))


ROUTES = [("analyses", Predictor, "analysis-regression")]
