from typing import Any

from django.http import FileResponse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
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
from labdata.readers.tables.meaning.weighing import LEFT_OUT, OWN
from labdata.records.models import Specimen
from labdata.studies.fields import Strict


@extend_schema_field({"type": "string", "format": "json"})
class ColumnChoices(serializers.JSONField):
    """Besides the short form, takes a column as the report gives it, and null to leave one out."""

    def to_internal_value(self, data: Any) -> dict[str, str]:
        given = super().to_internal_value(data)
        if isinstance(given, list) and all(isinstance(it, dict) and "heading" in it for it in given):
            given = {str(it["heading"]): it for it in given}
        if not isinstance(given, dict):
            raise serializers.ValidationError(_("Give a JSON object with a meaning for each heading."))
        return {heading: self._choice(choice) for heading, choice in given.items()}

    def _choice(self, choice: Any) -> str:
        if isinstance(choice, dict) and choice.get("use") in (OWN, LEFT_OUT):
            choice = choice["use"]
        elif isinstance(choice, dict) and "key" in choice:
            unit = choice.get("file_unit") or choice.get("unit")
            choice = f"{choice['key']}:{unit}" if unit and choice["key"] else choice["key"]
        if not (choice is None or isinstance(choice, str)):
            raise serializers.ValidationError(_("Give a JSON object with a meaning for each heading."))
        return choice or LEFT_OUT


class ImportSerializer(Strict):
    campaign = CampaignField()
    kind = serializers.ChoiceField(list(KINDS), required=False, help_text="Without it, the file tells.")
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
    test_kind = serializers.CharField(required=False, help_text="For results that do not tell their test.")
    set_aside = serializers.CharField(
        required=False, help_text="`yes` keeps cells that are no values as text, and refuses no row for them."
    )
    stack = serializers.CharField(
        required=False, help_text="`yes`, `no` or a choice of the offer: a row for each replicate or age."
    )
    columns = ColumnChoices(
        required=False,
        help_text="By heading: a key with an optional unit, `own` or `left_out`. "
        'For example `{"Cono": "slump_mm:cm", "Obs.": "left_out"}`.',
    )
    seen = serializers.CharField(
        required=False, help_text="A dry run's. With it, records that were edited since are not overwritten."
    )


class ImportProblemSerializer(serializers.Serializer[Any]):
    row = serializers.IntegerField(allow_null=True, help_text="The line of the file, from 1.")
    column = serializers.CharField(help_text="The heading as written.")
    message = serializers.CharField()


class ImportQuestionSerializer(serializers.Serializer[Any]):
    option = serializers.CharField(help_text="The field that answers it, with a key of `choices`.")
    message = serializers.CharField()
    choices = serializers.DictField(child=serializers.CharField())


class ImportProposalSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    file_unit = serializers.CharField()
    factor = serializers.FloatField()
    reason = serializers.CharField(help_text="Why it is not certain.")


class ImportColumnSerializer(serializers.Serializer[Any]):
    heading = serializers.CharField()
    use = serializers.ChoiceField(["known", "own", "left_out"])
    key = serializers.CharField()
    unit = serializers.CharField()
    file_unit = serializers.CharField()
    factor = serializers.FloatField(help_text="From `file_unit` to `unit`.")
    proposal = ImportProposalSerializer(allow_null=True, help_text="What the column may mean.")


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
    offers = ImportQuestionSerializer(many=True, help_text="Questions that need no answer.")
    warnings = ImportProblemSerializer(many=True)
    columns = ImportColumnSerializer(many=True)
    rows = ImportRowSerializer(many=True)
    outcomes = ImportOutcomeSerializer(many=True)
    seen = serializers.CharField(help_text="To be sent with the import that follows a dry run.")
    import_id = serializers.IntegerField(allow_null=True, help_text="In `table-imports/`.")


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
        options = Options(**{name: data.get(name, "") for name in ANSWERS}, columns=data.get("columns", {}))
        report = import_sheet(
            request.user,
            data["campaign"],
            data.get("kind", ""),
            data["file"],
            options=options,
            dry_run=data["dry_run"],
            seen=data.get("seen", ""),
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
