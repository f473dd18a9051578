"""Serializers made from result dataclasses, so that the API's schema cannot drift from the results."""

import inspect
from collections.abc import Mapping
from dataclasses import MISSING, Field, is_dataclass
from dataclasses import fields as dataclass_fields
from functools import partial
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from analysis.notes import Note
from labdata.studies.fields import NoteSerializer, Number, Strict

_PLAIN: dict[Any, Any] = {
    bool: serializers.BooleanField,
    int: serializers.IntegerField,
    float: Number,
    str: partial(serializers.CharField, allow_blank=True),
    Note: NoteSerializer,
}
# A class that two results share is one component of the schema.
_MADE: dict[type, type[Strict]] = {}


@extend_schema_field({"oneOf": [{"type": "number"}, {"type": "string"}]})
class NumberOrText(serializers.Field[Any, Any, Any, Any]):
    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, str):
            return serializers.CharField(max_length=200).run_validation(data)
        number = Number().run_validation(data)
        return data if isinstance(data, int) and abs(data) < 2**53 else number

    def to_representation(self, value: Any) -> Any:
        return value


def serializer_of(result: type, *, special: Mapping[Any, Any] | None = None) -> type[Strict]:
    """`special` gives the field class for types whose JSON is not just their attributes."""
    if result not in _MADE:
        known = {**_PLAIN, **(special or {})}
        # A field with a default may be newer than a stored result. Every result has its notes.
        newer = {field.name for field in dataclass_fields(result) if _has_default(field)} - {"notes"}
        hints = get_type_hints(result)
        fields = {name: _field(hint, known, required=name not in newer) for name, hint in hints.items()}
        # Without a docstring, a dataclass is given its signature as one.
        about = inspect.cleandoc(result.__doc__ or "")
        about = "" if about.startswith(f"{result.__name__}(") else about
        _MADE[result] = type(f"Stats{result.__name__}Serializer", (Strict,), {**fields, "__doc__": about})
    return _MADE[result]


def _has_default(field: Field[Any]) -> bool:
    return field.default is not MISSING or field.default_factory is not MISSING


def _field(hint: Any, known: Mapping[Any, Any], *, required: bool = True) -> Any:
    choices = set(get_args(hint)) if isinstance(hint, UnionType) else {hint}
    settings: dict[str, Any] = {"allow_null": NoneType in choices, "required": required}
    hint, *others = choices - {NoneType}
    if others:
        return NumberOrText(**settings)
    if get_origin(hint) is tuple:
        return serializers.ListField(child=_field(get_args(hint)[0], known), **settings)
    if hint not in known and get_origin(hint) is Mapping:
        return serializers.DictField(child=_field(get_args(hint)[1], known), **settings)
    if hint not in known and isinstance(hint, type) and is_dataclass(hint):
        return serializer_of(hint, special=known)(**settings)
    return known[hint](**settings)
