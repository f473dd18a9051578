"""Finds the rows that hold numbers but are not readings of the table around them."""

import re

import numpy as np

from labdata.readers.formats.cells import NO_SIGNAL, NUMBER, SUMMARY, TEXT
from labdata.readers.formats.grid import Counts, Grid
from labdata.readers.structure.headers import Shape
from labdata.readers.structure.left_out import Fate

_ROWS_FOR_SHAPE = 2000
_MOST_SUMMARIES = 12
_DECIMALS = re.compile(r"[-+]?\d+[.,](\d+(?:[eE][-+]?\d+)?)")


def shape_of(grid: Grid, rows: range) -> Shape:
    seen = slice(rows.start, min(rows.stop, rows.start + _ROWS_FOR_SHAPE))
    width = min(int(grid.fields[seen].max()), len(grid.kinds))
    kinds = np.array([column[seen] for column in grid.kinds[:width]])
    numbers, others = (kinds >= NUMBER).sum(axis=1), ((kinds == TEXT) | (kinds == SUMMARY)).sum(axis=1)
    dense = 2 * numbers > kinds.shape[1]
    # Beside a long specimen, the columns of a short one are mostly empty.
    numeric = dense | ((kinds[:, :3] >= NUMBER).all(axis=1) & (others == 0))
    numeric = numeric if numeric.any() else numbers > 0
    return Shape(tuple(np.flatnonzero(numeric).tolist()), tuple(np.flatnonzero(kinds.any(axis=1)).tolist()))


def find_misfits(grid: Grid, rows: range) -> dict[int, Fate]:
    """The misfits among rows that no line of text interrupts."""
    labelled = _labelled(grid, rows)
    found = _ragged(grid, rows, labelled) | dict.fromkeys(labelled.tolist(), Fate.TEXT)
    found |= dict.fromkeys([*_summaries(grid, rows), *_summaries(grid, rows[::-1])], Fate.OTHER_TABLE)
    last = rows[-1]
    if grid.lines[last] == grid.line_count and (found.get(last) == Fate.TOO_SHORT or _is_cut_off(grid, rows)):
        found[last] = Fate.CUT_OFF
    return found


def _summaries(grid: Grid, rows: range) -> range:
    """The rows at one end that begin with "Max" or the like. Further in, such a word marks an event."""
    count = 0
    for place, row in enumerate(rows[:_MOST_SUMMARIES], 1):
        if not grid.has_text[row]:
            break
        if next(kinds[row] for kinds in grid.kinds if kinds[row]) == SUMMARY:
            count = place
    return rows[:count]


def _labelled(grid: Grid, rows: range) -> Counts:
    """Rows with text in the first numeric column, or in most. Text elsewhere only blanks its cell."""
    with_text = np.flatnonzero(grid.has_text[rows.start : rows.stop]) + rows.start
    if not len(with_text):
        return with_text
    columns = shape_of(grid, rows).numeric
    texts = np.zeros(len(with_text), np.uint16)
    for column in columns:
        kinds = grid.kinds[column][with_text]
        weight = len(columns) if column == columns[0] else 1
        texts += ((kinds == TEXT) | (kinds == SUMMARY)) * np.uint16(weight)
    # "#" alone is also what a spreadsheet shows for no value, so only the line tells a comment.
    marked = with_text[grid.kinds[0][with_text] == NO_SIGNAL][:_ROWS_FOR_SHAPE]
    comments = [row for row in marked if grid.row(int(grid.lines[row])).text.lstrip().startswith("# ")]
    return with_text[(2 * texts > len(columns)) | np.isin(with_text, comments)]


def _ragged(grid: Grid, rows: range, labelled: Counts) -> dict[int, Fate]:
    """Rows with fewer or more values than their neighbours: theirs may stand in the wrong columns."""
    fields, extents = grid.fields[rows.start : rows.stop], grid.extents[rows.start : rows.stop]
    if len(rows) - len(labelled) < 3 or extents.min() == extents.max():
        return {}
    places = np.delete(np.arange(len(rows), dtype=np.uint32), labelled - rows.start)
    fields, extents = fields[places], extents[places]
    if grid.delimiter == " ":
        # Spaces do not show which cell is missing.
        usual = np.bincount(fields).argmax()
        short, long = fields < usual, extents > usual
    else:
        near_extents, near_fields = np.pad(extents, 1, "reflect"), np.pad(fields, 1, "reflect")
        short = fields < np.minimum(near_extents[:-2], near_extents[2:])
        long = extents > np.maximum(near_fields[:-2], near_fields[2:])
        # At either end a row has one neighbour, which may itself be the misfit.
        for end, second in ((0, 2), (-1, -3)):
            short[end] &= fields[end] < extents[second]
            long[end] &= extents[end] > fields[second]
        # Many such rows are a slower channel, written without its empty cells.
        if np.count_nonzero(short | long) > max(3, len(rows) // 50):
            short[:] = long[:] = False
        long[-1] |= extents[-1] > extents[:-1].max()
    found = dict.fromkeys((places[short] + rows.start).tolist(), Fate.TOO_SHORT)
    return found | dict.fromkeys((places[long] + rows.start).tolist(), Fate.TOO_LONG)


def _is_cut_off(grid: Grid, rows: range) -> bool:
    """Whether the file ends inside the last number of its last row."""
    if not grid.ends_mid_line or len(rows) < 4:
        return False
    *earlier, last = (grid.row(int(grid.lines[row])) for row in rows[-12:])
    column = len(last.cells) - 1
    if last.text.count('"') % 2:
        return True
    if column >= len(grid.kinds) or any(len(row.cells) != len(last.cells) for row in earlier):
        return False
    values, kinds = grid.values[column][rows[-12:]], grid.kinds[column][rows[-12:]]
    if (kinds[:-1] < NUMBER).any():
        return False
    if kinds[-1] < NUMBER:
        return re.fullmatch(r"[-+]?[\d.,]*(?:[eE][-+]?)?", last.cells[column]) is not None
    if len(earlier) < 8:
        return False
    decimals = {_count_decimals(row.cells[column]) for row in earlier}
    if len(decimals) == 1:
        return _count_decimals(last.cells[column]) < min(decimals)
    # With a free number of digits, only a value that is both too short and out of line tells.
    is_short = len(last.cells[column]) < min(len(row.cells[column]) for row in earlier) - 1
    steps = np.abs(np.diff(values))
    return is_short and bool(steps[-1] > 5 * steps[:-1].max())


def _count_decimals(cell: str) -> int:
    found = _DECIMALS.fullmatch(cell)
    return len(found.group(1)) if found else 0
