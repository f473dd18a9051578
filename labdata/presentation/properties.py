"""A record's fields, and a table row's values, as facts."""

from collections.abc import Iterable
from typing import Any

from django.db import models
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from analysis.quantities import Origin
from labdata.display.blocks import Block, Cell, Details, Fact, Facts, Table
from labdata.display.text import ORIGIN_LABELS, is_blank, label, shown, symbol, with_unit
from labdata.presentation.subjects import LEADING_OF_A_BEAM, by_subject
from labdata.records.models import Record
from labdata.records.table.frame import Row

_FEW_VALUES = 16
_LEADING_SHOWN = 6


def field_facts(record: models.Model, names: Iterable[str]) -> Facts:
    """The named fields that have a value, with links to related records."""
    facts = []
    for name in names:
        field: Any = record._meta.get_field(name)
        value = getattr(record, f"get_{name}_display")() if field.choices else getattr(record, name)
        if not is_blank(value):
            text = Cell(str(value), value.get_absolute_url()) if isinstance(value, Record) else shown(value)
            facts.append(Fact(capfirst(str(field.verbose_name)), text))
    return Facts(facts)


def value_facts(row: Row, keys: Iterable[str]) -> Facts:
    """Values of the campaign table, each with its origin."""
    return Facts(
        [
            Fact(
                label(key) if symbol(key) == label(key) else f"{label(key)} {symbol(key)}",
                with_unit(row.values[key], key),
                str(ORIGIN_LABELS[Origin(row.origins[key])]),
            )
            for key in keys
            if key in row.origins
        ]
    )


def grouped_values(row: Row, keys: Iterable[str]) -> list[Block]:
    """A few values as they are; many are folded by subject."""
    given = [key for key in keys if key in row.origins]
    if len(given) <= _FEW_VALUES:
        return [value_facts(row, given)]
    return [Details(_(subject), [value_facts(row, some)]) for subject, some in by_subject(given).items()]


def leading_values(row: Row) -> Facts:
    """The few values that matter most of a beam. Other specimens lead with their test."""
    keys = LEADING_OF_A_BEAM if row.values["kind"] == "beam" else ()
    return Facts(value_facts(row, keys).facts[:_LEADING_SHOWN], tiles=True)


def value_table(row: Row, keys: Iterable[str]) -> Table:
    rows = [[fact.label, fact.value, fact.detail] for fact in value_facts(row, keys).facts]
    return Table([_("Quantity"), _("Value"), _("Origin")], rows)
