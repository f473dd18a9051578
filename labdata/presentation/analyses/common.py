"""What every analysis shows, whatever its kind."""

import json

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from labdata.display.blocks import Block, Cell, Details, Fact, Facts, Notices, Table, Text, Tone
from labdata.display.text import BLANK, heading, message, shown
from labdata.jobs.models import Job
from labdata.records.table import Difference
from labdata.studies.analyses import changes_since
from labdata.studies.models import Analysis
from labdata.studies.registry import get_kind

_TONES: dict[str, Tone] = {Job.Status.DONE: "good", Job.Status.FAILED: "bad"}
_CHANGES_SHOWN = 200


def job_status(job: Job) -> Cell:
    return Cell(
        job.get_status_display(),
        tone=_TONES.get(job.status, "muted"),
        hint=message(job.error) if job.error else "",
    )


def analysis_status(analysis: Analysis) -> Cell:
    return Cell(_("out of date"), tone="warning") if changes_since(analysis) else job_status(analysis.job)


def analysis_blocks(analysis: Analysis) -> list[Block]:
    """An ended analysis: its result, under a warning if the data have changed since, or its error."""
    if analysis.job.error:
        return [Notices([message(analysis.job.error)], "bad"), _provenance(analysis)]
    return [
        *_outdated(changes_since(analysis)),
        *get_kind(analysis.kind).present(analysis),
        _provenance(analysis),
    ]


def freshness(analysis: Analysis) -> list[Block]:
    stale = _("Out of date: the data have changed since this ran. Open it to run it again.")
    return [Notices([stale])] if changes_since(analysis) else []


def _outdated(changes: list[Difference]) -> list[Block]:
    if not changes:
        return []
    warning = ngettext(
        "Out of date: {count} value has changed since this ran. The result below is that of the old data.",
        "Out of date: {count} values have changed since this ran. The result below is that of the old data.",
        len(changes),
    )
    rows = [
        [change.row, heading(change.column), *_before_and_after(change)]
        if change.column
        else [change.row, _("new row") if change.after else _("row is gone"), BLANK, BLANK]
        for change in changes[:_CHANGES_SHOWN]
    ]
    caption = _("The first {count} are shown.").format(count=len(rows)) if len(rows) < len(changes) else ""
    table = Table([_("Specimen"), _("Column"), _("Then"), _("Now")], rows, caption=caption)
    return [Notices([warning.format(count=len(changes))]), Details(_("What changed"), [table])]


def _before_and_after(change: Difference) -> tuple[str, str]:
    before, after = shown(change.before, change.column or ""), shown(change.after, change.column or "")
    return (before, after) if before != after else (str(change.before), str(change.after))


def _provenance(analysis: Analysis) -> Details:
    facts = [
        Fact(_("Data"), ", ".join(str(source) for source in analysis.sources.all())),
        Fact(_("Ended"), shown(analysis.job.finished_at)),
        Fact(_("Software version"), analysis.software_version or BLANK),
    ]
    parameters = json.dumps(analysis.parameters, ensure_ascii=False)
    return Details(_("How this was run"), [Facts(facts), Text(parameters, "formula")])
