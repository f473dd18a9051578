"""A table of specimens for a model to read: headings on its first line, then a row for each."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from analysis.derive import ALIASES
from analysis.models.prediction import is_text
from analysis.notes import InputError, Note, note
from analysis.quantities import QUANTITIES
from labdata.readers import limits
from labdata.readers.formats import archives, workbooks
from labdata.readers.formats.decoding import open_text
from labdata.readers.formats.dialect import (
    DECIMALS,
    DELIMITERS,
    chosen,
    declared_delimiter,
    guess_decimal,
    steadiest_delimiter,
)
from labdata.readers.log import ReadOptions
from labdata.readers.numbers import detect_decimal, is_number, parse_number
from labdata.readers.reading import refuse_other_formats
from labdata.readers.tables.sheets import Sheet, read_sheets

_BLANKS = {"", "-", "–", "—", "na", "n/a", "#n/a", "nan"}
_MOST_CELLS_OF_MAPPINGS = 2_000_000


@dataclass(frozen=True)
class PredictionTable:
    """The cells as they were given. `lines` are their places in a file, or else their row numbers."""

    headings: list[str]
    rows: list[list[Any]]
    lines: list[int]
    delimiter: str = ","
    decimal: str = "."
    warnings: tuple[Note, ...] = ()
    # Of a recorded specimen's values, by key.
    origins: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of_mappings(cls, rows: Sequence[Mapping[str, Any]]) -> "PredictionTable":
        headings = list(dict.fromkeys(key for row in rows for key in row))
        limits.check_table(len(rows), len(headings), _MOST_CELLS_OF_MAPPINGS)
        return cls(headings, [[row.get(key) for key in headings] for row in rows], [*range(1, len(rows) + 1)])

    def frame(self, keys: Collection[str]) -> pd.DataFrame:
        """The columns of these quantities, with their numbers read."""
        columns: dict[str, list[Any]] = {}
        for place, heading in enumerate(self.headings):
            name, key = heading.strip().lower(), key_of(heading)
            if key in keys and name in columns:
                raise InputError("repeated_column", "The table has two columns named {column}.", column=name)
            if key in keys:
                cells = zip(self.lines, (row[place] for row in self.rows), strict=True)
                columns[name] = [self._value(cell, key, line, heading) for line, cell in cells]
        return pd.DataFrame(columns, index=range(len(self.rows)))

    def _value(self, cell: Any, key: str, line: int, heading: str) -> Any:
        if cell is None or str(cell).strip().lower() in _BLANKS:
            return None
        if is_text(key) or isinstance(cell, float):
            return cell
        number = parse_number(str(cell), self.decimal)
        if number is None:
            raise InputError(
                "not_a_number",
                "Row {row}, column {column}: “{value}” is not a number.",
                row=line,
                column=heading,
                value=str(cell)[:80],
            )
        return number


def key_of(heading: str) -> str:
    name = heading.strip().lower()
    return ALIASES.get(name, name)


def read_prediction_table(
    data: bytes, *, options: ReadOptions | None = None, sheet: str = ""
) -> PredictionTable:
    """From delimited text or a workbook, whose first sheet is taken unless one is named."""
    options = options or ReadOptions()
    delimiter = _delimiter(data, options)
    sheets = read_sheets(data, options=ReadOptions(options.encoding, delimiter))
    found, warnings = _chosen_sheet(sheets, sheet)
    head, *rows = found.rows
    if not rows:
        raise InputError("no_rows", "The table has headings but no rows.")
    headings = ["" if cell is None else str(cell) for cell in head]
    width = max(place for place, heading in enumerate(headings, 1) if heading)
    for line, row in zip(found.line_numbers[1:], rows, strict=True):
        # One separator too many moves every later value into the wrong column.
        if any(cell is not None for cell in row[width:]):
            raise InputError(
                "too_many_cells",
                "Line {line} has more cells than the first line has headings. "
                "Look for a missing heading, or a decimal comma between commas.",
                line=line,
            )
    places = [place for place, heading in enumerate(headings) if _holds_numbers(key_of(heading))]
    numbers = [row[p] for row in rows for p in places if isinstance(row[p], str) and is_number(str(row[p]))]
    decimal = chosen(options.decimal, DECIMALS, "decimal") or detect_decimal(numbers)
    if not decimal:
        decimal, doubts = guess_decimal(list(map(str, numbers)), comma_is_taken=delimiter == ",")
        warnings += doubts
    return PredictionTable(headings, rows, found.line_numbers[1:], delimiter, decimal, warnings)


def _holds_numbers(key: str) -> bool:
    return key == "rho_pct" or (key in QUANTITIES and not is_text(key))


def _delimiter(data: bytes, options: ReadOptions) -> str:
    """Found here and not left to `read_sheets`, since the table is written back with it."""
    refuse_other_formats(data)
    if data.startswith(workbooks.OLE) or archives.is_zip(data):
        return ","
    text = open_text(data, options.encoding)
    lines = text.decode(text.data[text.start : text.end]).splitlines()
    first = next((line for line in lines if line.strip()), "")
    stated = chosen(options.delimiter, DELIMITERS, "delimiter") or declared_delimiter(first)
    # Decimal commas can part the rows as steadily as the delimiter does, but not the headings.
    found = steadiest_delimiter([first])
    return stated or (found if found in first else ";")


def _chosen_sheet(sheets: list[Sheet], name: str) -> tuple[Sheet, tuple[Note, ...]]:
    found = next((sheet for sheet in sheets if name in ("", sheet.name)), None)
    if found is None:
        known = ", ".join(sheet.name for sheet in sheets)
        raise InputError(
            "unknown_sheet",
            "There is no sheet “{name}”. The sheets are: {known}.",
            field="sheet",
            name=name,
            known=known,
        )
    first = note("first_sheet", "Only the first sheet, “{name}”, was read.", name=found.name)
    return found, found.warnings + ((first,) if len(sheets) > 1 and not name else ())
