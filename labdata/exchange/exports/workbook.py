from typing import IO

from analysis.notes import N_
from labdata.exchange.formats.campaign_table import headings_field
from labdata.exchange.formats.xlsx_writer import MEDIA_TYPE
from labdata.exchange.models import Export
from labdata.exchange.registry import ExportKind
from labdata.exchange.workbook import write_workbook
from labdata.jobs.runner import Progress
from labdata.studies.fields import Strict


class WorkbookParameters(Strict):
    headings = headings_field("In the campaign table")


def _write(export: Export, file: IO[bytes], progress: Progress) -> None:
    own_headings = export.parameters.get("headings") == "own"
    write_workbook(export.job.user, export.campaign, file, progress, own_headings=own_headings)


KIND = ExportKind(
    key="workbook",
    title=N_("Workbook"),
    summary=N_("The campaign table, mixes, specimens, tests, statistics and cracks as one Excel file."),
    suffix=".xlsx",
    content_type=MEDIA_TYPE,
    write=_write,
    parameters=WorkbookParameters,
)
