"""What the commands that read a machine log share."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from labdata.readers import Log


def add_log_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="text, workbook, TDMS, gzip or zip")
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--encoding", help="such as utf-8, utf-16, cp1252 or cp1250 (default: as found)")
    parser.add_argument("--delimiter", help="comma, semicolon, tab, pipe or space (default: as found)")
    parser.add_argument("--decimal", help="point or comma (default: as found)")


def read_given_log(arguments: argparse.Namespace, *, join: bool = False) -> "Log":
    from labdata.readers import ReadOptions, read_log

    options = ReadOptions(arguments.encoding, arguments.delimiter, arguments.decimal, join)
    # A pipe can be read only once.
    source = arguments.file if arguments.file.is_file() else arguments.file.read_bytes()
    return read_log(source, name=arguments.file.name, options=options)
