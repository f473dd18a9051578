"""The command line of the watched folder, the same for `labdata watch` and for the single file."""

from __future__ import annotations

import sys
import time
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from datetime import date
from pathlib import Path

from labdata.client.connection import TOKEN_VARIABLE, Client, ClientError
from labdata.client.folder import Folder
from labdata.client.journal import Journal, default_journal
from labdata.client.watcher import Watcher


def _day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"“{text}” is no date such as 2026-03-31") from None


def _seconds(text: str) -> int:
    if not text.isdecimal():
        raise ArgumentTypeError(f"“{text}” is no whole number of seconds")
    return int(text)


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = f"The token is read from the variable {TOKEN_VARIABLE}."
    add = parser.add_argument
    add("folder", metavar="FOLDER", type=Path, help="where the machine writes; its subfolders count too")
    add("--url", required=True, help="the address of labdata's home page")
    add("--campaign", required=True, metavar="SLUG", help="the campaign's short name")
    add("--once", action="store_true", help="send what is there, and end")
    add("--settle", type=_seconds, default=30, metavar="SECONDS", help="how long a file must rest (30)")
    add("--pattern", action="append", default=[], help="only names such as *.csv; can be repeated")
    add("--since", type=_day, metavar="DATE", help="leave files that were last changed before this day")
    add("--journal", type=Path, metavar="FILE", help="where to keep the list of sent files")


def _say(text: str) -> None:
    # A Windows console or a redirected output may lack a letter of a file's name.
    encoding = sys.stdout.encoding or "ascii"
    line = f"{time.strftime('%Y-%m-%d %H:%M:%S')}  {text}".encode(encoding, "replace").decode(encoding)
    print(line, flush=True)


def watch(arguments: Namespace) -> None:
    client, path = Client(arguments.url), arguments.folder
    if not client.token:
        raise ClientError(f"Set {TOKEN_VARIABLE} to a token from your account page.")
    if not path.is_dir():
        raise ClientError(f"There is no folder {path}.")
    kept_at = arguments.journal or default_journal(path, client.url)
    if path.resolve() in kept_at.resolve().parents:
        raise ClientError(f"The list of sent files, {kept_at}, would lie in the folder. Give --journal.")
    journal = Journal(kept_at)
    folder = Folder(path, settle_seconds=arguments.settle, patterns=arguments.pattern, since=arguments.since)
    watcher = Watcher(client, arguments.campaign, folder, journal, _say)
    _say(f"Watching {path} for the campaign {arguments.campaign} at {client.url}.")
    if journal.by_content:
        campaigns = ", ".join(sorted({entry.campaign for entry in journal.by_content.values()}))
        _say(f"Files sent earlier, to {campaigns}: {len(journal.by_content)}. They are listed in {kept_at}.")
    try:
        watcher.run_once() if arguments.once else watcher.run_forever()
    except KeyboardInterrupt:
        _say("Stopped.")


def main() -> int:
    parser = ArgumentParser(description="Send each new log from a machine's folder to labdata.")
    add_arguments(parser)
    try:
        watch(parser.parse_args())
    except (ClientError, OSError) as error:
        print(f"labdata: {error}", file=sys.stderr)
        return 1
    return 0
