"""Tells a storage or a database that is full or away from a fault of the program."""

import errno
import sqlite3
from dataclasses import dataclass

from django.db import InterfaceError, OperationalError

from analysis.notes import Note, note

_NO_ROOM = {errno.ENOSPC, errno.EDQUOT, errno.EFBIG}
# S3's libraries are optional, so their errors are known by where they are defined.
_S3_PACKAGES = ("boto3", "botocore", "s3transfer")
_S3_INSUFFICIENT_STORAGE = 507
_SQLITE_OUTAGES = {
    sqlite3.SQLITE_BUSY,
    sqlite3.SQLITE_CANTOPEN,
    sqlite3.SQLITE_FULL,
    sqlite3.SQLITE_IOERR,
    sqlite3.SQLITE_READONLY,
}
_POSTGRESQL_DISK_FULL = "53100"


@dataclass(frozen=True)
class Outage:
    """The note names no path and no host, since anyone may be shown it."""

    note: Note
    is_full: bool = False
    of_database: bool = False


def outage_of(error: BaseException | None) -> Outage | None:
    if isinstance(error, OperationalError | InterfaceError):
        return _of_database(error.__cause__)
    if isinstance(error, OSError):
        return _of_storage(error.strerror or type(error).__name__, is_full=error.errno in _NO_ROOM)
    if type(error).__module__.partition(".")[0] in _S3_PACKAGES:
        answer = getattr(error, "response", None) or {}
        status = answer.get("ResponseMetadata", {}).get("HTTPStatusCode")
        reason = answer.get("Error", {}).get("Code") or type(error).__name__
        return _of_storage(reason, is_full=status == _S3_INSUFFICIENT_STORAGE)
    return outage_of(error.__cause__) if error else None


def _of_storage(reason: str, *, is_full: bool) -> Outage:
    if is_full:
        return Outage(_full(), is_full=True)
    return Outage(
        note(
            "storage",
            "A file could not be read or written ({reason}). "
            "Try again later, and tell an administrator if it stays so.",
            reason=reason,
        )
    )


def _of_database(cause: BaseException | None) -> Outage | None:
    # The low byte is SQLite's primary code. It also calls faulty SQL an operational error.
    code = getattr(cause, "sqlite_errorcode", 0) & 0xFF
    if code and code not in _SQLITE_OUTAGES:
        return None
    if code == sqlite3.SQLITE_FULL or getattr(cause, "sqlstate", "") == _POSTGRESQL_DISK_FULL:
        return Outage(_full(), is_full=True, of_database=True)
    away = note(
        "database",
        "The database is busy, or cannot be reached or written. "
        "Try again later, and tell an administrator if it stays so.",
    )
    return Outage(away, of_database=True)


def _full() -> Note:
    return note(
        "storage_full",
        "The server's storage is full, so this was not saved. Try again once an administrator has made room.",
    )
