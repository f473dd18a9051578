from pathlib import Path

import pytest

from labdata.display.blocks import Cell, Details, Fact, Facts, Heading, Notices, Table, Text
from labdata.display.charts import Axis, Chart, Guide, Trace
from labdata.exchange.pdf.lettering import printable
from tests.support.pdfs import pdf_of

ROOT = Path(__file__).parents[4]


def test_every_character_of_our_own_texts_has_a_glyph():
    files = (path for top in ("analysis", "api", "labdata", "fixtures") for path in (ROOT / top).rglob("*"))
    # These hold the spellings that are recognised in files, Chinese and Japanese too, which we never show.
    tables = ROOT / "labdata/readers/tables"
    spellings = {ROOT / "labdata/readers/meaning/labels.py", *(tables / "lexicon").iterdir()}
    spellings |= {tables / f"{name}.py" for name in ("dates", "headings", "units")}
    files = (path for path in files if path not in spellings)
    texts = (path.read_text("utf-8") for path in files if path.suffix in (".py", ".po", ".csv"))
    used = {character for text in texts for character in set(text) if not character.isascii()}
    assert {"β", "≤", "ñ"} <= used
    assert {character for character in used if printable(character) != character} == set()


def test_greek_accents_and_cyrillic_print_in_both_weights():
    words = "σφγ ≤ ≥ − √ m² µm ¿Löfgren? Łódź İşçi Việt бетон"
    assert pdf_of(Heading(words), Text(words)).text.count(words) == 2


def test_a_character_without_a_shape_is_spelt_out():
    found = pdf_of(Text("A\u4e2dB \u202eC\x00 e\u0301")).text
    assert "A[U+4E2D]B [U+202E]C[U+0000] é" in found


@pytest.mark.parametrize(
    "words", ["<b>x</b>&amp;", '<img src="x.png"/>', "</para><a href='x'>", r"(\1)%s{0}"]
)
def test_text_is_never_markup(words):
    traces = [Trace("points", [words], [1], words, labels=[words]), Trace("line", [words], [2], "other")]
    pdf = pdf_of(
        Heading(words),
        Text(words),
        Notices([words]),
        Facts([Fact(words, words, words)]),
        Facts([Fact(words, Cell(words, tone="good"))], tiles=True),
        Details(words, [Table([words], [[Cell(words, colour="#0072B2", hint=words)]], words, words)]),
        Chart(words, Axis(words), Axis(words), traces, [Guide(y=1.5, label=words)], words),
    )
    # Block by block: 1 + 1 + 1 + 3 + 2 + 6, and 8 in the chart.
    assert pdf.text.count(words) == 22
    assert b"/URI" not in pdf.content


def test_a_subscript_is_lowered_and_its_content_stays_text():
    pdf = pdf_of(Text("H H_{ K } H_{<b>&}"))
    assert "<b>&" in pdf.text
    assert "_{" not in pdf.text
    assert pdf.middle_of("K")[1] > pdf.middle_of("H")[1] + 1.5
