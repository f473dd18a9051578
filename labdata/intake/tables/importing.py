"""The import. A preview is the same import, rolled back at its end."""

from dataclasses import replace
from pathlib import PureWindowsPath
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files.base import File
from django.db import transaction
from django.utils.translation import gettext as _

from analysis.notes import InputError
from labdata.accounts.models import Actor, Role
from labdata.display.text import message
from labdata.intake.tables.kind import Kind
from labdata.intake.tables.kinds import cracks, fibres, mixes, specimens
from labdata.intake.tables.layout import find_layout
from labdata.intake.tables.report import DATE_ORDERS, DECIMALS, Options, Report
from labdata.intake.tables.table import read_table
from labdata.intake.tables.writer import Writer
from labdata.readers.log import ReadOptions
from labdata.readers.tables.sheets import read_sheets
from labdata.records.access import require_role
from labdata.records.models import Campaign, Specimen

MAX_BYTES = 10 * 2**20
KINDS = {kind.key: kind for kind in (mixes.KIND, specimens.KIND, specimens.RESULTS, cracks.KIND, fibres.KIND)}


def import_sheet(
    actor: Actor,
    campaign: Campaign,
    kind: str,
    content: "File[Any]",
    *,
    options: Options | None = None,
    dry_run: bool = False,
) -> Report:
    """Whatever is wrong with the file is in the report, and then nothing is kept."""
    user, options = require_role(actor, campaign, Role.TECHNICIAN), options or Options()
    _check_choices(kind, options)
    report, name = Report(kind), PureWindowsPath(content.name or "").name
    _read(content, name, KINDS[kind], options, report)
    # With a column misread or a question open, the rows' own errors would only mislead.
    if not report.questions and all(problem.row for problem in report.errors):
        with transaction.atomic():
            reason = _("Imported from {file}").format(file=name)
            KINDS[kind].write(Writer(user, campaign, options, report, reason), report.rows)
            report.imported = report.ok and not dry_run
            transaction.set_rollback(not report.imported)
    if not report.imported:
        report.outcomes = [replace(o, id=None) if o.action == "created" else o for o in report.outcomes]
    for problems in (report.errors, report.warnings):
        problems.sort(key=lambda problem: problem.row or 0)
    report.outcomes.sort(key=lambda outcome: outcome.row)
    return report


def _check_choices(kind: str, options: Options) -> None:
    for name, value, choices in (
        ("kind", kind, list(KINDS)),
        ("decimal", options.decimal or DECIMALS[0], DECIMALS),
        ("date_order", options.date_order or DATE_ORDERS[0], DATE_ORDERS),
        ("specimen_kind", options.specimen_kind or Specimen.Kind.BEAM, Specimen.Kind.values),
    ):
        if value not in choices:
            problem = _("“{text}” is not one of: {choices}.")
            raise ValidationError({name: problem.format(text=value, choices=", ".join(choices))})


def _read(content: "File[Any]", name: str, kind: Kind, options: Options, report: Report) -> None:
    if content.size > MAX_BYTES:
        report.refuse(_("The file has more than {limit} MB. Split it.").format(limit=MAX_BYTES // 2**20))
        return
    try:
        sheets = read_sheets(
            content.read(), name=name, options=ReadOptions(encoding=options.encoding or None)
        )
    except InputError as error:
        if error.note.code == "binary_file":
            report.refuse(_("This is not a table. Give a CSV, xlsx, xls or ods file."))
        else:
            report.refuse(message(error.note))
        return
    for warning in (warning for sheet in sheets for warning in sheet.warnings):
        report.warn(message(warning))
        report.encoding_guessed |= warning.code == "encoding_guessed"
    layout = find_layout(sheets, kind, options, report)
    if layout is None:
        return
    if not layout.rows:
        report.refuse(_("There are no rows under the headings."))
    elif len(layout.rows) > kind.max_rows:
        problem = _("The table has {count} rows, and one import takes {limit}. Split it.")
        report.refuse(problem.format(count=len(layout.rows), limit=kind.max_rows))
    else:
        read_table(layout, kind, options, report)
