"""Files in Django's storage. A file is written whole before any row names it, and never changed.

A name holds the file's SHA-256 and a random part. So every file can be checked, and no name is used
twice: what a crash left behind never stands in for a new file.
"""

import gzip
import hashlib
import json
import re
import secrets
from typing import Any

from django.core.files.base import ContentFile, File
from django.core.files.storage import default_storage

CHUNK = 2**20
_NAME = re.compile(r".+/[0-9a-f]{2}/([0-9a-f]{64})-[0-9a-f]{16}[^/]*")


def store_derived(folder: str, suffix: str, content: "File[Any]") -> str:
    return store_hashed(folder, sha256_of(content), suffix, content)


def store_json(folder: str, data: Any) -> str:
    packed = gzip.compress(json.dumps(data, allow_nan=False).encode(), compresslevel=1)
    return store_derived(folder, ".json.gz", ContentFile(packed))


def read_json(name: str) -> Any:
    with default_storage.open(name) as file:
        return json.loads(gzip.decompress(file.read()))


def sha256_of(content: "File[Any]") -> str:
    digest = hashlib.sha256()
    for chunk in content.chunks(CHUNK):
        digest.update(chunk)
    return digest.hexdigest()


def stored_sha256(name: str) -> str | None:
    """None if there is no such file."""
    try:
        with default_storage.open(name) as file:
            return sha256_of(file)
    except FileNotFoundError:
        return None


def sha256_in_name(name: str) -> str | None:
    """None for a name that was not given here."""
    found = _NAME.fullmatch(name)
    return found[1] if found else None


def store_hashed(folder: str, sha256: str, suffix: str, content: "File[Any]") -> str:
    return default_storage.save(f"{folder}/{sha256[:2]}/{sha256}-{secrets.token_hex(8)}{suffix}", content)
