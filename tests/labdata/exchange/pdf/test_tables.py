import pytest

from labdata.display.blocks import Cell, Fact, Facts, Grid, Notices, Table, Text
from labdata.display.text import shown
from tests.support.pdfs import pdf_of


def test_a_long_table_repeats_its_head_and_loses_no_row():
    pdf = pdf_of(Table(["Name", "Load"], [[f"row{n}", f"{n}.5"] for n in range(150)]))
    assert len(pdf.pages) >= 3
    for number, page in enumerate(pdf.pages, 1):
        assert f"Page {number} of {len(pdf.pages)}" in page
        assert ("Name Load" in page) == ("row" in page)
    assert all(f"row{n} {n}.5" in pdf.text for n in range(150))


def test_a_wide_table_continues_with_its_first_column_and_no_number_is_broken():
    values = [f"{column}234.567" for column in range(10, 50)]
    pdf = pdf_of(Table(["Name", *(f"c{column}" for column in range(10, 50))], [["P1", *values]]))
    parts = [part.split() for part in pdf.text.split("Name ")[1:]]
    assert len(parts) > 2
    found = {}
    for words in parts:
        count = words.index("P1")
        found |= dict(zip(words[:count], words[count + 1 :], strict=False))
    assert found == {f"c{column}": f"{column}234.567" for column in range(10, 50)}


def test_what_a_page_shows_on_pointing_is_printed_below():
    doubted = Cell("Model", hint="Not for design.")
    pdf = pdf_of(Table(["Name", Cell("CoV", hint="Scatter")], [[doubted, "1"], [doubted, "2"]]))
    assert "Model [1] 1 Model [1] 2 CoV: Scatter [1] Not for design." in pdf.text


def test_a_text_longer_than_a_page_is_kept_whole():
    words = "word " * 2500
    pdf = pdf_of(Table(["A", "B"], [["x", words]]), Notices([words]), Grid([Facts([Fact("A", words)])]))
    assert pdf.text.count("word") == 7500
    assert pdf_of(Text("Q" * 900), Table(["A", "B"], [["Q" * 900, "Q" * 900]])).text.count("Q") == 2700


def test_the_signatures_never_stand_on_a_page_of_their_own():
    for rows in range(38, 50, 2):
        pdf = pdf_of(Table(["A"], [["1"]] * rows), Table(["Closing"], [["table"]]))
        assert "Closing table Scope Prepared by" in pdf.pages[-1]


@pytest.mark.parametrize("block", [lambda text: Table(["Caveats"], [[text]]), lambda text: Notices([text])])
def test_a_text_a_little_taller_than_a_page_is_printed_whole(block):
    pdf = pdf_of(block(" ".join(["A long caveat here"] * 570)))
    assert pdf.text.count("caveat") == 570


def test_a_column_shares_its_decimals():
    rows = [["A", shown(1234.56)], ["B", shown(0.25)], ["C", shown(7.0)]]
    assert "A 1234.56 B 0.25 C 7.00" in pdf_of(Table(["Name", "x"], rows)).text
