"""What a client is told when something below fails. tests/faults does it with real processes."""

import errno
import sqlite3

import psycopg
import pytest
from botocore.exceptions import ClientError, EndpointConnectionError
from django.core.files.base import ContentFile
from django.db import OperationalError

from labdata.storage.disk import DurableStorage
from tests.support.lab import prism_log


def from_database(cause):
    error = OperationalError(str(cause))
    error.__cause__ = cause
    return error


def from_sqlite(*statements):
    link = sqlite3.connect(":memory:")
    with pytest.raises(sqlite3.OperationalError) as caught:
        link.executescript(";".join(statements))
    return from_database(caught.value)


def from_s3(status, code):
    return ClientError({"Error": {"Code": code}, "ResponseMetadata": {"HTTPStatusCode": status}}, "PutObject")


@pytest.mark.parametrize(
    ("error", "status", "code"),
    [
        (OSError(errno.ENOSPC, "No space left on device", "/private/path"), 507, "storage_full"),
        (OSError(errno.EIO, "Input/output error", "/private/path"), 503, "storage"),
        (from_s3(507, "InsufficientStorage"), 507, "storage_full"),
        (from_s3(403, "AccessDenied"), 503, "storage"),
        (EndpointConnectionError(endpoint_url="http://private.invalid"), 503, "storage"),
        (from_sqlite("PRAGMA max_page_count=1", "CREATE TABLE t (a)"), 507, "storage_full"),
        (from_database(psycopg.errors.DiskFull()), 507, "storage_full"),
        (from_database(psycopg.OperationalError("private host refused")), 503, "database"),
        (from_sqlite("SELECT private FROM nowhere"), 500, "internal"),
        (KeyError("private"), 500, "internal"),
    ],
)
def test_the_api_and_the_page_name_the_cause_and_nothing_private(
    lab, api, browse, monkeypatch, error, status, code
):
    def fail(*arguments):
        raise error

    monkeypatch.setattr(DurableStorage, "_save", fail)
    api.raise_request_exception = browse.raise_request_exception = False
    fields = {"campaign": "trial", "file": ContentFile(prism_log(), "a.csv")}
    answer = api.post("/api/v1/uploads/", fields, format="multipart")
    [problem] = answer.json()["errors"]
    assert (answer.status_code, problem["field"], problem["code"]) == (status, None, code)
    assert ("Retry-After" in answer) == (status == 503)
    page = browse.post("/campaigns/trial/uploads/new/", {"files": ContentFile(prism_log(), "a.csv")})
    assert page.status_code == status
    assert problem["message"].rpartition("'")[2] in page.text
    assert "private" not in answer.text + page.text
