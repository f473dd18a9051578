from analysis.notes import N_
from labdata.exchange.formats.xlsx_writer import MEDIA_TYPE
from labdata.exchange.registry import ExportKind
from labdata.exchange.workbook import write_workbook

KIND = ExportKind(
    key="workbook",
    title=N_("Workbook"),
    summary=N_("The campaign table, mixes, specimens, tests, statistics and cracks as one Excel file."),
    suffix=".xlsx",
    content_type=MEDIA_TYPE,
    write=lambda export, file, progress: write_workbook(export.job.user, export.campaign, file, progress),
)
