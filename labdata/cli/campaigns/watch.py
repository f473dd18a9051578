"""Send each new log from a machine's folder to a campaign."""

from argparse import ArgumentParser, Namespace

from analysis.notes import InputError
from labdata.client import ClientError, command


def configure(parser: ArgumentParser) -> None:
    command.add_arguments(parser)


def run(arguments: Namespace) -> None:
    try:
        command.watch(arguments)
    except ClientError as error:
        raise InputError("not_sent", "{reason}", reason=str(error)) from error
