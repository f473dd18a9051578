"""Write the database and all its files to one zip archive. The server can go on running."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from analysis.notes import InputError
from labdata.cli._site import outages_explained, start_django


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="a new file, such as lab-2027-01-31.zip")


def run(arguments: Namespace) -> None:
    start_django()
    from labdata.exchange.backup.schema import Schema
    from labdata.exchange.backup.writing import write_backup

    with outages_explained():
        manifest = write_backup(arguments.file)
        for name in Schema().switched_off:
            print(f"warning: {name} is switched off, so its tables are left out.", file=sys.stderr)
    print(f"Wrote {arguments.file}: {manifest.rows} rows and {len(manifest.files)} files.")
    if manifest.lost:
        raise InputError(
            "files_lost",
            "The backup holds all else, but these files are missing or damaged in the storage: {names}. "
            "`labdata verify` says whose they are.",
            names=", ".join(manifest.lost),
        )
