from typing import IO

from analysis.notes import N_
from labdata.exchange.exports.analysis_report import AnalysisReportParameters, asked_analysis
from labdata.exchange.models import Export
from labdata.exchange.registry import ExportKind
from labdata.exchange.scripts.bundle import write_bundle
from labdata.jobs.runner import Progress
from labdata.records.columns.naming import named_as_in
from labdata.studies.analyses import title_of


class AnalysisScriptParameters(AnalysisReportParameters):
    pass


def _write(export: Export, file: IO[bytes], progress: Progress) -> None:
    analysis = asked_analysis(export.parameters)
    with named_as_in(analysis.sources.all()):
        write_bundle(file, analysis)


KIND = ExportKind(
    key="analysis_script",
    title=N_("Rows and script"),
    summary=N_("The rows that an analysis read, and a short Python script that gives its numbers again."),
    suffix=".zip",
    content_type="application/zip",
    write=_write,
    parameters=AnalysisScriptParameters,
    subject=lambda campaign, asked: title_of(asked_analysis(asked)),
    sources=lambda user, campaign, asked: asked_analysis(asked).sources.all(),
)
