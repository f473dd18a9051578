from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from api.serializers import WorkSerializer
from api.viewsets import VisibleViewSet
from labdata.exchange.archive.importing import archive_response, start_import
from labdata.exchange.archive.layout import MEDIA_TYPE
from labdata.exchange.models import ArchiveImport
from labdata.studies.fields import NoteSerializer, Strict


class NewArchiveImportSerializer(Strict):
    file = serializers.FileField(help_text="An .eln file that labdata exported.")
    slug = serializers.SlugField(
        max_length=80,
        default="",
        allow_blank=True,
        help_text="Of the new campaign. Blank: the archive's own, with a number added if that is taken.",
    )


class ArchiveImportSerializer(WorkSerializer):
    campaign: Any = serializers.SlugRelatedField(
        "slug", read_only=True, allow_null=True, help_text="The campaign that it made. Null until it is done."
    )
    notes = NoteSerializer(many=True, read_only=True, help_text="What was renamed, and what differs.")

    class Meta:
        model = ArchiveImport
        fields = [*WorkSerializer.FIELDS, "file_name", "notes"]


class ArchiveImports(mixins.ListModelMixin, mixins.RetrieveModelMixin, VisibleViewSet):
    """Archives that become campaigns. Send one, then fetch it until its status is `done` or `failed`."""

    queryset = ArchiveImport.objects.select_related("campaign", "job")
    serializer_class = ArchiveImportSerializer
    parser_classes = [MultiPartParser]

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        return super().perform_content_negotiation(request, force or self.action == "file")

    @extend_schema(request=NewArchiveImportSerializer, responses={202: ArchiveImportSerializer})
    def create(self, request: Request) -> Response:
        """The campaign is new and private, and the sender manages it. A failed import leaves nothing."""
        asked = NewArchiveImportSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        started = start_import(request.user, asked.validated_data["file"], slug=asked.validated_data["slug"])
        return Response(self.get_serializer(started).data, status.HTTP_202_ACCEPTED)

    @extend_schema(responses={(200, MEDIA_TYPE): OpenApiTypes.BINARY})
    @action(detail=True)
    def file(self, request: Request, pk: str) -> HttpResponseBase:
        """The archive as it came, for a manager of its campaign."""
        return archive_response(request.user, self.get_object())


ROUTES = [("archive-imports", ArchiveImports, "archiveimport")]
