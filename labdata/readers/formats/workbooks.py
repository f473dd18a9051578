"""The cells of xlsx, xls and ods workbooks."""

import datetime
import io
import pickle
import re
import subprocess
import sys
import xml.parsers.expat
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from python_calamine import CalamineWorkbook, SheetTypeEnum

from analysis.notes import InputError
from labdata.readers import limits
from labdata.readers.formats import archives
from labdata.readers.formats.cell_marks import Marks, Span, is_percent_format, package_marks
from labdata.readers.formats.cells import NUMBER, read_cells
from labdata.readers.formats.grid import Grid, Row

Cells = list[list[Any]]

OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_ROWS_AT_ONCE = 20_000
_COLUMN_LETTERS = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{1,7})\d""")
_LATE_ROWS = re.compile(rb"""\sr\s*=\s*["'][A-Za-z]*(\d{4,12})""")
_EMPTY_CELL = re.compile(rb"<c\s[^<>]{0,200}?(?:/>|>\s*</c>)")
_EMPTY_ROW = re.compile(rb"<row\s[^<>]{0,400}?(?:/>|>\s*</row>)")
_LONGEST_TAGS = 1000


def read_workbook(data: bytes) -> tuple[str, list[tuple[str, Cells]]]:
    """The format, and each sheet's name and rows from A1 on."""
    if data.startswith(OLE):
        return "xls", _read_xls(data)[0]
    kind = _check_package(data)
    sheets, cells = [], 0
    try:
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
            for about in workbook.sheets_metadata:
                if about.typ == SheetTypeEnum.WorkSheet:
                    sheet = workbook.get_sheet_by_name(about.name)
                    rows, columns = (index + 1 for index in sheet.end or (-1, -1))
                    limits.check_table(rows, columns, limits.MAX_WORKBOOK_CELLS - cells)
                    cells += rows * columns
                    sheets.append((about.name, sheet.to_python(skip_empty_area=False)))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust library is no Exception
        raise _unreadable(error) from error
    return kind, sheets


def read_as_shown(data: bytes) -> list[tuple[str, Cells, list[Span]]]:
    """Each sheet with its merged ranges. Per cent is a `Percent`, and an error is its text."""
    if data.startswith(OLE):
        sheets, marks = _read_xls(data, "marks")
    else:
        kind, sheets = read_workbook(data)
        try:
            marks = package_marks(data, kind)
        except InputError:
            raise
        except (xml.parsers.expat.ExpatError, LookupError, ValueError) as error:
            raise _unreadable(error) from error
    for name, rows in sheets:
        marks.setdefault(name, Marks()).apply(rows)
    return [(name, rows, marks[name].merged) for name, rows in sheets]


def _read_xls(data: bytes, *flags: str) -> tuple[list[tuple[str, Cells]], dict[str, Marks]]:
    memory = min(limits.MAX_XLS_MEMORY_BYTES, 256 * 1024**2 + 60 * len(data))
    command = [sys.executable, "-P", str(Path(__file__).with_name("_xls_process.py")), str(memory), *flags]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=limits.MAX_XLS_SECONDS)
    except subprocess.TimeoutExpired as error:
        raise _unreadable("timeout") from error
    if done.returncode:
        raise _unreadable(
            done.stderr.decode(errors="replace").strip().rpartition("\n")[2].rpartition(": ")[2]
        )
    sheets, found = pickle.loads(done.stdout)
    for _, rows in sheets:
        limits.check_table(len(rows), len(rows[0]) if rows else 0, limits.MAX_WORKBOOK_CELLS)
    marks = {
        name: Marks([at for code, cells in formats.items() if is_percent_format(code) for at in cells], *rest)
        for name, (formats, *rest) in found.items()
    }
    return sheets, marks


def _unreadable(error: BaseException | str) -> InputError:
    return InputError(
        "damaged_workbook",
        "The workbook cannot be opened ({cause}). Save it again as xlsx or CSV, without a password.",
        cause=str(error)[:100],
    )


