"""Takes a table's columns out of the grid, with their names, their units and blanks as NaN."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis.notes import InputError, Note, note
from labdata.readers.formats import cells
from labdata.readers.formats.cells import Kinds
from labdata.readers.formats.dialect import ambiguous_decimal
from labdata.readers.log import Floats, column_title
from labdata.readers.meaning.labels import COUNTER, fold, meaning, scaled, split_label
from labdata.readers.structure.clocks import elapsed_seconds
from labdata.readers.structure.layout import Table
from labdata.readers.structure.left_out import Fate, line_ranges
from labdata.readers.units import CLOCK, UNITS, find_unit

Lines = NDArray[np.uint32]


@dataclass
class Column:
    """A column as written. `texts` tells the texts of a text column apart; its values are blank."""

    name: str
    unit: str
    values: Floats
    title: str = ""
    texts: Floats | None = None
    warnings: list[Note] = field(default_factory=list)


def take_columns(
    table: Table, *, in_place: bool, decimal_given: bool
) -> tuple[Lines, list[Column], list[Note]]:
    """The table's line numbers, columns and warnings. `in_place` lets it overwrite the rest of the grid."""
    grid, header = table.grid, table.header
    ranges = [block.rows for block in table.blocks]
    lines = _gather(grid.lines, ranges, in_place=False)
    filled = [any(kinds[rows.start : rows.stop].any() for rows in ranges) for kinds in grid.kinds]
    width = max(len(header.names), *(index + 1 for index, is_filled in enumerate(filled) if is_filled))
    columns = []
    for index in range(width):
        if index < len(filled) and filled[index]:
            values, kinds = (_gather(arrays[index], ranges, in_place) for arrays in (grid.values, grid.kinds))
        else:
            values, kinds = np.zeros(len(lines)), np.zeros(len(lines), np.uint8)
        columns.append((values, kinds))

    names, units, warnings = _match_names(table, lines, columns)
    taken = []
    for index, (values, kinds) in enumerate(columns):
        column = _named(values, _at(names, index), _at(units, index), _at(header.titles, index), index)
        _settle_cells(column, kinds, _Place(table, lines, index, column.name), decimal_given)
        taken.append(column)
    return lines, taken, warnings


def is_counter(values: Floats) -> bool:
    head = values[:50]
    return len(head) > 2 and head[0] in (0, 1) and bool((np.diff(head) == 1).all())


def _names_a_counter(label: str) -> bool:
    return not label or bool(COUNTER.search(fold(label))) or meaning(split_label(label)[0]) == "time"


def _at(row: Sequence[str], index: int) -> str:
    return row[index] if index < len(row) else ""


def _gather(array: NDArray[Any], ranges: list[range], in_place: bool) -> NDArray[Any]:
    start, size = ranges[0].start, sum(map(len, ranges))
    if ranges[-1].stop - start == size:
        return array[start : start + size]
    joined = np.concatenate([array[rows.start : rows.stop] for rows in ranges])
    if not in_place:
        return joined
    array[start : start + size] = joined
    return array[start : start + size]


def _refuse_split_numbers(table: Table, lines: Lines, columns: list[tuple[Floats, Kinds]]) -> None:
    """Stop where commas part the digits of numbers as well as the cells."""
    names = len(table.header.names)
    spills = np.flatnonzero(columns[names][1] >= cells.NUMBER)
    if not len(spills):
        return
    row = table.grid.row(int(lines[spills[0]]))
    is_all_whole = "." not in row.text and all((values[:500] % 1 == 0).all() for values, _ in columns)
    # Thousands marks lengthen only the rows with large values.
    others = [*np.delete(lines, spills)[:3], *np.flatnonzero(table.fates == Fate.TOO_SHORT)[:3]]
    is_ragged = any(names <= len(table.grid.row(int(line)).cells) < len(row.cells) for line in others)
    if is_all_whole or (is_ragged and re.search(r"\d,\d{3}(?!\d)", row.text)):
        raise InputError(
            "comma_twice",
            "Line {line} has {values} values under {names} names: commas seem to part both the cells and the "
            "digits of numbers. Export the file again with semicolons or tabs.",
            line=row.line,
            values=len(row.cells),
            names=names,
        )


def _match_names(
    table: Table, lines: Lines, columns: list[tuple[Floats, Kinds]]
) -> tuple[list[str], list[str], list[Note]]:
    """The names and units column by column, and a warning if there are more values than names."""
    names, units = list(table.header.names), list(table.header.units)
    if not 0 < len(names) < len(columns):
        return names, units, []
    unnamed = [at for at in range(len(names), len(columns)) if (columns[at][1] >= cells.NUMBER).mean() > 0.5]
    # An empty cell after the names heads the last column, so the others are in their places.
    has_empty_head = table.grid.row(table.header.line).text.rstrip(" ").endswith(table.grid.delimiter or " ")
    is_unnamed_counter = is_counter(columns[0][0]) and not _names_a_counter(names[0])
    if unnamed == [len(names)] and is_unnamed_counter and not (has_empty_head and not meaning(names[0])):
        shifted = note(
            "names_shifted",
            "The first column counts the rows and has no name, so the names were moved one column right.",
        )
        return ["", *names], ["", *units], [shifted]
    if table.grid.delimiter == ",":
        _refuse_split_numbers(table, lines, columns)
    if not unnamed:
        return names, units, []
    surplus = note(
        "more_values_than_names",
        "Line {line} has {names} names, but the rows have {values} values. "
        "The names were given to the first columns; check that they fit.",
        line=table.header.line,
        names=len(names),
        values=unnamed[-1] + 1,
    )
    return names, units, [surplus]


