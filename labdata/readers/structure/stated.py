"""Completes columns with what the file states elsewhere than in their headings: units, and the time."""

import re
from collections.abc import Sequence

import numpy as np

from labdata.readers.formats.grid import Row
from labdata.readers.meaning.labels import fold, meaning
from labdata.readers.numbers import is_number, parse_number
from labdata.readers.structure.columns import Column, Lines
from labdata.readers.structure.headers import UNITS_CAPTION
from labdata.readers.structure.layout import Table
from labdata.readers.units import find_unit, is_unit

_GENERAL = re.compile("|length|lange|longitud|longueur|lunghezza|comprimento|dlugosci?")


def complete_columns(table: Table, lines: Lines, columns: Sequence[Column]) -> None:
    _fill_implied_time(table, columns[0])
    if all(column.unit for column in columns):
        return
    above = table.blocks[0].above[-300:]
    settings = [
        row for row in above if row.line != table.header.line and UNITS_CAPTION.search(fold(row.cell(0)))
    ]
    for index, column in enumerate(columns):
        if not column.unit and column.texts is None:
            column.unit = _unit_beside(table, lines, columns, index) or _unit_in_settings(column, settings)


def _unit_beside(table: Table, lines: Lines, columns: Sequence[Column], index: int) -> str:
    """The unit in the next column, if every row has the same."""
    texts = columns[index + 1].texts if index + 1 < len(columns) else None
    if texts is None or not (texts == texts[0]).all():
        return ""
    cell = table.grid.row(int(lines[0])).cell(index + 1)
    is_captioned = UNITS_CAPTION.search(fold(columns[index + 1].name))
    return cell if is_unit(cell) and (is_captioned or len(cell) > 1) else ""


def _unit_in_settings(column: Column, settings: Sequence[Row]) -> str:
    """The one unit that "Force unit: N" or "Units: lbf, in" gives for what this column measures."""
    own, found = meaning(column.name), set()
    for row in settings:
        label, *texts = re.split(r"\s*[:=,;]\s*", ";".join(filter(None, row.cells)))
        subject = UNITS_CAPTION.sub("", fold(label)).strip()
        if own and (meaning(subject) == own or _GENERAL.fullmatch(subject)):
            units = {text: unit for text in texts if (unit := find_unit(text))}
            found |= {text for text, unit in units.items() if meaning(column.name, unit.base) == own}
    return found.pop() if len(found) == 1 else ""


def _fill_implied_time(table: Table, first: Column) -> None:
    """Waveform files describe their first column in the settings, and may leave it empty."""
    settings = {fold(row.cell(0)): row.cell(1) for row in table.blocks[0].above}
    if fold(first.name) != "x value" or fold(settings.get("x dimension", "")) != "time":
        return
    first.unit = "s"
    start, step = settings.get("x 0", "0"), settings.get("delta x", "")
    if np.isnan(first.values).all() and is_number(start) and is_number(step):
        origin, interval = (parse_number(text.replace(",", ".")) or 0.0 for text in (start, step))
        first.values = origin + interval * np.arange(len(first.values), dtype=np.float64)
