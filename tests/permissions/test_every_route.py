"""Every route of the pages and the API, called by each kind of person.

A new route is covered by being there: its name, `<model>-<action>`, says which record its `pk` is.
"""

from functools import partial

import pytest
from django.apps import apps
from django.db import connection, reset_queries, transaction
from django.forms.models import model_to_dict
from django.test.utils import CaptureQueriesContext
from django.urls import URLResolver, get_resolver, reverse
from rest_framework.test import APIClient

from labdata.accounts.services import create_token
from labdata.discovery import modules_of
from labdata.records.services import save_record
from tests.permissions.world import SECRET, core

pytestmark = pytest.mark.every_route

READS = ("SELECT", "SAVEPOINT", "RELEASE", "ROLLBACK")
WRITES = ("post", "put", "patch", "delete")
# The catalogue belongs to the whole laboratory.
SHARED = ("fibre", "bar", "machine")
# What a viewer may create or change: analyses and reports of their own.
VIEWER_WRITES = {
    "studies.Analysis",
    "studies.Analysis_sources",
    "studies.Job",
    "exchange.Export",
    "exchange.Export_sources",
}


def _routes(patterns=None, namespace=""):
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(entry, URLResolver):
            yield from _routes(entry.url_patterns, f"{entry.namespace}:" if entry.namespace else namespace)
        elif entry.name != "logout":
            yield namespace + entry.name, tuple(entry.pattern.regex.groupindex)


class Call:
    def __init__(self, name, arguments, records):
        self.name, self.subject = name, name.removeprefix("api:").split("-")[0]
        self.record = records.get(self.subject)
        known = {"slug": records["campaign"].slug, "pk": getattr(self.record, "pk", None)} | records[
            "arguments"
        ]
        assert all(known.get(argument) for argument in arguments), (
            f"{name} needs a record in permissions/world"
        )
        self.address = known["slug" if self.subject == "campaign" else "pk"]
        self.url = reverse(name, kwargs={argument: known[argument] for argument in arguments})
        self.is_private = bool({"slug", "pk"} & set(arguments)) and self.subject not in SHARED
        # Any route may read these from its query string.
        self.query = {"campaign": known["slug"], "campaigns": known["slug"]}
        self.query |= {name: records[name].pk for name in ("specimen", "series", "mix", "test")}

    def bodies(self, manager):
        """An empty body, and the record's own fields with one changed, as a rightful edit would send."""
        yield {}
        if self.record is None:
            return
        if self.name.startswith("api:"):
            found = manager.get(reverse(f"api:{self.subject}-detail", args=[self.address]))
            fields = found.json()
        else:
            fields = {k: v for k, v in model_to_dict(self.record).items() if isinstance(v, str | int | float)}
            fields["version"] = getattr(self.record, "version", 0)
            for part in getattr(self.record, "PARTS", ()):
                fields |= {f"{part}-TOTAL_FORMS": 0, f"{part}-INITIAL_FORMS": 0}
        changed = {
            key: "changed" for key in ("code", "title", "name", "notes", "first_name") if key in fields
        }
        yield fields | changed | ({"role": "manager"} if "role" in fields else {})
        yield {"reason": "changed", "version": fields.get("version", 0)}


@pytest.fixture
def calls(lab):
    records = {"arguments": {}}
    for module in sorted(modules_of("tests.permissions.world"), key=lambda module: module is not core):
        module.populate(lab, records)
    return [Call(name, arguments, records) for name, arguments in _routes()]


def _client(user=None, read_only=False):
    client = APIClient()
    if read_only:
        client.credentials(HTTP_AUTHORIZATION=f"Token {create_token(user, name='t', read_only=True)[1]}")
    elif user:
        client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    return client


def _send(method, url, data):
    """Again without the names that the API refuses, so that the request gets as far as it can."""
    response = method(url, data)
    if response.status_code == 400 and url.startswith("/api/"):
        refused = {p["field"] for p in response.json()["errors"] if p["code"] in ("unknown", "read_only")}
        if refused & data.keys():
            assert SECRET not in _text(response)
            return _send(method, url, {name: data[name] for name in data.keys() - refused})
    return response


