"""Text that is pasted into the crack grid, as cells by their place in it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from labdata.display.text import message, typed
from labdata.readers.tables.cells import is_value, says_nothing, text_of
from labdata.readers.tables.contents import Contents
from labdata.readers.tables.lexicon.cracks import CRACKS
from labdata.readers.tables.meaning.weighing import LEFT_OUT, weigh
from labdata.readers.tables.remarks import Remarks
from labdata.readers.tables.sheets import sheet_of
from labdata.readers.tables.structure.layout import Layout, find_layout
from labdata.readers.tables.units import converted
from labdata.web.shared.forms import parse_number

MAX_ROWS, MAX_READINGS = 400, 40
PLACE, DEPTH, FIRST_WIDTH = 0, 1, 2
BOUND = re.compile(r"(?:<=?|≤)\s*")
MEANINGS = {
    LEFT_OUT: gettext_lazy("left out"),
    "position_mm": gettext_lazy("Position"),
    "spacing_mm": gettext_lazy("Spacing"),
    "depth_mm": gettext_lazy("Crack depth"),
    "width_mm": gettext_lazy("Width"),
}


@dataclass
class Pasted:
    """`columns` has each heading with its key of MEANINGS, and `along` what the first place holds."""

    text: str
    row: int
    cells: list[dict[int, str]] = field(default_factory=list)
    columns: list[tuple[str, str]] = field(default_factory=list)
    along: str = ""
    remarks: list[str] = field(default_factory=list)


def check_size(rows: int, readings: int) -> None:
    if rows > MAX_ROWS or readings > MAX_READINGS:
        problem = _("The grid takes {rows} cracks with {readings} readings each. Import a larger map.")
        raise ValidationError(problem.format(rows=MAX_ROWS, readings=MAX_READINGS))


def read_paste(text: str, row: int, column: int, chosen: Sequence[str]) -> Pasted:
    separator = next((mark for mark in "\t;" if mark in text), None)
    block = [[cell.strip(' "') for cell in line.split(separator)] for line in text.splitlines()]
    while block and not any(block[-1]):
        block.pop()
    width = max(map(len, block), default=0)
    check_size(row + len(block) - 1, width - 4)
    pasted = Pasted(text, row)
    if any(map(_is_headings, block[:10])):
        remarks = Remarks()
        layout = find_layout(sheet_of("", dict(enumerate(block, 1))), CRACKS, remarks)
        pasted.remarks = [message(remark.note) for remark in remarks.warnings if remark.row]
        _by_headings(pasted, layout, chosen)
    else:
        pasted.cells = [dict(enumerate(line + [""] * (width - len(line)), column)) for line in block]
    return pasted


def _is_headings(line: list[str]) -> bool:
    """Words alone: several, or one that names a column of the grid."""
    words = [cell for cell in line if cell[:1].isalpha() and not says_nothing(cell)]
    named = any((match := CRACKS.match(cell)) and match.column.key in MEANINGS for cell in words)
    return (named or len(words) > 1) and not any(map(is_value, line))


def _by_headings(pasted: Pasted, layout: Layout, chosen: Sequence[str]) -> None:
    remarks, contents = Remarks(), [Contents(cells) for cells in layout.columns]
    choices = {at: key for at, key in enumerate(chosen[: len(contents)]) if key in MEANINGS}
    meanings = weigh(layout, contents, CRACKS, remarks, chosen=choices)
    if remarks.errors:
        raise ValidationError(message(remarks.errors[0].note))
    keys = [meaning.known.key if meaning.known else "" for meaning in meanings]
    along = "position_mm" if "position_mm" in keys else "spacing_mm"
    pasted.along = along.removesuffix("_mm") if along in keys else ""
    pasted.cells = [{} for _line in layout.lines]
    left_out, converts = [], []
    for at, (heading, meaning, key) in enumerate(zip(layout.headings, meanings, keys, strict=True)):
        if key in ("beam", "face", "step", "load_kn") and contents[at].distinct > 1:
            problem = _("“{heading}” shows several maps. Paste one, or import the spreadsheet.")
            raise ValidationError(problem.format(heading=heading.text))
        place = {along: PLACE, "depth_mm": DEPTH, "width_mm": FIRST_WIDTH + keys[:at].count(key)}.get(key)
        pasted.columns.append((heading.text, LEFT_OUT if place is None else key))
        if place is None or meaning.known is None:
            left_out += (
                [heading.text] if contents[at].filled and key != "crack" and not meaning.chosen else []
            )
            continue
        converts += [heading.text] if meaning.known.factor != 1 else []
        for line, cell in zip(pasted.cells, layout.columns[at], strict=True):
            line[place] = _in_mm(text_of(cell), meaning.known.factor)
    if left_out:
        pasted.remarks.append(
            _("These columns were left out: {columns}.").format(columns=", ".join(left_out))
        )
    if converts:
        pasted.remarks.append(_("Converted to mm: {columns}.").format(columns=", ".join(converts)))


def _in_mm(text: str, factor: float) -> str:
    """What cannot be converted is refused: left as it is, it would later be taken for mm."""
    if factor == 1 or says_nothing(text or None):
        return text
    sign = bound[0] if (bound := BOUND.match(text)) else ""
    return sign + typed(converted(parse_number(text[len(sign) :]), factor))
