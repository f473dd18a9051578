"""Writes CSV in which a user's text stays text."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any

# The decimal mark of the Excel that is to open the file.
EXCEL_FORMS = ("point", "comma")
# Some spreadsheets also take the full-width signs.
_FORMULA_STARTS = ("=", "+", "-", "@", "\uff1d", "\uff0b", "\uff0d", "\uff20")


def csv_lines(headings: Sequence[str], rows: Iterable[Sequence[Any]], *, excel: str = "") -> Iterator[str]:
    """Excel needs a byte order mark to read UTF-8, and semicolons where the decimal mark is a comma."""
    is_comma = excel == "comma"
    lines, start = chain([headings], rows), "\ufeff" if excel else ""
    while batch := list(islice(lines, 2000)):
        text = io.StringIO()
        writer = csv.writer(text, delimiter=";" if is_comma else ",")
        writer.writerows([_written(cell, is_comma) for cell in row] for row in batch)
        yield start + text.getvalue()
        start = ""


def inert(text: str) -> str:
    """With an apostrophe before it, if a spreadsheet would run it as a formula."""
    return f"'{text}" if text.startswith(("\t", "\r")) or text.lstrip().startswith(_FORMULA_STARTS) else text


def _written(cell: Any, is_comma: bool) -> Any:
    if isinstance(cell, float):
        if not math.isfinite(cell):
            return None
        return str(cell).replace(".", ",") if is_comma else cell
    return inert(cell) if isinstance(cell, str) else cell
