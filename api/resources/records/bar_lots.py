from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from api.conventions.query import Query
from api.viewsets import VisibleViewSet
from labdata.records.bar_lots import lot_of
from labdata.records.models import Bar
from labdata.studies.fields import NoteSerializer, Number


class LotQuery(Query):
    environmental_factor = Number(required=False, help_text="C_E of ACI 440.1R, above 0 and at most 1.")


class LotSerializer(serializers.Serializer[Any]):
    tests = serializers.ListField(child=serializers.IntegerField(), help_text="The tension tests that count.")
    n = serializers.IntegerField(help_text="Those of them that gave a strength.")
    mean_mpa = serializers.FloatField(allow_null=True)
    sd_mpa = serializers.FloatField(allow_null=True)
    guaranteed_mpa = serializers.FloatField(allow_null=True, help_text="For FRP: the mean less 3 s.")
    design_mpa = serializers.FloatField(allow_null=True, help_text="That times `environmental_factor`.")
    notes = NoteSerializer(many=True)


class BarLots(VisibleViewSet):
    queryset = Bar.objects.all()
    serializer_class = LotSerializer

    @extend_schema(parameters=[LotQuery])
    @action(detail=True)
    def lot(self, request: Request, pk: str) -> Response:
        """The product's tension tests in the campaigns that you see, and an FRP lot's guaranteed strength."""
        lot = lot_of(request.user, self.get_object(), **LotQuery(request).asked())
        found = {"tests": [test.pk for test in lot.tests], "notes": [note.as_json() for note in lot.notes]}
        return Response(LotSerializer(vars(lot.strength) | found).data)


ROUTES = [("bars", BarLots, "bar-tension")]
