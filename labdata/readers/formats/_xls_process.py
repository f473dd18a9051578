"""Run as a script: an xls file on standard input, its pickled sheets on standard output.

An xls file cannot be measured before it is loaded, and the library ends its process when memory runs out.
With a second argument, the cells' formats, errors and merged ranges follow the sheets.
"""

import io
import pickle
import sys
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum


def marks(data: bytes) -> dict[str, tuple[dict[str, list[Any]], dict[Any, str], list[Any]]]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=sys.stderr)
    codes = [getattr(book.format_map.get(style.format_key), "format_str", "") or "" for style in book.xf_list]
    found = {}
    for sheet in book.sheets():
        formats: dict[str, list[Any]] = {}
        faults = {}
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    faults[row, column] = xlrd.error_text_from_code.get(cell.value, "#VALUE!")
                elif cell.ctype == xlrd.XL_CELL_NUMBER and "%" in codes[cell.xf_index]:
                    formats.setdefault(codes[cell.xf_index], []).append((row, column))
        merged = [(top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells]
        found[sheet.name] = formats, faults, merged
    return found


if __name__ == "__main__":
    if sys.platform == "linux":
        import resource

        allowed = resource.getrlimit(resource.RLIMIT_AS)[1]
        if allowed == resource.RLIM_INFINITY or allowed > int(sys.argv[1]):
            resource.setrlimit(resource.RLIMIT_AS, (int(sys.argv[1]), allowed))
    content = sys.stdin.buffer.read()
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    names = [sheet.name for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    sheets = [(name, workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)) for name in names]
    pickle.dump((sheets, marks(content) if sys.argv[2:] else {}), sys.stdout.buffer)
