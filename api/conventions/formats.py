"""The formats beside JSON. Their renderers are only chosen, never called: the view sends the file."""

from collections.abc import Iterable
from typing import Any

from django.http import StreamingHttpResponse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request

from api.conventions.query import Query
from labdata.exchange.formats import xlsx_writer
from labdata.exchange.formats.csv_writer import EXCEL_FORMS


class Csv(BaseRenderer):
    media_type = "text/csv"
    format = "csv"


class Parquet(BaseRenderer):
    media_type = "application/vnd.apache.parquet"
    format = "parquet"


class Xlsx(BaseRenderer):
    media_type = xlsx_writer.MEDIA_TYPE
    format = "xlsx"


class AsStored(BaseRenderer):
    """For a file that has only one form, whatever the caller accepts."""

    media_type = "*/*"
    format = "file"


class CsvQuery(Query):
    excel = serializers.ChoiceField(
        EXCEL_FORMS,
        required=False,
        help_text="CSV for an Excel with this decimal mark: a byte order mark, and for `comma` semicolons.",
    )

    def __init__(self, request: Request | None = None, **kwargs: Any) -> None:
        super().__init__(request, **kwargs)
        self._is_csv = request is not None and request.accepted_renderer.format == Csv.format

    def validate_excel(self, form: str) -> str:
        if not self._is_csv:
            raise serializers.ValidationError(_("This goes with format=csv."))
        return form


def streamed(request: Request, pieces: Iterable[Any], *, name: str) -> StreamingHttpResponse:
    """In the format that was asked for; anything but JSON is saved under `name`."""
    form = request.accepted_renderer.format
    media_type = request.accepted_renderer.media_type + ("; charset=utf-8" if form == Csv.format else "")
    response = StreamingHttpResponse(pieces, media_type)
    if form != "json":
        response["Content-Disposition"] = content_disposition_header(True, f"{name}.{form}") or ""
    return response
