"""Empty tables to fill in. They hold no example row, which would be imported with the rest."""

import io
from dataclasses import dataclass

import xlsxwriter
from django.http import FileResponse
from django.utils.translation import gettext as _

from analysis.notes import plain
from labdata.exchange.formats.csv_writer import csv_lines
from labdata.intake.tables.kind import Kind
from labdata.intake.tables.reading import GUIDE_SHEET
from labdata.readers.tables.columns import Column

FILE_TYPES = ("xlsx", "csv")


@dataclass(frozen=True)
class Described:
    heading: str
    label: str
    unit: str
    type: str
    choices: list[str]
    help: str


def described_columns(kind: Kind) -> list[Described]:
    """The template's columns, then the others that this kind is about."""
    columns = _template_columns(kind)
    columns |= {c.key: c for c in kind.lexicon.columns if not c.further and c not in columns.values()}
    return [
        Described(heading, _(c.label), c.unit, c.type, list(c.choices), _(c.help) if c.help else "")
        for heading, c in columns.items()
    ]


def template_response(kind: Kind, file_type: str, *, excel: str = "") -> FileResponse:
    headings = "".join(csv_lines(kind.template, [], excel=excel))
    content = _workbook(kind) if file_type == "xlsx" else headings.encode()
    return FileResponse(io.BytesIO(content), as_attachment=True, filename=f"{kind.key}.{file_type}")


def _template_columns(kind: Kind) -> dict[str, Column]:
    return {heading: match.column for heading in kind.template if (match := kind.lexicon.match(heading))}


def _workbook(kind: Kind) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        head = book.add_format({"bold": True, "bg_color": "#E5F1F8", "bottom": 1})
        # Formatted as text, a cell keeps 007 and does not turn 3-1 into a date.
        formats = {
            "text": book.add_format({"num_format": "@"}),
            "date": book.add_format({"num_format": "yyyy-mm-dd"}),
        }
        sheet = book.add_worksheet(kind.key)
        sheet.write_row(0, 0, kind.template, head)
        sheet.freeze_panes(1, 1)
        for place, (heading, column) in enumerate(_template_columns(kind).items()):
            sheet.set_column(place, place, max(len(heading) + 3, 12), formats.get(column.type))
            if column.choices:
                choices = {"validate": "list", "source": list(column.choices)}
                sheet.data_validation(1, place, kind.max_rows, place, choices)
        guide = book.add_worksheet(GUIDE_SHEET)
        guide.write_row(0, 0, [_("Heading"), _("Meaning"), _("Unit"), _("Remarks")], head)
        for line, about in enumerate(described_columns(kind), 1):
            remarks = plain(about.help) or ", ".join(about.choices)
            guide.write_row(line, 0, [about.heading, plain(about.label), about.unit, remarks])
        guide.autofit()
    return content.getvalue()
