from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from analysis.notes import N_
from labdata.exchange.models import Export
from labdata.exchange.pdf.printing import PDF, printed
from labdata.exchange.registry import ExportKind, RecordId
from labdata.presentation.reports.report import Report
from labdata.presentation.reports.series import series_report
from labdata.presentation.reports.series_choice import KIND as TEST_KIND
from labdata.records.models import Batch, Campaign, Mix, Test
from labdata.studies.fields import Strict
from labdata.studies.registry import Parameters


class SeriesReportParameters(Strict):
    mix = RecordId(Mix)
    batch = RecordId(Batch, default=None, allow_null=True, help_text="Null: every batch of the mix.")
    age_days = serializers.IntegerField(
        min_value=1,
        max_value=32767,
        default=None,
        allow_null=True,
        help_text="The tests nearest to this age count. Null: the mix's reference age.",
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        tests = Test.objects.filter(kind=TEST_KIND, specimen__mix=attrs["mix"])
        if not tests.exists():
            raise serializers.ValidationError({"mix": _("No prism of this mix has an EN 14651 test.")})
        if attrs["batch"] and not tests.filter(specimen__batch=attrs["batch"]).exists():
            raise serializers.ValidationError({"batch": _("This mix has no EN 14651 test in that batch.")})
        return attrs


def _records(asked: Parameters) -> tuple[Mix, Batch | None]:
    return Mix.objects.get(pk=asked["mix"]), Batch.objects.filter(pk=asked["batch"]).first()


def _compose(export: Export) -> Report:
    mix, batch = _records(export.parameters)
    return series_report(mix, batch=batch, age_days=export.parameters["age_days"])


def _subject(campaign: Campaign, asked: Parameters) -> str:
    mix, batch = _records(asked)
    return f"EN14651 {batch or mix}" + (f" {asked['age_days']}d" if asked["age_days"] else "")


KIND = ExportKind(
    key="series_report",
    title=N_("EN 14651 series report"),
    summary=N_("The prisms of one mix: curves, strengths, statistics, class and deviations, to be signed."),
    suffix=".pdf",
    content_type=PDF,
    write=printed(_compose),
    parameters=SeriesReportParameters,
    subject=_subject,
)
