from dataclasses import replace

from django.utils.translation import gettext as _
from rest_framework import serializers

from analysis.notes import N_
from labdata.exchange.models import Export
from labdata.exchange.pdf.printing import PDF, printed
from labdata.exchange.registry import ExportKind, RecordId
from labdata.jobs.models import Job
from labdata.presentation.analyses.common import analysis_blocks
from labdata.presentation.reports.report import Report, report_on
from labdata.records.models import Test
from labdata.studies.analyses import changes_since, title_of
from labdata.studies.fields import Strict
from labdata.studies.models import Analysis
from labdata.studies.registry import Parameters, get_kind


class AnalysisReportParameters(Strict):
    analysis = RecordId(Analysis)

    def validate_analysis(self, analysis: int) -> int:
        if not Analysis.objects.filter(pk=analysis, job__status=Job.Status.DONE).exists():
            raise serializers.ValidationError(_("The analysis has no result."))
        if Analysis.objects.filter(pk=analysis, source_gone=True).exists():
            raise serializers.ValidationError(_("The analysis read a campaign that has been deleted."))
        return analysis


def asked_analysis(asked: Parameters) -> Analysis:
    return Analysis.objects.get(pk=asked["analysis"])


def _compose(export: Export) -> Report:
    analysis = asked_analysis(export.parameters)
    sources = list(analysis.sources.order_by("pk"))
    report = report_on(
        sources,
        _(get_kind(analysis.kind).title),
        title_of(analysis),
        analysis_blocks(analysis),
        # A table does not say which tests each value came from, so every draft of its campaigns counts.
        drafts=Test.objects.filter(campaign__in=sources, status=Test.Status.DRAFT).count(),
        scope=_("The results hold for the data and the settings named, as they were when the analysis ran."),
    )
    return replace(report, marks=[_("Out of date"), *report.marks]) if changes_since(analysis) else report


KIND = ExportKind(
    key="analysis_report",
    title=N_("Analysis report"),
    summary=N_("A finished analysis with all its tables and figures."),
    suffix=".pdf",
    content_type=PDF,
    write=printed(_compose),
    parameters=AnalysisReportParameters,
    subject=lambda campaign, asked: title_of(asked_analysis(asked)),
    sources=lambda user, campaign, asked: asked_analysis(asked).sources.all(),
)
