"""Fits a table to the page. A wide one continues in further parts; a long one repeats its head."""

from collections.abc import Iterator, Sequence
from typing import Any

from reportlab.platypus import Flowable, LongTable, Paragraph, Spacer

from labdata.display.blocks import Cell, Table, drawn_rows, is_numeric
from labdata.display.charts import INK
from labdata.exchange.pdf.lettering import (
    REGULAR,
    RULE,
    TINT,
    TONE_INKS,
    line_width,
    markup,
    paragraph,
    printable,
    style,
)

_SIZES = (7.5, 7, 6.5)
_PADDING = 3.5
# A column of words is not squeezed below this many times the font's size.
_NARROWEST_TEXT = 11
# A heading up to this many times the size stays on one line where there is room.
_SHORT_HEADING = 5.5
# In points: the least of a row that is put on a page, and the room at the top of a new one.
_LEAST_PART, _NEARLY_A_PAGE = 200, 650


def as_cell(value: str | Cell) -> Cell:
    return value if isinstance(value, Cell) else Cell(str(value))


def cell_paragraph(cell: Cell, size: float, *, bold: bool = False, right: bool = False) -> Paragraph:
    dot = f'<font color="{cell.colour}">●</font>\u00a0' if cell.colour else ""
    chosen = style(size, bold=bold or _stands_out(cell), colour=TONE_INKS[cell.tone], right=right)
    return Paragraph(dot + markup(cell.text, size), chosen)


class _Table(LongTable):
    def split(self, width: float, height: float) -> list[Flowable]:
        """A row a little taller than a page leaves less than the least part, and would fit nowhere."""
        parts = super().split(width, height)
        if not parts and height > _NEARLY_A_PAGE:
            self.splitInRow = 1
            parts = super().split(width, height)
            for table in (self, *parts):
                table.splitInRow = _LEAST_PART
        return parts


def plain_table(rows: list[list[Any]], widths: Sequence[float], *commands: Any, head: int = 0) -> LongTable:
    """A row taller than a page is split; any other moves whole to the next page."""
    shared = [
        ("FONT", (0, 0), (-1, -1), REGULAR, 7.5),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        *((side, (0, 0), (-1, -1), _PADDING) for side in ("LEFTPADDING", "RIGHTPADDING")),
        *((side, (0, 0), (-1, -1), 2.2) for side in ("TOPPADDING", "BOTTOMPADDING")),
    ]
    return _Table(
        rows, widths, style=[*shared, *commands], repeatRows=head, splitInRow=_LEAST_PART, hAlign="LEFT"
    )


def table_parts(table: Table, width: float) -> Iterator[Flowable]:
    """The table, then what its cells say on a page when pointed at."""
    count = len(table.headings)
    head = [as_cell(heading) for heading in table.headings]
    glossary = "; ".join(f"{cell.text}: {cell.hint}" for cell in head if cell.hint)
    hints: dict[str, int] = {}
    body = [
        [_marked(as_cell(value), hints) for value in [*row, *[""] * count][:count]]
        for row in drawn_rows(table)
    ]
    right = [is_numeric(table, column) for column in range(count)]
    measures = [_measure(head[i], [row[i] for row in body], right[i]) for i in range(count)]
    size = next((s for s in _SIZES if sum(_room(m[0], s) for m in measures) <= width), _SIZES[1])
    most = [_room(measure[1], size) for measure in measures]
    least = [_room(measure[0], size) for measure in measures]
    if sum(least) > width:
        least = [min(needed, 0.45 * width) for needed in least]
    for columns in _bands(least, width):
        widths = _shared_out([least[i] for i in columns], [most[i] for i in columns], width)
        # Spare room goes before words that follow numbers, or the two would read as one.
        indents = [
            (at, min(max(widths[at] - most[i], 0), 14))
            for at, i in enumerate(columns)
            if at and right[columns[at - 1]] and not right[i]
        ]
        rows: list[list[Any]] = [[cell_paragraph(head[i], size, bold=True, right=right[i]) for i in columns]]
        rows += [[_content(row[i], size, right[i]) for i in columns] for row in body]
        yield plain_table(
            rows,
            widths,
            ("FONT", (0, 0), (-1, -1), REGULAR, size, 1.3 * size),
            ("TEXTCOLOR", (0, 0), (-1, -1), INK),
            ("BACKGROUND", (0, 0), (-1, 0), TINT),
            ("VALIGN", (0, 0), (-1, 0), "BOTTOM"),
            ("LINEBELOW", (0, 0), (-1, -1), 0.35, RULE),
            *(("ALIGN", (at, 0), (at, -1), "RIGHT") for at, i in enumerate(columns) if right[i]),
            *(("LEFTPADDING", (at, 0), (at, -1), _PADDING + indent) for at, indent in indents),
            head=1,
        )
        yield Spacer(0, 4)
    for line in [*filter(None, [glossary]), *(f"[{mark}] {hint}" for hint, mark in hints.items())]:
        yield paragraph(line, 7, colour=TONE_INKS["muted"])


def _stands_out(cell: Cell) -> bool:
    """In bold as well as colour, since many reports are printed in black."""
    return cell.tone in ("warning", "bad")


def _marked(cell: Cell, hints: dict[str, int]) -> Cell:
    if not cell.hint:
        return cell
    mark = hints.setdefault(cell.hint, len(hints) + 1)
    return Cell(f"{cell.text}\u00a0[{mark}]", tone=cell.tone, colour=cell.colour)


def _content(cell: Cell, size: float, is_number: bool) -> str | Paragraph:
    # A bare string is drawn literally, and many times faster than a paragraph.
    if is_number and not (cell.tone or cell.colour or "_{" in cell.text):
        return printable(cell.text)
    return cell_paragraph(cell, size, right=is_number)


def _measure(heading: Cell, cells: Sequence[Cell], is_number: bool) -> tuple[float, float]:
    """The least and the greatest useful width of a column, at a font size of 1."""

    def width(cell: Cell, text: str) -> float:
        return line_width(text, 1, bold=cell is heading or _stands_out(cell)) + (1.2 if cell.colour else 0)

    distinct = [heading, *set(cells)]
    word = max(width(cell, word) for cell in distinct for word in cell.text.replace("\n", " ").split(" "))
    whole = max(width(cell, cell.text) for cell in distinct[1:])
    least = max(word, whole if is_number else min(whole, _NARROWEST_TEXT))
    return least, max(least, whole, min(width(heading, heading.text), _SHORT_HEADING))


def _room(measure: float, size: float) -> float:
    return measure * size + 2 * _PADDING + 0.5


def _bands(least: Sequence[float], width: float) -> list[list[int]]:
    """The columns of each part. Every part starts with the first, which names the rows."""
    bands = [[0]]
    for column in range(1, len(least)):
        if sum(least[i] for i in bands[-1]) + least[column] > width:
            bands.append([0])
        bands[-1].append(column)
    return bands


def _shared_out(least: Sequence[float], most: Sequence[float], width: float) -> list[float]:
    if sum(most) <= width:
        return [wanted + (width - sum(most)) / len(most) for wanted in most]
    # Those that lack little are served first, so that short names stay on one line.
    widths, spare = list(least), width - sum(least)
    waiting = sorted(range(len(least)), key=lambda i: most[i] - least[i])
    for served, column in enumerate(waiting):
        given = min(most[column] - least[column], spare / (len(waiting) - served))
        widths[column] += given
        spare -= given
    return widths
