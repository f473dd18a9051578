"""The REST API for records, as an outside tool uses it. All data are synthetic."""

import csv
import io

import pytest
from rest_framework.test import APIClient

from labdata.accounts.models import ApiToken
from labdata.accounts.services import create_token
from labdata.records.models import Specimen
from tests.api.answers import problems

CUBE = {"campaign": "trial", "kind": "cube"}


def test_a_token_is_stored_as_a_digest_and_acts_as_its_user(lab):
    stored, secret = create_token(lab.technician, name="script")
    assert secret not in str(ApiToken.objects.values_list().get())
    client = APIClient(HTTP_AUTHORIZATION=f"Token {secret}")
    made = client.post("/api/v1/specimens/", {**CUBE, "code": "C1"}).json()
    assert client.get(f"/api/v1/specimens/{made['id']}/history/").json()["results"][0]["user"] == "technician"
    stored.delete()
    assert client.get("/api/v1/specimens/").status_code == 401


def test_a_mix_is_written_with_its_parts_and_derives_its_figures(api, lab):
    constituents = [{"kind": "cement", "kg_m3": 400}, {"kind": "water", "kg_m3": 180}]
    dosages = [{"fibre": lab.fibre().pk, "kg_m3": 78.5}]
    mix = api.post(
        "/api/v1/mixes/", {"campaign": "trial", "code": "M", "dosages": dosages, "constituents": constituents}
    ).json()
    # 1 % of a cubic metre in fibres of 50 mm × 1 mm: 10⁷ mm³ / 39.27 mm³.
    assert [mix["w_c"], mix["vf_pct"], mix["fibres_per_m3"]] == pytest.approx([0.45, 1, 254_648], rel=1e-5)
    changed = api.patch(f"/api/v1/mixes/{mix['id']}/", {"dosages": []}).json()
    assert (changed["vf_pct"], changed["w_c"], changed["version"]) == (0, 0.45, 2)


def test_mix_statistics(api, lab):
    mix = lab.mix()
    for fr1 in (4, 5, 6):
        lab.reported(lab.specimen(mix=mix), fl_mpa=4, fr1_mpa=fr1, fr3_mpa=fr1)
    found = api.get(f"/api/v1/mixes/{mix.pk}/statistics/").json()
    # EN 1990, Table D1: k = 3.37 for three results.
    assert found["strengths"]["fr1_mpa"]["normal"] == pytest.approx(5 - 3.37, abs=0.005)
    assert (found["classes"]["normal"]["name"], found["classes"]["normal"]["structural"]) == ("1.5c", True)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ({"code": "taken"}, ("code", "unique_together")),
        ({"b_mm": "wide"}, ("b_mm", "invalid")),
        ({"b_mm": 0}, ("b_mm", "not_positive")),
        ({"width": 150}, ("width", "unknown")),
        ({"mix": 999}, ("mix", "does_not_exist")),
        ({"bar_layers": [{"count": 1, "diameter_mm": 8}]}, ("bar_layers.0.centre_to_face_mm", "required")),
    ],
)
def test_an_error_names_its_field(api, lab, body, expected):
    lab.specimen(code="taken")
    response = api.post("/api/v1/specimens/", {**CUBE, "code": "new", **body})
    assert (response.status_code, problems(response)) == (400, [expected])


def test_a_stale_edit_is_refused(api, lab):
    url = f"/api/v1/specimens/{lab.specimen().pk}/"
    tag = api.get(url)["ETag"]
    assert api.patch(url, {"notes": "first"}, headers={"If-Match": tag}).status_code == 200
    late = api.patch(url, {"notes": "second"}, headers={"If-Match": tag})
    assert (late.status_code, problems(late), api.get(url).json()["notes"]) == (
        412,
        [(None, "stale")],
        "first",
    )


def test_bulk_create_is_all_or_nothing(api):
    refused = api.post("/api/v1/specimens/bulk/", [{**CUBE, "code": code} for code in "aba"])
    assert (problems(refused), Specimen.objects.count()) == ([("2.code", "unique_together")], 0)
    assert len(api.post("/api/v1/specimens/bulk/", [{**CUBE, "code": code} for code in "abc"]).json()) == 3


def test_paging_neither_skips_nor_repeats_while_records_are_added(api, lab):
    for code in "bdfh":
        lab.specimen(code=code)
    first = api.get("/api/v1/specimens/", {"page_size": 2, "ordering": "code"}).json()
    lab.specimen(code="a")
    second = api.get(first["next"]).json()
    assert [row["code"] for row in first["results"] + second["results"]] == list("bdfh")
    assert second["next"] is None


def test_filters(api, lab):
    lab.specimen(code="old prism")
    cube = lab.specimen("cube", "new cube", mix=lab.mix())
    for query in (
        {"kind": "cube"},
        {"mix": cube.mix_id},
        {"q": "CUBE new"},
        {"modified_since": cube.modified_at.isoformat()},
    ):
        assert [row["code"] for row in api.get("/api/v1/specimens/", query).json()["results"]] == ["new cube"]
    assert problems(api.get("/api/v1/specimens/", {"kind": "slab"})) == [("kind", "invalid_choice")]


def test_the_table_as_json_and_csv(api, lab):
    lab.specimen("beam", "=B1", b_mm=200, values={"shift": -2})
    lab.specimen("prism")
    url = "/api/v1/campaigns/trial/table/"
    (row,) = api.get(url, {"kind": "beam"}).json()["results"]
    assert (row["specimen"], row["b_mm"], row["origins"]["b_mm"]) == ("=B1", 200, "measured")
    text = b"".join(api.get(url, {"kind": "beam", "format": "csv"}).streaming_content).decode()
    (line,) = csv.DictReader(io.StringIO(text))
    assert (line["specimen"], line["shift"]) == ("'=B1", "-2")
    assert problems(api.get(url, {"kind": "slab", "format": "csv"})) == [("kind", "invalid_choice")]


@pytest.mark.parametrize(
    ("moment", "count"),
    [("2020-01-01T00:00:00-20:25", 1), ("0001-01-01T00:00:00+23:00", 1), ("9999-12-31T23:00:00-23:00", 0)],
)
def test_modified_since_takes_any_offset(lab, api, moment, count):
    lab.upload(b"synthetic")
    for route in ("campaigns", "uploads"):
        assert len(api.get(f"/api/v1/{route}/", {"modified_since": moment}).json()["results"]) == count
