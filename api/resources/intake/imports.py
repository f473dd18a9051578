from typing import Any

from django.http import FileResponse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from api.conventions.formats import AsStored
from api.serializers import CampaignField, list_of
from labdata.exchange.blank_tables import FILE_TYPES, described_columns, template_response
from labdata.exchange.formats.csv_writer import EXCEL_FORMS
from labdata.intake.tables import KINDS, Options, Report, import_sheet
from labdata.intake.tables.report import ANSWERS, DATE_ORDERS, DECIMALS
from labdata.records.models import Specimen
from labdata.studies.fields import Strict


class ImportSerializer(Strict):
    campaign = CampaignField()
    kind = serializers.ChoiceField(list(KINDS))
    file = serializers.FileField(help_text="CSV, xlsx, xls or ods.")
    dry_run = serializers.BooleanField(default=False, help_text="Report what would happen, and keep nothing.")
    decimal = serializers.ChoiceField(
        DECIMALS, required=False, help_text="The decimal mark, where it is asked."
    )
    date_order = serializers.ChoiceField(DATE_ORDERS, required=False)
    specimen_kind = serializers.ChoiceField(
        Specimen.Kind.values, required=False, help_text="For rows that name none."
    )
    sheet = serializers.CharField(required=False)
    encoding = serializers.CharField(required=False, max_length=30)


class ImportProblemSerializer(serializers.Serializer[Any]):
    row = serializers.IntegerField(allow_null=True, help_text="The line of the file, from 1.")
    column = serializers.CharField(help_text="The heading as written.")
    message = serializers.CharField()


class ImportQuestionSerializer(serializers.Serializer[Any]):
    option = serializers.CharField(help_text="The field that answers it, with a key of `choices`.")
    message = serializers.CharField()
    choices = serializers.DictField(child=serializers.CharField())


class ImportColumnSerializer(serializers.Serializer[Any]):
    heading = serializers.CharField()
    use = serializers.ChoiceField(["known", "own", "left_out"])
    key = serializers.CharField()
    unit = serializers.CharField()
    file_unit = serializers.CharField()
    factor = serializers.FloatField(help_text="From `file_unit` to `unit`.")


class ImportRowSerializer(serializers.Serializer[Any]):
    row = serializers.IntegerField(source="line")
    values = serializers.DictField(help_text="By key, in the key's unit.")


class ImportChangeSerializer(serializers.Serializer[Any]):
    field = serializers.CharField()
    before = serializers.CharField()
    after = serializers.CharField()


class ImportOutcomeSerializer(serializers.Serializer[Any]):
    row = serializers.IntegerField()
    record = serializers.CharField(help_text="fibre, mix, batch, specimen, test or crackmap.")
    id = serializers.IntegerField(allow_null=True, help_text="Null for a record that was not kept.")
    name = serializers.CharField()
    action = serializers.ChoiceField(["created", "changed", "unchanged"])
    changes = ImportChangeSerializer(many=True)


class ImportReportSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField()
    sheet = serializers.CharField()
    ok = serializers.BooleanField(help_text="There is no error and no question.")
    imported = serializers.BooleanField()
    counts = serializers.DictField(child=serializers.IntegerField(), help_text="Records by action.")
    errors = ImportProblemSerializer(many=True)  # type: ignore[assignment]
    questions = ImportQuestionSerializer(many=True)
    warnings = ImportProblemSerializer(many=True)
    columns = ImportColumnSerializer(many=True)
    rows = ImportRowSerializer(many=True)
    outcomes = ImportOutcomeSerializer(many=True)


class TemplateColumnSerializer(serializers.Serializer[Any]):
    heading = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    unit = serializers.CharField()
    type = serializers.CharField()
    choices = serializers.ListField(child=serializers.CharField())
    help = serializers.CharField()


class ImportKindSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField()
    description = serializers.CharField()
    max_rows = serializers.IntegerField()
    columns = TemplateColumnSerializer(many=True)


ImportKindsSerializer = list_of("ImportKinds", ImportKindSerializer)


class TemplateQuerySerializer(serializers.Serializer[Any]):
    kind = serializers.ChoiceField(list(KINDS))
    file_type = serializers.ChoiceField(FILE_TYPES, default=FILE_TYPES[0])
    excel = serializers.ChoiceField(EXCEL_FORMS, required=False, help_text="For CSV, as for tables.")


class Imports(viewsets.ViewSet):
    parser_classes = [MultiPartParser]

    @extend_schema(
        request=ImportSerializer, responses={200: ImportReportSerializer, 201: ImportReportSerializer}
    )
    def create(self, request: Request) -> Response:
        """Import a spreadsheet: all rows (201) or none (400). A dry run reports either way (200)."""
        given = ImportSerializer(data=request.data, context={"request": request})
        given.is_valid(raise_exception=True)
        data = given.validated_data
        options = Options(**{name: data.get(name, "") for name in ANSWERS})
        report = import_sheet(
            request.user,
            data["campaign"],
            data["kind"],
            data["file"],
            options=options,
            dry_run=data["dry_run"],
        )
        if not (report.imported or data["dry_run"]):
            raise exceptions.ValidationError(_refusals(report))
        code = status.HTTP_201_CREATED if report.imported else status.HTTP_200_OK
        return Response(ImportReportSerializer(report).data, code)

    @extend_schema(responses=ImportKindsSerializer)
    @action(detail=False)
    def kinds(self, request: Request) -> Response:
        """What can be imported, with the columns of each kind."""
        found = [
            {
                "kind": key,
                "description": _(k.description),
                "max_rows": k.max_rows,
                "columns": described_columns(k),
            }
            for key, k in KINDS.items()
        ]
        return Response(ImportKindsSerializer({"results": found, "next": None}).data)

    @extend_schema(parameters=[TemplateQuerySerializer], responses={(200, "*/*"): OpenApiTypes.BINARY})
    @action(detail=False, renderer_classes=[AsStored])
    def template(self, request: Request) -> FileResponse:
        """An empty table to fill in."""
        query = TemplateQuerySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        asked = query.validated_data
        return template_response(KINDS[asked["kind"]], asked["file_type"], excel=asked.get("excel", ""))


def _refusals(report: Report) -> dict[str, list[exceptions.ErrorDetail]]:
    """An error's field is `file.ROW.HEADING`, and a question's the option that answers it."""
    found: dict[str, list[exceptions.ErrorDetail]] = {}
    for problem in report.errors:
        path = ".".join(str(part) for part in ("file", problem.row, problem.column) if part)
        found.setdefault(path, []).append(exceptions.ErrorDetail(str(problem), "invalid"))
    for question in report.questions:
        choices = "; ".join(f"{key} ({text})" for key, text in question.choices.items())
        found[question.option] = [exceptions.ErrorDetail(f"{question.message} {choices}", "ambiguous")]
    return found


ROUTES = [("imports", Imports, "import")]
