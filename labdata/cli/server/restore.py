"""Restore a backup into an empty installation, on SQLite or on PostgreSQL."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from labdata.cli._site import outages_explained, sole_use_of_folder, start_django


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="written by `labdata backup`")


def run(arguments: Namespace) -> None:
    start_django()
    from labdata.exchange.backup.restoring import restore_backup
    from labdata.exchange.backup.upgrading import mark_folder, require_no_newer_folder

    with sole_use_of_folder(), outages_explained():
        require_no_newer_folder()
        manifest = restore_backup(arguments.file)
        mark_folder()
    for name in manifest.lost:
        print(f"warning: {name} was missing or damaged when the backup was made.", file=sys.stderr)
    print(f"Restored {manifest.rows} rows and {len(manifest.files)} files, as of {manifest.created_at}.")
