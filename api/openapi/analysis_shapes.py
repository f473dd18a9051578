"""For the schema: an analysis is one of the kinds, each with its own parameters and result."""

from functools import cache
from typing import Any

from drf_spectacular.utils import PolymorphicProxySerializer
from rest_framework import serializers

from labdata.studies.registry import AnalysisKind, all_kinds


def of_any_kind(base: type[serializers.Serializer[Any]], *, many: bool = False) -> Any:
    """`base` takes `kind`, `parameters` and perhaps `result` as they come; here they are typed."""
    kinds: dict[str, Any] = {key: _of_kind(base, key) for key in all_kinds()}
    return PolymorphicProxySerializer(
        component_name=base.__name__.removesuffix("Serializer"),
        serializers=kinds,
        resource_type_field_name="kind",
        many=many or None,
    )


@cache
def _of_kind(base: Any, key: str) -> type:
    kind: AnalysisKind = all_kinds()[key]
    fields: dict[str, Any] = {
        "__doc__": kind.summary,
        "kind": serializers.ChoiceField([key]),
        "parameters": kind.parameters(),
    }
    if "result" in base().fields:
        fields["result"] = kind.result(allow_null=True, help_text="Null until the status is `done`.")
    return type(f"{key.title().replace('_', '')}{base.__name__}", (base,), fields)
