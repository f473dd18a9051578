"""The tests of a mode share one installation, each with a campaign of its own."""

from contextlib import contextmanager

import pytest

from tests.faults.client import Client
from tests.faults.sites import Embedded, Production, labdata
from tests.support.services import RedisServer, postgres_database


@contextmanager
def running(site):
    site.token = labdata(site.environment, "token", "admin").strip()
    with site:
        yield site
        # Whatever has happened to it, nothing is left open and every value can be worked out again.
        still_open = "SELECT id FROM studies_job WHERE status IN ('queued', 'running')"
        site.wait_for("every job to end", lambda: not site.sql(still_open))
        assert "No differences." in labdata(site.environment, "verify")


@pytest.fixture(scope="package")
def embedded(tmp_path_factory):
    with running(Embedded(tmp_path_factory.mktemp("embedded"))) as site:
        yield site


@pytest.fixture(scope="package")
def production(tmp_path_factory):
    home = tmp_path_factory.mktemp("production")
    with postgres_database() as url, RedisServer() as redis, running(Production(home, url, redis)) as site:
        yield site


@pytest.fixture(params=["embedded", "production"])
def site(request):
    site = request.getfixturevalue(request.param)
    site.start()
    return site


@pytest.fixture
def script(site):
    return Client(site, site.token)
