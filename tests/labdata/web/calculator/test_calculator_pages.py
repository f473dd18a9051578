"""Printed values are from Montesdeoca López (2022), chapter 4, and from Hinojosa (2018)."""

import pytest

from labdata.display.blocks import Facts, Grid, Table
from tests.support.forms import filled_form

PAGE = "/calculator/"
ROOF = {"b_mm": 400, "h_mm": 600, "as_mm2": "802,5", "cover_mm": 60, "bar_diameter_mm": 16, "span_mm": 4900}
ROOF |= {"permanent_kn_m": 14.7, "fck_mpa": 50}


def of(page, kind):
    return [block for block in page.context["blocks"] if isinstance(block, kind)]


def table(page, title):
    found = next(block for block in of(page, Table) if block.title.startswith(title))
    return {getattr(row[0], "text", row[0]): row[1:] for row in found.rows}


def sent_again(client, page, **changes):
    """What a browser sends when the form is submitted."""
    return client.get(page.request["PATH_INFO"], filled_form(page) | changes)


def test_the_first_visit_is_a_worked_example_also_without_the_demo(client, db):
    verdict, bending, *_ = of(client.get(PAGE), Facts)[0].facts
    # (1.35 (15 + 3.75) + 1.5 · 8) · 6²/8
    assert (verdict.value.text, bending.detail.split(" of ")[0]) == ("passes", "167.9\u00a0kNm")


def test_with_the_demo_it_sets_the_tested_mixes_side_by_side(thesis, client):
    page = client.get(PAGE)
    assert "5 % fractiles of a normal distribution" in page.text
    # f_ck is the cylinders' mean of 44.3 less 8.
    assert table(page, "With the steel as given")["3D-60"][0] == "36.3"
    assert [len(chart.traces[0].x) for chart in of(page, Grid)[0].blocks] == [7] * 4
    assert "3D-60, 4D-60: Shear: Confirmed without stirrups" in page.text


def test_the_preset_shows_the_printed_tables_until_the_beam_is_changed(client, db):
    page = sent_again(client, client.get(PAGE, {"preset": "montesdeoca_2022"}))
    assert table(page, "Steel for bending")["3D-30"][:2] == ["1.9", "226.3"]
    assert [row[-1] for row in table(page, "Crack width from").values()] == [
        "0.171",
        "0.152",
        "0.091",
        "0.053",
    ]
    assert table(page, "Cost with the printed")["REF"] == ["44.4", "16.9", "229.0"]
    assert "Taken as printed" in page.text
    assert "Steel for bending" not in sent_again(client, page, span_mm=5000).text


def test_a_failing_beam_says_which_checks(client, db):
    page = client.get(PAGE, ROOF | {"as_mm2": 450, "self_weight": "false", "load_kn_m_2": 4.9})
    # The minimum is printed as 468.2 mm²; (1.35 · 14.7 + 1.5 · 4.9) · 4.9²/8 = 81.6 kNm.
    assert "The beam fails: Minimum steel, Minimum stirrups." in page.text
    assert table(page, "")["Bending"][0] == "81.6\u00a0kNm"


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"span_mm": "4,9"}, "Span l (mm): Ensure this value is greater than or equal to 50"),
        ({"b_mm": ""}, "Width b (mm): This field is required"),
        ({"fck_mpa": ""}, "The mix needs"),
        ({"cover_mm": 150, "b_mm": 300}, "no room for the bars"),
        ({"fr3_mpa": 3}, "it needs fr1k_mpa"),
        ({"mix": "9" * 30}, "no such mix"),
        ({"mix": "printed-x\0"}, "no such mix"),
        ({"mix": "printed-REF", "fr3k_mpa": 2}, "not both"),
        ({"stirrup_legs": "2.5"}, "whole number"),
        ({"self_weight": ""}, "required"),
    ],
)
def test_bad_values_give_their_cause_and_no_verdict(client, db, change, cause):
    page = client.get(PAGE, ROOF | change)
    assert (of(page, Facts), cause in page.text) == ([], True)


def test_a_planned_test_from_the_example(client, db):
    page = client.get("/calculator/test/")
    assert "Shear comes first" in page.text
    chosen = sent_again(client, page, vf_pct="0,3", machine_kn=50, shear_models=["yakoub_2011_fracture"])
    assert chosen.context["form"].problems() == []
    assert of(chosen, Facts)[0].facts[0].value == "41.4\u00a0kN"
    assert "The machine is too weak: it needs 51.7 kN and has 50 kN." in chosen.text
    assert (
        "fy_mpa"
        in sent_again(client, page, fy_mpa="", shear_models=[], flexure_models=[])
        .context["form"]
        .problems()[0]
    )


def test_a_planned_test_from_a_specimen(lab, browse):
    values = {"d_mm": 100, "as_mm2": 402, "fy_mpa": 420, "fc_mpa": 28}
    sizes = {"b_mm": 100, "h_mm": 120, "a_mm": 323.33}
    beam = lab.specimen("beam", **sizes, values=values, origins={"fc_mpa": "assumed"})
    page = browse.get("/calculator/test/", {"specimen": beam.pk, "flexure_models": "aci318_flexure"})
    # 2 · 10.895 kNm / 0.32333 m
    assert of(page, Facts)[0].facts[1].value == "67.4\u00a0kN"
    assert "Not measured: f<sub>c</sub> (assumed)." in page.text
    browse.force_login(lab.outsider, "django.contrib.auth.backends.ModelBackend")
    assert browse.get("/calculator/test/", {"specimen": beam.pk}).status_code == 404
