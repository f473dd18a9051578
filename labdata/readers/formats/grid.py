"""A text file or a sheet, sorted into rows of numbers and other lines."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from labdata.readers import limits
from labdata.readers.formats.cells import EMPTY, NO_SIGNAL, NUMBER, SUMMARY, TEXT, Kinds
from labdata.readers.log import Floats

Counts = NDArray[np.intp]


@dataclass(frozen=True)
class Row:
    """One line as text. `text` is the line before it was split into cells."""

    line: int
    cells: tuple[str, ...]
    text: str = ""

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Grid:
    """The rows of numbers, column by column. Other lines are fetched through `row` when needed.

    The arrays start as zeros, which cost no memory until written; a kind of zero is EMPTY.
    """

    def __init__(self, name: str, row: Callable[[int], Row], *, most_lines: int, most_values: int) -> None:
        self.name = name
        self.row = row
        self.size = 0
        self.line_count = 0
        self.delimiter = ""
        self.ends_mid_line = False
        self.text_lines: list[int] = []
        self.values: list[Floats] = []
        self.kinds: list[Kinds] = []
        self._capacity = most_lines
        self._most_values = most_values
        self.lines = np.zeros(most_lines, np.uint32)
        self.fields = np.zeros(most_lines, np.uint16)
        self.extents = np.zeros(most_lines, np.uint16)  # columns up to the row's last number
        self.has_text = np.zeros(most_lines, np.bool_)

    def _reserve(self, rows: int, width: int) -> slice:
        limits.check_table(self.size + rows, width, self._most_values)
        limits.check_table(self._capacity, width, 8 * limits.MAX_VALUES)
        while len(self.values) < width:
            self.values.append(np.zeros(self._capacity))
            self.kinds.append(np.zeros(self._capacity, np.uint8))
        self.size += rows
        return slice(self.size - rows, self.size)

    def add_numbers(self, columns: Sequence[Floats]) -> None:
        """Add lines that hold only numbers and blanks (NaN), and at least one number each."""
        count = len(columns[0])
        rows = self._reserve(count, len(columns))
        self.lines[rows] = np.arange(self.line_count + 1, self.line_count + 1 + count, dtype=np.uint32)
        self.fields[rows] = len(columns)
        for index, column in enumerate(columns):
            blank = np.isnan(column)
            if not blank.any():
                self.kinds[index][rows], self.extents[rows] = NUMBER, index + 1
            elif blank.all():
                continue
            else:
                self.kinds[index][rows] = np.where(blank, EMPTY, NUMBER)
                self.extents[rows][~blank] = index + 1
            self.values[index][rows] = column
        self.line_count += count

    def add_cells(self, fields: Counts, values: Floats, kinds: Kinds) -> None:
        """Add lines of any content. `fields` counts each line's cells, which follow one another."""
        count = len(fields)
        filled = np.flatnonzero(kinds)
        row = np.repeat(np.arange(count), fields)[filled]
        column = filled - (np.cumsum(fields) - fields)[row]
        values, kinds = values[filled], kinds[filled]

        def per_row(flags: NDArray[np.bool_]) -> Counts:
            return np.bincount(row[flags], minlength=count)

        is_reading = kinds >= NUMBER
        numbers, texts = per_row(is_reading), per_row((kinds == TEXT) | (kinds == SUMMARY))
        no_signals = per_row(kinds == NO_SIGNAL)
        is_data = (numbers > 0) & ((numbers + no_signals > 1) | (texts == 0))
        lines = np.arange(self.line_count + 1, self.line_count + 1 + count)
        self.line_count += count
        self.text_lines += lines[~is_data & (numbers + texts + no_signals > 0)].tolist()
        if self.text_lines:
            limits.check_text_lines(len(self.text_lines), self.text_lines[0])
        if not is_data.any():
            return

        extents = np.zeros(count, np.intp)
        np.maximum.at(extents, row[is_reading], column[is_reading] + 1)
        kept = np.flatnonzero(is_data[row])
        width = int(column[kept].max()) + 1
        rows = self._reserve(int(is_data.sum()), width)
        self.lines[rows] = lines[is_data]
        self.fields[rows] = np.minimum(fields[is_data], limits.MAX_COLUMNS)
        self.extents[rows] = extents[is_data]
        self.has_text[rows] = texts[is_data] > 0
        target = rows.start + np.cumsum(is_data) - 1
        kept = kept[np.argsort(column[kept].astype(np.uint16), kind="stable")]
        bounds = np.searchsorted(column[kept], np.arange(1, width))
        for index, places in enumerate(np.split(kept, bounds)):
            self.values[index][target[row[places]]] = values[places]
            self.kinds[index][target[row[places]]] = kinds[places]
