"""Writes workbooks row by row, in constant memory. A user's text stays text."""

import math
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from itertools import chain, islice
from pathlib import Path
from typing import IO, Any

import pandas as pd
import xlsxwriter
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
MAX_ROWS = 1_048_576
MAX_COLUMNS = 16_384
MAX_TEXT = 32_767
_ROWS_THAT_SET_WIDTHS = 200


class Book:
    def __init__(self, workbook: xlsxwriter.Workbook) -> None:
        self._workbook = workbook
        self._heading = workbook.add_format({"bold": True, "bottom": 1, "bg_color": "#EEF1F4"})
        self._date = workbook.add_format({"num_format": "yyyy-mm-dd"})
        self._moment = workbook.add_format({"num_format": "yyyy-mm-dd hh:mm"})
        self._wrapped = workbook.add_format({"text_wrap": True, "valign": "top"})

    def add_sheet(
        self, name: str, headings: Sequence[str], rows: Iterable[Sequence[Any]], *, wrap: bool = False
    ) -> None:
        """`name` is ours, not a user's: Excel allows 31 characters, and none of []:*?/\\."""
        if len(headings) > MAX_COLUMNS:
            problem = _("An Excel sheet holds {most} columns, and this table has more. Take it as CSV.")
            raise ValidationError(problem.format(most=MAX_COLUMNS), code="too_many_columns")
        sheet = self._workbook.add_worksheet(name)
        rows = iter(rows)
        first = list(islice(rows, _ROWS_THAT_SET_WIDTHS))
        for column, heading in enumerate(headings):
            widest = max([len(heading) + 2, *(_width(row[column]) for row in first)])
            sheet.set_column(column, column, min(widest + 2, 100 if wrap else 50))
            _write_text(sheet, 0, column, heading, self._heading)
        sheet.freeze_panes(1, 1)
        number = 0
        for number, row in enumerate(chain(first, rows), start=1):
            if number >= MAX_ROWS:
                problem = _("An Excel sheet holds {most} rows, and this table has more. Take it as CSV.")
                raise ValidationError(problem.format(most=MAX_ROWS), code="too_many_rows")
            for column, cell in enumerate(row):
                self._write(sheet, number, column, cell, self._wrapped if wrap else None)
        if number and not wrap:
            sheet.autofilter(0, 0, number, len(headings) - 1)

    def _write(self, sheet: Any, row: int, column: int, cell: Any, style: Any) -> None:
        if cell is None or cell is pd.NA or cell is pd.NaT:
            return
        cell = cell.item() if hasattr(cell, "item") else cell
        if isinstance(cell, bool):
            sheet.write_boolean(row, column, cell, style)
        elif isinstance(cell, int | float) and math.isfinite(cell):
            sheet.write_number(row, column, cell, style)
        # Excel's calendar is wrong before March 1900, and has no time zones.
        elif isinstance(cell, datetime) and cell.year > 1900:
            local = timezone.make_naive(cell) if timezone.is_aware(cell) else cell
            sheet.write_datetime(row, column, local, self._moment)
        elif isinstance(cell, date) and cell.year > 1900:
            sheet.write_datetime(row, column, cell, self._date)
        elif cell != "" and not (isinstance(cell, float) and math.isnan(cell)):
            _write_text(sheet, row, column, str(cell), style)


@contextmanager
def open_book(target: Path | IO[bytes]) -> Iterator[Book]:
    """Nothing reaches `target` unless the block ends well. Rows wait in temporary files."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        workbook = xlsxwriter.Workbook(target, {"constant_memory": True, "tmpdir": scratch})
        try:
            yield Book(workbook)
            workbook.close()
        finally:
            for sheet in workbook.worksheets():
                sheet.row_data_fh.close()


def write_xlsx(
    target: Path | IO[bytes], name: str, headings: Sequence[str], rows: Iterable[Sequence[Any]]
) -> None:
    """A workbook of one sheet. Raises ValidationError for a table that Excel cannot hold."""
    with open_book(target) as book:
        book.add_sheet(name, headings, rows)


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if len(text) > MAX_TEXT:
        problem = _("An Excel cell holds {most} characters, and the text “{start}…” has more.")
        raise ValidationError(problem.format(most=MAX_TEXT, start=text[:30]), code="text_too_long")
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this text for its own markup and leave it unescaped.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *([style] if style else []))
    else:
        sheet.write_string(row, column, text, style)


def _width(cell: Any) -> int:
    if isinstance(cell, datetime):
        return 16
    if isinstance(cell, float):
        return len(f"{cell:.6g}")
    return 0 if cell is None else len(str(cell))
