"""What the OpenAPI schema says of every operation."""

from typing import Any

from drf_spectacular.contrib.knox_auth_token import KnoxTokenScheme
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.plumbing import ComponentRegistry, force_instance
from drf_spectacular.utils import OpenApiParameter

from api.conventions.errors import ErrorsSerializer
from labdata.records.models import Record
from labdata.studies.fields import Strict

_ID = OpenApiParameter("id", int, "path")
_IF_MATCH = OpenApiParameter(
    "If-Match", str, "header", description="The record's ETag. If it has changed since, the answer is 412."
)
_ETAG = OpenApiParameter("ETag", str, "header", description="The version, in quotes.", response=[200, 201])


class Schema(AutoSchema):
    def query_parameters(self, method: str) -> list[Any]:
        self.registry, self.path, self.path_regex, self.method = ComponentRegistry(), "/", "/", method
        return [parameter for parameter in self._get_parameters() if parameter["in"] == "query"]

    def get_override_parameters(self) -> list[Any]:
        view: Any = self.view
        model = getattr(getattr(view, "queryset", None), "model", object)
        ids = [_ID] if "{id}" in self.path else []
        if not issubclass(model, Record):
            return ids
        is_write = view.detail and self.method != "GET"
        is_tagged = view.action in ("create", "retrieve", "update", "partial_update")
        return [*ids, *[_IF_MATCH] * is_write, *[_ETAG] * is_tagged]

    def get_request_serializer(self) -> Any:
        one: Any = super().get_request_serializer()
        return type(one)(many=True) if self._is_bulk() else one

    def get_response_serializers(self) -> Any:
        one: Any = super().get_response_serializers()
        return {201: type(one)(many=True)} if self._is_bulk() else one

    def _is_bulk(self) -> bool:
        return getattr(self.view, "action", "") == "bulk"

    def _map_basic_serializer(self, serializer: Any, direction: Any) -> Any:
        schema = super()._map_basic_serializer(serializer, direction)
        if direction == "request" and isinstance(force_instance(serializer), Strict):
            schema["additionalProperties"] = False
        return schema

    def _get_response_bodies(self, direction: Any = "response") -> Any:
        responses = super()._get_response_bodies(direction)
        errors = self.resolve_serializer(ErrorsSerializer(), "response").ref
        responses["4XX"] = {"description": "Refused", "content": {"application/json": {"schema": errors}}}
        return responses


class TokenScheme(KnoxTokenScheme):
    target_class = "api.conventions.tokens.Token"
