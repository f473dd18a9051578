"""What a finished ranking leads to."""

import math
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from analysis.notes import note
from api.conventions.query import Query
from api.responses.worked_rows import WorkedRowSerializer, worked_row
from api.viewsets import VisibleViewSet
from labdata.presentation.analyses.ranking.ranked import Ranked
from labdata.studies.fields import Number
from labdata.studies.models import Analysis
from labdata.studies.registry import as_json


class RankedModelQuery(Query):
    model = serializers.CharField(default="", help_text="By default the first of the ranking.")


class RankedTestQuery(RankedModelQuery):
    row = serializers.CharField(help_text="The `specimen` of one of the model's points.")


class RankedModelTestsSerializer(serializers.Serializer[Any]):
    model = serializers.CharField()
    rows = serializers.ListField(child=serializers.CharField())
    ratios = serializers.ListField(child=Number(), help_text="Measured over predicted, for each row.")
    quantities = serializers.DictField(
        child=serializers.ListField(child=Number(allow_null=True)),
        help_text="By quantity key, the value that the model used for each row.",
    )


class Rankings(VisibleViewSet):
    queryset = Analysis.objects.select_related("campaign")

    @extend_schema(parameters=[RankedModelQuery], responses=RankedModelTestsSerializer)
    @action(detail=True, url_path="ranked-model")
    def ranked_model(self, request: Request, pk: str) -> Response:
        """Of a `ranking`: one model's error beside the quantities that its trends are drawn against."""
        ranked = Ranked.one_of(self.get_object(), RankedModelQuery(request).asked()["model"])
        points = ranked.entry["points"]
        body = {
            "model": ranked.model.key,
            "rows": [point["specimen"] for point in points],
            "ratios": [point["ratio"] for point in points],
            "quantities": ranked.quantities if points else {},
        }
        return Response(as_json(body))

    @extend_schema(parameters=[RankedTestQuery], responses=WorkedRowSerializer)
    @action(detail=True, url_path="ranked-test")
    def ranked_test(self, request: Request, pk: str) -> Response:
        """Of a `ranking`: one test line by line, from the table that the analysis read."""
        analysis, asked = self.get_object(), RankedTestQuery(request).asked()
        ranked, row = Ranked.one_of(analysis, asked["model"]), asked["row"]
        prediction = ranked.calculation(row)
        today = prediction.values[ranked.ranking["output"]].iloc[0]
        changed = [
            note(
                "changed", "The model has changed since the ranking ran. The steps below are those of today."
            )
            for point in ranked.entry["points"]
            if point["specimen"] == row and not math.isclose(today, point["predicted"], rel_tol=1e-6)
        ]
        measured = [ranked.ranking["measured"]]
        return Response(worked_row(row, ranked.table.rows[row], prediction, measured, changed))


ROUTES = [("analyses", Rankings, "analysis-ranking")]
