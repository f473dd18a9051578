"""The beams are synthetic."""

import csv
import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from analysis.models import all_models
from analysis.models.drawings import has_drawing
from labdata.display.blocks import Facts, Notices, Table
from labdata.display.charts import Chart

# ACI 318 by hand: T = 200 kN, a = 200000/(0.85 · 25.5 · 200) = 46.136 mm, M = T (350 − a/2) = 65.39 kNm.
BEAM = {"b_mm": 200, "d_mm": 350, "as_mm2": 500, "fy_mpa": 400, "fc_mpa": "25,5"}
PAGE = "/models/aci318_flexure/"


def of(response, kind):
    return [block for block in response.context["blocks"] if isinstance(block, kind)]


def result(response):
    return next((block.facts[0].value for block in of(response, Facts) if block.tiles), None)


@pytest.mark.parametrize("model", all_models(), ids=lambda model: model.key)
def test_every_models_page_computes_and_says_how_far_to_trust_it(client, db, model):
    page = client.get(f"/models/{model.key}/")
    assert result(page) not in (None, "–")
    assert bool(of(page, Chart)) == has_drawing(model.key)
    said = [text for block in of(page, Notices) for text in block.texts]
    assert not model.caveat or model.caveat in said
    assert any(text.startswith("Unconfirmed:") for text in said) == (model.evidence == "unconfirmed")
    warnings = [text for text in said if text != model.caveat]
    assert not any("range" in text or "check its unit" in text for text in warnings)


@pytest.mark.parametrize(
    ("query", "keys"),
    [
        ({"q": "LOFGREN"}, ["lofgren_2007"]),
        (
            {"q": "strut fibres", "family": "deep_beam", "evidence": "unconfirmed"},
            ["stm1_fibre", "stm2_fibre"],
        ),
        ({"q": "no such thing"}, []),
        ({"family": "\0"}, []),
        ({}, [model.key for model in all_models()]),
    ],
)
def test_the_list_is_searched(client, db, query, keys):
    assert [row[1] for table in of(client.get("/models/", query), Table) for row in table.rows] == keys


def test_typed_values_take_nothing_from_the_example(client, db):
    assert result(client.get(PAGE, BEAM)) == "65.39\u00a0kNm"
    assert result(client.get(PAGE, BEAM | {"factors": "design"})) == "58.85\u00a0kNm"
    partial = client.get(PAGE, {"b_mm": 200})
    assert result(partial) is None
    assert "Effective depth (d_mm) is not given." in partial.text


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"b_mm": "nan"}, "is not a number"),
        ({"b_mm": "-2"}, "must be above zero"),
        ({"factors": "x"}, "Select a valid choice"),
        ({"bar_material": "a\0"}, "Null characters"),
        ({"bar_material": "<b>wood"}, "steel bars only"),
    ],
)
def test_bad_values_give_their_cause_and_no_result(client, db, change, cause):
    page = client.get(PAGE, BEAM | change)
    assert (result(page), cause in page.text, "<b>wood" in page.text) == (None, True, False)


def test_a_specimen_fills_the_form_for_those_who_may_see_it(lab, browse):
    values = {"d_mm": 350, "as_mm2": 500, "fy_mpa": 400, "fc_mpa": 25.5}
    beam = lab.specimen("beam", b_mm=200, h_mm=400, values=values, origins={"fc_mpa": "estimated"})

    def origin(page):
        return next(row[-1].text for row in of(page, Table)[0].rows if row[0] == "Cylinder strength")

    page = browse.get(PAGE, {"specimen": beam.pk})
    assert (result(page), origin(page)) == ("65.39\u00a0kNm", "estimated")
    assert origin(browse.get(PAGE, {"specimen": beam.pk, "fc_mpa": 30})) == "given"
    browse.force_login(lab.outsider, "django.contrib.auth.backends.ModelBackend")
    for asked in (beam.pk, "9" * 30, "x"):
        assert browse.get(PAGE, {"specimen": asked}).status_code == 404
    shared = browse.get(PAGE, BEAM | {"specimen": beam.pk})
    assert (result(shared), origin(shared)) == ("65.39\u00a0kNm", "given")


def upload(client, content, key="aci318_flexure", **fields):
    return client.post(f"/models/{key}/table/", {"file": SimpleUploadedFile("t.csv", content), **fields})


def test_a_table_comes_back_with_the_outputs(client, db):
    table = b"name;b_mm;d_mm;as_mm2;fc_mpa;offset\n=A1;200;350;500;25,5;-1,5\n"
    answer = upload(client, table, fill="fy_mpa=400", factors="design")
    (row,) = csv.DictReader(io.StringIO(answer.content.decode("utf-8-sig")), delimiter=";")
    assert (row["name"], row["offset"], row["m_knm"][:5]) == ("'=A1", "-1,5", "58,84")
    assert "No row has a result. Yield stress" in upload(client, table).text
    assert "name=value" in upload(client, table, fill="400").text


def test_the_example_table_can_be_sent_back(client, db):
    example = client.get("/models/stm2/table/?example=1").content
    (row,) = csv.DictReader(io.StringIO(upload(client, example, "stm2").content.decode("utf-8-sig")))
    # The tie by hand: 1473 · 420 = 618.66 kN on a lever arm of 550 − 83.18/2, over 850 mm.
    assert float(row["v_kn"]) == pytest.approx(370.04, abs=0.01)


def test_an_unknown_model_is_not_found(browse):
    assert browse.get("/models/kwak/").status_code == 404
