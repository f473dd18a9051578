"""Lets a request whose body finds no room on the disk be answered.

waitress stores a body before the application sees it, and would drop the connection without a word.
"""

import io
from contextlib import suppress
from typing import Any, NoReturn

from waitress.buffers import OverflowableBuffer
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser


class BodyNotStored(Exception):
    """No OSError itself, which Django would take for a client that has gone."""


class _LostBody(io.RawIOBase):
    def __init__(self, cause: OSError) -> None:
        self._cause = cause

    def readinto(self, buffer: Any) -> NoReturn:
        raise BodyNotStored from self._cause


class _Buffer(OverflowableBuffer):
    """After a failure it drops what still comes, so that the client gets to read the answer."""

    _failure: OSError | None = None
    _received = 0

    def __len__(self) -> int:
        return self._received

    def append(self, data: bytes) -> None:
        self._received += len(data)
        if not self._failure:
            try:
                super().append(data)
            except OSError as error:
                self._failure = error
                self.close()

    def getfile(self) -> Any:
        return _LostBody(self._failure) if self._failure else super().getfile()

    def close(self) -> None:
        with suppress(OSError):
            super().close()


class _Parser(HTTPRequestParser):
    def parse_header(self, header_plus: bytes) -> None:
        super().parse_header(header_plus)
        if self.body_rcv is not None:
            self.body_rcv.buf = _Buffer(self.adj.inbuf_overflow)


class Channel(HTTPChannel):
    parser_class = _Parser
