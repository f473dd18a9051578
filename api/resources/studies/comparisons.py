"""What a finished comparison of crack models leads to."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from analysis.stats.crack_comparison import MEASURES
from api.conventions.query import Query
from api.responses.worked_rows import WorkedRowSerializer, worked_row
from api.viewsets import VisibleViewSet
from labdata.presentation.analyses.crack_comparison import calculation, ratios
from labdata.presentation.analyses.crack_comparison.stored import Comparison
from labdata.studies.fields import NoteSerializer, Number
from labdata.studies.kinds.crack_comparison.schema import ratio_key
from labdata.studies.models import Analysis
from labdata.studies.registry import as_json


class CrackCalculationQuery(Query):
    row = serializers.CharField(help_text="The `row` of one of the result's rows.")
    model = serializers.CharField(default="", help_text="By default `mc2010`, or else the first.")


class CrackRatiosQuery(Query):
    against = serializers.CharField(
        required=False, help_text="A column of the campaign table, `fr1_over_rho_mpa` or `sigma_s_mpa`."
    )
    regression = serializers.IntegerField(
        required=False,
        min_value=1,
        max_value=2**62,
        help_text="The id of a regression, in place of `against`.",
    )
    model = serializers.CharField(default="", help_text="By default `mc2010`, or else the first.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if ("against" in attrs) == ("regression" in attrs):
            raise serializers.ValidationError({"against": _("Give either “against” or “regression”.")})
        return attrs


class CrackRatioPointSerializer(serializers.Serializer[Any]):
    row = serializers.CharField()
    quantity = serializers.ChoiceField(MEASURES)
    x = serializers.JSONField(allow_null=True, help_text="The chosen quantity, or the fitted value (mm).")
    predicted = Number(help_text="In mm.")
    ratio = Number(help_text="Measured over predicted.")


class CrackRatiosSerializer(serializers.Serializer[Any]):
    model = serializers.CharField()
    points = CrackRatioPointSerializer(many=True)
    r2 = Number(allow_null=True, help_text="Of the model's values against the regression's fitted values.")
    notes = NoteSerializer(many=True)
    caveats = serializers.ListField(child=serializers.CharField())


class Comparisons(VisibleViewSet):
    queryset = Analysis.objects.select_related("campaign")

    @extend_schema(parameters=[CrackCalculationQuery], responses=WorkedRowSerializer)
    @action(detail=True)
    def calculation(self, request: Request, pk: str) -> Response:
        """Of a `crack_comparison`: one row line by line, from the table that the analysis read."""
        comparison = Comparison(self.get_object())
        found = calculation.calculate(comparison, **CrackCalculationQuery(request).asked())
        return Response(worked_row(found.name, found.row, found.prediction, MEASURES, found.notes))

    @extend_schema(parameters=[CrackRatiosQuery], responses=CrackRatiosSerializer)
    @action(detail=True)
    def ratios(self, request: Request, pk: str) -> Response:
        """Of a `crack_comparison`: measured over predicted, against a quantity or a regression's fit."""
        comparison = Comparison(self.get_object())
        asked = CrackRatiosQuery(request).asked()
        model = asked["model"] or comparison.main_model
        if "regression" in asked:
            found = ratios.against_regression(
                request.user, comparison, model=model, regression=asked["regression"]
            )
        else:
            found = ratios.against_quantity(comparison, model=model, column=asked["against"])
        points = [
            {
                "row": row["row"],
                "quantity": key,
                "x": found.x.get(row["row"]),
                "predicted": row[key],
                "ratio": ratio,
            }
            for key in found.quantities
            for row in comparison.rows(model)
            if (ratio := row[ratio_key(key)]) is not None
        ]
        body = {
            "model": model,
            "points": points,
            "r2": found.agreement and found.agreement.r2,
            "notes": found.notes,
            "caveats": comparison.caveats([model]).texts,
        }
        return Response(as_json(body))


ROUTES = [("analyses", Comparisons, "analysis-comparison")]
