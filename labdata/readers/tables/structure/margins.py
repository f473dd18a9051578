"""What stands in and around a table without being a record: summaries, remarks, and blocks at its side."""

import re
from collections.abc import Sequence
from statistics import fmean, median

from labdata.readers.tables.cells import is_value, is_words, number_readings, text_of
from labdata.readers.tables.columns import folded
from labdata.readers.tables.headings import Heading, words_of
from labdata.readers.tables.lexicon.words import NEUTRAL, SHORT_SUMMARIES, SUMMARIES
from labdata.readers.tables.sheets import Cell

Rows = Sequence[Sequence[Cell]]
_CITATION = re.compile(r"[^\W\d]{2}.*(?:[\s(,](?:19|20)\d\d[a-z]?\b|\bet al\b|\[\d+\])")
_FOOT_ROWS = 8


def side_columns(headings: Sequence[Heading], columns: Sequence[Sequence[Cell]]) -> set[int]:
    """Beyond a column without a heading: a block that repeats the headings, or is a short list."""
    rows = len(columns[0])
    last_filled = [next((n for n in range(rows, 0, -1) if cells[n - 1] is not None), 0) for cells in columns]
    for gap, heading in enumerate(headings):
        names = {folded(found.name) for found in headings[:gap] if found.name}
        if heading.name or len(names) < 2:
            continue
        beyond = [folded(found.name) for found in headings[gap:] if found.name]
        reach, own_reach = max(last_filled[gap:]), max(last_filled[:gap])
        repeats = beyond and 2 * sum(name in names for name in beyond) >= len(beyond)
        if beyond and (
            reach <= own_reach / (2 if repeats else 5) or (not last_filled[gap] and reach > own_reach + 1)
        ):
            return set(range(gap, len(headings)))
    return set()


def _summary_word(text: str) -> str:
    """`clear` for a word that only a summary has, `short` for one that may be a code, or else nothing."""
    if len(text) > 40 or (text[-1].isdigit() and " " not in text):
        return ""
    whole, words = folded(re.sub(r"\(.*\)|\[.*\]", "", text)), words_of(text)
    begins_so = " " in text and len(words) > 1 and words[0] in SUMMARIES
    # `Mean of three` is a summary, and `Total replacement` may be a mix.
    if whole in SUMMARIES or (begins_so and (words[1] in NEUTRAL or words[1].isdecimal())):
        return "clear"
    return "short" if whole in SHORT_SUMMARIES or begins_so else ""


def summary_rows(rows: Rows, columns: Sequence[Sequence[Cell]]) -> dict[int, str]:
    """By place among the rows, with the word that shows it."""
    sample = rows[:: len(rows) // 200 + 1]
    usual = median(len(row) - row.count(None) for row in sample)
    found: dict[int, str] = {}
    for place, cells in enumerate(columns):
        texts = (cell for cell in set(cells) if isinstance(cell, str) and cell[0].isalpha())
        words = {text: kind for text in texts if (kind := _summary_word(text))}
        if not words:
            continue
        marked = [index for index, cell in enumerate(cells) if cell in words]
        among_numbers = 2 * sum(is_value(row[place]) for row in sample) > len(sample)
        for index in marked:
            row, text = rows[index], str(cells[index])
            filled = [column for column, cell in enumerate(row) if cell is not None]
            is_clear, is_sparse, leads = words[text] == "clear", len(filled) < usual, filled[0] == place
            closes = (
                index >= len(rows) - _FOOT_ROWS
                and 3 * len(marked) <= 2 * len(rows)
                and cells.count(text) == 1
            )
            if (
                (leads and (among_numbers or (is_clear and (is_sparse or closes))))
                or (leads and (len(filled) <= usual * 0.7 or index - 1 in found or index + 1 in found))
                or (is_clear and (leads or is_sparse) and _sums_up(rows, index, found))
                or (is_clear and is_sparse and place in filled[:3] and len(marked) < len(rows) / 2)
            ):
                found[index] = text
    # A row of means may have no word, but then it lacks the codes and texts of the rows above.
    last = max((index for index in range(len(rows)) if index not in found), default=0)
    row = rows[last]
    is_bare = last > 2 and not any(map(is_words, row)) and len(row) - row.count(None) < usual
    if is_bare and all(any(map(is_words, above)) for above in rows[:3]) and _sums_up(rows, last, found):
        found[last] = next(text_of(cell) for cell in row if cell is not None)
    return found


def _sums_up(rows: Rows, index: int, summaries: dict[int, str]) -> bool:
    """Whether this row's numbers are the means or the sums of the rows since the summary before."""
    start = next((at + 1 for at in range(index - 1, -1, -1) if at in summaries), 0)
    agree = []
    for place, cell in enumerate(rows[index]):
        given = _number(cell)
        above = [n for row in rows[start:index] if (n := _number(row[place])) is not None] if given else []
        if given and len(above) > 1:
            agree.append(any(abs(given - made) <= 0.005 * abs(made) for made in (fmean(above), sum(above))))
    return bool(agree) and all(agree)


def _number(cell: Cell) -> float | None:
    return next(iter(number_readings(cell)[0].values()), None)


def lone_text(row: Sequence[Cell], numeric: set[int]) -> str:
    """The text of a row that holds a remark or a subheading, and no record."""
    place, cell = next((place, cell) for place, cell in enumerate(row) if cell is not None)
    if not isinstance(cell, str):
        return ""
    if cell.startswith("# "):
        return cell
    if len(row) - row.count(None) > 1 or len(row) == 1 or is_value(cell):
        return ""
    is_prose = len(cell.split()) > 3 or ": " in cell or cell.endswith(":") or not any(map(str.isalnum, cell))
    return cell if is_prose or is_citation(cell) or (place in numeric and is_words(cell)) else ""


def is_citation(text: str) -> bool:
    return _CITATION.match(text) is not None and " " in text
