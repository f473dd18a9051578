"""Import mixes, specimens, results, cracks or fibres from a CSV, xlsx, xls or ods file: all rows or none."""

import json
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from analysis.notes import InputError, plain
from labdata.cli._lookups import active_user, visible_campaign
from labdata.cli._site import prepare_database, start_django


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("kind", metavar="KIND", help="mixes, specimens, results, cracks or fibres")
    parser.add_argument("file", metavar="FILE", type=Path)
    parser.add_argument("--campaign", required=True, metavar="SLUG")
    parser.add_argument("--dry-run", action="store_true", help="keep nothing, and print the rows as JSON")
    parser.add_argument("--user", default="admin", help="whose rights and name to use (default: admin)")
    parser.add_argument("--decimal", default="", metavar="point|comma")
    parser.add_argument("--date-order", default="", metavar="dmy|mdy|ymd")
    parser.add_argument("--specimen-kind", default="", metavar="KIND", help="for rows that name none")
    parser.add_argument("--test-kind", default="", metavar="KIND", help="where the results do not tell it")
    parser.add_argument("--stack", default="", metavar="yes|no", help="for replicates or ages side by side")
    parser.add_argument("--sheet", default="", metavar="NAME")
    parser.add_argument("--encoding", default="")


def run(arguments: Namespace) -> None:
    start_django()
    prepare_database()
    from django.core.exceptions import PermissionDenied, ValidationError
    from django.core.files.base import ContentFile

    from labdata.intake.tables import MAX_BYTES, Options, import_sheet
    from labdata.intake.tables.report import ANSWERS

    user = active_user(arguments.user)
    campaign = visible_campaign(user, arguments.campaign)
    options = Options(**{name: getattr(arguments, name) for name in ANSWERS})
    with arguments.file.open("rb") as file:
        content = ContentFile(file.read(MAX_BYTES + 1), arguments.file.name)
    try:
        report = import_sheet(
            user, campaign, arguments.kind, content, options=options, dry_run=arguments.dry_run
        )
    except (PermissionDenied, ValidationError) as error:
        cause = " ".join(getattr(error, "messages", [str(error)]))
        raise InputError("import_refused", "Nothing was imported. {cause}", cause=cause) from None

    for warning in report.warnings:
        print(f"warning: {plain(str(warning))}", file=sys.stderr)
    if not report.ok:
        lines = [str(problem) for problem in report.errors]
        for question in report.questions:
            flag = f"--{question.option.replace('_', '-')}"
            lines += [
                question.message,
                *(f"  {flag} {key}  ({text})" for key, text in question.choices.items()),
            ]
        raise InputError("import_refused", "Nothing was imported. {cause}", cause="\n" + "\n".join(lines))
    counts = ", ".join(f"{count} {action}" for action, count in report.counts.items())
    if arguments.dry_run:
        print(json.dumps([row.values for row in report.rows], indent=1, default=str))
        print(f"Dry run, nothing kept: {counts}.", file=sys.stderr)
    else:
        print(f"Imported: {counts}.")
