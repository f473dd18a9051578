"""What every write has in common. All data are synthetic."""

import re

import pytest
from django.core.files.base import ContentFile

from api.urls import router
from labdata.records.models import Campaign, Specimen
from tests.api.answers import problems
from tests.support.lab import prism_log

CUBE = {"campaign": "trial", "kind": "cube"}


def test_a_record_sent_back_whole_is_refused_once_it_is_stale(api, lab):
    url = f"/api/v1/tests/{lab.measured(lab.specimen()).pk}/"
    fetched = api.get(url).json()
    assert api.put(url, fetched | {"notes": "first"}).status_code == 200
    late = api.put(url, fetched | {"operator": "second"})
    assert (late.status_code, problems(late)) == (412, [(None, "stale")])
    assert api.get(url).json()["notes"] == "first"


def test_a_stale_deletion_is_refused(api, lab):
    url = f"/api/v1/specimens/{lab.specimen().pk}/"
    old, new = api.get(url)["ETag"], api.patch(url, {"notes": "worth keeping"})["ETag"]
    assert [api.delete(url, headers={"If-Match": tag}).status_code for tag in (old, new)] == [412, 204]


def test_a_value_that_would_not_be_kept_is_refused(api, lab):
    made = api.post("/api/v1/mixes/", {"campaign": "trial", "code": "M", "w_c": 0.45})
    assert problems(made) == [("w_c", "read_only")]
    test = lab.reported(lab.specimen(), fr1_mpa=3)
    changed = api.patch(f"/api/v1/tests/{test.pk}/", {"status": "approved", "results": {"fr1_mpa": 4}})
    assert problems(changed) == [("status", "read_only"), ("results", "read_only")]


def test_bulk_create_names_every_row_that_is_wrong(api):
    rows = [CUBE | {"code": "a"}, CUBE | {"code": "b", "b_mm": 0}, CUBE | {"code": "c"}, CUBE | {"code": "a"}]
    refused = api.post("/api/v1/specimens/bulk/", rows)
    assert problems(refused) == [("1.b_mm", "not_positive"), ("3.code", "unique_together")]
    assert not Specimen.objects.exists()


def test_no_campaign_can_take_the_name_of_a_route(api, browse):
    names = {m[1] for url in router.urls if (m := re.match(r"\^campaigns/([-\w]+)/", str(url.pattern)))}
    assert "bulk" in names
    for slug in names:
        assert problems(api.post("/api/v1/campaigns/", {"slug": slug, "title": "T"})) == [
            ("slug", "reserved")
        ]
        assert problems(api.patch("/api/v1/campaigns/trial/", {"slug": slug})) == [("slug", "reserved")]
        form = {"slug": slug, "title": "T", "visibility": "private", "fractile": "normal", "version": 0}
        assert "Choose another short name" in browse.post("/new-campaign/", form).text
    assert Campaign.objects.get().slug == "trial"


@pytest.mark.parametrize(
    ("text", "field"),
    [
        ('"values": {"note": "a\\u0000"}', "values.note"),
        ('"values": {"a\\u0000": 1}', "values"),
        ('"values": {"note": "\\ud800"}', "values.note"),
        ('"values": {"shift": 1e999}', "values.shift"),
        pytest.param('"values": {"shift": 1' + "0" * 400 + "}", "values", id="beyond a float"),
        ('"mix": 99999999999999999999', "mix"),
        ('"test_age_days": 9223372036854775807', "test_age_days"),
        ('"b_mm": "NaN"', "b_mm"),
        ('"b_mm": NaN', None),
        pytest.param('"b_mm": ' + "9" * 5000, None, id="digits"),
        pytest.param('"values": ' + "[" * 5000 + "]" * 5000, None, id="depth"),
    ],
)
def test_what_a_database_cannot_store_is_refused(api, text, field):
    body = f'{{"campaign": "trial", "kind": "cube", "code": "C", {text}}}'
    response = api.post("/api/v1/specimens/", body, content_type="application/json")
    assert (response.status_code, problems(response)[0][0]) == (400, field)


def test_a_form_cannot_bring_a_nul_either(api):
    form = {"campaign": "tri\0al", "file": ContentFile(prism_log(), "log.csv")}
    response = api.post("/api/v1/uploads/", form, format="multipart")
    assert (response.status_code, problems(response)[0][0]) == (400, "campaign")
