"""Reads a campaign as it was at one moment."""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from analysis.notes import InputError
from labdata.accounts.models import User
from labdata.records.models import Campaign
from labdata.records.table import CampaignTable

ATTEMPTS = 3
_T = TypeVar("_T")


def at_one_revision(user: User, campaign: Campaign, read: Callable[[Campaign], _T]) -> _T:
    """Repeats `read` if the campaign changed meanwhile. A transaction would keep every writer waiting."""
    visible = Campaign.objects.visible_to(user)
    for _attempt in range(ATTEMPTS):
        current = visible.filter(pk=campaign.pk).first()
        if current is None:
            raise InputError("unknown_campaign", "There is no campaign “{slug}”.", slug=campaign.slug)
        unchanged = visible.filter(pk=current.pk, revision=current.revision)
        try:
            found = read(current)
        except LookupError:
            # One query named a record that an earlier one had not seen.
            if unchanged.exists():
                raise
            continue
        if unchanged.exists():
            return found
    raise InputError(
        "campaign_busy",
        "The campaign kept changing while it was read. Export it when nobody is writing to it.",
    )


def table_rows(table: CampaignTable, *, origins: bool = False) -> tuple[list[str], Iterator[list[Any]]]:
    """Headings and rows. With `origins`, each value's origin stands in its place; names stay."""
    columns = table.columns or ["specimen"]
    cells = (row.values | row.origins if origins else row.values for row in table.rows.values())
    return columns, ([row.get(key) for key in columns] for row in cells)
