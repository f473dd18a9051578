"""Why each line that is not in a curve was left out."""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from analysis.notes import Note, note

_SHOWN_RANGES = 8


class Fate(IntEnum):
    EMPTY = 0
    READ = 1
    HEADING = 2
    FOOTER = 3
    OTHER_TABLE = 4
    TEXT = 5
    TOO_SHORT = 6
    TOO_LONG = 7
    SUMMARY = 8
    CUT_OFF = 9


# These may have been readings, so they are warnings too.
DOUBTFUL = ("left_out_text", "left_out_short", "left_out_long", "left_out_summary", "left_out_cut_off")


def line_ranges(lines: NDArray[np.integer]) -> str:
    """Ascending line numbers as `1-3, 7`."""
    ends = np.flatnonzero(np.diff(lines) != 1)
    firsts, lasts = lines[np.append(0, ends + 1)], lines[np.append(ends, -1)]
    shown = zip(firsts[:_SHOWN_RANGES], lasts, strict=False)
    text = ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in shown)
    return text + (", …" if len(firsts) > _SHOWN_RANGES else "")


def describe_left_out(fates: NDArray[np.uint8], first_line: int, last_line: int) -> tuple[Note, ...]:
    """One note for each reason. `fates` is indexed by line number."""
    lines = np.flatnonzero(fates[first_line : last_line + 1] != Fate.READ.value) + first_line
    return tuple(_describe(Fate(fate), lines[fates[lines] == fate]) for fate in np.unique(fates[lines]))


def _describe(fate: Fate, numbers: NDArray[np.intp]) -> Note:
    where = {"count": len(numbers), "lines": line_ranges(numbers)}
    match fate:
        case Fate.HEADING:
            return note("left_out_heading", "Titles, settings and headings: {count} (line {lines}).", **where)
        case Fate.FOOTER:
            return note(
                "left_out_footer", "Lines of text below the readings: {count} (line {lines}).", **where
            )
        case Fate.OTHER_TABLE:
            return note(
                "left_out_table",
                "Rows of results or extremes outside the curve: {count} (line {lines}).",
                **where,
            )
        case Fate.TEXT:
            return note(
                "left_out_text",
                "Rows left out for text in place of readings: {count} (line {lines}).",
                **where,
            )
        case Fate.TOO_SHORT:
            return note(
                "left_out_short", "Rows left out for too few values: {count} (line {lines}).", **where
            )
        case Fate.TOO_LONG:
            return note(
                "left_out_long", "Rows left out for too many values: {count} (line {lines}).", **where
            )
        case Fate.SUMMARY:
            return note(
                "left_out_summary",
                "Rows left out as a summary or a note, such as each column's mean: {count} (line {lines}).",
                **where,
            )
        case Fate.CUT_OFF:
            return note("left_out_cut_off", "The last line, {lines}, is cut off and was left out.", **where)
    return note("left_out_empty", "Empty lines: {count} (line {lines}).", **where)
