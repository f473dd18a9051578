"""What the uploads resource takes and gives."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from analysis.standards.registry import all_test_kinds
from api.conventions.parsers import check_storable
from api.serializers import CampaignField, ModelSerializer, Related, WorkSerializer
from api.viewsets import BULK_LIMIT
from labdata.intake.logs.suggestions import Advisor, counted_test, size_differences
from labdata.intake.logs.uploads import series_of
from labdata.intake.models import Upload
from labdata.jobs.models import Job
from labdata.readers import DECIMALS, DELIMITERS
from labdata.records.models import Series, Specimen, Test
from labdata.records.models.specimens import SIZES
from labdata.studies.fields import NoteSerializer, Strict

MAPPING_HELP = (
    'Such as `{"channels": {"load_kn": {"columns": "2+3", "unit": "kN"}, "cmod_mm": {"columns": "5,6"}}}`. '
    "Columns count from 1; `+` sums, `,` averages, `-` subtracts. A channel may also have `sign` and "
    "`zero` (in its own unit: kN, mm, s), and the mapping `first_row` and `last_row`."
)
PARAMETERS_HELP = 'The settings of the kind of test, such as `{"gauge_offset_mm": 4}`.'


@extend_schema_field(OpenApiTypes.OBJECT)
class JsonObject(serializers.JSONField):
    """An object; in a multipart form, its JSON text."""

    def to_internal_value(self, data: Any) -> dict[str, Any]:
        try:
            value = super().to_internal_value(data)
        except RecursionError:
            self.fail("invalid")
        check_storable(value)
        if not isinstance(value, dict):
            raise serializers.ValidationError(_("Give names, each with its value."))
        return value


def kind_field(**kwargs: Any) -> serializers.ChoiceField:
    return serializers.ChoiceField([kind.key for kind in all_test_kinds()], **kwargs)


class ReadOptionsSerializer(Strict):
    encoding = serializers.CharField(required=False, max_length=30, help_text="Such as utf-16 or cp1250.")
    delimiter = serializers.ChoiceField(list(DELIMITERS), required=False)
    decimal = serializers.ChoiceField(list(DECIMALS), required=False)
    join = serializers.BooleanField(
        required=False, help_text="Read blocks that stand one below another as one test."
    )

    def to_internal_value(self, data: Any) -> dict[str, Any]:
        # A form that leaves a switch out says false, which is no instruction.
        given = super().to_internal_value(data)
        return {name: value for name, value in given.items() if name != "join" or value}


class _TestFields(Strict):
    specimen = Related(
        queryset=Specimen.objects.all(),
        required=False,
        allow_null=True,
        help_text="If left out, the one whose code fits the name.",
    )
    kind = kind_field(required=False)
    mapping = JsonObject(required=False, help_text=f"If left out, the saved or proposed one. {MAPPING_HELP}")
    parameters = JsonObject(required=False, help_text=PARAMETERS_HELP)
    tested_on = serializers.DateField(required=False, help_text="If left out, the date in the file.")
    operator = serializers.CharField(required=False, max_length=100, allow_blank=True)
    machine = serializers.CharField(required=False, max_length=100, allow_blank=True)
    file_sizes = serializers.BooleanField(
        default=False, help_text="Correct the specimen to the sizes that the file states."
    )


class NewUploadSerializer(ReadOptionsSerializer, _TestFields):
    file = serializers.FileField(allow_empty_file=True)
    campaign = CampaignField()
    file_date = serializers.DateField(
        required=False, help_text="When the file was last changed. It dates a log that has no date in it."
    )
    unattended = serializers.BooleanField(
        default=False, help_text="Make drafts of what is certain, and let the rest wait. See `held_back`."
    )
    confirm = serializers.BooleanField(
        default=False, help_text="Make the tests, even with nothing else given."
    )
    approve = serializers.BooleanField(default=False, help_text="Approve them too. For managers.")


class SpecimenOnTheSpotSerializer(ModelSerializer):
    class Meta:
        model = Specimen
        fields = ["code", "kind", "mix", "batch", *SIZES]


class ConfirmationSerializer(_TestFields):
    series = Related(queryset=Series.objects.select_related("campaign"))
    new_specimen = SpecimenOnTheSpotSerializer(required=False, help_text="Made on the spot. Sizes are in mm.")
    accept_reading = serializers.BooleanField(
        default=False, help_text="Someone has checked the series' `file_questions`, and it was read rightly."
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        specimen = attrs.get("specimen")
        if specimen and "new_specimen" in attrs:
            raise serializers.ValidationError({"specimen": _("Give a specimen or a new one, not both.")})
        if specimen and specimen.campaign_id != attrs["series"].campaign_id:
            raise serializers.ValidationError({"specimen": _("This belongs to another campaign.")})
        return attrs


class ConfirmationsSerializer(Strict):
    tests = serializers.ListField(child=ConfirmationSerializer(), min_length=1, max_length=BULK_LIMIT)
    approve = serializers.BooleanField(default=False, help_text="Approve them too. For managers.")


def _results_field() -> serializers.DictField:
    number = serializers.FloatField(allow_null=True)
    return serializers.DictField(child=number, help_text="Each key ends with its unit, as `fr1_mpa`.")


class ConfirmedTestSerializer(serializers.ModelSerializer[Test]):
    results = _results_field()
    warnings = NoteSerializer(many=True)

    class Meta:
        model = Test
        fields = ["id", "series", "specimen", "kind", "status", "results", "warnings"]


class ConfirmedSerializer(serializers.Serializer[Any]):
    tests = ConfirmedTestSerializer(many=True)


class PreviewMarkSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    x = serializers.FloatField()
    y = serializers.FloatField()


class PreviewCurveSerializer(serializers.Serializer[Any]):
    x_key = serializers.CharField(help_text="It ends with the unit of `x`.")
    y_key = serializers.CharField(help_text="It ends with the unit of `y`.")
    x = serializers.ListField(child=serializers.FloatField())
    y = serializers.ListField(child=serializers.FloatField())
    marks = PreviewMarkSerializer(many=True)


class PreviewSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField()
    specimen = serializers.IntegerField(allow_null=True)
    results = _results_field()
    warnings = NoteSerializer(many=True)
    questions = NoteSerializer(many=True, help_text="What must be answered before it can be confirmed.")
    resolved_mapping = serializers.DictField(help_text="The mapping with nothing left automatic.")
    curve = PreviewCurveSerializer(allow_null=True)


class SuggestionSerializer(serializers.Serializer[Any]):
    series = serializers.IntegerField()
    name = serializers.CharField()
    rows = serializers.IntegerField()
    hints = serializers.DictField(help_text="The specimen's name, sizes (mm, kg) and date found in the file.")
    specimen = serializers.IntegerField(allow_null=True, help_text="Matched by name.")
    doubts = NoteSerializer(many=True, help_text="Why `specimen` must be named when confirming.")
    size_differences = NoteSerializer(many=True, help_text="Between the file and that specimen's record.")
    kind = serializers.CharField()
    mapping = serializers.DictField(help_text=MAPPING_HELP)
    parameters = serializers.DictField()
    saved_mapping = serializers.IntegerField(allow_null=True, help_text="The recognised one, if any.")
    questions = NoteSerializer(many=True, help_text="About the layout. A `mapping` answers them.")
    file_questions = NoteSerializer(many=True, help_text="About this file. Read it again, or accept it.")
    warnings = NoteSerializer(many=True)
    left_out = NoteSerializer(many=True)


class ListedUploadSerializer(WorkSerializer):
    sha256 = serializers.CharField(source="raw_file_id", read_only=True)
    size = serializers.IntegerField(source="raw_file.size", read_only=True, help_text="In bytes.")
    read_options = ReadOptionsSerializer(read_only=True)
    series = serializers.SerializerMethodField()
    tests = serializers.SerializerMethodField(help_text="Those that are not void.")
    held_back = NoteSerializer(many=True, read_only=True, help_text="Why `unattended` made no draft.")

    class Meta:
        model = Upload
        fields = [
            *WorkSerializer.FIELDS,
            *("file_name", "sha256", "size", "specimen", "read_options", "series", "tests"),
            *("file_date", "held_back"),
        ]

    def get_series(self, upload: Upload) -> list[int]:
        return [series.pk for series in series_of(upload)]

    def get_tests(self, upload: Upload) -> list[int]:
        tests = (test for series in series_of(upload) for test in series.tests.all())
        return [test.pk for test in tests if test.status != Test.Status.VOID]


class UploadSerializer(ListedUploadSerializer):
    suggestions = serializers.SerializerMethodField(help_text="For each series that is no test yet.")

    class Meta(ListedUploadSerializer.Meta):
        fields = [*ListedUploadSerializer.Meta.fields, "suggestions"]

    @extend_schema_field(SuggestionSerializer(many=True))
    def get_suggestions(self, upload: Upload) -> list[dict[str, Any]]:
        waiting = [series for series in series_of(upload) if not counted_test(series)]
        if not waiting or upload.job.status != Job.Status.DONE:
            return []
        advisor = Advisor(self.context["request"].user, upload.campaign, waiting)
        return [_suggested(advisor, series) for series in waiting]


class ReceiptSerializer(UploadSerializer):
    repeated = serializers.BooleanField(
        help_text="The campaign had these bytes already: this is that upload."
    )

    class Meta(UploadSerializer.Meta):
        fields = [*UploadSerializer.Meta.fields, "repeated"]


def _suggested(advisor: Advisor, series: Series) -> dict[str, Any]:
    match = advisor.match(series)
    suggestion = advisor.suggest(series, match.specimen)
    sizes = size_differences(series, match.specimen) if match.specimen else {}
    return {
        "series": series.pk,
        **{name: getattr(series, name) for name in ("name", "rows", "hints", "warnings", "left_out")},
        "specimen": match.specimen and match.specimen.pk,
        "doubts": [doubt.as_json() for doubt in match.doubts],
        "size_differences": [difference.as_json() for difference in sizes.values()],
        "kind": suggestion.kind,
        "mapping": suggestion.mapping,
        "parameters": suggestion.parameters,
        "saved_mapping": suggestion.saved and suggestion.saved.pk,
        "questions": [question.as_json() for question in suggestion.questions],
        "file_questions": [question.as_json() for question in suggestion.file_questions],
    }
