from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from analysis.notes import N_
from labdata.exchange.pdf.printing import PDF, printed
from labdata.exchange.registry import ExportKind, RecordId
from labdata.presentation.reports.compression import compression_report, compression_tests
from labdata.records.models import Batch, Mix
from labdata.studies.fields import Strict
from labdata.studies.registry import Parameters


def _subject(asked: Parameters) -> Mix | Batch:
    return Batch.objects.get(pk=asked["batch"]) if asked["batch"] else Mix.objects.get(pk=asked["mix"])


class CompressionReportParameters(Strict):
    batch = RecordId(Batch, default=None, allow_null=True, help_text="Give this or `mix`.")
    mix = RecordId(Mix, default=None, allow_null=True, help_text="Every batch of the mix.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if not attrs["batch"] and not attrs["mix"]:
            raise serializers.ValidationError({"batch": _("Choose a batch or a mix.")})
        subject = _subject(attrs)
        if isinstance(subject, Batch) and attrs["mix"] not in (None, subject.mix_id):
            raise serializers.ValidationError(
                {"batch": _("This batch is of mix {mix}.").format(mix=subject.mix)}
            )
        if not compression_tests(subject).exists():
            problem = _("{record} has no compression test.").format(record=subject)
            raise serializers.ValidationError({"batch" if attrs["batch"] else "mix": problem})
        return attrs


KIND = ExportKind(
    key="compression_report",
    title=N_("Compression report"),
    summary=N_("The cylinders and cubes of a batch or a mix: each result, means by age and the target."),
    suffix=".pdf",
    content_type=PDF,
    write=printed(lambda export: compression_report(_subject(export.parameters))),
    parameters=CompressionReportParameters,
    subject=lambda campaign, asked: f"EN12390-3 {_subject(asked)}",
)
