from django.utils.translation import gettext as _
from rest_framework import serializers

from analysis.notes import N_
from labdata.exchange.pdf.printing import PDF, printed
from labdata.exchange.registry import ExportKind, RecordId
from labdata.presentation.reports.beam import beam_report
from labdata.records.models import Specimen
from labdata.studies.fields import Strict
from labdata.studies.registry import Parameters


class BeamReportParameters(Strict):
    specimen = RecordId(Specimen)

    def validate_specimen(self, specimen: int) -> int:
        if Specimen.objects.get(pk=specimen).kind != Specimen.Kind.BEAM:
            raise serializers.ValidationError(_("This specimen is not a beam."))
        return specimen


def _beam(asked: Parameters) -> Specimen:
    return Specimen.objects.get(pk=asked["specimen"])


KIND = ExportKind(
    key="beam_report",
    title=N_("Beam report"),
    summary=N_("One beam: its section and materials, its curves, and its crack maps with every reading."),
    suffix=".pdf",
    content_type=PDF,
    write=printed(lambda export: beam_report(_beam(export.parameters))),
    parameters=BeamReportParameters,
    subject=lambda campaign, asked: _beam(asked).code,
)
