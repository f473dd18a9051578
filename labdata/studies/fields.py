"""Serializer parts that the kinds of analysis and the API share."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers


class Strict(serializers.Serializer[Any]):
    """Refuses names that it does not know: a misspelt parameter must not fall back to its default."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := [name for name in data if name not in self.fields]):
            known = ", ".join(name for name, field in self.fields.items() if not field.read_only)
            problem = _("This name is not known here. The names are: {names}.").format(names=known)
            raise serializers.ValidationError({name: [problem] for name in unknown}, code="unknown")
        if isinstance(data, Mapping):
            self._refuse_long_lists(data)
        return super().to_internal_value(data)

    def _refuse_long_lists(self, data: Mapping[str, Any]) -> None:
        """The framework checks every item of a list before it counts them."""
        for name, value in data.items():
            field = self.fields[name]
            most = field.max_length if isinstance(field, serializers.ListField) else None
            if most is not None and isinstance(value, list) and len(value) > most:
                problem = field.error_messages["max_length"].format(max_length=most)
                raise serializers.ValidationError({name: [problem]}, code="max_length")


class Number(serializers.FloatField):
    """A finite number."""

    def to_internal_value(self, data: Any) -> float:
        value = super().to_internal_value(data)
        if isinstance(data, bool) or not math.isfinite(value):
            self.fail("invalid")
        return value


class NoteSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    message = serializers.CharField()
    template = serializers.CharField()
    values = serializers.DictField()


def flat_errors(detail: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Each message of a nested serializer error with the path to its field, such as `terms.2`."""
    if isinstance(detail, Mapping):
        for name, inner in detail.items():
            whole = name in ("non_field_errors", "__all__")
            yield from flat_errors(inner, path if whole else f"{path}.{name}".lstrip("."))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from flat_errors(inner, path if isinstance(inner, str) else f"{path}.{index}".lstrip("."))
    else:
        yield path, detail
