"""Run a Django management command, as manage.py does in a checkout."""

from argparse import REMAINDER, ArgumentParser, Namespace

from labdata.cli._site import start_django


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("command", nargs=REMAINDER)


def run(arguments: Namespace) -> None:
    start_django()
    from django.core.management import execute_from_command_line

    execute_from_command_line(["labdata manage", *arguments.command])