def _check_package(data: bytes) -> str:
    """Measure the sheets before they are loaded: one far cell would claim memory for all before it."""
    with archives.open_zip(data) as archive:
        kind = archives.workbook_format(archive)
        if kind not in ("xlsx", "ods"):
            raise InputError(
                "not_a_workbook", "This kind of packed file cannot be read. Save it as xlsx or CSV."
            )
        archives.check_members(archive, len(data), limits.MAX_WORKBOOK_BYTES)
        for member in archive.infolist():
            pieces = archives.read_member(archive, member)
            if kind == "ods" and member.filename == "content.xml":
                _check_ods(pieces)
            else:
                try:
                    _check_xlsx(member, pieces)
                except InputError:
                    # Cells that are formatted but empty take no memory. Few files need this slower look.
                    _check_xlsx(member, _without_empty_cells(archives.read_member(archive, member)))
    return kind


def _without_empty_cells(pieces: Iterable[bytes]) -> Iterator[bytes]:
    rest = b""
    for piece in pieces:
        text = _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", rest + piece))
        # A row or a cell that goes on in the next piece waits for it.
        cut = next((at for tag in (b"<row ", b"<c ") if (at := text.rfind(tag, -_LONGEST_TAGS)) >= 0), None)
        rest = b"" if cut is None else text[cut:]
        yield text[:cut]
    yield rest


def _check_xlsx(member: zipfile.ZipInfo, pieces: Iterable[bytes]) -> None:
    rows = columns = 1
    overlap = b""
    for piece in pieces:
        if not member.filename.endswith(("calcChain.xml", ".png", ".jpeg", ".bin")):
            piece, overlap = overlap + piece, piece[-40:]
            for letters in set(_COLUMN_LETTERS.findall(piece)):
                places = enumerate(reversed(letters.upper()))
                columns = max(columns, sum((letter - 64) * 26**place for place, letter in places))
            rows = max(rows, *map(int, set(_LATE_ROWS.findall(piece))), 1)
            limits.check_table(rows, columns, limits.MAX_WORKBOOK_CELLS)


def _check_ods(pieces: Iterable[bytes]) -> None:
    at = {"row": 0, "column": 0, "width": 0, "before": 0, "cells": 0}

    def start(tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            at.update(row=0, width=0, before=at["before"] + at["cells"], cells=0)
        elif tag == "table:table-row":
            at.update(row=at["row"] + int(attributes.get("table:number-rows-repeated", 1)), column=0)
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            at["column"] += int(attributes.get("table:number-columns-repeated", 1))
            if any(name.startswith("office:") or name == "table:formula" for name in attributes):
                at["width"] = max(at["width"], at["column"])
                at["cells"] = at["row"] * at["width"]
                limits.check_table(at["row"], at["width"], limits.MAX_WORKBOOK_CELLS - at["before"])

    parser = xml.parsers.expat.ParserCreate()
    parser.StartElementHandler = start
    try:
        for piece in pieces:
            parser.Parse(piece)
    except (xml.parsers.expat.ExpatError, LookupError) as error:
        raise _unreadable(error) from error


def cell_text(cell: Any) -> str:
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if type(cell) is datetime.date:
        return f"{cell} 00:00:00"  # a time stamp at midnight comes as a plain date
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else " ".join(str(cell).split())


def text_cells(rows: Cells) -> Iterator[str]:
    """The cells, from rows all over a sheet, that hold text and may be numbers stored as text."""
    for row in rows[:: len(rows) // 200 + 1]:
        texts = [cell.strip() for cell in row[:200] if isinstance(cell, str) and cell]
        yield from (text for text in texts if text[-1:].isdigit())


def sheet_grid(name: str, rows: Cells, decimal: str) -> Grid:
    def row(line: int) -> Row:
        return Row(line, tuple(map(cell_text, rows[line - 1])))

    grid = Grid(name, row, most_lines=len(rows), most_values=limits.MAX_WORKBOOK_CELLS)
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        some = rows[start : start + _ROWS_AT_ONCE]
        flat = [cell for cells in some for cell in cells]
        values = np.array([cell if type(cell) in (float, int) else np.nan for cell in flat], np.float64)
        kinds = np.full(len(flat), NUMBER, np.uint8)
        others = np.flatnonzero(np.isnan(values))
        texts = [cell_text(flat[place]) if flat[place] != "" else "" for place in others.tolist()]
        values[others], kinds[others] = read_cells(pa.array(texts, pa.string()), decimal)
        grid.add_cells(np.array([len(cells) for cells in some]), values, kinds)
    return grid
