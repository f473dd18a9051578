"""Gives a request that came in chunks its length. Django would take it for one without a body."""

import json
from collections.abc import Iterable
from tempfile import SpooledTemporaryFile
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

_PIECE = 2**20


def with_chunked_bodies(application: WSGIApplication, most_bytes: int) -> WSGIApplication:
    def measured(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if (
            environ.get("CONTENT_LENGTH")
            or "chunked" not in environ.get("HTTP_TRANSFER_ENCODING", "").lower()
        ):
            return application(environ, start_response)
        if not environ.get("wsgi.input_terminated"):
            return _refuse(start_response, "411 Length Required", "Send the body with a Content-Length.")
        with SpooledTemporaryFile(_PIECE) as body:
            try:
                while body.tell() <= most_bytes and (piece := environ["wsgi.input"].read(_PIECE)):
                    body.write(piece)
            except OSError:
                return _refuse(start_response, "400 Bad Request", "The body could not be received whole.")
            if body.tell() > most_bytes:
                problem = f"The body is larger than {most_bytes} bytes."
                return _refuse(start_response, "413 Content Too Large", problem)
            environ |= {"CONTENT_LENGTH": str(body.tell()), "wsgi.input": body}
            body.seek(0)
            return application(environ, start_response)

    return measured


def _refuse(start_response: StartResponse, status: str, message: str) -> list[bytes]:
    start_response(status, [("Content-Type", "application/json")])
    return [json.dumps({"errors": [{"field": None, "code": "unread_body", "message": message}]}).encode()]
