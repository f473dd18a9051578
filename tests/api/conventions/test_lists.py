"""Paging, ordering, filters and keeping a copy in step. All data are synthetic."""

import datetime

import pytest

from labdata.records.models import Batch, Membership
from labdata.records.services import delete_record
from tests.api.answers import problems

SPECIMENS = "/api/v1/specimens/"


def cast(lab, mix, code, day):
    return lab.save(Batch, mix=mix, code=code, cast_on=day and datetime.date(2026, 1, day))


@pytest.mark.parametrize("size", [1, 2, 3])
@pytest.mark.parametrize(
    ("ordering", "expected"),
    [("cast_on", "beacfdg"), ("-cast_on", "acfbedg"), ("cast_on,-code", "ebfcagd"), ("-id", "gfedcba")],
)
def test_ties_and_nulls_are_paged_while_rows_come_and_go(api, lab, size, ordering, expected):
    mix = lab.mix()
    days = {"a": 9, "b": 2, "c": 9, "d": None, "e": 2, "f": 9, "g": None}
    batches = {code: cast(lab, mix, code, day) for code, day in days.items()}
    seen, url = [], f"/api/v1/batches/?page_size={size}&ordering={ordering}"
    while url:
        page = api.get(url).json()
        codes, url = [row["code"] for row in page["results"]], page["next"]
        seen += codes
        # The row that the cursor points at goes, and another with its date comes.
        if codes[-1] in days:
            delete_record(lab.manager, batches[codes[-1]])
            cast(lab, mix, f"new {codes[-1]}", days[codes[-1]])
    assert "".join(code for code in seen if code in days) == expected
    assert len(seen) == len(set(seen))


def test_paging_by_time_keeps_the_microseconds(api, lab):
    made = [lab.specimen().pk for _ in range(4)]
    first = api.get(SPECIMENS, {"ordering": "-modified_at", "page_size": 2}).json()
    assert [row["id"] for row in first["results"] + api.get(first["next"]).json()["results"]] == made[::-1]
    assert problems(api.get(first["next"].replace("-modified_at", "code"))) == [("cursor", "invalid")]


@pytest.mark.parametrize(
    ("address", "expected"),
    [
        ("specimens/?knid=cube", ("knid", "unknown")),
        ("specimens/?kind=cube&kind=beam", ("kind", "repeated")),
        ("specimens/?mix=", ("mix", "blank")),
        ("specimens/?campaign=trail", ("campaign", "does_not_exist")),
        ("specimens/?code=a%00", ("code", "invalid")),
        ("specimens/?batch=99999999999999999999", ("batch", "max_value")),
        ("specimens/?ordering=b_mm", ("ordering", "invalid")),
        ("specimens/?page_size=1001", ("page_size", "max_value")),
        ("specimens/?cursor=abc", ("cursor", "invalid")),
        ("specimens/?format=csv", ("format", "invalid_choice")),
        ("specimens/?modified_since=yesterday", ("modified_since", "invalid")),
        ("specimens/due/?days=3", ("days", "unknown")),
        ("specimens/versions/?page_size=3", ("page_size", "unknown")),
        ("series/?has_test=perhaps", ("has_test", "invalid")),
        ("campaigns/trial/?fields=slug", ("fields", "unknown")),
        ("campaigns/trial/table/?mix=M", ("mix", "unknown")),
        ("campaigns/trial/table/?excel=comma", ("excel", "invalid")),
        ("models/?family=shear", ("family", "unknown")),
    ],
)
def test_a_query_that_would_be_ignored_is_refused(api, address, expected):
    response = api.get(f"/api/v1/{address}")
    assert (response.status_code, problems(response)) == (400, [expected])


def test_a_copy_learns_of_changes_deletions_and_lost_access(api, lab, django_assert_num_queries):
    kept, changed, deleted = (lab.specimen() for _ in range(3))
    api.force_authenticate(lab.technician)
    api.patch(f"{SPECIMENS}{changed.pk}/", {"notes": "chipped"})
    api.delete(f"{SPECIMENS}{deleted.pk}/")
    with django_assert_num_queries(1):
        found = api.get(f"{SPECIMENS}versions/").json()["results"]
    assert found == [{"id": kept.pk, "version": 1}, {"id": changed.pk, "version": 2}]
    assert api.get(f"{SPECIMENS}versions/", {"kind": "cube"}).json()["results"] == []
    since = api.get(SPECIMENS, {"modified_since": deleted.modified_at.isoformat()}).json()["results"]
    assert [row["id"] for row in since] == [changed.pk]
    delete_record(lab.manager, Membership.objects.get(user=lab.technician))
    assert api.get(f"{SPECIMENS}versions/").json()["results"] == []
