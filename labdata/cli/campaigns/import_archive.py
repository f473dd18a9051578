"""Make a new, private campaign from an .eln file that labdata exported."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from analysis.notes import InputError
from labdata.cli._lookups import active_user
from labdata.cli._site import prepare_database, start_django


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path)
    parser.add_argument("--slug", default="", help="the new campaign's short name (default: the archive's)")
    parser.add_argument("--user", default="admin", help="who becomes its manager (default: admin)")


def run(arguments: Namespace) -> None:
    start_django()
    prepare_database()
    from django.conf import settings
    from django.core.exceptions import ValidationError
    from django.core.files import File

    from labdata.exchange.archive.importing import start_import

    # This process is the worker, so that the command needs no server.
    settings.LABDATA_INLINE_JOBS = True
    try:
        with arguments.file.open("rb") as file:
            done = start_import(active_user(arguments.user), File(file), slug=arguments.slug)
        cause = done.job.error and done.job.error["message"]
    except ValidationError as error:
        cause = " ".join(error.messages)
    if cause:
        raise InputError("import_refused", "Nothing was imported. {cause}", cause=cause)
    for found in done.notes:
        print(f"warning: {found['message']}", file=sys.stderr)
    print(done.campaign.slug if done.campaign else f"A worker has taken over import {done.pk}.")
