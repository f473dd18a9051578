"""The deployment's own commands, against PostgreSQL and Redis, with synthetic logs."""

import re

import pytest

from tests.production.clients import Script, Visitor, eventually
from tests.production.compose import OURS, PROXIED, PUBLIC_URL, composed
from tests.support.services import postgres_database

NO_WORKER = "No worker is reading uploads"


@pytest.fixture(scope="module")
def database():
    with postgres_database() as url:
        yield url


@pytest.fixture(scope="module")
def stack(tmp_path_factory, database):
    with composed(tmp_path_factory.mktemp("compose"), database) as running:
        eventually(lambda: Visitor(running.url).get("/healthz").ok, "a healthy installation")
        yield running


@pytest.fixture(scope="module")
def script(stack):
    return Script(stack.url, stack.run("web", "labdata", "token", "admin").stdout.strip(), PROXIED)


@pytest.fixture
def sql(database):
    import psycopg

    with psycopg.connect(database, autocommit=True) as link:
        yield link.execute


def signing_in(stack, password, forwarded_for="192.0.2.1"):
    """The cookies are Secure and this leg is plain HTTP, so they are passed on by hand, as by the proxy."""
    secret = "s" * 32
    headers = {"Origin": PUBLIC_URL, "Cookie": f"csrftoken={secret}", "X-Forwarded-For": forwarded_for}
    fields = {"csrfmiddlewaretoken": secret, "username": "admin", "password": password}
    return Visitor(stack.url, PROXIED | headers).post("/login/", fields, allow_redirects=False)


def first_password(stack):
    return (stack.folder / "data/admin-password").read_text().strip()


def test_every_health_check_passes(stack):
    assert [name for name in ("redis", *OURS) if name != "migrate" and not stack.is_healthy(name)] == []
    parts = dict.fromkeys(["database", "storage", "broker", "worker"], True)
    queues = {"uploads": True, "analyses": True}
    assert Visitor(stack.url).get("/healthz").json() == {"status": "ok", **parts, "queues": queues}


def test_djangos_deployment_checks_find_nothing(stack):
    run = stack.run("web", "labdata", "manage", "check", "--deploy", "--fail-level", "WARNING")
    assert "no issues (0 silenced)" in run.stdout, run.stderr


def test_logs_become_tests_and_an_analysis(script):
    script.assert_logs_lead_to_an_analysis("whole")


def test_pages_come_over_https_with_their_static_files(stack):
    plain = Visitor(stack.url).get("/login/", allow_redirects=False)
    assert (plain.status_code, plain.headers["Location"]) == (301, f"{PUBLIC_URL}/login/")
    visitor = Visitor(stack.url, PROXIED)
    pages = visitor.get("/login/").text + visitor.get("/api/v1/docs/").text
    files = set(re.findall(r'"(/static/[^"]+)"', pages))
    assert {path.split("/")[2] for path in files} >= {"labdata", "plotly", "django_htmx"}
    assert {visitor.head(path).status_code for path in files} == {200}
    assert [cookie.secure for cookie in signing_in(stack, first_password(stack)).cookies] == [True, True]


def test_guessing_locks_the_guesser_out_and_not_everyone_behind_the_proxy(stack):
    # The guesser invents an address each time; the proxy appends the true one.
    for attempt in range(10):
        signing_in(stack, "wrong", f"198.51.100.{attempt}, 192.0.2.66")
    assert signing_in(stack, first_password(stack), "198.51.100.99, 192.0.2.66").status_code == 429
    assert signing_in(stack, first_password(stack), "192.0.2.67").status_code == 302


def test_a_request_can_be_followed_into_its_job(stack, script, sql):
    script.start_campaign("traced")
    upload = script.send_prism("traced", "P1", headers={"X-Request-ID": "from-the-proxy"})
    (job,) = sql("SELECT job_id FROM studies_upload WHERE id = %s", [upload["id"]]).fetchone()
    (line,) = stack.logged("web", request_id="from-the-proxy", logger="labdata.request")
    assert (line["path"], line["status"], line["client"]) == ("/api/v1/uploads/", 202, "192.0.2.1")
    stack.logged("uploads", request_id="from-the-proxy", job_id=job)
    for name in set(OURS) - {"migrate"}:
        assert all({"time", "level", "logger", "message"} <= line.keys() for line in stack.log(name))
        assert stack.variables["REDIS_PASSWORD"] not in str(stack.log(name))


def test_a_long_analysis_holds_up_no_upload_and_its_worker_is_heard(script, sql):
    def last_heard():
        return sql("SELECT max(seen_at) FROM studies_presence WHERE duty = 'analyses'").fetchone()

    analysis = script.assert_uploads_overtake("busy")
    before = last_heard()
    eventually(lambda: last_heard() > before, "the busy worker to report")
    assert script.show("analyses", analysis)["status"] == "running"
    script.cancel(analysis)


def test_expired_sessions_are_cleared(stack, sql):
    sql("INSERT INTO django_session VALUES ('old', '', now() - interval '1 day'), ('new', '', '2999-01-01')")
    # Beat sends this once an hour.
    send = "from labdata.celery import app; e = app.conf.beat_schedule['clear_sessions']"
    stack.run("beat", "python", "-c", f"{send}; app.send_task(e['task'], **e['options'])")
    keys = "SELECT session_key FROM django_session WHERE session_key IN ('old', 'new')"
    eventually(lambda: sql(keys).fetchall() == [("new",)], "the old session to go")


def test_a_missing_worker_and_broker_show_and_beat_makes_up_for_them(stack, script, sql):
    session = signing_in(stack, first_password(stack)).cookies["sessionid"]
    person = Visitor(stack.url, PROXIED | {"Cookie": f"sessionid={session}"})
    assert NO_WORKER not in person.reads("/account/")
    assert stack.stop("uploads")
    health = person.get("/healthz")
    assert (health.status_code, health.json()["queues"]) == (503, {"uploads": False, "analyses": True})
    assert NO_WORKER in person.reads("/account/")
    assert (stack.is_healthy("uploads"), stack.is_healthy("web")) == (False, True)

    stack.stop("redis")
    assert not stack.is_healthy("redis")
    eventually(lambda: person.get("/healthz").json()["broker"] is False, "the broker to be missed")
    script.start_campaign("meanwhile")
    upload = script.send_prism("meanwhile", "P1")
    # Spares the test the minute after which a message counts as lost.
    sql("UPDATE studies_job SET seen_at = now() - interval '2 minutes' WHERE status = 'queued'")
    stack.start("redis")
    stack.start("uploads")
    script.assert_becomes_a_test(upload)
    eventually(lambda: person.get("/healthz").ok, "a healthy installation")
    assert NO_WORKER not in person.reads("/account/")
