"""A running installation as a script sees it, in one synthetic campaign, and as a browser does."""

import uuid

import pytest
import requests

from tests.faults.sites import DEADLINE_S
from tests.support.lab import CURVE_RESULTS, PRISM, prism_log


class Client:
    def __init__(self, site, token, slug=None):
        self.site, self.token, self.slug = site, token, slug or f"c{uuid.uuid4().hex}"
        if not slug:
            self.create("campaigns", slug=self.slug, title="Synthetic faults", synthetic=True)

    def send(self, method, path, headers=(), **content):
        with requests.Session() as session:
            session.trust_env = False
            session.headers.update({"Authorization": f"Token {self.token}", **dict(headers)})
            return session.request(method, f"{self.site.url}/api/v1/{path}", timeout=DEADLINE_S, **content)

    def get(self, path):
        answer = self.send("GET", path)
        assert answer.status_code == 200, answer.text
        return answer.json()

    def listed(self, resource):
        page = self.get(f"{resource}/?campaign={self.slug}")
        assert page["next"] is None
        return page["results"]

    def create(self, resource, **fields):
        answer = self.send("POST", f"{resource}/", json=fields)
        assert answer.status_code == 201, answer.text
        return answer.json()

    def prism(self, code):
        return self.create("specimens", campaign=self.slug, code=code, kind="prism", **PRISM)["id"]

    def log(self, scale):
        """No other campaign has these bytes."""
        return prism_log(scale, f"synthetic {self.slug}")

    def offer(self, specimen, scale, **fields):
        """Send a log, confirmed in advance."""
        data = {"campaign": self.slug, "specimen": specimen, "confirm": "true", **fields}
        return self.send("POST", "uploads/", data=data, files={"file": ("log.csv", self.log(scale))})

    def upload(self, specimen, scale):
        answer = self.offer(specimen, scale)
        assert answer.status_code in (200, 202), answer.text
        return answer.json()["id"]

    def ended(self, upload):
        def has_ended():
            found = self.get(f"uploads/{upload}/")
            return found["status"] in ("done", "failed") and found

        return self.site.wait_for(f"the end of upload {upload}", has_ended)

    def expect_tests(self, scales):
        """Once every upload has ended: exactly one test for each specimen, with the values by hand."""
        for upload in self.listed("uploads"):
            self.ended(upload["id"])
        tests = self.listed("tests")
        assert sorted(test["specimen"] for test in tests) == sorted(scales)
        for test in tests:
            expected = {key: scales[test["specimen"]] * value for key, value in CURVE_RESULTS.items()}
            assert {key: test["results"][key] for key in expected} == pytest.approx(expected)

    def attempts(self, upload):
        job = f"SELECT job_id FROM studies_upload WHERE id = {upload}"
        return self.site.sql(f"SELECT attempts FROM studies_job WHERE id = ({job})")[0][0]


class Browser(requests.Session):
    """Signed in as the administrator."""

    def __init__(self, site, password):
        super().__init__()
        self.site, self.trust_env = site, False
        self.visit("/login/")
        assert "Sign out" in self.submit("/login/", username="admin", password=password).text

    def visit(self, path):
        return self.get(self.site.url + path, timeout=DEADLINE_S)

    def submit(self, path, files=None, **fields):
        fields["csrfmiddlewaretoken"] = self.cookies["csrftoken"]
        return self.post(self.site.url + path, fields, files=files, timeout=DEADLINE_S)
