from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import (
    PolymorphicProxySerializer,
    extend_schema,
    extend_schema_field,
    inline_serializer,
)
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from api.serializers import CampaignField, WorkSerializer
from api.viewsets import VisibleViewSet
from labdata.exchange import services
from labdata.exchange.filters import ExportFilter
from labdata.exchange.models import Export
from labdata.exchange.registry import ExportKind, export_kind, export_kinds
from labdata.studies.fields import NoteSerializer, Strict


class NewExportSerializer(Strict):
    campaign = CampaignField()
    kind = serializers.CharField()
    parameters = serializers.DictField(default=dict)


class ExportSerializer(WorkSerializer):
    kind = serializers.ChoiceField(list(export_kinds()), read_only=True)
    warnings = serializers.SerializerMethodField()

    class Meta:
        model = Export
        fields = [*WorkSerializer.FIELDS, "kind", "parameters", "language", "file_name", "warnings"]

    @extend_schema_field(NoteSerializer(many=True))
    def get_warnings(self, export: Export) -> list[dict[str, Any]]:
        return [warning.as_json() for warning in export_kind(export.kind).warnings(export.site_url)]


def _request_of(kind: ExportKind) -> Any:
    fields: dict[str, Any] = {
        "campaign": CampaignField(),
        "kind": serializers.ChoiceField([kind.key], help_text=kind.summary),
    }
    if own := kind.parameters().fields.values():
        fields["parameters"] = kind.parameters(required=any(field.required for field in own))
    return inline_serializer(f"New{kind.key.title().replace('_', '')}Export", fields)


_REQUESTS = {key: _request_of(kind) for key, kind in export_kinds().items()}
_FILES = {(200, kind.content_type): OpenApiTypes.BINARY for kind in export_kinds().values()}


class Exports(mixins.ListModelMixin, mixins.RetrieveModelMixin, mixins.DestroyModelMixin, VisibleViewSet):
    """Reports, labels and other files. Ask for one, fetch it until its status is `done`, then get `file/`."""

    queryset = Export.objects.select_related("campaign", "job")
    serializer_class = ExportSerializer
    filterset_class = ExportFilter

    @extend_schema(
        request=PolymorphicProxySerializer("NewExport", _REQUESTS, "kind"), responses={202: ExportSerializer}
    )
    def create(self, request: Request) -> Response:
        """The file is written in the language of the request's `Accept-Language`."""
        asked = NewExportSerializer(data=request.data, context=self.get_serializer_context())
        asked.is_valid(raise_exception=True)
        site_url = services.site_url_of(request)
        export = services.start_export(request.user, **asked.validated_data, site_url=site_url)
        return Response(self.get_serializer(export).data, status.HTTP_202_ACCEPTED)

    def perform_destroy(self, instance: Export) -> None:
        services.delete_export(self.request.user, instance)

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        # The file has one type, whatever is asked for, and a refusal is JSON.
        return super().perform_content_negotiation(request, force or self.action == "file")

    @extend_schema(responses=_FILES)
    @action(detail=True)
    def file(self, request: Request, pk: str) -> HttpResponseBase:
        """The file, as an attachment. It is 404 until the status is `done`."""
        return services.export_response(self.get_object())


ROUTES = [("exports", Exports, "export")]
