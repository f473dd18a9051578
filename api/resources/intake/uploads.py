from collections.abc import Mapping
from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, status
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from api.conventions.formats import AsStored
from api.conventions.parsers import Json
from api.resources.intake import upload_serializers as shapes
from api.viewsets import VisibleViewSet
from labdata.intake.logs import confirming, uploads
from labdata.intake.logs.filters import UploadFilter
from labdata.intake.logs.previews import Previewer
from labdata.intake.logs.suggestions import Advisor, size_differences
from labdata.intake.models import Upload
from labdata.intake.removal.mistakes import remove_upload
from labdata.records.evaluation import reduced_curve
from labdata.records.models import Specimen

_READ_OPTIONS: tuple[str, ...] = ("encoding", "delimiter", "decimal", "join")


def _confirmation(row: Mapping[str, Any]) -> confirming.Confirmation:
    fields = dict(row)
    if new := fields.pop("new_specimen", None):
        fields["specimen"] = Specimen(campaign=row["series"].campaign, **new)
    return confirming.Confirmation(**fields)


class Uploads(mixins.ListModelMixin, mixins.RetrieveModelMixin, VisibleViewSet):
    """Machine logs. Send one, fetch it until its status is `done` or `failed`, then confirm its series."""

    queryset = Upload.objects.select_related("campaign", "job", "raw_file").prefetch_related(
        "raw_file__series__tests"
    )
    filterset_class = UploadFilter
    parser_classes = [MultiPartParser]
    ordering_fields = (*VisibleViewSet.ordering_fields, "file_name")
    stores_nothing = False

    def get_serializer_class(self) -> type[shapes.ListedUploadSerializer]:
        return shapes.ListedUploadSerializer if self.action == "list" else shapes.UploadSerializer

    @extend_schema(
        request=shapes.NewUploadSerializer,
        responses={202: shapes.ReceiptSerializer, 200: shapes.ReceiptSerializer},
    )
    def create(self, request: Request) -> Response:
        """Store a file and have it read. The same bytes again answer 200, with `repeated`.

        Any of `confirm`, `approve`, `kind`, `mapping`, `parameters`, `tested_on`, `operator` and
        `machine` confirms it in advance: it then ends with its tests made, or as `failed` with none.
        """
        asked = self._valid(shapes.NewUploadSerializer)
        campaign, content, specimen = asked.pop("campaign"), asked.pop("file"), asked.pop("specimen", None)
        options = {name: asked.pop(name) for name in _READ_OPTIONS if name in asked}
        file_date, unattended = asked.pop("file_date", None), asked.pop("unattended")
        test = {name: value for name, value in asked.items() if value not in ("", None, False)}
        if "tested_on" in test:
            test["tested_on"] = test["tested_on"].isoformat()
        in_advance = test.pop("confirm", False) or test
        receipt = uploads.receive_upload(
            request.user,
            campaign,
            content,
            specimen=specimen,
            read_options=options,
            test=test if in_advance else None,
            file_date=file_date,
            unattended=unattended,
        )
        code = status.HTTP_200_OK if receipt.repeated else status.HTTP_202_ACCEPTED
        return Response({**self._shown(receipt.upload), "repeated": receipt.repeated}, code)

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(detail=True, renderer_classes=[AsStored])
    def file(self, request: Request, pk: str) -> HttpResponseBase:
        """The raw file, byte for byte."""
        return uploads.raw_download(self.get_object())

    @extend_schema(request=shapes.ReadOptionsSerializer, responses={202: shapes.UploadSerializer})
    @action(detail=True, methods=["post"], url_path="read-again", parser_classes=[Json])
    def read_again(self, request: Request, pk: str) -> Response:
        """Read the stored file with other options. Its series are replaced by new ones."""
        upload = uploads.read_again(
            request.user, self.get_object(), self._valid(shapes.ReadOptionsSerializer)
        )
        return Response(self._shown(upload), status.HTTP_202_ACCEPTED)

    @extend_schema(request=None, responses={204: None})
    @action(detail=True, methods=["post"], parser_classes=[Json])
    def remove(self, request: Request, pk: str) -> Response:
        """Remove an upload that has no draft or approved test."""
        remove_upload(request.user, self.get_object())
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request=shapes.ConfirmationSerializer, responses=shapes.PreviewSerializer)
    @action(detail=False, methods=["post"], parser_classes=[Json], stores_nothing=True)
    def preview(self, request: Request) -> Response:
        """What confirming this series would give. Nothing is stored."""
        asked = _confirmation(self._valid(shapes.ConfirmationSerializer))
        campaign = asked.series.campaign
        drafted = confirming.draft(Advisor(request.user, campaign, [asked.series]), asked)
        specimen, suggestion = drafted.specimen, drafted.suggestion
        found = Previewer(campaign, [specimen]).measure(drafted.test, specimen, file_sizes=asked.file_sizes)
        sizes = size_differences(asked.series, specimen) if specimen and not asked.file_sizes else {}
        questions = (*suggestion.file_questions, *(suggestion.questions if asked.mapping is None else ()))
        preview = {
            "kind": suggestion.kind,
            "specimen": specimen and specimen.pk,
            "results": found.evaluation.values,
            "warnings": [note.as_json() for note in (*found.evaluation.warnings, *sizes.values())],
            "questions": [question.as_json() for question in questions],
            "resolved_mapping": found.resolved_mapping,
            "curve": reduced_curve(found.evaluation),
        }
        return Response(shapes.PreviewSerializer(preview).data)

    @extend_schema(request=shapes.ConfirmationsSerializer, responses={201: shapes.ConfirmedSerializer})
    @action(detail=False, methods=["post"], parser_classes=[Json])
    def confirm(self, request: Request) -> Response:
        """Make tests of several series of one campaign, and any missing specimens: all of them, or none."""
        asked = self._valid(shapes.ConfirmationsSerializer)
        rows = [_confirmation(row) for row in asked["tests"]]
        tests = confirming.confirm(request.user, rows[0].series.campaign, rows, approve=asked["approve"])
        return Response(shapes.ConfirmedSerializer({"tests": tests}).data, status.HTTP_201_CREATED)

    def _valid(self, shape: type[Any]) -> dict[str, Any]:
        asked = shape(data=self.request.data, context=self.get_serializer_context())
        asked.is_valid(raise_exception=True)
        return dict(asked.validated_data)

    def _shown(self, upload: Upload) -> dict[str, Any]:
        return self.get_serializer(self.get_queryset().get(pk=upload.pk)).data


ROUTES = [("uploads", Uploads, "upload")]
