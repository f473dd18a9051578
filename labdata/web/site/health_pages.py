"""For monitors: 200 while the installation can do its work, else 503."""

import logging
import time
import uuid
from collections.abc import Callable
from functools import lru_cache

from django.conf import settings
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.http import HttpRequest, JsonResponse
from django.urls import path
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from labdata.celery import app
from labdata.jobs.heartbeats import unattended_queues
from labdata.jobs.models import Job
from labdata.jobs.runner import QUEUES

logger = logging.getLogger(__name__)

# However often it is asked, a process writes to storage and calls the broker once in this time.
_REMEMBER_S = 5


def _database() -> None:
    Job.objects.exists()


def _storage() -> None:
    mark = uuid.uuid4().hex
    name = default_storage.save(f"health/{mark}", ContentFile(mark.encode()))
    try:
        with default_storage.open(name) as file:
            if file.read() != mark.encode():
                raise OSError("A file came back changed.")
    finally:
        default_storage.delete(name)


def _broker() -> None:
    if not settings.LABDATA_INLINE_JOBS:
        with app.connection_for_write() as link:
            link.ensure_connection(max_retries=0).default_channel.queue_declare(QUEUES[0])


def _works(probe: Callable[[], None]) -> bool:
    try:
        probe()
    except Exception as error:
        # The answer is public, so the cause goes to the log alone.
        logger.error("The %s check failed: %s", probe.__name__.lstrip("_"), error)
        return False
    return True


@lru_cache(maxsize=2)
def _worked_in(period: float, probe: Callable[[], None]) -> bool:
    return _works(probe)


@never_cache
def health(request: HttpRequest) -> JsonResponse:
    database, period = _works(_database), time.monotonic() // _REMEMBER_S
    unattended = unattended_queues() if database else QUEUES
    checks: dict[str, Callable[[], bool]] = {
        "database": lambda: database,
        "storage": lambda: _worked_in(period, _storage),
        "broker": lambda: _worked_in(period, _broker),
        "worker": lambda: not unattended,
    }
    asked = request.GET["only"].split(",") if "only" in request.GET else list(checks)
    if not set(asked) <= checks.keys():
        problem = _("`only` takes some of these, with commas between: {names}.")
        return JsonResponse({"error": problem.format(names=", ".join(checks))}, status=400)
    found = {name: checks[name]() for name in asked}
    queues = {"queues": {queue: queue not in unattended for queue in QUEUES}} if "worker" in asked else {}
    is_well = all(found.values())
    answer = {"status": "ok" if is_well else "failing", **found, **queues}
    return JsonResponse(answer, status=200 if is_well else 503)


urlpatterns = [path("healthz", health, name="health")]
