"""A table of specimens for a model to read: the table reader's, with its cells kept to be written back."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from analysis.derive import ALIASES
from analysis.models.prediction import is_text
from analysis.notes import InputError, Note, note
from analysis.quantities import QUANTITIES
from labdata.readers import limits
from labdata.readers.formats.cell_marks import Percent
from labdata.readers.formats.dialect import DECIMALS, chosen, guess_decimal
from labdata.readers.log import ReadOptions
from labdata.readers.numbers import detect_decimal, is_number, parse_number
from labdata.readers.tables.cells import MARKS, is_fault, says_nothing
from labdata.readers.tables.lexicon.specimens import SPECIMENS
from labdata.readers.tables.remarks import Remark, Remarks
from labdata.readers.tables.sheets import Sheet, read_sheets
from labdata.readers.tables.structure.layout import Layout, find_layout
from labdata.readers.tables.table import Answers, ReadColumn, read_table

_MOST_CELLS_OF_MAPPINGS = 2_000_000


@dataclass(frozen=True)
class PredictionTable:
    """The cells as they were given. `lines` are their places in a file, or else their row numbers.

    A heading that is a key needs no more. `read` has, by place, a file's other columns as they were read.
    """

    headings: list[str]
    rows: list[list[Any]]
    lines: list[int]
    delimiter: str = ","
    decimal: str = "."
    warnings: tuple[Note, ...] = ()
    # Of a recorded specimen's values, by key.
    origins: Mapping[str, str] = field(default_factory=dict)
    read: Mapping[int, ReadColumn] = field(default_factory=dict)
    remarks: Sequence[Remark] = ()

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
            if place in self.read or key not in keys:
                continue
            if name in columns:
                raise InputError("repeated_column", "The table has two columns named {column}.", column=name)
            cells = zip(self.lines, (row[place] for row in self.rows), strict=True)
            columns[name] = [self._value(cell, key, line, heading) for line, cell in cells]
        for column in sorted(self.read.values(), key=lambda column: column.key != "size"):
            for key in _keys_of(column) & set(keys):
                columns[key] = [it.get(key) if isinstance(it, dict) else it for it in column.values]
        return pd.DataFrame(columns, index=range(len(self.rows)))

    def unread(self, keys: Collection[str]) -> list[str]:
        given = (
            (heading, _keys_of(self.read[place]) if place in self.read else {key_of(heading)})
            for place, heading in enumerate(self.headings)
        )
        return [heading for heading, found in given if heading and found.isdisjoint(keys)]

    def how_read(self, keys: Collection[str]) -> list[Note]:
        """What was taken for these quantities under other headings, and what might have been."""
        used = [column for column in self.read.values() if not _keys_of(column).isdisjoint(keys)]
        listed = ", ".join(
            f"{column.heading} → {column.key}"
            + (f" ({column.known.unit})" if column.known.factor != 1 else "")
            for column in used
            if column.known
        )
        about = {column.heading for column in used}
        return [
            *([note("read_as", "Columns were read as: {columns}.", columns=listed)] if listed else []),
            *(remark.placed() for remark in self.remarks if remark.column in about),
            *self.doubts(keys),
        ]

    def doubts(self, keys: Collection[str]) -> list[Note]:
        return [
            note(
                "doubtful_column",
                "“{heading}” was not read. If it is {key}, give the meaning “{choice}”.",
                heading=column.heading,
                key=proposed.key,
                choice=":".join(filter(None, [f"{column.heading}={proposed.key}", proposed.unit])),
            )
            for column in self.read.values()
            if (proposed := column.proposed) and proposed.key in keys
        ]

    def _value(self, cell: Any, key: str, line: int, heading: str) -> Any:
        if cell is None or says_nothing(str(cell).strip() or None) or is_fault(cell):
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


def _keys_of(column: ReadColumn) -> set[str]:
    if column.key == "size":
        return {key for sizes in column.values if sizes for key in sizes}
    return {column.key.removeprefix("test_")} if column.known else set()


def read_prediction_table(
    data: bytes,
    *,
    options: ReadOptions | None = None,
    sheet: str = "",
    columns: Mapping[str, str] | None = None,
) -> PredictionTable:
    """From delimited text or a workbook, whose first sheet is taken unless one is named.

    `columns` says what columns mean, as for an import.
    """
    options, remarks = options or ReadOptions(), Remarks()
    sheets = read_sheets(data, options=ReadOptions(options.encoding, options.delimiter))
    found, warnings = _chosen_sheet(sheets, sheet)
    layout = find_layout(found, SPECIMENS, remarks)
    if not layout.lines:
        raise InputError("no_rows", "The table has headings but no rows.")
    if remarks.errors:
        raise InputError(
            "too_many_cells",
            "Line {line} has more cells than the first line has headings. "
            "Look for a missing heading, or a decimal comma between commas.",
            line=remarks.errors[0].row,
        )
    warnings += tuple(remark.placed() for remark in remarks.warnings)
    decimal, doubts = _decimal(layout, options, found.delimiter)
    mark = next(name for name, sign in MARKS.items() if sign == decimal)
    remarks = Remarks()
    table = read_table(
        layout, SPECIMENS, Answers(mark, stack="no", set_aside=True, columns=columns or {}), remarks
    )
    if wrong := next((remark for remark in remarks.errors if remark.row is None), None):
        raise InputError(
            "bad_choice", "The table was not read. {cause}", field="columns", cause=wrong.placed()
        )
    headings = [re.sub(r" #\d+$", "", heading.text) if heading.name else "" for heading in layout.headings]
    read = {
        column.place: column
        for column in table.columns
        if column.place is not None and not _is_plain_key(headings[column.place], column)
    }
    rows = [list(cells) for cells in zip(*layout.columns, strict=True)]
    delimiter = found.delimiter or ","
    return PredictionTable(
        headings, rows, layout.lines, delimiter, decimal, warnings + doubts, {}, read, remarks.warnings
    )


def _is_plain_key(heading: str, column: ReadColumn) -> bool:
    """Under its key and in its unit, a column is held to the letter: a cell that is no number is an error."""
    if key_of(heading) not in (*QUANTITIES, "rho_pct") or column.chosen or column.use == "left_out":
        return False
    if any(type(cell) is Percent or is_fault(cell) for cell in set(column.cells)):
        return column.known is None
    return not (column.known and column.known.guessed)


def _decimal(layout: Layout, options: ReadOptions, delimiter: str) -> tuple[str, tuple[Note, ...]]:
    """A model's table is answered at once, so a mark that stays open is guessed, with a warning."""
    known = (
        cells
        for heading, cells in zip(layout.headings, layout.columns, strict=True)
        if any(match.column.is_numeric for match in SPECIMENS.matches(heading))
    )
    numbers = [cell for cells in known for cell in set(cells) if isinstance(cell, str) and is_number(cell)]
    decimal = chosen(options.decimal, DECIMALS, "decimal") or detect_decimal(numbers)
    return (decimal, ()) if decimal else guess_decimal(sorted(numbers), comma_is_taken=delimiter == ",")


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
