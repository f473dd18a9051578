"""A campaign as one workbook. See docs/guide/archives.md."""

from collections.abc import Iterator
from typing import IO, Any

from django.utils import timezone
from django.utils.translation import gettext as _

from labdata import __version__
from labdata.accounts.models import Actor, Role
from labdata.exchange.formats import column_dictionary
from labdata.exchange.formats.xlsx_writer import open_book
from labdata.exchange.single_moment import at_one_revision
from labdata.exchange.workbook.sheets import campaign_sheets
from labdata.jobs.runner import Progress
from labdata.records.access import require_role
from labdata.records.columns.naming import named_as_in
from labdata.records.models import Campaign


def write_workbook(
    actor: Actor,
    campaign: Campaign,
    target: IO[bytes],
    progress: Progress = lambda done: None,
    *,
    own_headings: bool = False,
) -> None:
    def write(current: Campaign) -> None:
        target.seek(0)
        target.truncate()
        with named_as_in([current]):
            sheets = campaign_sheets(current, own_headings)
        with open_book(target) as book:
            book.add_sheet(_("About"), [_("Campaign"), current.title], _about(current), wrap=True)
            for number, sheet in enumerate(sheets):
                progress(number / len(sheets))
                book.add_sheet(sheet.name, sheet.columns, sheet.rows)
            entries = (entry for sheet in sheets for entry in sheet.entries)
            book.add_sheet(_("Dictionary"), column_dictionary.HEADINGS, entries)

    at_one_revision(require_role(actor, campaign, Role.VIEWER), campaign, write)


def _about(campaign: Campaign) -> Iterator[list[Any]]:
    if campaign.synthetic:
        yield [_("Synthetic"), _("The data are made up, not measured.")]
    yield [_("Short name"), campaign.slug]
    yield from ([_("Description"), line] for line in campaign.description.splitlines() if line)
    yield [_("Citation"), campaign.citation]
    yield from ([_("Caveat"), line] for line in campaign.caveats.splitlines() if line)
    yield [_("Exported"), timezone.now()]
    yield [_("Time zone"), timezone.get_current_timezone_name()]
    yield [_("Software"), f"labdata {__version__}"]
    yield [_("Units"), _("A heading ends in its unit: fr1_mpa is in MPa. The last sheet explains each one.")]
    yield [
        _("Origins"),
        _(
            "The sheet of origins says of each value in the table whether it is measured, reported, "
            "estimated or assumed."
        ),
    ]
    yield [_("Tests"), _("The table and the statistics count draft and approved tests, and no void ones.")]
