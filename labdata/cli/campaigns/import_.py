"""Import mixes, specimens, results, cracks or fibres from a CSV, xlsx, xls or ods file: all rows or none."""

import json
import shlex
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from analysis.notes import InputError, plain
from labdata.cli._columns import add_column_flag
from labdata.cli._lookups import active_user, visible_campaign
from labdata.cli._site import prepare_database, start_django

if TYPE_CHECKING:
    from labdata.intake.tables.report import Question


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "kind",
        metavar="KIND",
        help="mixes, specimens, results, cracks or fibres; or auto, to let the file tell",
    )
    parser.add_argument("file", metavar="FILE", type=Path)
    parser.add_argument("--campaign", required=True, metavar="SLUG")
    parser.add_argument("--dry-run", action="store_true", help="keep nothing, and print the rows as JSON")
    parser.add_argument("--user", default="admin", help="whose rights and name to use (default: admin)")
    parser.add_argument("--decimal", default="", metavar="point|comma")
    parser.add_argument("--date-order", default="", metavar="dmy|mdy|ymd")
    parser.add_argument("--specimen-kind", default="", metavar="KIND", help="for rows that name none")
    parser.add_argument("--test-kind", default="", metavar="KIND", help="where the results do not tell it")
    parser.add_argument("--stack", default="", metavar="yes|no", help="for replicates or ages side by side")
    parser.add_argument(
        "--set-aside",
        action="store_const",
        const="yes",
        default="",
        help="keep cells that are no values as text",
    )
    add_column_flag(parser)
    parser.add_argument("--sheet", default="", metavar="NAME")
    parser.add_argument("--encoding", default="")


def run(arguments: Namespace) -> None:
    start_django()
    prepare_database()
    from django.core.exceptions import PermissionDenied, ValidationError
    from django.core.files.base import ContentFile

    from labdata.intake.tables import MAX_BYTES, Options, import_sheet
    from labdata.intake.tables.report import ANSWERS
    from labdata.readers.tables.meaning.weighing import read_choices

    user = active_user(arguments.user)
    campaign = visible_campaign(user, arguments.campaign)
    options = Options(
        **{name: getattr(arguments, name) for name in ANSWERS}, columns=read_choices(arguments.column)
    )
    with arguments.file.open("rb") as file:
        content = ContentFile(file.read(MAX_BYTES + 1), arguments.file.name)
    kind = "" if arguments.kind == "auto" else arguments.kind
    try:
        report = import_sheet(user, campaign, kind, content, options=options, dry_run=arguments.dry_run)
    except (PermissionDenied, ValidationError) as error:
        cause = " ".join(getattr(error, "messages", [str(error)]))
        raise InputError("import_refused", "Nothing was imported. {cause}", cause=cause) from None

    for warning in report.warnings:
        print(f"warning: {plain(str(warning))}", file=sys.stderr)
    for column in report.columns:
        if proposal := column.proposal:
            choice = ":".join(filter(None, [f"{column.heading}={proposal.key}", proposal.file_unit]))
            print(f"proposal: --column {shlex.quote(choice)}  ({proposal.reason})", file=sys.stderr)
    for offer in report.offers:
        print("offer:", "\n".join(_asked(offer)), file=sys.stderr)
    if not report.ok:
        lines = [*map(str, report.errors), *(line for asked in report.questions for line in _asked(asked))]
        raise InputError("import_refused", "Nothing was imported. {cause}", cause="\n" + "\n".join(lines))
    counts = ", ".join(f"{count} {action}" for action, count in report.counts.items())
    if arguments.dry_run:
        print(json.dumps([row.values for row in report.rows], indent=1, default=str))
        print(f"Dry run, nothing kept: {counts}.", file=sys.stderr)
    else:
        print(f"Imported: {counts}.")


def _asked(question: "Question") -> list[str]:
    flag = f"--{question.option.replace('_', '-')}"
    # This flag is its own answer.
    values = {key: "" if flag == "--set-aside" else f" {shlex.quote(key)}" for key in question.choices}
    return [question.message, *(f"  {flag}{values[key]}  ({text})" for key, text in question.choices.items())]
