"""A machine's folder: which of its files may be logs, and which have stopped growing. It is only read."""

from __future__ import annotations

import hashlib
import os
import time
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from fnmatch import fnmatchcase
from pathlib import Path
from typing import IO, NamedTuple

from labdata.client.connection import CHUNK_BYTES

_HIDDEN = (".", "~", "$")
_NO_LOGS = tuple(
    f".{ending}"
    for ending in (
        *("tmp", "temp", "part", "crdownload", "bak", "lock", "lck", "tdms_index", "ini", "db", "lnk"),
        *("exe", "dll", "bat", "cmd", "py", "pdf", "doc", "docx", "jpg", "jpeg", "png", "bmp", "mp4", "avi"),
    )
)
# A copy can carry an old date while it still grows, so each file is seen at least twice.
SECOND_LOOK_SECONDS = 1.0


class Sighting(NamedTuple):
    """`name` is the path below the folder."""

    name: str
    size: int
    changed_ns: int

    @property
    def day(self) -> date:
        return date.fromtimestamp(max(self.changed_ns, 0) / 1e9)


class Folder:
    def __init__(
        self, path: Path, *, settle_seconds: float, patterns: Sequence[str] = (), since: date | None = None
    ) -> None:
        self.path, self.settle_seconds, self.patterns, self.since = path, settle_seconds, patterns, since
        self._first_seen: dict[Sighting, float] = {}
        self._at_start: set[Sighting] | None = None

    def look(self, on_error: Callable[[OSError], None]) -> list[Sighting]:
        """The files that may be logs, oldest first."""
        now, found = time.monotonic(), sorted(self._sightings(on_error), key=lambda seen: seen.changed_ns)
        self._first_seen = {seen: self._first_seen.get(seen, now) for seen in found}
        if self._at_start is None:
            self._at_start = set(found)
        return found

    def has_settled(self, seen: Sighting) -> bool:
        """A file's date counts only if it is as it was at the start: another clock may have set it."""
        watched = time.monotonic() - self._first_seen[seen]
        age = time.time() - seen.changed_ns / 1e9 if seen in (self._at_start or ()) else 0
        return watched >= SECOND_LOOK_SECONDS and max(watched, age) >= self.settle_seconds

    def copy(self, seen: Sighting, into: IO[bytes]) -> str | None:
        """The SHA-256 of what was copied, or None if the file is no longer as it was seen."""
        digest = hashlib.sha256()
        with (self.path / seen.name).open("rb") as file:
            for chunk in iter(lambda: file.read(CHUNK_BYTES), b""):
                digest.update(chunk)
                into.write(chunk)
        is_whole = into.tell() == seen.size and self._sighting(self.path / seen.name) == seen
        return digest.hexdigest() if is_whole else None

    def _sightings(self, on_error: Callable[[OSError], None]) -> Iterator[Sighting]:
        for parent, folders, names in os.walk(self.path, onerror=on_error):
            folders[:] = [name for name in folders if not name.startswith(_HIDDEN)]
            for path in (Path(parent, name) for name in names if self._may_be_log(name.lower())):
                try:
                    # A link could lead to any file of this computer.
                    seen = self._sighting(path) if path.is_file() and not path.is_symlink() else None
                except OSError as error:
                    on_error(error)
                    continue
                if seen and seen.size and not (self.since and seen.day < self.since):
                    yield seen

    def _may_be_log(self, name: str) -> bool:
        if self.patterns:
            is_wanted = any(fnmatchcase(name, pattern.lower()) for pattern in self.patterns)
        else:
            is_wanted = not name.endswith(_NO_LOGS)
        return is_wanted and not name.startswith(_HIDDEN)

    def _sighting(self, path: Path) -> Sighting:
        # Windows lists a stale size for a file that is open; asking the file itself gives the true one.
        status = path.stat()
        return Sighting(path.relative_to(self.path).as_posix(), status.st_size, status.st_mtime_ns)
