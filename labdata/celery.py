"""The Celery application: `celery -A labdata.celery worker -Q uploads,analyses`."""

import os
from typing import Any

from celery import Celery, Task, signals
from django.core.management import call_command

from labdata import tracing

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labdata.settings")

app = Celery("labdata", include=["labdata.jobs.runner", "labdata.jobs.heartbeats"])
app.config_from_object("django.conf:settings", namespace="CELERY")


@signals.celeryd_init.connect
def _poll_briskly(**_: Any) -> None:
    # Imported late, since only a worker needs SQLAlchemy at its start.
    from kombu.transport.sqlalchemy import Transport

    # As a transport option this would reach SQLAlchemy's create_engine, which rejects it.
    Transport.polling_interval = 0.1


@signals.setup_logging.connect
def _keep_djangos_logging(**_: Any) -> None:
    """Celery leaves the loggers alone once this signal has a receiver."""


@signals.before_task_publish.connect
def _pass_on_request_id(headers: dict[str, Any], **_: Any) -> None:
    headers["request_id"] = tracing.request_id.get()


@signals.task_prerun.connect
def _adopt_ids(task: Task, args: list[Any], **_: Any) -> None:
    tracing.request_id.set(task.request.get("request_id"))
    tracing.job_id.set(args[0] if task.name == "labdata.run_job" else None)


@signals.task_postrun.connect
def _forget_ids(**_: Any) -> None:
    tracing.request_id.set(None)
    tracing.job_id.set(None)


@app.task(name="labdata.clear_sessions")
def clear_sessions() -> None:
    call_command("clearsessions")
