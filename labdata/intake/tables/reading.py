"""From a file to a report of its columns and rows. Nothing here writes."""

from collections.abc import Mapping

from django.utils.translation import gettext as _

from analysis.notes import InputError
from labdata.display.text import message
from labdata.intake.tables.kind import Kind
from labdata.intake.tables.layout import find_layout
from labdata.intake.tables.report import Options, Report
from labdata.intake.tables.table import read_table
from labdata.readers.log import ReadOptions
from labdata.readers.tables.sheets import read_sheets
from labdata.records.models import Campaign


def read_report(
    data: bytes, name: str, kinds: Mapping[str, Kind], kind: str, options: Options, campaign: Campaign
) -> Report:
    """With a blank `kind`, the file tells which of `kinds` it is."""
    report = Report(kind or "specimens")
    try:
        sheets = read_sheets(data, name=name, options=ReadOptions(encoding=options.encoding or None))
    except InputError as error:
        if error.note.code == "binary_file":
            report.refuse(_("This is not a table. Give a CSV, xlsx, xls or ods file."))
        else:
            report.refuse(message(error.note))
        return report
    for warning in (warning for sheet in sheets for warning in sheet.warnings):
        report.warn(message(warning))
        report.encoding_guessed |= warning.code == "encoding_guessed"
    found = kinds[report.kind]
    layout = find_layout(sheets, found, options, report)
    if layout is None:
        return report
    if not layout.rows:
        report.refuse(_("There are no rows under the headings."))
    elif len(layout.rows) > found.max_rows:
        problem = _("The table has {count} rows, and one import takes {limit}. Split it.")
        report.refuse(problem.format(count=len(layout.rows), limit=found.max_rows))
    else:
        read_table(layout, found, options, report)
    return report
