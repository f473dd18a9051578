import io
from datetime import UTC, date, datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest
from django.core.exceptions import ValidationError

from labdata.exchange.formats import xlsx_writer


def written(headings, rows):
    target = io.BytesIO()
    xlsx_writer.write_xlsx(target, "Table", headings, iter(rows))
    return openpyxl.load_workbook(target)["Table"]


@pytest.mark.parametrize(
    "text",
    [
        "=1+1",
        "{=SUM(A1)}",
        "https://example.org/",
        "007",
        "1e3",
        "<r><t>a</t></r>",
        "<r></is><f>1+1</f><is></r>",
        " φ12 ñ ",
    ],
)
def test_text_stays_text(text):
    sheet = written([text], [[text]])
    for cell in (sheet["A1"], sheet["A2"]):
        assert (cell.value, cell.data_type, cell.hyperlink) == (text, "s", None)


def test_numbers_and_dates_are_real_and_blanks_are_empty(settings):
    settings.TIME_ZONE = "America/Lima"
    noon = datetime(2026, 3, 1, 17, 0, tzinfo=UTC)
    row = [np.float64(2.5), np.int64(3), True, date(2026, 3, 1), noon, float("nan"), pd.NA, None, np.inf]
    sheet = written(list("abcdefghi"), [row])
    assert [cell.value for cell in sheet[2]] == [
        *(2.5, 3, True, datetime(2026, 3, 1), datetime(2026, 3, 1, 12, 0)),
        *(None, None, None, "inf"),
    ]
    assert sheet.freeze_panes == "B2"


def test_what_excel_cannot_hold_is_refused_and_nothing_is_written(monkeypatch, tmp_path):
    monkeypatch.setattr(xlsx_writer, "MAX_ROWS", 3)
    assert written(["a"], [[1], [2]]).max_row == 3
    for rows, cause in (([[1], [2], [3]], "3 rows"), ([["x" * 32_768]], "32767 characters")):
        with pytest.raises(ValidationError, match=cause):
            xlsx_writer.write_xlsx(tmp_path / "a.xlsx", "Table", ["a"], rows)
    assert not list(tmp_path.iterdir())
