"""/healthz, and the notice on pages, when each part fails."""

from datetime import timedelta

import pytest
from django.db import OperationalError, connection
from django.utils import timezone

from labdata.jobs.heartbeats import report
from labdata.jobs.models import Presence
from labdata.web.site import health_pages as health


@pytest.fixture(autouse=True)
def _afresh(db):
    health._worked_in.cache_clear()
    yield
    health._worked_in.cache_clear()


def test_all_is_well_and_nothing_is_left_behind(client, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    answer = client.get("/healthz")
    assert (answer.status_code, answer.json()["status"]) == (200, "ok")
    assert [path.name for path in tmp_path.rglob("*")] == ["health"]


def test_storage_that_cannot_be_written(client, settings, tmp_path, caplog):
    settings.MEDIA_ROOT = tmp_path / "a file"
    settings.MEDIA_ROOT.touch()
    answer = client.get("/healthz")
    assert (answer.status_code, answer.json()["storage"], answer.json()["database"]) == (503, False, True)
    assert str(tmp_path) in caplog.text
    assert str(tmp_path) not in answer.text
    assert client.get("/healthz?only=database").json() == {"status": "ok", "database": True}


def test_a_database_that_is_away(client):
    def refuse(*query):
        raise OperationalError("away")

    with connection.execute_wrapper(refuse):
        answer = client.get("/healthz")
    assert (answer.status_code, answer.json()["database"], answer.json()["storage"]) == (503, False, True)


def test_an_unknown_check_is_refused(client):
    assert client.get("/healthz?only=databse").status_code == 400


def test_a_worker_that_fell_silent_is_missed_until_it_reports_again(browse, settings):
    def seen():
        page, queues = browse.get("/").text, browse.get("/healthz?only=worker").json()["queues"]
        return queues, "No worker is reading" in page, "No worker is running" in page

    settings.LABDATA_INLINE_JOBS = False
    assert seen() == ({"uploads": False, "analyses": False}, True, True)
    report(["uploads", "analyses"])
    Presence.objects.filter(duty="analyses").update(seen_at=timezone.now() - timedelta(seconds=50))
    assert seen() == ({"uploads": True, "analyses": False}, False, True)
    report(["uploads", "analyses"])
    assert seen() == ({"uploads": True, "analyses": True}, False, False)
    assert Presence.objects.count() == 2
