from dataclasses import asdict, replace
from typing import Any

from django.http import HttpResponse, HttpResponseBase
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import exceptions, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from analysis.models import Evidence, Model, all_models, get_model
from analysis.models.examples import example_inputs
from analysis.models.input_keys import form_keys, needs_value
from analysis.models.registry import FAMILIES
from analysis.models.text_values import VALUE_LABELS
from analysis.notes import InputError, plain
from analysis.quantities import QUANTITIES
from api.conventions.formats import Csv
from api.conventions.parsers import Json
from api.responses.calculations import Scalar, Scalars, StepSerializer
from api.serializers import Related, whole_list
from labdata.display.text import is_blank, message
from labdata.exchange import predictions
from labdata.readers import ReadOptions
from labdata.readers.tables.prediction_table import PredictionTable
from labdata.records.models import Specimen
from labdata.studies.fields import NoteSerializer, Strict
from labdata.studies.registry import as_json
from labdata.studies.specimen_inputs import inputs_of

_MOST_ROWS_WITH_STEPS = 1000
_KEY = OpenApiParameter("key", str, "path", description="A model's key, such as `kwak_2002`.")


class QuantitySerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    symbol = serializers.CharField(help_text="`_{…}` marks a subscript.")
    label = serializers.CharField()  # type: ignore[assignment]
    unit = serializers.CharField()
    low = serializers.FloatField(allow_null=True, help_text="The plausible range; null for a text.")
    high = serializers.FloatField(allow_null=True)
    decimals = serializers.IntegerField()
    choices = serializers.DictField(child=serializers.CharField(), help_text="A text's usual values.")


class ModelInputSerializer(serializers.Serializer[Any]):
    key = serializers.CharField(help_text="See /quantities/.")
    unit = serializers.CharField()
    needed = serializers.BooleanField(help_text="Every row must give it, or values from which it follows.")


class ModelOptionSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    default = Scalar(allow_null=True)
    choices = serializers.DictField(child=serializers.CharField())
    unit = serializers.CharField()
    minimum = serializers.FloatField()
    help = serializers.CharField()


class PredictionModelSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    title = serializers.CharField()
    family = serializers.ChoiceField(list(FAMILIES))
    citation = serializers.CharField()
    evidence = serializers.ChoiceField([evidence.value for evidence in Evidence])
    caveat = serializers.CharField(help_text="Show it with every result.")
    inputs = ModelInputSerializer(many=True)
    outputs = serializers.ListField(child=serializers.CharField(), help_text="The main one first.")
    options = ModelOptionSerializer(many=True)
    validity = serializers.DictField(
        child=serializers.ListField(child=serializers.FloatField(allow_null=True)),
        help_text="The lowest and highest value, by key.",
    )
    example = Scalars(help_text="A synthetic row.")


class _PredictSerializer(Strict):
    steps = serializers.BooleanField(default=False, help_text="Add each row's calculation, line by line.")


class PredictRowsSerializer(_PredictSerializer):
    rows = serializers.ListField(
        child=Scalars(),
        required=False,
        allow_empty=False,
        max_length=predictions.MOST_ROWS,
        help_text="Values by quantity key; the key names the unit.",
    )
    specimen = Related(queryset=Specimen.objects.all(), required=False, help_text="Instead of `rows`.")
    options = Scalars(default=dict)
    fill = Scalars(default=dict, help_text="Values to assume where a row has none.")


class PredictFileSerializer(_PredictSerializer):
    file = serializers.FileField(help_text="CSV or a workbook, headed as for an import.")
    columns = serializers.ListField(
        child=serializers.CharField(), default=list, help_text="Each `heading=key` or `heading=key:unit`."
    )
    options = serializers.ListField(
        child=serializers.CharField(), default=list, help_text="Each `name=value`."
    )
    fill = serializers.ListField(child=serializers.CharField(), default=list, help_text="Each `key=value`.")
    encoding = serializers.CharField(default=None)
    delimiter = serializers.CharField(default=None, help_text="comma, semicolon, tab, pipe or space")
    decimal = serializers.CharField(default=None, help_text="point or comma")


class RowRemarksSerializer(serializers.Serializer[Any]):
    skipped = NoteSerializer(many=True, help_text="Why the row has no result.")
    warnings = NoteSerializer(many=True)
    inferred = serializers.DictField(help_text="Inputs that were estimated or assumed: `value` and `origin`.")
    steps = StepSerializer(many=True, required=False)


class PredictedSerializer(serializers.Serializer[Any]):
    model = serializers.CharField()
    options = Scalars()
    notes = NoteSerializer(many=True, help_text="What holds for all rows, such as the model's caveat.")
    columns = serializers.DictField(
        child=serializers.CharField(), help_text="Each output's name: its key, unless the rows use that."
    )
    results = serializers.ListField(child=Scalars(), help_text="Each row as sent, with the outputs added.")
    remarks = RowRemarksSerializer(many=True, help_text="One for each of `results`.")
    next = serializers.URLField(allow_null=True)