def _named(values: Floats, label: str, unit_cell: str, title: str, index: int) -> Column:
    name, unit = split_label(label)
    below = scaled(name, unit_cell.strip("()[]{} "))
    # "Load cell 50 kN" gives the cell's capacity.
    if below and re.search(rf"\d ?{re.escape(unit)}$", name):
        unit = ""
    column = Column(name, below if below not in ("", "-") else unit, values, title)
    if find_unit(unit) and find_unit(below) and find_unit(unit) != find_unit(below):
        column.unit = ""
        column.warnings.append(
            note(
                "two_units",
                "Column {column} is headed both {first} and {second}. Neither was used.",
                column=column_title(index, name),
                first=unit,
                second=below,
            )
        )
    return column


@dataclass(frozen=True)
class _Place:
    """Where a column stands, to quote its cells in a message."""

    table: Table
    lines: Lines
    index: int
    name: str

    def of(self, flags: NDArray[np.bool_]) -> dict[str, Any]:
        lines = self.lines[flags]
        return {
            "column": column_title(self.index, self.name),
            "count": len(lines),
            "lines": line_ranges(lines),
            "example": self.table.grid.row(int(lines[0])).cell(self.index)[:40],
        }


def _settle_cells(column: Column, kinds: Kinds, place: _Place, decimal_given: bool) -> None:
    """Blank what is no reading, and settle the cells that only the whole column explains."""
    values = column.values
    if kinds.min() == kinds.max() == cells.NUMBER:
        return
    counts = np.array([np.count_nonzero(kinds == kind) for kind in range(int(kinds.max()) + 1)] + [0] * 64)
    readings, texts = counts[cells.NUMBER :].sum(), counts[cells.TEXT] + counts[cells.SUMMARY]
    if texts > readings and meaning(column.name) in ("", "time"):
        values[kinds == cells.EMPTY] = np.nan
        column.texts, column.values = values, np.full(len(values), np.nan)
        return

    unread = (kinds == cells.TEXT) | (kinds == cells.SUMMARY)
    is_clock = (kinds >= cells.CLOCK) & (kinds < cells.WITH_UNIT)
    values[kinds < cells.NUMBER] = np.nan
    if 2 * np.count_nonzero(is_clock) > readings:
        kind = cells.CLOCK + int(counts[cells.CLOCK : cells.WITH_UNIT].argmax())
        is_alike = is_clock & ((kinds >= cells.DATED) == (kind >= cells.DATED))
        unread |= (kinds >= cells.NUMBER) & ~is_alike
        values[unread] = np.nan
        column.values, doubts = elapsed_seconds(values, kind, column_title(place.index, column.name))
        column.unit = CLOCK
        column.warnings += doubts
    else:
        unread |= is_clock | _other_units(column, kinds, counts)
        if counts[cells.THOUSANDS] or counts[cells.OTHER_DECIMAL]:
            unread |= _settle_marks(column, kinds, place, decimal_given)
        values[unread] = np.nan
    if unread.any():
        column.warnings.append(
            note(
                "unreadable_cells",
                "Column {column} has cells that are not numbers, such as “{example}”. "
                "They were left blank: {count} (line {lines}).",
                **place.of(unread),
            )
        )
    if readings and counts[cells.NO_SIGNAL]:
        column.warnings.append(
            note(
                "no_signal_cells",
                "Column {column} has no signal (“{example}”) in some rows: {count} (line {lines}).",
                **place.of(kinds == cells.NO_SIGNAL),
            )
        )


def _other_units(column: Column, kinds: Kinds, counts: NDArray[np.intp]) -> NDArray[np.bool_]:
    """Take units typed beside the numbers. Returns the cells whose unit does not fit the column."""
    misfit = np.zeros(len(kinds), np.bool_)
    typed = counts[cells.WITH_UNIT :]
    if not column.unit and 2 * typed.sum() > counts[cells.NUMBER :].sum():
        column.unit = UNITS[typed.argmax()].symbol
    own = find_unit(column.unit)
    for place in np.flatnonzero(typed):
        has_it = kinds == cells.WITH_UNIT + place
        if own and own.base == UNITS[place].base:
            column.values[has_it] *= UNITS[place].factor / own.factor
        else:
            misfit |= has_it
    return misfit


def _settle_marks(column: Column, kinds: Kinds, place: _Place, decimal_given: bool) -> NDArray[np.bool_]:
    """Decide what `1.234` is in a file with a decimal comma. Returns the cells that stay in doubt."""
    grouped, foreign = kinds == cells.THOUSANDS, kinds == cells.OTHER_DECIMAL
    has_own_decimals = bool((column.values[kinds == cells.NUMBER] % 1 != 0).any())
    if foreign.any():
        column.warnings.append(
            note(
                "other_decimal_mark",
                "Column {column} has numbers with the other decimal mark, such as “{example}”. "
                "They were read as decimals: {count} (line {lines}).",
                **place.of(foreign),
            )
        )
        if has_own_decimals:
            return grouped
        column.values[grouped] /= 1000
    elif not has_own_decimals and not decimal_given:
        example = place.of(grouped)["example"]
        column.warnings.append(ambiguous_decimal(example, f"{column.values[grouped][0]:.0f}"))
    return np.zeros(len(kinds), np.bool_)
