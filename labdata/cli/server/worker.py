"""Run one Celery worker. `labdata serve` starts its own."""

import os
import sys
import threading
import warnings
from argparse import SUPPRESS, ArgumentParser, Namespace

from labdata.cli._site import start_django


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--queues", default="uploads,analyses", help="default: %(default)s")
    parser.add_argument("--supervised", action="store_true", help=SUPPRESS)


def run(arguments: Namespace) -> None:
    if arguments.supervised:
        threading.Thread(target=_exit_with_parent, daemon=True).start()
    # The server has run Django's checks; and in a container or on a lab PC, root may be the only user.
    os.environ.setdefault("CELERY_SKIP_CHECKS", "1")
    start_django()
    from celery.platforms import SecurityWarning

    from labdata.celery import app

    warnings.simplefilter("ignore", SecurityWarning)
    quiet = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    name = f"{arguments.queues}-{os.getpid()}@%h"
    app.worker_main(
        ["--quiet", "worker", "--pool=solo", f"--queues={arguments.queues}", f"--hostname={name}", *quiet]
    )


def _exit_with_parent() -> None:
    # The pipe closes however the parent ends, even by kill -9.
    while os.read(sys.stdin.fileno(), 1):
        pass
    os._exit(0)
