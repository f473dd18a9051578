"""Sends each log of a folder once, and says what became of it."""

from __future__ import annotations

import tempfile
import time
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import Any

from labdata.client.connection import Client, ClientError, Refused, Unreachable
from labdata.client.folder import SECOND_LOOK_SECONDS, Folder, Sighting
from labdata.client.journal import Entry, Journal

_PAUSE_SECONDS = 3
_RETRY_SECONDS = 30
_OUTCOME_SECONDS = 120


class Watcher:
    def __init__(
        self, client: Client, campaign: str, folder: Folder, journal: Journal, say: Callable[[str], None]
    ) -> None:
        self.client, self.campaign, self.say = client, campaign, say
        self.folder, self.journal = folder, journal
        self.sent = 0
        self._being_read: dict[int, str] = {}
        self._failed_at: dict[Sighting, float] = {}
        self._said: set[str] = set()
        self._is_away = False

    def run_forever(self) -> None:
        self._reach()
        while True:
            self.send_settled()
            self.report_outcomes()
            time.sleep(_PAUSE_SECONDS)

    def run_once(self) -> None:
        """Waits until the files that are there have had their time to settle. Raises if one is left."""
        self._check_campaign()
        self.send_settled()
        deadline = time.monotonic() + max(self.folder.settle_seconds, SECOND_LOOK_SECONDS)
        while True:
            is_last = time.monotonic() >= deadline
            left = self.send_settled()
            if is_last or all(seen in self._failed_at for seen in left):
                break
            time.sleep(SECOND_LOOK_SECONDS / 2)
        deadline = time.monotonic() + _OUTCOME_SECONDS
        while self._being_read and not self._is_away and time.monotonic() < deadline:
            time.sleep(SECOND_LOOK_SECONDS / 2)
            self.report_outcomes()
        for name in self._being_read.values():
            self.say(f"{name}: it has not been read yet. See the Logs page.")
        failed = [seen.name for seen in left if seen in self._failed_at or self._is_away]
        for name in sorted({seen.name for seen in left}.difference(failed)):
            self.say(f"{name}: still being written, so left for the next run.")
        self.say(f"Files sent: {self.sent}.")
        if failed:
            raise ClientError(f"Not sent, and left for the next run: {', '.join(failed)}")

    def send_settled(self) -> list[Sighting]:
        """One look at the folder. Gives the files that are not sent yet."""
        found = self.folder.look(lambda error: self._say_once(f"This cannot be read at present: {error}"))
        due = [seen for seen in found if not self._is_sent(seen) and self._is_due(seen)]
        for seen in due:
            if not self._reach():
                break
            self._try(seen)
        return [seen for seen in found if not self._is_sent(seen)]

    def report_outcomes(self) -> None:
        for upload_id, name in list(self._being_read.items()):
            try:
                upload = self.client.get(f"uploads/{upload_id}/")
            except Unreachable as error:
                self._went_away(error)
                return
            except Refused as error:
                self.say(f"{name}: the server no longer shows it. {error}")
            else:
                if upload["status"] in ("queued", "running"):
                    return
                self.say(f"{name}: {self._outcome(upload)}")
            del self._being_read[upload_id]

    def _is_sent(self, seen: Sighting) -> bool:
        entry = self.journal.by_name.get(seen.name)
        return entry is not None and (entry.size, entry.changed_ns) == (seen.size, seen.changed_ns)

    def _is_due(self, seen: Sighting) -> bool:
        has_rested = time.monotonic() - self._failed_at.get(seen, float("-inf")) >= _RETRY_SECONDS
        return has_rested and self.folder.has_settled(seen)

    def _check_campaign(self) -> None:
        try:
            self.client.get(f"campaigns/{self.campaign}/")
        except Refused as error:
            if error.status == 404:
                raise ClientError(
                    f"There is no campaign “{self.campaign}” that this token may see."
                ) from None
            raise ClientError(f"The server does not accept the token. {error}") from None

    def _reach(self) -> bool:
        try:
            self._check_campaign()
        except Unreachable as error:
            self._went_away(error)
            return False
        if self._is_away:
            self.say("The server answers again.")
        self._is_away = False
        return True

    def _went_away(self, error: Unreachable) -> None:
        if not self._is_away:
            self.say(f"{error} Logs are sent when it is back.")
        self._is_away = True

    def _try(self, seen: Sighting) -> None:
        try:
            self._send(seen)
        except (OSError, ClientError) as error:
            if isinstance(error, Refused) and error.status in (401, 403):
                raise ClientError(f"This token may not send logs to “{self.campaign}”. {error}") from None
            self._failed_at[seen] = time.monotonic()
            # One file that is locked or too large must not hold up those after it.
            self._say_once(f"{seen.name}: not sent, and will be tried again. {error}")

    def _send(self, seen: Sighting) -> None:
        # From a copy, so that the machine's file is open for a moment only, and what is sent is whole.
        with tempfile.TemporaryFile() as copy:
            sha256 = self.folder.copy(seen, copy)
            if sha256 is None:
                return
            earlier = self.journal.by_content.get(sha256)
            if earlier is None:
                name = PurePosixPath(seen.name).name
                upload = self.client.upload(self.campaign, copy, name, file_date=seen.day, unattended=True)
                self._note_receipt(seen, upload)
            elif earlier.name != seen.name:
                self.say(f"{seen.name}: not sent, since it is the same as {earlier.name}.")
        self.journal.add(Entry(*seen, sha256, earlier.campaign if earlier else self.campaign))

    def _note_receipt(self, seen: Sighting, upload: dict[str, Any]) -> None:
        self.sent += 1
        self._being_read[upload["id"]] = seen.name
        if upload["repeated"]:
            self.say(f"{seen.name}: the server has it already, as {upload['file_name']}. It counts once.")
        elif seen.name in self.journal.by_name:
            self.say(f"{seen.name}: sent again, since it has changed. Check any test of its earlier version.")
        else:
            self.say(f"{seen.name}: sent, dated {seen.day}.")

    def _outcome(self, upload: dict[str, Any]) -> str:
        if upload["error"]:
            return f"kept, but it could not be read. {upload['error']['message']}"
        said = [f"its test is at {self.client.url}/tests/{test}/" for test in upload["tests"]]
        if len(upload["tests"]) < len(upload["series"]) or not said:
            reasons = (reason["message"] for reason in upload["held_back"])
            said.append(" ".join(["it waits on the Logs page.", *reasons]))
        return "; ".join(said)

    def _say_once(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            self.say(text)
