from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from analysis.notes import plain
from analysis.options import Option
from analysis.quantities import QUANTITIES
from analysis.standards.registry import TestKind, all_test_kinds
from api.serializers import whole_list
from labdata.display.text import label


class KindQuantitySerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    unit = serializers.CharField()


class KindOptionSerializer(KindQuantitySerializer):
    default = serializers.JSONField(allow_null=True)
    choices = serializers.DictField(
        child=serializers.CharField(), help_text="Empty for a number or a switch."
    )
    help = serializers.CharField()


class TestKindSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    title = serializers.CharField()
    specimen_kinds = serializers.ListField(child=serializers.CharField())
    accepts_typed_load = serializers.BooleanField()
    channels = KindQuantitySerializer(many=True, help_text="What a test's `mapping` can name.")
    results = KindQuantitySerializer(many=True, help_text="The keys of its `results` and `reported`.")
    options = KindOptionSerializer(many=True, help_text="The keys of its `parameters`.")


def _quantity(key: str) -> dict[str, str]:
    return {"key": key, "label": plain(label(key)), "unit": QUANTITIES[key].unit}


def _option(option: Option) -> dict[str, Any]:
    choices = {key: _(text) for key, text in option.choices.items()}
    return vars(option) | {
        "label": _(option.label),
        "choices": choices,
        "help": option.help and _(option.help),
    }


def _kind(kind: TestKind) -> dict[str, Any]:
    return vars(kind) | {
        "title": _(kind.title),
        "channels": map(_quantity, kind.channels),
        "results": map(_quantity, kind.results),
        "options": map(_option, kind.options),
    }


class TestKinds(viewsets.ViewSet):
    """The kinds of test, with the channels, results and options of each."""

    @extend_schema(operation_id="test_kinds_list", responses=whole_list("TestKinds", TestKindSerializer))
    def list(self, request: Request) -> Response:
        return Response(
            {"results": TestKindSerializer(map(_kind, all_test_kinds()), many=True).data, "next": None}
        )


ROUTES = [("test-kinds", TestKinds, "testkind")]
