"""Serializer parts that the models and the calculator share."""

import math
from typing import Any

from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers


@extend_schema_field({"oneOf": [{"type": "number"}, {"type": "string"}, {"type": "boolean"}]})
class Scalar(serializers.Field[Any, Any, Any, Any]):
    """One cell of a table or one setting, kept as it was sent."""

    default_error_messages = {"invalid": _("Give a finite number or a text.")}

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, str):
            serializers.CharField(allow_blank=True, max_length=10_000).run_validation(data)
        elif not isinstance(data, int | float) or not abs(data) < 1e300 or math.isnan(data):
            self.fail("invalid")
        return data

    def to_representation(self, value: Any) -> Any:
        return value


class Scalars(serializers.DictField):
    """Names with their values."""

    child = Scalar(allow_null=True)

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, dict):
            for name in data:
                serializers.CharField(max_length=200).run_validation(name)
        return super().to_internal_value(data)


class StepSerializer(serializers.Serializer[Any]):
    symbol = serializers.CharField(help_text="`_{…}` marks a subscript.")
    formula = serializers.CharField()
    value = serializers.FloatField()
    unit = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
