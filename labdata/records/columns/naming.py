"""Lets `display.text` show own columns by their headings and units."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from contextlib import AbstractContextManager
from functools import cache

from django.utils.translation import gettext as _

from labdata.display.text import OwnName, own_names
from labdata.records.models import Campaign, OwnColumn


def named_as_in(campaigns: Iterable[Campaign]) -> AbstractContextManager[None]:
    """The caller has checked that the reader sees the campaigns. Nothing is read until a name is needed."""
    return own_names(cache(lambda: names_in(campaigns)))


def names_in(campaigns: Iterable[Campaign]) -> dict[str, OwnName]:
    by_key = defaultdict(list)
    for column in OwnColumn.objects.filter(campaign__in=[campaign.pk for campaign in campaigns]):
        by_key[column.key].append(column)
    uses = Counter(columns[0].heading.casefold() for columns in by_key.values())
    names = {}
    for key, columns in by_key.items():
        heading = columns[0].heading
        # Two columns of one name would be one term of an equation, and one bar of a chart.
        names[key] = OwnName(
            heading if uses[heading.casefold()] == 1 else f"{heading} [{key}]",
            _unit(columns),
            columns[0].formula,
        )
    return names


def _unit(columns: list[OwnColumn]) -> str:
    """Own values are never converted, so campaigns that disagree must not share one unit on an axis."""
    units = list(dict.fromkeys(column.unit for column in columns if column.unit))
    return _("mixed units: {units}").format(units=", ".join(units)) if len(units) > 1 else "".join(units)
