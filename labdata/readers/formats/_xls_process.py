"""Run as a script: an xls file on standard input, its pickled sheets on standard output.

An xls file cannot be measured before it is loaded, and the library ends its process when memory runs out.
"""

import io
import pickle
import sys

from python_calamine import CalamineWorkbook, SheetTypeEnum

if __name__ == "__main__":
    if sys.platform == "linux":
        import resource

        allowed = resource.getrlimit(resource.RLIMIT_AS)[1]
        if allowed == resource.RLIM_INFINITY or allowed > int(sys.argv[1]):
            resource.setrlimit(resource.RLIMIT_AS, (int(sys.argv[1]), allowed))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    names = [sheet.name for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    sheets = [(name, workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)) for name in names]
    pickle.dump(sheets, sys.stdout.buffer)
