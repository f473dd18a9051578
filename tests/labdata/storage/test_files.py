"""Files are whole and flushed before they have their name."""

import errno
import hashlib
import os
from pathlib import Path

import pytest
from django.core.files.base import ContentFile

from labdata.records.models import RawFile
from labdata.records.raw_files import store_raw
from labdata.storage.files import store_derived


@pytest.fixture(autouse=True)
def storage(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    return tmp_path


def test_a_file_is_flushed_before_it_is_named_and_its_folder_after(storage, monkeypatch):
    flushed = []

    def flush(handle):
        named = any(storage.rglob("*.bin"))
        flushed.append((os.fstat(handle).st_ino, named))

    monkeypatch.setattr(os, "fsync", flush)
    path = storage / store_derived("series", ".bin", ContentFile(b"abc"))
    # The SHA-256 of "abc" in FIPS 180-2.
    assert path.name.startswith("ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad")
    steps = [(storage, False), (storage / "series", False), (path, False), (path.parent, True)]
    assert flushed == [(place.stat().st_ino, named) for place, named in steps]


def test_a_flush_that_fails_leaves_no_file_and_no_row(db, storage, monkeypatch):
    (storage / "raw" / hashlib.sha256(b"abc").hexdigest()[:2]).mkdir(parents=True)

    def fail(handle):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(OSError, match="No space"):
        store_raw(ContentFile(b"abc"))
    assert ([path for path in storage.rglob("*") if path.is_file()], RawFile.objects.count()) == ([], 0)


def test_the_same_bytes_are_kept_once_and_replace_a_lost_copy(db):
    first = store_raw(ContentFile(b"abc"))
    assert store_raw(ContentFile(b"abc")).file.name == first.file.name
    Path(first.file.path).unlink()
    store_raw(ContentFile(b"abc"))
    assert Path(RawFile.objects.get().file.path).read_bytes() == b"abc"
