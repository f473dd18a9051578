"""The answer to a request that failed: 507 if storage is full, 503 if it or the database is away."""

import sys

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from analysis.notes import note
from labdata.display.text import message
from labdata.storage.outages import outage_of

_RETRY_AFTER_S = 30


def server_error(request: HttpRequest) -> HttpResponse:
    """As Django's `handler500` it sees every failure, also that of spooling an upload in a middleware."""
    if outage := outage_of(sys.exception()):
        problem, status = outage.note, 507 if outage.is_full else 503
    else:
        problem, status = note("internal", "The program failed. The server's log has the details."), 500
    text, headers = message(problem), {"Retry-After": str(_RETRY_AFTER_S)} if status == 503 else {}
    if request.path_info.startswith("/api/") or request.headers.get("Accept") == "application/json":
        errors = [{"field": None, "code": problem.code, "message": text}]
        return JsonResponse({"errors": errors}, status=status, headers=headers)
    # Without the request, whose user would be looked up in a database that may be away.
    return HttpResponse(render_to_string("500.html", {"problem": text}), status=status, headers=headers)
