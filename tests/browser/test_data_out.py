"""What needs a browser of the ways out: a figure's data, and the API's own page."""

from pathlib import Path

import docx

CATCH_COPY = (
    """() => window.addEventListener('copy', (e) => (window.copied = e.clipboardData.getData('text/html')))"""
)


def saved(page, button):
    with page.expect_download() as download:
        button.click()
    return Path(download.value.path())


def test_a_figure_saves_its_data_and_takes_the_width_chosen(page):
    page.goto("/explore/?campaigns=montesdeoca-2022&x=h_mm&y=w_m_mm")
    figure = page.locator("figure:has([data-drawn])")
    head, *rows = saved(page, figure.locator("[data-download=csv]")).read_text().splitlines()
    assert head.startswith("\ufeffSeries,Label,Depth h (mm),")
    assert any(row.startswith("REF,") and ",250,0.1219" in row for row in rows)
    figure.locator("[data-width]").select_option("190")
    assert 'width="190mm"' in saved(page, figure.locator("[data-download=svg]")).read_text()


def test_a_table_keeps_its_subscripts_when_copied_or_saved(page):
    page.goto("/campaigns/montesdeoca-2022/")
    card = page.locator(".card.table:has(th sub)").first
    page.evaluate(CATCH_COPY)
    card.locator("[data-copy-table]").click()
    assert "f<sub>R1</sub> (MPa)</th>" in page.evaluate("window.copied")
    with saved(page, card.locator("[data-download-table=docx]")).open("rb") as file:
        (table,) = docx.Document(file).tables
    assert "R1" in [
        run.text for cell in table.rows[0].cells for run in cell.paragraphs[0].runs if run.font.subscript
    ]
    assert len(table.rows) == card.locator("tr").count()


def test_the_api_page_sends_a_request_with_nothing_inline_or_from_outside(page):
    assert "default-src 'self'" in page.goto("/api/v1/docs/").headers["content-security-policy"]
    page.locator("#operations-tag-designs").click()
    operation = page.locator("#operations-designs-designs_preview_create")
    operation.locator(".opblock-summary-control").click()
    operation.get_by_role("button", name="Try it out").click()
    operation.get_by_role("button", name="Execute").click()
    answer = operation.locator(".live-responses-table tbody")
    assert answer.locator(".response-col_status").inner_text() == "200"
    assert "L9" in answer.inner_text()
