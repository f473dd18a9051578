"""Synthetic logs as a watched folder sends them. The values are worked by hand in `tests.support.lab`."""

from datetime import date

import pytest
from django.core.files.base import ContentFile

from labdata.records.models import Batch, Test
from tests.support.forms import filled_form
from tests.support.lab import prism_log


@pytest.fixture
def send(api):
    def sent(name, content, **fields):
        given = {"campaign": "trial", "file_date": "2026-03-31", "unattended": True} | fields
        return api.post("/api/v1/uploads/", given | {"file": ContentFile(content, name)}, "multipart").json()

    return sent


@pytest.fixture
def known(lab, send):
    """A person has confirmed one log of this machine, and P1 waits for its test."""
    lab.specimen(code="P0")
    assert send("P0.csv", prism_log(0.9), unattended=False, confirm=True)["tests"]
    batch = lab.save(Batch, code="B", mix=lab.mix(), cast_on=date(2026, 3, 3))
    return lab.specimen(code="P1", batch=batch)


def reasons(upload):
    return [reason["code"] for reason in upload["held_back"]]


def test_a_log_of_a_known_layout_becomes_a_draft_with_the_date_of_its_file(known, send):
    upload = send("P1.csv", prism_log())
    test = known.tests.get()
    assert (upload["tests"], reasons(upload), test.status, test.age_days) == ([test.pk], [], "draft", 28)
    assert test.results["fr1_mpa"] == pytest.approx(4.0)
    assert "day on which its file was last changed" in test.notes


def test_a_date_in_the_log_comes_before_that_of_the_file(known, send):
    send("P1.csv", prism_log(title="Test date,2026-03-10"))
    assert (known.tests.get().age_days, known.tests.get().notes) == (7, "")


def test_the_first_log_of_a_layout_waits_and_keeps_its_date_for_the_person(lab, send, browse):
    lab.specimen(code="P1")
    upload = send("P1.csv", prism_log())
    assert (upload["status"], upload["tests"], reasons(upload)) == ("done", [], ["unknown_layout"])
    assert "Nobody has confirmed a log of this layout yet." in browse.get("/campaigns/trial/uploads/").text
    form = filled_form(browse.get("/campaigns/trial/uploads/confirm/"))
    assert form[f"r{upload['series'][0]}-tested_on"] == "2026-03-31"


HALF = b"\n".join(prism_log().split(b"\n")[:400])


@pytest.mark.parametrize(
    ("name", "content", "fields", "reason"),
    [
        ("P7.csv", prism_log(), {}, "no_specimen"),
        ("P0.csv", prism_log(), {}, "already_tested"),
        ("P1.csv", prism_log(title="Specimen,Q4"), {}, "names_another"),
        ("P1.csv", prism_log(title="Width [mm],100"), {}, "size_differs"),
        ("P1.csv", HALF, {}, "ends_early"),
        ("P1.csv", prism_log(), {"file_date": "2025-03-31"}, "refused"),
    ],
    ids=["no code", "tested", "other name", "other size", "cut short", "before casting"],
)
def test_a_doubtful_log_waits_with_its_reason(known, send, name, content, fields, reason):
    upload = send(name, content, **fields)
    assert (upload["status"], reasons(upload), len(upload["series"])) == ("done", [reason], 1)
    assert Test.objects.count() == 1


def test_a_log_does_not_take_a_specimen_that_a_waiting_log_claims(known, send):
    send("P1.csv", HALF)
    assert reasons(send("P1.csv", prism_log())) == ["several_logs"]


def test_sending_a_waiting_log_again_leaves_it_as_it_is(lab, send):
    first, again = send("P1.csv", prism_log()), send("P1.csv", prism_log(), file_date="2026-04-09")
    assert (again["repeated"], again["series"], again["file_date"]) == (True, first["series"], "2026-03-31")


def test_a_confirmation_in_advance_is_not_unattended(lab, send):
    assert send("P1.csv", prism_log(), confirm=True)["errors"][0]["field"] == "unattended"
