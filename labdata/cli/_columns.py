"""The flag with which a user says what a table's column means."""

from argparse import ArgumentParser


def add_column_flag(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="HEADING=KEY[:UNIT]",
        help="what a column means, such as Cono=slump_mm:cm; or HEADING=own, or HEADING=left_out",
    )
