"""Keeps the headings of an import's own columns."""

from collections.abc import Iterable

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from labdata.accounts.models import Actor, Role
from labdata.records.access import require_role
from labdata.records.columns.checks import takes_no_values
from labdata.records.locks import lock_campaign
from labdata.records.models import Campaign, OwnColumn
from labdata.records.writing import store_over


@transaction.atomic
def register_columns(
    actor: Actor, campaign: Campaign, columns: Iterable[OwnColumn], *, reason: str = ""
) -> list[OwnColumn]:
    """Store those of the unsaved `columns` whose key is new, and return them. Others keep their names."""
    user = require_role(actor, campaign, Role.TECHNICIAN)
    lock_campaign(campaign.pk)
    return [store_over(None, user, column, reason=reason) for column in new_columns(campaign, columns)]


def new_columns(campaign: Campaign, columns: Iterable[OwnColumn]) -> list[OwnColumn]:
    """What `register_columns` would store, or its refusal. This writes nothing."""
    known = {column.key: column for column in OwnColumn.objects.filter(campaign=campaign)}
    new = []
    for column in columns:
        column.campaign = campaign
        column.heading = _fitted(column.heading, "heading") or column.key
        column.unit = _fitted(column.unit, "unit")
        if (stored := known.setdefault(column.key, column)) is column:
            column.clean()
            new.append(column)
        else:
            check_same_column(stored, column)
    return new


def _fitted(text: str, field: str) -> str:
    return " ".join(text.replace("\0", "").split())[: getattr(OwnColumn, field).field.max_length]


def check_same_column(stored: OwnColumn, given: OwnColumn) -> None:
    if stored.formula:
        raise ValidationError(takes_no_values(stored.key))
    if stored.unit and given.unit and stored.unit.replace(" ", "") != given.unit.replace(" ", ""):
        problem = _("The column “{key}” is in {unit} in this campaign, but these values are in {other}.")
        raise ValidationError(problem.format(key=stored.key, unit=stored.unit, other=given.unit))
