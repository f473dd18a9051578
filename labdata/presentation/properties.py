"""A record's fields, and a table row's values, as facts."""

from collections.abc import Iterable
from typing import Any

from django.db import models
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from analysis.quantities import Origin
from labdata.display.blocks import Cell, Fact, Facts, Table
from labdata.display.text import ORIGIN_LABELS, is_blank, label, shown, symbol, with_unit
from labdata.records.models import Record
from labdata.records.table.frame import Row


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


def value_table(row: Row, keys: Iterable[str]) -> Table:
    rows = [[fact.label, fact.value, fact.detail] for fact in value_facts(row, keys).facts]
    return Table([_("Quantity"), _("Value"), _("Origin")], rows)
