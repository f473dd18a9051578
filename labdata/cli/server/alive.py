"""Succeed if a worker for a queue, or beat, is running on this host. For a container's health check."""

import socket
from argparse import ArgumentParser, Namespace

from analysis.notes import InputError
from labdata.cli._site import start_django


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("duty", metavar="DUTY", help="uploads, analyses or beat")


def run(arguments: Namespace) -> None:
    start_django()
    from labdata.jobs.heartbeats import present

    if not present().filter(duty=arguments.duty, host=socket.gethostname()).exists():
        raise InputError("not_alive", "Nothing on this host is running as “{duty}”.", duty=arguments.duty)
