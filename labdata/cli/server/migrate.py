"""Bring the database up to date, and make the first account. `labdata serve` does this itself."""

from argparse import ArgumentParser, Namespace

from labdata.cli._site import first_password_file, prepare_database, start_django


def configure(parser: ArgumentParser) -> None:
    """It has no options."""


def run(arguments: Namespace) -> None:
    start_django()
    prepare_database()
    print("The database is up to date.")
    if first_password_file().exists():
        print(f"The first password of admin is in {first_password_file()}. Change it, and delete that file.")
