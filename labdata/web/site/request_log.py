"""Gives each request an id, and logs one line for it."""

import logging
import re
import time
import uuid
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse

from labdata import tracing
from labdata.accounts.addresses import client_address

logger = logging.getLogger("labdata.request")

View = Callable[[HttpRequest], HttpResponse]


def log_requests(get_response: View) -> View:
    def respond(request: HttpRequest) -> HttpResponse:
        given = request.headers.get("X-Request-ID", "")
        request_id = given if re.fullmatch(r"[A-Za-z0-9_-]{8,64}", given) else uuid.uuid4().hex
        vars(request)["id"] = request_id
        started, outer = time.perf_counter(), tracing.request_id.set(request_id)
        try:
            response = get_response(request)
            response["X-Request-ID"] = request_id
            if logger.isEnabledFor(logging.INFO):
                _log(request, response, time.perf_counter() - started)
            return response
        finally:
            tracing.request_id.reset(outer)

    return respond


def _log(request: HttpRequest, response: HttpResponse, seconds: float) -> None:
    # A reset link is as good as a password.
    path = re.sub(r"^(/password-reset/[^/]+/).+", r"\1…", request.path)
    facts = {
        "method": request.method,
        "path": path,
        "status": response.status_code,
        "duration_ms": round(1000 * seconds),
        "client": client_address(request),
    }
    logger.info("%s %r %s", request.method, path, response.status_code, extra=facts)