def _text(response):
    body = b"".join(response.streaming_content) if response.streaming else response.content
    return body.decode(errors="replace") + str(response.headers)


def _stored():
    models = [m for m in apps.get_models(include_auto_created=True) if m.__module__.startswith("labdata.")]
    return {model._meta.label: list(model._base_manager.order_by("pk").values_list()) for model in models}


def _changes(client, calls, manager):
    """The tables that each route's writes change, where any."""
    before, found = _stored(), {}
    for call in calls:
        is_api = call.name.startswith("api:")
        bodies = list(call.bodies(manager))
        reset_queries()
        with transaction.atomic(), CaptureQueriesContext(connection) as queries:
            for method in WRITES if is_api else ("post",):
                send = partial(getattr(client, method), format="json" if is_api else "multipart")
                for body in bodies:
                    status = _send(send, call.url, body).status_code
                    assert status < 500, call.name
                    if status == 405:
                        break
            only_read = all(query["sql"].startswith(READS) for query in queries)
            after = before if only_read else _stored()
            transaction.set_rollback(True)
        if changed := {label for label in before if before[label] != after[label]}:
            found[call.name] = changed
    return found


def _outside_own_affairs(changes):
    """Anyone signed in may start a campaign, add a product or make a token."""
    own = (
        "account",
        "campaign-new",
        "api:campaign-list",
        "fibre-new",
        "api:fibre-list",
        "bar-new",
        "api:bar-list",
    )
    return {name: changed for name, changed in changes.items() if name not in own}


@pytest.mark.parametrize("who", ["anonymous", "outsider"])
def test_a_private_campaign_is_invisible(lab, calls, who):
    client = _client(getattr(lab, who, None))
    for call in calls:
        for query in ({}, call.query):
            response = _send(client.get, call.url, query)
            assert SECRET not in _text(response), call.name
            assert response.status_code < 500, call.name
            if call.is_private:
                is_login = response.status_code == 302 and response["Location"].startswith("/login/")
                assert is_login or response.status_code in (401, 403, 404, 405), call.name


@pytest.mark.parametrize("who", ["viewer", "admin"])
def test_members_can_open_every_page(lab, calls, who):
    client = _client(getattr(lab, who))
    allowed = (200, 302, 400, 405) if who == "admin" else (200, 302, 400, 403, 405)
    seen = 0
    for call in calls:
        response = client.get(call.url)
        # A queued analysis has no table yet.
        assert response.status_code in allowed or call.name in ("api:unknown", "api:analysis-table"), (
            call.name
        )
        seen += SECRET in _text(response)
    assert seen > len(calls) / 4


@pytest.mark.parametrize("visibility", ["private", "public"])
def test_visitors_and_read_only_tokens_change_nothing(lab, calls, visibility):
    lab.campaign.refresh_from_db()
    lab.campaign.visibility = visibility
    save_record(lab.manager, lab.campaign)
    manager = _client(lab.manager)
    assert _changes(_client(), calls, manager) == {}
    assert _changes(_client(lab.admin, read_only=True), calls, manager) == {}


def test_an_outsider_changes_nothing(lab, calls):
    assert _outside_own_affairs(_changes(_client(lab.outsider), calls, _client(lab.manager))) == {}


def test_a_viewer_changes_no_record(lab, calls):
    changes = _outside_own_affairs(_changes(_client(lab.viewer), calls, _client(lab.manager)))
    assert {name: changed for name, changed in changes.items() if changed - VIEWER_WRITES} == {}


def test_a_technician_writes_records_but_does_not_manage(lab, calls):
    changes = _outside_own_affairs(_changes(_client(lab.technician), calls, _client(lab.manager)))
    # The same requests that change nothing for a viewer do go through here.
    assert {"mix-edit", "specimen-edit", "batch-new", "api:mix-detail", "api:specimen-list"} <= changes.keys()
    managers_only = ("campaign-", "membership-", "user-", "test-approve", "test-reopen")
    assert [name for name in changes if name.removeprefix("api:").startswith(managers_only)] == []
