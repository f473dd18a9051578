"""Which files have been sent. It is kept outside the machine's folder, a line for each file."""

from __future__ import annotations

import hashlib
import json
import os
from pathlib import Path
from typing import NamedTuple


class Entry(NamedTuple):
    name: str
    size: int
    changed_ns: int
    sha256: str
    campaign: str


def default_journal(folder: Path, url: str) -> Path:
    """The campaign is no part of the name: going on to the next one must not send the old logs again."""
    system = os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_STATE_HOME")
    home = os.environ.get("LABDATA_HOME") or Path(system or Path.home() / ".local" / "state") / "labdata"
    key = hashlib.sha256(json.dumps([url, os.path.normcase(folder.resolve())]).encode()).hexdigest()
    return Path(home) / "watched" / f"{key[:16]}.jsonl"


class Journal:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.by_name: dict[str, Entry] = {}
        self.by_content: dict[str, Entry] = {}
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
        for line in path.read_bytes().splitlines():
            try:
                self._index(Entry(**json.loads(line)))
            except (ValueError, TypeError):
                # Cut off by a power failure. That file is sent again, and the server counts it once.
                continue

    def add(self, entry: Entry) -> None:
        with self.path.open("a", encoding="ascii") as file:
            # The break comes first, so that a line that was cut off cannot spoil this one.
            file.write("\n" + json.dumps(entry._asdict()))
            file.flush()
            os.fsync(file.fileno())
        self._index(entry)

    def _index(self, entry: Entry) -> None:
        self.by_name[entry.name] = entry
        self.by_content.setdefault(entry.sha256, entry)
