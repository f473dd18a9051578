from typing import Any

from django.http import HttpResponseBase
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import exceptions, mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from api.openapi.analysis_shapes import of_any_kind
from api.responses.tables import TABLE_RENDERERS, TABLE_RESPONSES, TableQuery, table_response
from api.serializers import CampaignField, WorkSerializer, list_of
from api.viewsets import VisibleViewSet
from labdata.records.columns.naming import named_as_in
from labdata.studies import analyses
from labdata.studies.fields import Strict
from labdata.studies.filters import AnalysisFilter
from labdata.studies.models import Analysis
from labdata.studies.registry import as_json


class NewAnalysisSerializer(Strict):
    campaign = CampaignField()
    kind = serializers.CharField()
    title = serializers.CharField(max_length=200, default="", allow_blank=True)
    parameters = serializers.DictField(default=dict)


class ListedAnalysisSerializer(WorkSerializer):
    out_of_date = serializers.SerializerMethodField(help_text="The data that it read have changed since.")

    class Meta:
        model = Analysis
        fields = [
            *WorkSerializer.FIELDS,
            "kind",
            "title",
            "parameters",
            "out_of_date",
            "rerun_of",
            "software_version",
        ]

    def get_out_of_date(self, analysis: Analysis) -> bool:
        return bool(analyses.changes_since(analysis))


class AnalysisSerializer(ListedAnalysisSerializer):
    class Meta(ListedAnalysisSerializer.Meta):
        fields = [*ListedAnalysisSerializer.Meta.fields, "result"]


class DifferenceSerializer(serializers.Serializer[Any]):
    row = serializers.CharField()
    column = serializers.CharField(allow_null=True, help_text="Null where the whole row came or went.")
    before = serializers.JSONField(allow_null=True)
    after = serializers.JSONField(allow_null=True)


DifferencesSerializer = list_of("Differences", DifferenceSerializer)


_ANALYSIS = of_any_kind(AnalysisSerializer)


@extend_schema_view(
    list=extend_schema(responses=of_any_kind(ListedAnalysisSerializer, many=True)),
    retrieve=extend_schema(responses=_ANALYSIS),
)
class Analyses(mixins.ListModelMixin, mixins.RetrieveModelMixin, mixins.DestroyModelMixin, VisibleViewSet):
    """Stored analyses. Start one, then fetch it until its status is `done` or `failed`."""

    queryset = Analysis.objects.select_related("campaign", "job").prefetch_related("sources")
    filterset_class = AnalysisFilter

    def get_serializer_class(self) -> type[ListedAnalysisSerializer]:
        return ListedAnalysisSerializer if self.action == "list" else AnalysisSerializer

    @extend_schema(request=of_any_kind(NewAnalysisSerializer), responses={202: _ANALYSIS})
    def create(self, request: Request) -> Response:
        asked = NewAnalysisSerializer(data=request.data, context=self.get_serializer_context())
        asked.is_valid(raise_exception=True)
        return self._accepted(analyses.start_analysis(request.user, **asked.validated_data))

    def perform_destroy(self, instance: Analysis) -> None:
        analyses.delete_analysis(self.request.user, instance)

    @extend_schema(request=None, responses={202: _ANALYSIS})
    @action(detail=True, methods=["post"])
    def rerun(self, request: Request, pk: str) -> Response:
        """The same analysis on today's data, as a new one. The old result stays."""
        return self._accepted(analyses.rerun(request.user, self.get_object()))

    @extend_schema(request=None, responses=_ANALYSIS)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        """It ends as `failed`, with the error code `cancelled`."""
        analysis = self.get_object()
        analyses.cancel_analysis(request.user, analysis)
        return Response(self.get_serializer(analysis).data)

    @extend_schema(responses=DifferencesSerializer)
    @action(detail=True)
    def changes(self, request: Request, pk: str) -> Response:
        """How today's data differ from the table that it read."""
        return Response({"results": as_json(analyses.changes_since(self.get_object())), "next": None})

    @extend_schema(parameters=[TableQuery], responses=TABLE_RESPONSES)
    @action(detail=True, renderer_classes=TABLE_RENDERERS)
    def table(self, request: Request, pk: str) -> HttpResponseBase:
        """The table that it read."""
        analysis = self.get_object()
        if not analysis.table_file:
            raise exceptions.NotFound(_("The analysis has no result."))
        with named_as_in(analysis.sources.all()):
            return table_response(request, analyses.table_read_by(analysis), name=f"analysis-{pk}")

    def _accepted(self, analysis: Analysis) -> Response:
        return Response(self.get_serializer(analysis).data, status.HTTP_202_ACCEPTED)


ROUTES = [("analyses", Analyses, "analysis")]
