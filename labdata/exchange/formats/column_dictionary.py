"""Says what each column of an exported table means."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from django.db import models
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from analysis.notes import plain
from analysis.quantities import QUANTITIES
from labdata.display.text import label, own_name

HEADINGS = ("table", "column", "meaning", "symbol", "unit", "type", "choices", "remark")
_TYPES = (
    (models.ForeignKey, "id"),
    (models.BooleanField, "boolean"),
    (models.DateTimeField, "datetime"),
    (models.DateField, "date"),
    (models.FloatField, "number"),
    (models.IntegerField, "integer"),
    (models.JSONField, "json"),
    (models.Field, "text"),
)
_UNITS = {"_kg_m3": "kg/m³", "_mm2": "mm²", "_mm": "mm", "_mpa": "MPa", "_knm": "kNm", "_kn": "kN"}
_UNITS |= {"_pct": "%", "_days": "d", "_per_kg": "1/kg", "_per_m3": "1/m³", "_kg": "kg"}

Entry = list[str]


def quantity_entries(table: str, keys: Iterable[str]) -> Iterator[Entry]:
    for key in keys:
        if quantity := QUANTITIES.get(key):
            kind = "text" if quantity.is_text else "number"
            yield [table, key, plain(label(key)), plain(quantity.symbol), quantity.unit, kind, "", ""]
        elif own := own_name(key):
            remark = _("Worked out as: {formula}") if own.formula else _("The campaign's own column.")
            yield [table, key, plain(own.heading), "", own.unit, "", "", remark.format(formula=own.formula)]
        else:
            remark = _("The campaign's own column.") if label(key) == key else ""
            yield [table, key, label(key), "", "", "", "", remark]


def field_entry(table: str, column: str, field: Any, remark: str = "") -> Entry:
    words = plain(str(field.verbose_name or column.replace("_", " ")))
    unit = next((unit for ending, unit in _UNITS.items() if f"_{column}".endswith(ending)), "")
    return [
        table,
        column,
        capfirst(re.sub(r" \([^()]*\)$", "", words) if unit else words),
        "",
        unit,
        next(name for kind, name in _TYPES if isinstance(field, kind)),
        ", ".join(str(key) for key, _label in field.flatchoices),
        remark or str(field.help_text),
    ]
