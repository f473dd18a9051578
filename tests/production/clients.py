"""Using a running labdata over HTTP, as a person and as a script."""

import re
import subprocess
import time
from html import unescape

import pytest
import requests

from tests.support.lab import CURVE_RESULTS, PRISM, prism_log
from tests.support.live import LABDATA, environment_for
from tests.support.sources import ROOT

# Ten million samples in each of three cases: some 30 s of one core.
LONG_ANALYSIS = {"kind": "calibration", "parameters": {"samples": 10_000_000}}


def manage(home, *command, **settings):
    environment = environment_for(home, **settings)
    return subprocess.run(
        [*LABDATA, "manage", *command], env=environment, cwd=ROOT, capture_output=True, text=True
    )


def eventually(look, what):
    deadline = time.monotonic() + 240
    while time.monotonic() < deadline:
        if found := look():
            return found
        time.sleep(0.2)
    pytest.fail(f"Waited in vain for {what}.")


class Visitor(requests.Session):
    def __init__(self, url, headers=None):
        super().__init__()
        self.url, self.trust_env = url, False
        self.headers.update(headers or {})

    def request(self, method, url, **options):
        return super().request(method, self.url + url if url[0] == "/" else url, **options | {"timeout": 120})

    def submit(self, page, action=None, **fields):
        token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', self.get(page).text)[1]
        return self.post(action or page, {"csrfmiddlewaretoken": token, **fields})

    def reads(self, path):
        return unescape(self.get(path).text)


class Script(Visitor):
    def __init__(self, url, token, headers=None):
        super().__init__(url, {"Authorization": f"Token {token}", **(headers or {})})

    def create(self, resource, **fields):
        answer = self.post(f"/api/v1/{resource}/", json=fields)
        assert answer.status_code in (201, 202), answer.text
        return answer.json()

    def show(self, resource, record):
        return self.get(f"/api/v1/{resource}/{record['id']}/").json()

    def once(self, resource, record, *statuses):
        def look():
            found = self.show(resource, record)
            return found if found["status"] in (*statuses, "done", "failed") else None

        found = eventually(look, f"{resource} {record['id']}")
        assert found["status"] in statuses, found
        return found

    def start_campaign(self, slug):
        self.create("campaigns", slug=slug, title="Synthetic", synthetic=True)

    def send_prism(self, campaign, code, scale=1.0, values=None, headers=None):
        self.create("specimens", campaign=campaign, code=code, kind="prism", values=values or {}, **PRISM)
        log = {"file": (f"{code}.csv", prism_log(scale, f"synthetic {campaign} {code}"))}
        answer = self.post(
            "/api/v1/uploads/", {"campaign": campaign, "confirm": True}, files=log, headers=headers
        )
        assert answer.status_code == 202, answer.text
        return answer.json()

    def assert_becomes_a_test(self, upload, scale=1.0):
        (test,) = self.once("uploads", upload, "done")["tests"]
        results = self.show("tests", {"id": test})["results"]
        by_hand = {key: scale * value for key, value in CURVE_RESULTS.items()}
        assert {key: results[key] for key in by_hand} == pytest.approx(by_hand)
        return test

    def assert_logs_lead_to_an_analysis(self, campaign):
        """Loads in proportion 1, 2, 3, 5 give f_R1 of 4, 8, 12, 20 MPa. Against x = 1, 2, 3, 4, by hand:
        slope 26 / 5, and R² = 26² / (5 × 140).
        """
        self.start_campaign(campaign)
        tests = []
        for x, scale in enumerate((1, 2, 3, 5), 1):
            upload = self.send_prism(campaign, f"P{x}", scale, {"x": x})
            tests.append(self.assert_becomes_a_test(upload, scale))
        asked = {"response": "fr1_mpa", "terms": ["x"], "selection": "none"}
        analysis = self.create("analyses", campaign=campaign, kind="regression", parameters=asked)
        result = self.once("analyses", analysis, "done")["result"]
        assert (result["terms"][-1]["coefficient"], result["r2"]) == pytest.approx((5.2, 676 / 700))
        return upload, tests[-1]

    def assert_uploads_overtake(self, campaign):
        """Returns the long analysis, which is still running."""
        self.start_campaign(campaign)
        running, waiting = (self.create("analyses", campaign=campaign, **LONG_ANALYSIS) for _ in range(2))
        self.once("analyses", running, "running")
        self.assert_becomes_a_test(self.send_prism(campaign, "P1"))
        assert [self.show("analyses", one)["status"] for one in (running, waiting)] == ["running", "queued"]
        self.cancel(waiting)
        return running

    def cancel(self, analysis):
        assert self.post(f"/api/v1/analyses/{analysis['id']}/cancel/").ok
