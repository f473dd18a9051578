"""`labdata serve` with SQLite, here with its files in S3 and a proxy in front."""

import pytest

from tests.production.clients import Script, eventually
from tests.production.compose import PROXIED, PUBLIC_URL
from tests.support.lab import prism_log
from tests.support.live import serving
from tests.support.services import s3_bucket


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    with s3_bucket() as bucket, serving(home, LABDATA_PUBLIC_URL=PUBLIC_URL, **bucket) as running:
        yield running


@pytest.fixture(scope="module")
def script(site):
    return Script(site.url, site.token(), PROXIED)


def test_logs_become_tests_and_an_analysis_with_no_file_on_this_host(site, script):
    upload, test = script.assert_logs_lead_to_an_analysis("bucket")
    raw = script.get(f"/api/v1/uploads/{upload['id']}/file/", headers={"Accept": "application/octet-stream"})
    assert raw.content == prism_log(5, "synthetic bucket P4")
    assert max(script.get(f"/api/v1/tests/{test}/curve/").json()["y"]) == 75
    assert not (site.home / "files").exists()


def test_a_long_analysis_holds_up_no_upload(script):
    analysis = script.assert_uploads_overtake("busy")
    eventually(lambda: script.get("/healthz").ok, "a healthy installation")
    script.cancel(analysis)
