"""An import's report as blocks: what stops it, and what it will do."""

from collections.abc import Sequence
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from labdata.display.blocks import Block, Details, Notices, Table
from labdata.display.text import BLANK, shown
from labdata.intake.tables.report import Outcome, Report
from labdata.records import models

_LINES_SHOWN = 200
_WARNINGS_SHOWN = 12
_RECORDS: dict[str, Any] = {
    str(model._meta.model_name): model._meta
    for model in (models.Fibre, models.Mix, models.Batch, models.Specimen, models.Test, models.CrackMap)
}


def verdict(report: Report) -> str:
    # The answers come first, since only then are all rows checked.
    if report.questions:
        return _("The file leaves something open. Answer, and see the preview.")
    if report.errors:
        text = ngettext(
            "{count} error stops the import. Change how the file is read, or correct it.",
            "{count} errors stop the import. Change how the file is read, or correct it.",
            len(report.errors),
        )
        return text.format(count=len(report.errors))
    if not report.counts["created"] + report.counts["changed"]:
        return _("The campaign has all of this already. There is nothing to import.")
    return _("Ready to import. Records to create: {created}. To change: {changed}.").format(**report.counts)


def problem_blocks(report: Report) -> list[Block]:
    errors = [[shown(p.row), p.column or BLANK, p.message] for p in report.errors[:_LINES_SHOWN]]
    warnings = [str(warning) for warning in report.warnings]
    return [
        Table([_("Row"), _("Column"), _("Error")], errors, _("Errors"), _first(errors, report.errors)),
        Notices(warnings[:_WARNINGS_SHOWN]),
        Details(
            _("More warnings"), [Notices(warnings[_WARNINGS_SHOWN:])] if warnings[_WARNINGS_SHOWN:] else []
        ),
    ]


def evidence_blocks(report: Report) -> list[Block]:
    outcomes = report.outcomes if report.ok else []
    changed = [outcome for outcome in outcomes if outcome.action == "changed"]
    changes = [
        [str(outcome.row), outcome.name, change.field, change.before, change.after]
        for outcome in changed[:_LINES_SHOWN]
        for change in outcome.changes
    ]
    return [
        _counts(outcomes),
        Table(
            [_("Row"), _("Record"), _("Field"), _("Before"), _("After")],
            changes,
            _("What will change"),
            _first(changed[:_LINES_SHOWN], changed),
        ),
    ]


def _first(some: Sequence[Any], everything: Sequence[Any]) -> str:
    text = _("The first {shown} of {count}.")
    return text.format(shown=len(some), count=len(everything)) if len(some) < len(everything) else ""


def _counts(outcomes: Sequence[Outcome]) -> Table:
    rows = []
    for key, about in _RECORDS.items():
        if found := [outcome for outcome in outcomes if outcome.record == key]:
            actions = [outcome.action for outcome in found]
            new = [outcome.name for outcome in found if outcome.action == "created"]
            names = ", ".join(new[:4] + ["…"] * (len(new) > 4))
            counts = [str(actions.count(action)) for action in ("created", "changed", "unchanged")]
            rows.append([capfirst(str(about.verbose_name_plural)), *counts, names or BLANK])
    return Table([_("Records"), _("New"), _("Changed"), _("Unchanged"), _("The new ones")], rows)
