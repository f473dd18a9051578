"""Rows split by a column, for colours and for facets."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from analysis.notes import Note, note
from labdata.display.charts import ACCENT, MUTED, PALETTE, colour
from labdata.display.text import number, symbol
from labdata.records.models import Specimen
from labdata.records.table.frame import Row
from labdata.studies.explore.selection import Selection

MOST_FACETS = 12


@dataclass(frozen=True)
class Group:
    """`campaign` counts the campaign of a mix, since mixes of two campaigns may have one colour."""

    label: str
    rows: Mapping[str, Row]
    colour: str = ACCENT
    campaign: int = 0


def split(selection: Selection, rows: Mapping[str, Row], column: str) -> list[Group]:
    """In order, and last the rows without a value. By a column that is not there, one nameless group."""
    if column not in selection.data.table.columns:
        return [Group("", rows)] if rows else []
    given = {name: row for name, row in rows.items() if column in row.values}
    if column == "mix":
        groups = list(_by_mix(selection, given))
    else:
        place_of = _classes(column, given) if column in selection.data.numeric else _text_of(column)
        found: dict[tuple[Any, str], dict[str, Row]] = {}
        for name, row in given.items():
            found.setdefault(place_of(row.values[column]), {})[name] = row
        groups = [Group(key[1], found[key], colour(index)) for index, key in enumerate(sorted(found))]
    if blank := {name: row for name, row in rows.items() if name not in given}:
        label = _("No mix") if column == "mix" else _("{column} not given").format(column=symbol(column))
        groups.append(Group(label, blank, MUTED if groups else ACCENT))
    return groups


def facets(selection: Selection, rows: Mapping[str, Row]) -> tuple[list[Group], list[Note]]:
    found = split(selection, rows, selection.view.facet)
    cut = note(
        "facets_cut",
        "Only the first {shown} of {count} facets are drawn. Filter to see the others.",
        shown=MOST_FACETS,
        count=len(found),
    )
    return found[:MOST_FACETS], [cut] if len(found) > MOST_FACETS else []


def category(column: str, value: Any) -> str:
    """A value of a text column as it is shown."""
    return str(Specimen.Kind(value).label if column == "kind" else value)


def _by_mix(selection: Selection, rows: Mapping[str, Row]) -> Iterator[Group]:
    found: dict[tuple[str, str], dict[str, Row]] = {}
    for name, row in rows.items():
        found.setdefault((row.values["campaign"], row.values["mix"]), {})[name] = row
    colours = selection.data.colours
    for place, (slug, own) in enumerate(colours.items()):
        for mix, tint in own.items():
            if (slug, mix) in found:
                yield Group(f"{slug}/{mix}" if len(colours) > 1 else mix, found[slug, mix], tint, place)


def _text_of(column: str) -> Callable[[Any], tuple[Any, str]]:
    return lambda value: (0, category(column, value))


def _classes(column: str, rows: Mapping[str, Row]) -> Callable[[float], tuple[Any, str]]:
    """Each value by itself while the colours last; beyond that, the quartiles."""
    values, name = [row.values[column] for row in rows.values()], symbol(column)
    distinct = set(values)
    if len(distinct) <= len(PALETTE):
        labels = {value: number(value) for value in distinct}
        if len(set(labels.values())) < len(labels):
            labels = {value: str(value) for value in distinct}
        return lambda value: (value, f"{name} = {labels[value]}")
    edges = sorted({float(f"{edge:.4g}") for edge in np.percentile(values, (25, 50, 75))})
    limits = list(map(number, edges))
    names = [f"{name} ≤ {limits[0]}"]
    names += [f"{low} < {name} ≤ {high}" for low, high in pairwise(limits)]
    names.append(f"{name} > {limits[-1]}")
    return lambda value: (place := sum(value > edge for edge in edges), names[place])
