"""What the resources of all records share."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from api.conventions.errors import details_of
from api.conventions.query import Filters
from api.serializers import CurrentVersionsSerializer, HistorySerializer
from labdata.records import history
from labdata.records.access import require_writer
from labdata.records.errors import Conflict
from labdata.records.services import delete_record

BULK_LIMIT = 1000


class VisibleViewSet(viewsets.GenericViewSet[Any]):
    """Serves only what the user may see. `queryset` names the model and what to fetch with it."""

    filter_backends = [Filters]
    ordering_fields: tuple[str, ...] = ("id", "created_at")
    lookup_value_regex = r"\d{1,18}"

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().visible_to(self.request.user)  # type: ignore[attr-defined]

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        # On one record's route, the query string belongs to the action.
        return queryset if self.detail else super().filter_queryset(queryset)


class RecordViewSet(VisibleViewSet, viewsets.ModelViewSet[Any]):
    ordering_fields: tuple[str, ...] = ("id", "created_at", "modified_at")

    def get_object(self) -> Any:
        """A write is refused unless the record still has the ETag of If-Match, and the body's `version`."""
        record = super().get_object()
        if self.request.method not in ("GET", "HEAD", "OPTIONS"):
            require_writer(self.request.user, record)
            tags = {
                tag.strip().removeprefix("W/").strip('"')
                for tag in self.request.headers.get("If-Match", "*").split(",")
            }
            sent = self.request.data if self.action in ("update", "partial_update") else None
            seen = sent.get("version", record.version) if isinstance(sent, dict) else record.version
            if not tags & {"*", str(record.version)} or str(seen) != str(record.version):
                raise Conflict(
                    _("The record has changed since you fetched it. Fetch it again."), code="stale"
                )
        return record

    def perform_destroy(self, instance: Any) -> None:
        delete_record(self.request.user, instance)

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Response:
        data = getattr(response, "data", None)
        if isinstance(data, dict) and "version" in data:
            response["ETag"] = f'"{data["version"]}"'
        return super().finalize_response(request, response, *args, **kwargs)

    @extend_schema(responses=HistorySerializer)
    @action(detail=True)
    def history(self, request: Request, **lookup: Any) -> Response:
        """Every version, the newest first: who, when, before and after."""
        found = history.versions(request.user, self.get_object())
        return Response(HistorySerializer({"results": found, "next": None}).data)

    @extend_schema(responses=CurrentVersionsSerializer, filters=True)
    @action(detail=False, pagination_class=None)
    def versions(self, request: Request) -> Response:
        """The id and version of every record that passes the filters. What your copy has besides is gone."""
        found = self.filter_queryset(self.get_queryset()).prefetch_related(None).order_by("id")
        return Response({"results": list(found.values("id", "version")), "next": None})

    @action(detail=False, methods=["post"], pagination_class=None, filter_backends=[])
    def bulk(self, request: Request) -> Response:
        """Create a list of records: all of them, or none."""
        rows = serializers.ListField(max_length=BULK_LIMIT).run_validation(request.data)
        one, made, problems = self.get_serializer(), [], dict[str, Any]()
        with transaction.atomic():
            for index, row in enumerate(rows):
                try:
                    made.append(one.create(one.run_validation(row)))
                except exceptions.ValidationError as error:
                    problems[str(index)] = error.detail
                except ValidationError as error:
                    problems[str(index)] = details_of(error)
            if problems:
                raise exceptions.ValidationError(problems)
        return Response(self.get_serializer(made, many=True).data, status.HTTP_201_CREATED)
