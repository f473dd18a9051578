"""Cells whose format or formula matters. The workbooks are synthetic."""

import io
import zipfile

import openpyxl
import pytest
import xlsxwriter

from tests.support.sources import ROOT
from tests.support.table_reading import Read

HEADINGS = ["Beam", "Vf", "rho_l", "Fines", "fc"]


def xlsx(fill):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADINGS)
        sheet.write(1, 0, "B1")
        fill(book, sheet)
    return content.getvalue()


def marked_xlsx():
    def fill(book, sheet):
        sheet.write_row(1, 1, [0.005, 0.012], book.add_format({"num_format": 10}))
        sheet.write(1, 3, 0.35, book.add_format({"num_format": "0.0 %"}))
        sheet.write_formula(1, 4, "=1/0", None, "#DIV/0!")

    return xlsx(fill)


def marked_ods():
    def row(cells):
        inner = "".join(f"<table:table-cell {cell}</table:table-cell>" for cell in cells)
        return f"<table:table-row>{inner}</table:table-row>"

    def text(words):
        return f'office:value-type="string"><text:p>{words}</text:p>'

    shares = [f'office:value-type="percentage" office:value="{value}">' for value in (0.005, 0.012, 0.35)]
    error = 'table:formula="of:=1/0" office:value-type="string" calcext:value-type="error">'
    rows = row(map(text, HEADINGS)) + row([text("B1"), *shares, error])
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as package:
        package.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        package.writestr("META-INF/manifest.xml", "<manifest/>")
        package.writestr(
            "content.xml",
            f'<office:document><table:table table:name="S">{rows}</table:table></office:document>',
        )
    return content.getvalue()


@pytest.mark.parametrize(
    "content", [marked_xlsx, marked_ods, (ROOT / "tests/reference/imports/per_cent.xls").read_bytes]
)
def test_per_cent_is_read_as_shown_and_an_error_is_named(content):
    read = Read(content())
    assert read.rows == [{"specimen": "B1", "vf_pct": 0.5, "rho_l": 0.012, "fines": 35}]
    assert read.columns["Fines"].unit == "%"
    assert "Row 2, fc: The spreadsheet shows the error #" in read.warnings


def test_a_per_cent_sign_that_is_only_printed_changes_nothing():
    content = xlsx(lambda book, sheet: sheet.write(1, 1, 0.5, book.add_format({"num_format": '0.00"%"'})))
    assert Read(content).values("vf_pct") == [0.5]


def test_a_formula_that_was_never_worked_out_is_no_zero_and_no_silent_blank():
    book, blank = openpyxl.Workbook(), io.BytesIO()
    book.active.append(HEADINGS)
    book.active.append(["B1", None, None, None, "=20+15"])
    book.save(blank)
    for content in (blank.getvalue(), xlsx(lambda _book, sheet: sheet.write_formula(1, 4, "=20+15"))):
        read = Read(content)
        assert (read.values("fc_mpa"), "Row 2, fc: A formula has no value" in read.warnings) == ([None], True)
    worked_out = Read(xlsx(lambda _book, sheet: sheet.write_formula(1, 4, "=20+15", None, 35)))
    assert (worked_out.values("fc_mpa"), "formula" in worked_out.warnings) == ([35], False)


def test_empty_formatted_cells_far_out_do_not_count():
    def fill(book, sheet):
        sheet.write(1, 4, 35)
        sheet.write_blank("XFD900000", None, book.add_format({"bold": True}))

    assert Read(xlsx(fill)).rows == [{"specimen": "B1", "fc_mpa": 35}]
