"""What a workbook says of its cells besides their values: per cent, errors, and formulas without a result."""

import posixpath
import re
import xml.parsers.expat
import zipfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from labdata.readers.formats import archives

NO_RESULT = "#NO RESULT!"
# First row, first column, last row and last column, from 0.
Span = tuple[int, int, int, int]
_BUILT_IN_PERCENT = {"9", "10"}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*\]')
_REFERENCE = re.compile(r"([A-Z]{1,3})(\d{1,7})")
_MARKED = re.compile(rb"""t=["']e["']|[<:]f[\s>/]|mergeCell""")


class Percent(float):
    """A fraction that its cell shows as per cent."""


@dataclass
class Marks:
    """Cells by row and column, from 0."""

    percent: list[tuple[int, int]] = field(default_factory=list)
    faults: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[Span] = field(default_factory=list)

    def apply(self, rows: list[list[Any]]) -> None:
        for row, column in self.percent:
            if row < len(rows) and column < len(rows[row]) and type(rows[row][column]) in (int, float):
                rows[row][column] = Percent(rows[row][column])
        for (row, column), text in self.faults.items():
            rows += ([] for _ in range(row + 1 - len(rows)))
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = text


def is_percent_format(code: str) -> bool:
    """`0.0%` multiplies by 100, and `0.0"%"` only adds the sign."""
    return "%" in _LITERALS.sub("", code)


def package_marks(data: bytes, kind: str) -> dict[str, Marks]:
    """By sheet, for an xlsx or ods file whose size has been checked."""
    with archives.open_zip(data) as archive:
        return _ods_marks(archive) if kind == "ods" else _xlsx_marks(archive)


def _pieces(archive: zipfile.ZipFile, name: str) -> Iterable[bytes]:
    member = next((found for found in archive.infolist() if found.filename.lower() == name.lower()), None)
    return archives.read_member(archive, member) if member else ()


def _parse(
    pieces: Iterable[bytes],
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    parser = xml.parsers.expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    for piece in pieces:
        parser.Parse(piece)


def _elements(archive: zipfile.ZipFile, name: str) -> list[tuple[str, dict[str, str]]]:
    found: list[tuple[str, dict[str, str]]] = []
    _parse(_pieces(archive, name), lambda tag, given: found.append((tag.rpartition(":")[2], given)))
    return found


def _xlsx_marks(archive: zipfile.ZipFile) -> dict[str, Marks]:
    book = _elements(archive, "xl/workbook.xml")
    targets = {
        given.get("Id"): posixpath.join("/xl", given.get("Target", "")).lstrip("/")
        for _tag, given in _elements(archive, "xl/_rels/workbook.xml.rels")
    }
    percent = _percent_styles(_elements(archive, "xl/styles.xml"))
    uncalculated = any(given.get("fullCalcOnLoad") in ("1", "true") for _tag, given in book)
    marks = {}
    for tag, given in book:
        path = targets.get(next((value for name, value in given.items() if name.endswith(":id")), ""))
        if tag == "sheet" and path and (percent or _has_marks(_pieces(archive, path))):
            sheet = _XlsxSheet(percent)
            _parse(_pieces(archive, path), sheet.start, sheet.end, sheet.text)
            # Libraries that write formulas store 0 for each, and leave the sums to the program that opens it.
            if uncalculated and not sheet.has_results:
                sheet.marks.faults |= dict.fromkeys(sheet.zeros, NO_RESULT)
            marks[given.get("name", "")] = sheet.marks
    return marks


def _has_marks(pieces: Iterable[bytes]) -> bool:
    overlap = b""
    for piece in pieces:
        if _MARKED.search(overlap + piece):
            return True
        overlap = piece[-12:]
    return False


def _percent_styles(styles: list[tuple[str, dict[str, str]]]) -> set[str]:
    formats, of_cells, section = set(_BUILT_IN_PERCENT), [], ""
    for tag, given in styles:
        if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            section = tag
        elif (section, tag) == ("numFmts", "numFmt") and is_percent_format(given.get("formatCode", "")):
            formats.add(given.get("numFmtId", ""))
        elif (section, tag) == ("cellXfs", "xf"):
            of_cells.append(given.get("numFmtId"))
    return {str(style) for style, number in enumerate(of_cells) if number in formats}


def _place(reference: str) -> tuple[int, int] | None:
    if not (found := _REFERENCE.fullmatch(reference.upper())):
        return None
    column = sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(found[1])))
    return int(found[2]) - 1, column - 1


class _XlsxSheet:
    def __init__(self, percent: set[str]) -> None:
        self.percent, self.marks = percent, Marks()
        self.zeros: list[tuple[int, int]] = []
        self.has_results = self.has_formula = self.in_value = False
        self.row, self.column, self.value = -1, -1, ""
        self.cell: dict[str, str] = {}

    def start(self, tag: str, given: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        self.in_value = tag in ("v", "t")
        if tag == "c":
            self.cell, self.has_formula, self.value = given, False, ""
            self.row, self.column = _place(given.get("r", "")) or (self.row, self.column + 1)
        elif tag == "f":
            self.has_formula = True
        elif tag == "row":
            self.row, self.column = int(given.get("r", self.row + 2)) - 1, -1
        elif tag == "mergeCell":
            first, _, last = given.get("ref", "").partition(":")
            if (top := _place(first)) and (bottom := _place(last)):
                self.marks.merged.append((*top, *bottom))

    def text(self, text: str) -> None:
        if self.in_value:
            self.value += text.strip()

    def end(self, tag: str) -> None:
        if tag.rpartition(":")[2] != "c":
            return
        place, kind = (self.row, self.column), self.cell.get("t")
        if kind == "e" and self.value:
            self.marks.faults[place] = self.value
        elif self.has_formula and not self.value and kind != "str":
            self.marks.faults[place] = NO_RESULT
        elif self.value and self.cell.get("s", "0") in self.percent:
            self.marks.percent.append(place)
        if self.has_formula and self.value == "0":
            self.zeros.append(place)
        elif self.has_formula and self.value:
            self.has_results = True


def _ods_marks(archive: zipfile.ZipFile) -> dict[str, Marks]:
    found: dict[str, Marks] = {}
    marks, top, row, column = Marks(), 0, 0, 0

    def start(tag: str, given: dict[str, str]) -> None:
        nonlocal marks, top, row, column
        if tag == "table:table":
            marks, row = found.setdefault(given.get("table:name", ""), Marks()), 0
        elif tag == "table:table-row":
            top, row, column = row, row + int(given.get("table:number-rows-repeated", 1)), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            left, column = column, column + int(given.get("table:number-columns-repeated", 1))
            places = ((down, across) for down in range(top, row) for across in range(left, column))
            kind = given.get("office:value-type")
            if given.get("calcext:value-type") == "error":
                marks.faults |= dict.fromkeys(places, "#VALUE!")
            elif kind == "percentage":
                marks.percent += places
            elif "table:formula" in given and kind is None:
                marks.faults |= dict.fromkeys(places, NO_RESULT)
            rows, columns = (int(given.get(f"table:number-{way}-spanned", 1)) for way in ("rows", "columns"))
            if rows * columns > 1:
                marks.merged.append((top, left, top + rows - 1, left + columns - 1))

    _parse(_pieces(archive, "content.xml"), start)
    return found
