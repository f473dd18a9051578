"""Requests to one server. No redirect or proxy is followed, so the token goes nowhere else."""

from __future__ import annotations

import json
import os
import re
import uuid
from collections.abc import Iterable, Mapping
from contextlib import closing
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from itertools import chain
from typing import IO, TYPE_CHECKING, Any
from urllib.parse import parse_qs, quote, urlencode, urlsplit

if TYPE_CHECKING:
    import pandas as pd

TOKEN_VARIABLE = "LABDATA_TOKEN"
CHUNK_BYTES = 1 << 20


class ClientError(Exception):
    """Its text names the cause."""


class Unreachable(ClientError):
    """The server is away or busy. The same request may succeed later."""


class Refused(ClientError):
    """`errors` are those of the API, each with `field`, `code` and `message`."""

    def __init__(self, status: int, errors: list[dict[str, Any]]) -> None:
        said = (f"{it['field']}: {it['message']}" if it["field"] else it["message"] for it in errors)
        super().__init__(" ".join(said))
        self.status, self.errors = status, errors


class Client:
    """`url` is that of the home page. The token is $LABDATA_TOKEN unless it is given."""

    def __init__(self, url: str, token: str | None = None, *, timeout: float = 120) -> None:
        self.url, self.timeout = url.rstrip("/"), timeout
        self.token = (os.environ.get(TOKEN_VARIABLE, "") if token is None else token).strip()
        if not re.fullmatch(r"[\w.-]*", self.token, re.ASCII):
            raise ClientError("The token has spaces, quotes or other signs in it. Copy it again.")
        try:
            self._address = urlsplit(self.url)
            self._port = self._address.port
        except ValueError as error:
            raise ClientError(f"“{url}” is no address: {error}.") from None
        if self._address.scheme not in ("http", "https") or not self._address.hostname:
            raise ClientError(f"“{url}” is no address. Give the home page's, with http:// or https://.")

    def get(self, route: str, **query: Any) -> Any:
        """The JSON of a route below /api/v1/, such as `tests/12/`."""
        return self._request("GET", route, query)

    def records(self, route: str, **filters: Any) -> list[dict[str, Any]]:
        """Every page of a list."""
        page = self.get(route, **filters)
        found = page["results"]
        while page["next"]:
            page = self._request("GET", route, parse_qs(urlsplit(page["next"]).query))
            found += page["results"]
        return found

    def table(self, campaign: str, *, kind: str | None = None) -> pd.DataFrame:
        """A row for each specimen, by its code. A missing value is NaN."""
        rows = self.records(f"campaigns/{campaign}/table/", kind=kind)
        return _by_specimen([{key: row[key] for key in row if key != "origins"} for row in rows])

    def origins(self, campaign: str, *, kind: str | None = None) -> pd.DataFrame:
        """Whether each value of `table` is measured, reported, estimated or assumed."""
        rows = self.records(f"campaigns/{campaign}/table/", kind=kind)
        return _by_specimen([{**row["origins"], "specimen": row["specimen"]} for row in rows])

    def curve(self, test: int, *, points: int | None = None) -> pd.DataFrame:
        """A test's channels, such as `load_kn`, by row of the log. `points` thins them, keeping peaks."""
        import pandas as pd

        found = self.get(f"tests/{test}/data/", points=points)
        keys = [channel["key"] for channel in found["channels"]]
        frame = pd.DataFrame(found["data"], columns=keys, dtype=float).astype({"row": int}).set_index("row")
        return frame[[it["key"] for it in found["channels"] if it["origin"] in ("mapped", "derived")]]

    def upload(self, campaign: str, file: IO[bytes], name: str, **fields: Any) -> dict[str, Any]:
        """Send a log, without holding it in memory. `fields` are those of `POST uploads/`."""
        boundary = uuid.uuid4().hex
        part = f'--{boundary}\r\nContent-Disposition: form-data; name="{{}}"'
        given = {key: value for key, value in {"campaign": campaign, **fields}.items() if value is not None}
        texts = [f"{part.format(key)}\r\n\r\n{_as_text(value)}\r\n" for key, value in given.items()]
        file_name = re.sub(r'["\\\r\n]', "_", name)
        head = "".join([*texts, part.format("file"), f'; filename="{file_name}"\r\n\r\n'])
        before, after = head.encode(errors="replace"), f"\r\n--{boundary}--\r\n".encode()
        size = file.seek(0, os.SEEK_END)
        file.seek(0)
        headers = {
            "Content-Type": f"multipart/form-data; boundary={boundary}",
            "Content-Length": str(len(before) + size + len(after)),
        }
        body = chain([before], iter(lambda: file.read(CHUNK_BYTES), b""), [after])
        return self._request("POST", "uploads/", {}, body, headers)

    def _request(
        self,
        method: str,
        route: str,
        query: Mapping[str, Any],
        body: Iterable[bytes] | None = None,
        headers: Mapping[str, str] | None = None,
    ) -> Any:
        asked = urlencode({key: value for key, value in query.items() if value is not None}, doseq=True)
        path = quote(f"{self._address.path}/api/v1/{route.lstrip('/')}") + (f"?{asked}" if asked else "")
        sent = {"Accept": "application/json", **(headers or {})}
        if self.token:
            sent["Authorization"] = f"Token {self.token}"
        connect = HTTPSConnection if self._address.scheme == "https" else HTTPConnection
        try:
            with closing(connect(self._address.hostname or "", self._port, timeout=self.timeout)) as link:
                link.request(method, path, body, sent)
                answer = link.getresponse()
                return self._content(answer.status, answer.read(), answer.getheader("Location"))
        except (OSError, HTTPException) as error:
            raise Unreachable(f"{self.url} does not answer: {error}") from error

    def _content(self, status: int, body: bytes, location: str | None) -> Any:
        if 300 <= status < 400:
            raise Unreachable(f"{self.url} points to {location}. If labdata is there, give that address.")
        if status >= 500 or status in (408, 429):
            raise Unreachable(f"{self.url} cannot answer at present (status {status}).")
        try:
            content = json.loads(body)
        except ValueError:
            content = None
        if status < 300 and isinstance(content, dict):
            return content
        if isinstance(content, dict) and "errors" in content:
            raise Refused(status, content["errors"])
        if status == 413:
            problem = "It is larger than the server, or a proxy before it, accepts."
            raise Refused(status, [{"field": "file", "code": "too_large", "message": problem}])
        raise Unreachable(f"What answers at {self.url} is not labdata's API (status {status}).")


def _as_text(value: Any) -> str:
    return json.dumps(value) if isinstance(value, bool) or hasattr(value, "keys") else str(value)


def _by_specimen(rows: list[dict[str, Any]]) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame(rows, columns=None if rows else ["specimen"]).set_index("specimen")
