"""The readings of a series or a test as a response."""

from collections.abc import Callable, Iterator
from typing import Any

from django.http import HttpResponseBase
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from rest_framework import serializers
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request

from api.conventions.formats import Csv, CsvQuery, Parquet, streamed
from api.conventions.query import Query
from labdata.exchange.formats import readings as readings_out
from labdata.records.curves.readings import ROW, Readings, Window
from labdata.studies.fields import Number

_MOST_POINTS = 100_000


class RangeQuery(Query):
    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        for start, end in (("min", "max"), ("first_row", "last_row")):
            if start in attrs and end in attrs and attrs[start] > attrs[end]:
                problem = _("{start} must not be above {end}.").format(start=start, end=end)
                raise serializers.ValidationError({start: problem})
        return attrs


class ReadingsQuery(RangeQuery, CsvQuery):
    channel = serializers.ListField(
        child=serializers.CharField(),
        required=False,
        help_text="A key, a column's number or its name in the log. Repeat it for several; default: all.",
    )
    first_row = serializers.IntegerField(min_value=1, required=False, help_text="Of the series, from 1.")
    last_row = serializers.IntegerField(min_value=1, required=False, help_text="Included.")
    along = serializers.CharField(required=False, help_text="The channel that `min` and `max` apply to.")
    min = Number(required=False, help_text="In the unit of `along`; included.")
    max = Number(required=False, help_text="In the unit of `along`; included.")
    points = serializers.IntegerField(
        min_value=4,
        max_value=_MOST_POINTS,
        required=False,
        help_text="Reduce to at most this many rows, keeping each channel's peaks.",
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if ("along" in attrs) != ("min" in attrs or "max" in attrs):
            raise serializers.ValidationError(
                {"along": _("A range needs a channel in along, with min or max.")}
            )
        return super().validate(attrs)


class ChannelSerializer(serializers.Serializer[Any]):
    key = serializers.CharField(help_text="A quantity such as `load_kn`, `column_3` or `row`.")
    name = serializers.CharField()
    unit = serializers.CharField()
    origin = serializers.ChoiceField(["row", "mapped", "derived", "column"])
    column = serializers.IntegerField(allow_null=True, help_text="In the series, from 1.")


class ReadingsSerializer(serializers.Serializer[Any]):
    channels = ChannelSerializer(many=True)
    columns = serializers.ListField(child=serializers.CharField(), help_text="The headings, as in CSV.")
    data = serializers.ListField(  # type: ignore[assignment]
        child=serializers.ListField(child=serializers.FloatField(allow_null=True)),
        help_text="Rows, with null where there is no reading.",
    )


READINGS_RENDERERS = [JSONRenderer, Csv, Parquet]
READINGS_RESPONSES = {
    (200, "application/json"): ReadingsSerializer,
    (200, Csv.media_type): OpenApiTypes.STR,
    (200, Parquet.media_type): OpenApiTypes.BINARY,
}
_WRITERS: dict[str, Callable[..., Iterator[bytes]]] = {
    "json": readings_out.as_json,
    "csv": readings_out.as_csv,
    "parquet": readings_out.as_parquet,
}


def readings_response(request: Request, readings: Readings, *, name: str) -> HttpResponseBase:
    asked = ReadingsQuery(request).asked()
    chosen = [readings.find(word) for word in asked.get("channel", ())] or list(readings.channels.values())
    channels = list(dict.fromkeys([readings.channels[ROW], *chosen]))
    window = Window(
        asked.get("first_row", Window.first_row),
        asked.get("last_row", Window.last_row),
        readings.find(asked["along"], "along") if "along" in asked else None,
        asked.get("min", Window.low),
        asked.get("max", Window.high),
    )
    points, form = asked.get("points"), request.accepted_renderer.format
    batches = [readings.reduced(channels, window, points)] if points else readings.batches(channels, window)
    options = {"excel": asked["excel"]} if "excel" in asked else {}
    return streamed(request, _WRITERS[form](channels, batches, **options), name=name)
