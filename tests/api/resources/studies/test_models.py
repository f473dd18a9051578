"""Rows without a citation are synthetic."""

import io
import json

import pandas as pd
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from rest_framework.test import APIClient

from analysis.models import all_models
from tests.support.sources import published

# ACI 318 by hand: T = 200 kN, a = 200000/(0.85 · 25.5 · 200) = 46.136 mm, M = T (350 − a/2).
BEAM = {"b_mm": 200, "d_mm": 350, "as_mm2": 500, "fy_mpa": 400, "fc_mpa": 25.5}
MOMENT = 65.3864
PREDICT = "/api/v1/models/aci318_flexure/predict/"


def test_models_and_quantities_describe_each_other(api):
    models = {model["key"]: model for model in api.get("/api/v1/models/").json()["results"]}
    quantities = {q["key"]: q for q in api.get("/api/v1/quantities/").json()["results"]}
    assert list(models) == [model.key for model in all_models()]
    assert {given["key"] for model in models.values() for given in model["inputs"]} <= quantities.keys()
    plastic = api.get("/api/v1/models/plastic_frc/").json()
    assert (plastic, plastic["validity"]["a_d"]) == (models["plastic_frc"], [2.5, 6])
    assert (quantities["v_kn"]["unit"], quantities["shear_mode"]["choices"]["cap"]) == (
        "kN",
        "Fibres in shear",
    )
    assert "kwak_2002" in api.get("/api/v1/models/kwak/").json()["errors"][0]["message"]


def test_rows_need_no_account_and_keep_their_own_values(db):
    rows = [BEAM | {"m_knm": 70, "fy_mpa": None}, {"name": "empty"}]
    body = {"rows": rows, "fill": {"fy_mpa": 400}, "options": {"factors": "design"}, "steps": True}
    answer = APIClient().post(PREDICT, body).json()
    name = answer["columns"]["m_knm"]
    assert [(row["m_knm"], row[name]) for row in answer["results"]] == [
        (70, pytest.approx(0.9 * MOMENT)),
        (None, None),
    ]
    computed, skipped = answer["remarks"]
    assert computed["inferred"]["fy_mpa"] == {"value": 400, "origin": "assumed"}
    assert pytest.approx(0.9 * MOMENT) in [step["value"] for step in computed["steps"]]
    assert (skipped["skipped"][0]["message"], skipped["steps"]) == ("Width (b_mm) is not given.", [])


def test_a_file_gives_the_predictions_printed_by_quishpe_2020(api):
    source = published("quishpe-2020/expected_model_predictions.csv")
    printed = pytest.approx(source.v_model_kn.tolist(), rel=0.01)
    # With the thesis's own f_Ftu: the beams' table rounds V_f, 0.375 % to 0.38 % in Q237 and Q238.
    beams = published("quishpe-2020/shear_beams.csv").merge(source[["beam_id", "fftu_mpa"]])

    def send(query):
        file = SimpleUploadedFile("t.csv", beams.to_csv(index=False).encode())
        body = {"file": file, "options": ["gamma_f=1"]}
        return api.post(f"/api/v1/models/plastic_frc/predict/{query}", body, format="multipart")

    assert [row["v_kn"] for row in send("").json()["results"]] == printed
    assert pd.read_csv(io.BytesIO(send("?format=csv").content)).v_kn.tolist() == printed


def test_the_caveat_comes_with_the_result(api):
    example = api.get("/api/v1/models/ntc_fibre/").json()["example"]
    notes = api.post("/api/v1/models/ntc_fibre/predict/", {"rows": [example]}).json()["notes"]
    assert [note["message"].split()[0] for note in notes] == ["Unvalidated", "Unconfirmed:"]


def test_a_specimen_only_for_those_who_may_see_it(lab, api):
    values = {key: value for key, value in BEAM.items() if key != "b_mm"}
    beam = lab.specimen("beam", b_mm=200, h_mm=400, values=values, origins={"fc_mpa": "estimated"})
    answer = api.post(PREDICT, {"specimen": beam.pk}).json()
    assert answer["results"][0]["m_knm"] == pytest.approx(MOMENT)
    assert answer["remarks"][0]["inferred"]["fc_mpa"] == {"value": 25.5, "origin": "estimated"}
    api.force_authenticate(lab.outsider)
    assert api.post(PREDICT, {"specimen": beam.pk}).json()["errors"][0]["code"] == "does_not_exist"


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ([], "Expected a dictionary"),
        ({}, "either rows or a specimen"),
        ({"rows": [1]}, "Expected a dictionary"),
        ({"rows": [BEAM | {"b_mm": [1]}]}, "finite number or a text"),
        ({"rows": [BEAM | {"b_mm": 10**400}]}, "finite number or a text"),
        ({"rows": [BEAM | {"b_mm": True}]}, "“True” is not a number"),
        ({"rows": [BEAM | {"name": "\ud800"}]}, "Surrogate"),
        ({"rows": [{"\0": 1}]}, "Null characters"),
        ({"rows": [BEAM], "options": {"factors": 1}}, "must be one of"),
        ({"rows": [BEAM], "fill": {"fy_mpa": None}}, "must be a number"),
        ({"rows": [BEAM], "fill": {"bar_material": None}}, "bar_material"),
        ({"rows": [BEAM], "option": {}}, "not known here"),
        ({"rows": [{}] * 1001, "steps": True}, "the limit here is 1000"),
        ({"specimen": 10**30}, "does not exist"),
    ],
)
def test_bad_requests_name_their_cause(api, body, cause):
    answer = api.post(PREDICT, json.dumps(body), content_type="application/json")
    assert (answer.status_code, cause in answer.json()["errors"][0]["message"]) == (400, True), answer.json()