class Models(viewsets.ViewSet):
    """The prediction models, with their sources, evidence and limits."""

    lookup_field = "key"
    stores_nothing = True

    @extend_schema(
        operation_id="models_list", responses=whole_list("PredictionModels", PredictionModelSerializer)
    )
    def list(self, request: Request) -> Response:
        return Response({"results": [_described(model) for model in all_models()], "next": None})

    @extend_schema(parameters=[_KEY], responses=PredictionModelSerializer)
    def retrieve(self, request: Request, key: str) -> Response:
        return Response(_described(_find(key)))

    @extend_schema(
        parameters=[_KEY],
        request={"application/json": PredictRowsSerializer, "multipart/form-data": PredictFileSerializer},
        responses={(200, "application/json"): PredictedSerializer, (200, Csv.media_type): OpenApiTypes.STR},
    )
    @action(
        detail=True,
        methods=["post"],
        parser_classes=[Json, MultiPartParser],
        renderer_classes=[JSONRenderer, Csv],
    )
    def predict(self, request: Request, key: str) -> HttpResponseBase:
        """Rows, a file or a specimen, with the model's outputs added. Nothing is stored."""
        model = _find(key)
        is_file = request.content_type.startswith("multipart/")
        table, asked = _from_file(request) if is_file else _from_rows(request, model)
        if asked["steps"] and request.accepted_renderer.format != "csv":
            predictions.check_rows(len(table.rows), _MOST_ROWS_WITH_STEPS)
        predicted = predictions.predict_table(model, table, options=asked["options"], fill=asked["fill"])
        if request.accepted_renderer.format == "csv":
            headers = {"Content-Disposition": content_disposition_header(True, f"{key}.csv") or ""}
            content = predicted.as_csv(message, for_spreadsheet=True)
            return HttpResponse(content, "text/csv; charset=utf-8", headers=headers)
        return Response(_predicted(predicted, steps=asked["steps"]))


class Quantities(viewsets.ViewSet):
    """The keys of columns, inputs and outputs, each with its unit."""

    @extend_schema(operation_id="quantities_list", responses=whole_list("Quantities", QuantitySerializer))
    def list(self, request: Request) -> Response:
        results = [
            asdict(quantity) | {"label": _(quantity.label), "choices": _translated(VALUE_LABELS.get(key, {}))}
            for key, quantity in sorted(QUANTITIES.items())
        ]
        return Response({"results": results, "next": None})


def _find(key: str) -> Model:
    try:
        return get_model(key)
    except InputError as error:
        raise exceptions.NotFound(message(error.note)) from error


def _translated(labels: Any) -> dict[str, str]:
    return {value: _(label) for value, label in labels.items()}


def _described(model: Model) -> dict[str, Any]:
    return {
        "key": model.key,
        "title": _(model.title),
        "family": model.family,
        "citation": model.citation,
        "evidence": model.evidence,
        "caveat": plain(_(model.caveat)) if model.caveat else "",
        "inputs": [
            {"key": key, "unit": QUANTITIES[key].unit, "needed": needs_value(model, key)}
            for key in dict.fromkeys([*model.inputs, *form_keys(model)])
        ],
        "outputs": model.outputs,
        "options": [
            asdict(o) | {"label": _(o.label), "choices": _translated(o.choices)} for o in model.options
        ],
        "validity": model.validity,
        "example": example_inputs(model),
    }


def _from_file(request: Request) -> tuple[PredictionTable, dict[str, Any]]:
    sent = PredictFileSerializer(data=request.data)
    sent.is_valid(raise_exception=True)
    asked = sent.validated_data
    dialect = ReadOptions(asked["encoding"], asked["delimiter"], asked["decimal"])
    pairs = {name: predictions.read_pairs(asked[name], field=name) for name in ("options", "fill")}
    return predictions.read_upload(asked["file"], dialect, asked["columns"]), asked | pairs


def _from_rows(request: Request, model: Model) -> tuple[PredictionTable, dict[str, Any]]:
    sent = PredictRowsSerializer(data=request.data, context={"request": request})
    sent.is_valid(raise_exception=True)
    asked = sent.validated_data
    if ("rows" in asked) == ("specimen" in asked):
        raise exceptions.ValidationError({"rows": [_("Give either rows or a specimen.")]})
    if "rows" in asked:
        return PredictionTable.of_mappings(asked["rows"]), asked
    row = inputs_of(asked["specimen"], ["specimen", *form_keys(model)])
    return replace(PredictionTable.of_mappings([row.values]), origins=row.origins), asked


def _predicted(predicted: predictions.PredictedTable, *, steps: bool) -> dict[str, Any]:
    table, prediction = predicted.table, predicted.prediction
    columns = {key: predicted.names[key] for key in prediction.model.outputs}
    remarks = []
    for row, inferred in enumerate(predicted.inferred):
        said: dict[str, Any] = {
            "skipped": prediction.reasons(row),
            "warnings": prediction.warnings_of(row),
            "inferred": {key: {"value": value, "origin": how} for key, (value, how) in inferred.items()},
        }
        if steps:
            said["steps"] = [
                {
                    "symbol": s.symbol,
                    "formula": s.formula,
                    "value": s.values[row],
                    "unit": s.unit,
                    "label": s.label,
                }
                for s in prediction.steps
                if prediction.computed[row] and not is_blank(s.values[row])
            ]
        remarks.append(said)
    answer = {
        "model": prediction.model.key,
        "options": prediction.options,
        "notes": predicted.notes,
        "columns": columns,
        "results": [
            dict(zip([*table.headings, *columns.values()], [*cells, *outputs], strict=True))
            for cells, outputs in zip(table.rows, predicted.outputs, strict=True)
        ],
        "remarks": remarks,
        "next": None,
    }
    return as_json(answer)


ROUTES = [("models", Models, "model"), ("quantities", Quantities, "quantity")]
