"""What is written once for a run of rows: a reference, its year, or the mix of a set of cubes."""

from collections.abc import Sequence
from itertools import pairwise

from labdata.readers.tables.headings import words_of
from labdata.readers.tables.lexicon.words import DITTO, OF_A_SERIES
from labdata.readers.tables.sheets import Cell

_OF_A_SET = ("mix", "batch", "cast_on")


def carried_down(cells: Sequence[Cell], key: str, heading: str) -> list[Cell] | None:
    """The cells with their blanks filled from above, or None where blanks are blanks. `key` is "" if own."""
    has_dittos = not DITTO.isdisjoint(cells)
    fills_blanks = _written_once(cells, key, heading)
    if not (has_dittos or fills_blanks):
        return None
    filled: list[Cell] = []
    for cell in cells:
        filled.append(filled[-1] if filled and (cell in DITTO or (cell is None and fills_blanks)) else cell)
    return filled


def _written_once(cells: Sequence[Cell], key: str, heading: str) -> bool:
    of_series = key == "programme" or (not key and set(words_of(heading)[:1]) & OF_A_SERIES)
    if not (of_series or key in _OF_A_SET) or None not in cells or cells[0] is None:
        return False
    runs = [index for index, cell in enumerate(cells) if cell is not None]
    if of_series:
        repeated = sum(left is not None and left == right for left, right in pairwise(cells))
        return 4 * repeated < len(runs) < 0.8 * len(cells)
    return len(runs) > 1 and all(right - left > 1 for left, right in pairwise([*runs, len(cells)]))
