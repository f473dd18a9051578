"""Meanings are changed in the browser, on synthetic tables."""

from playwright.sync_api import expect

from tests.browser.test_crack_grid import PASTE


def test_a_column_s_meaning_is_chosen_in_the_preview_and_in_the_crack_grid(page, rest):
    rest("campaigns/", slug="sheets", title="Synthetic sheets", synthetic=True)
    page.goto("/campaigns/sheets/import/")
    table = b"Beam,Q,Cono\nB1,300,12\nB2,400,9\n"
    page.get_by_label("File").set_input_files({"name": "beams.csv", "mimeType": "text/csv", "buffer": table})
    page.get_by_role("button", name="Preview").click()
    page.get_by_label("Meaning: Q").select_option("h_mm")
    expect(page.locator(".column-grid")).to_contain_text("300 – 400 mm", timeout=90_000)
    page.get_by_role("button", name="Read as Slump (cm)").click()
    expect(page.locator(".column-grid")).to_contain_text("90 – 120 mm", timeout=90_000)
    page.get_by_role("button", name="Import", exact=True).click()
    page.wait_for_url("**/specimens/")
    beams = rest("specimens/?campaign=sheets")["results"]
    assert [(beam["h_mm"], beam["values"]) for beam in beams] == [
        (300, {"slump_mm": 120}),
        (400, {"slump_mm": 90}),
    ]

    page.goto(f"/campaigns/sheets/crack-maps/new/?specimen={beams[0]['id']}")
    page.evaluate(PASTE, "x (mm)\tw (mm)\tLength (cm)\n50\t0.2\t6.5\n160\t<0.05\t7\n")
    page.locator(".pasted-columns select").nth(2).select_option("depth_mm")
    expect(page.get_by_label("Row 2, Depth (mm)")).to_have_value("70", timeout=90_000)
    expect(page.locator("#crack-preview")).to_contain_text("finer than 0.05 mm: 1", timeout=90_000)
