"""docs/tutorial.md, step by step, on an empty installation. scripts/screenshots keeps its pictures.

By hand, for the synthetic files. Each kN is 0.32 MPa, and the six prisms carry 12.5 kN at 0.5 mm and 10 kN at
2.5 mm, times 0.9, 0.95, 1, 1, 1.05 and 1.1. So the CoV is √0.005, and k_n = 2.015 √(7/6) = 2.176.
"""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.support.live import serving
from tests.support.pdfs import Pdf
from tests.support.sources import ROOT

TEXT = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
FILES = ROOT / "docs/tutorial"
PATIENCE = 90_000


@pytest.fixture
def server(tmp_path):
    with serving(tmp_path) as running:
        yield running


class Reader:
    """Does only what the tutorial says, and keeps what the pages showed."""

    def __init__(self, page, screenshot):
        self.page, self.main, self.screenshot, self.seen = page, page.locator("main"), screenshot, ""

    def look(self):
        self.page.wait_for_load_state()
        self.seen += self.page.locator("body").inner_text()

    def choose(self, *names, role=None):
        for name in names:
            assert f"**{name}**" in TEXT or f"`{name}`" in TEXT
            self.look()
            link, button = (self.page.get_by_role(r, name=name, exact=True) for r in ("link", "button"))
            with self.page.expect_navigation():
                (button if role == "button" else link.or_(button)).first.click()

    def enter(self, label, value):
        assert f"**{label}**" in TEXT
        assert value in TEXT
        field = self.main.get_by_label(label).first
        if field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(label=value)
        else:
            field.fill(value)

    def sees(self, *texts, within=None):
        for text in texts:
            assert f"`{text}`" in TEXT
            expect(within or self.main).to_contain_text(text, timeout=PATIENCE)

    def previews(self, name):
        self.choose("Import")
        self.main.get_by_label("File").set_input_files(FILES / name)
        self.choose("Preview")

    def photographs(self, name, element=None):
        assert f"(tutorial/{name}.png)" in TEXT
        self.screenshot(f"tutorial/{name}.png", element)


def rows_of_table(first_heading):
    table = TEXT[TEXT.index(f"| {first_heading} |") :].partition("\n\n")[0]
    return [[cell.strip(" *`") for cell in line.split("|")[1:-1]] for line in table.splitlines()[2:]]


def add_the_fibre(reader):
    reader.choose("Fibres", "New fibre")
    for label, value in rows_of_table("Field"):
        reader.enter(label, value)
    reader.choose("Save")


def describe_the_mix(reader):
    reader.choose("Campaigns", "New campaign")
    reader.enter("Title", "Tutorial")
    reader.enter("Short name", "tutorial")
    reader.main.get_by_label("Synthetic").check()
    reader.choose("Save", "New mix")
    reader.enter("Code", "SF40")
    reader.main.get_by_role("group", name="Fibre dosages").get_by_role("combobox").select_option(
        label="Tutorial fibre"
    )
    reader.enter("Dosage (kg/m³)", "40")
    reader.choose("Save")
    reader.sees("0.51 %")


def import_the_specimens(reader):
    reader.previews("specimens.csv")
    reader.photographs("import")
    reader.choose("Import", role="button")
    expect(reader.main.locator("tbody tr")).to_have_count(12)


def upload_the_logs(reader):
    reader.choose("Logs", "Upload logs")
    reader.main.locator("[type=file]").set_input_files(sorted(FILES.glob("P?.csv")))
    first = reader.main.get_by_role("article", name="P1.csv")
    reader.sees("3.60 MPa", within=first)
    first.scroll_into_view_if_needed()
    first.locator("[data-drawn]").wait_for()
    expect(reader.main).not_to_contain_text("with warnings")
    reader.photographs("log", first)
    reader.main.get_by_label("Approve them too").check()
    reader.choose("Confirm")


def read_the_class(reader):
    expect(reader.main).to_contain_text("6 tests were made and approved.")
    expect(reader.main).to_contain_text("3 tests are not approved yet.")
    reader.sees("3b", "0.80")
    for symbol, *values in rows_of_table("Strength"):
        row = reader.main.get_by_role("row").filter(has_text=f"{symbol.replace('_', '')} (MPa)").first
        reader.sees(*values, "2.18", within=row)
    reader.photographs("class")


def enter_the_cracks(reader):
    reader.choose("Specimens", "B1", "New crack map")
    reader.enter("Moment (kNm)", "45")
    for number, (position, width) in enumerate(rows_of_table("**Position (mm)**"), 1):
        reader.main.get_by_label(f"Row {number}, Position (mm)").fill(position)
        reader.main.get_by_label(f"Row {number}, Width 1 (mm)").fill(width)
    reader.sees("0.120 mm", "95 mm")
    reader.main.locator("#crack-preview [data-drawn]").wait_for()
    reader.photographs("cracks", reader.main.locator(".crack-entry"))
    reader.choose("Save")
    reader.previews("cracks.csv")
    reader.choose("Import", role="button")


def compare_with_a_model(reader):
    reader.choose("Analyses", "Crack models", "Run")
    expect(reader.main).to_contain_text("n = 3.", timeout=PATIENCE)
    reader.main.locator("[data-drawn]").nth(1).wait_for()
    reader.photographs("comparison")
    reader.choose("Pin to the dashboard")


def make_the_report(reader):
    reader.choose("Mixes", "SF40", "EN 14651 report", "Make the file")
    with reader.page.expect_download() as download:
        reader.main.get_by_role("link", name="Download", exact=True).click()
    reader.look()
    report = Pdf(Path(download.value.path()).read_bytes())
    assert [text for text in ("3b", "3.38", "2.71") if text not in report.text] == []
    assert {("SYNTHETIC DATA" in page, "DRAFT" in page) for page in report.pages} == {(True, False)}


def test_the_tutorial(page, screenshot):
    reader = Reader(page, screenshot)
    add_the_fibre(reader)
    describe_the_mix(reader)
    import_the_specimens(reader)
    upload_the_logs(reader)
    read_the_class(reader)
    enter_the_cracks(reader)
    compare_with_a_model(reader)
    make_the_report(reader)
    assert [words for words in re.findall(r"\*\*(.+?)\*\*", TEXT) if words not in reader.seen] == []
