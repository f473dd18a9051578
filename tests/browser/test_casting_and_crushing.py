"""A technician's three tasks, each held to its count, with synthetic specimens."""

from datetime import date, timedelta

import pytest
from playwright.sync_api import expect

from tests.support.pdfs import Pdf


@pytest.fixture
def batch(rest, request):
    slug = request.node.name[5:40].replace("_", "-")
    rest("campaigns/", slug=slug, title="Synthetic day", synthetic=True)
    mix = rest("mixes/", campaign=slug, code="M", target_fck_mpa=30)
    return rest(
        "batches/", campaign=slug, mix=mix["id"], code="D1", cast_on=str(date.today() - timedelta(28))
    )


def test_a_casting_is_one_form_and_its_labels_one_click(page, rest, batch):
    page.goto(f"/batches/{batch['id']}/")
    page.get_by_role("link", name="Cast specimens").click()
    assert page.locator("main form :is(input, select, textarea):visible").count() <= 10
    typed = {
        "Prisms 150": "6",
        "Cylinders 150": "3",
        "Cubes 150": "3",
        "Beams": "2",
        "Width ×": "200x300x2400",
    }
    for label, text in typed.items():
        page.get_by_label(label).fill(text)
    page.get_by_role("button", name="Cast specimens").dblclick()
    address = page.get_by_role("link", name="Labels (PDF)").get_attribute("href")
    made = rest(f"specimens/?batch={batch['id']}")["results"]
    assert [it["kind"] for it in made] == ["prism"] * 6 + ["cylinder"] * 3 + ["cube"] * 3 + ["beam"] * 2
    labels = Pdf(page.request.get(address).body()).text
    assert all(it["code"] in labels for it in made)

    page.goto(f"/specimens/{made[6]['id']}/edit/")
    expect(page.locator("[name=diameter_mm]")).to_be_visible()
    expect(page.locator(":is([name=b_mm], [name=span_mm], [name=hsp_mm]):visible")).to_have_count(0)


def test_six_results_are_one_grid_by_keyboard_alone(page, rest, batch):
    sets = [{"mould": mould, "count": 3} for mould in ("cylinder_150", "cube_150")]
    rest(f"batches/{batch['id']}/cast/", sets=sets)
    page.goto(f"/break-sheet/?campaign={batch['campaign']}")
    expect(page.get_by_label("D1-C1, Diameter")).to_be_focused()
    # 706.9 kN on 17,671 mm², and 1012.5 kN on 22,500 mm².
    page.keyboard.type("150\n300\n12,7\n706,9\ncone\n" * 3 + "150\n150\n150\n8.1\n1012.5\n\n" * 3)
    expect(page.locator("output")).to_contain_text(["40.0"] * 3 + ["45.0"] * 3, timeout=90_000)
    expect(page.locator("[data-answer=density]").last).to_contain_text("2400")
    page.keyboard.press("Enter")
    page.get_by_text("No cylinder or cube is due").wait_for()
    tests = rest(f"tests/?campaign={batch['campaign']}")["results"]
    strengths = [it["results"]["fc_mpa"] or it["results"]["fcube_mpa"] for it in tests]
    assert strengths == pytest.approx([40] * 3 + [45] * 3, abs=0.01)
    assert all(it["tested_on"] and it["operator"] == "admin" for it in tests)


def test_at_the_press_it_is_scan_type_save_without_scrolling(page, rest, batch):
    (cube,) = rest(f"batches/{batch['id']}/cast/", sets=[{"mould": "cube_150", "count": 1}])["results"]
    page.set_viewport_size({"width": 390, "height": 844})
    page.goto(f"/specimens/{cube['id']}/next/")
    expect(page.get_by_label("Load (kN)")).to_be_focused()
    page.keyboard.type("900")
    expect(page.locator("output")).to_contain_text("40.0", timeout=90_000)
    size = page.evaluate("[document.documentElement.scrollWidth, document.documentElement.scrollHeight]")
    assert size == [390, 844]
    save = page.get_by_role("button", name="Save")
    # A phone's keyboard covers the lower half.
    assert save.bounding_box()["y"] + save.bounding_box()["height"] < 844 / 2
    save.click()
    page.wait_for_url("**/tests/*/")
    (test,) = rest(f"tests/?campaign={batch['campaign']}")["results"]
    assert test["results"]["fcube_mpa"] == pytest.approx(40)
