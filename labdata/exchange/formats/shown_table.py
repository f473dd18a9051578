"""A table of a page as a workbook: numbers as numbers with the digits shown, and subscripts set."""

import io
import re
from typing import Any

import xlsxwriter
from django.utils.translation import gettext as _

from analysis.notes import SUBSCRIPT
from labdata.display.blocks import Cell, Table
from labdata.display.text import BLANK, decimal_mark


def text_of(cell: str | Cell) -> str:
    return str(getattr(cell, "text", cell))


def notes_of(table: Table) -> list[str]:
    """The caption, and what a page says on pointing at a heading."""
    hints = (f"{cell.text}: {cell.hint}" for cell in table.headings if isinstance(cell, Cell) and cell.hint)
    return [note for note in (str(table.caption), *hints) if note]


def shown_number(text: str) -> tuple[float, str] | None:
    """The value and its Excel format. A code such as 007, or one too long for a float, stays text."""
    pattern = (
        rf"([-−]?(?:0|[1-9]\d{{0,14}}))(?:{re.escape(decimal_mark())}(\d{{1,15}}))?(e[-+]\d\d)?(\u00a0%)?"
    )
    if not (found := re.fullmatch(pattern, text, re.ASCII)):
        return None
    whole, decimals, power, percent = found.groups("")
    value = float(f"{whole.replace('−', '-')}.{decimals}{power}")
    digits = f"0.{'0' * len(decimals)}".rstrip(".") + ("E+00" if power else "")
    return (value / 100, f"{digits}%") if percent else (value, digits)


def table_xlsx(table: Table) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet(_("Table"))
        styles: dict[str, Any] = {}

        def style(**look: Any) -> Any:
            return styles.get(str(look)) or styles.setdefault(str(look), book.add_format(look))

        def write(row: int, column: int, text: str, **look: Any) -> None:
            parts = list(enumerate(SUBSCRIPT.split(text)))
            runs = [(style(**look, font_script=2 * (i % 2)), part) for i, part in parts if part]
            if len(runs) == 1 and text.startswith("<r>"):
                # XlsxWriter would take this text for its own markup and leave it unescaped.
                runs = [(runs[0][0], text[0]), (runs[0][0], text[1:])]
            if len(runs) > 1:
                sheet.write_rich_string(row, column, *(item for run in runs for item in run), style(**look))
            elif runs:
                sheet.write_string(row, column, runs[0][1], runs[0][0])

        for column, heading in enumerate(table.headings):
            write(0, column, text_of(heading), bold=True, bottom=1)
        for row, cells in enumerate(table.rows, 1):
            for column, text in enumerate(map(text_of, cells)):
                if number := shown_number(text):
                    sheet.write_number(row, column, number[0], style(num_format=number[1]))
                elif text != BLANK:
                    write(row, column, text)
        sheet.autofit(400)
        for row, note in enumerate(filter(None, [table.title, *notes_of(table)]), len(table.rows) + 2):
            write(row, 0, note)
    return file.getvalue()
