"""Draws labels on their stock."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import IO

import segno
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from labdata.exchange.pdf.label_stock import Stock
from labdata.exchange.pdf.lettering import REGULAR, draw_line, line_width, paragraph, shortened

_BLACK = "#000000"
_INSET = 2.5 * mm
_SMALLEST = 6


@dataclass(frozen=True)
class Label:
    code: str
    lines: Sequence[str]
    url: str


def write_labels(
    file: IO[bytes], labels: Iterable[Label], stock: Stock, *, skip: int, title: str, warning: str
) -> None:
    """`skip` places of the first sheet are used already. `warning` stands in the top margin of each."""
    page = (stock.page[0] * mm, stock.page[1] * mm)
    canvas = Canvas(file, page, initialFontName=REGULAR)
    canvas.setTitle(title)
    canvas.setViewerPreference("PrintScaling", "None")
    for index, label in enumerate(labels):
        place = (index + skip) % stock.count
        if index and not place:
            canvas.showPage()
        if not (index and place):
            size = min(7, (page[0] - 20 * mm) / (line_width(warning, 1) or 1))
            draw_line(canvas, page[0] / 2, page[1] - 9 * mm, warning, size, anchor="middle")
        canvas.saveState()
        canvas.translate(*(at * mm + _INSET for at in stock.corner(place)))
        _draw_label(canvas, label, stock.width * mm - 2 * _INSET, stock.height * mm - 2 * _INSET)
        canvas.restoreState()
    canvas.save()


def _draw_label(canvas: Canvas, label: Label, width: float, height: float) -> None:
    """The code across the top, with the QR code below it; on a low label the QR code is beside it."""
    is_low = height < 25 * mm
    side = height if is_low else min(0.7 * height, 0.38 * width)
    room = width - side - 3 * mm
    code_height = height * (0.32 if is_low else 0.27)
    _draw_code(canvas, label.code, room if is_low else width, height, code_height)
    _draw_qr(canvas, label.url, width - side, side)
    leading = min(13, (height - code_height - 2) / len(label.lines))
    for index, line in enumerate(label.lines):
        size = min(leading / 1.2, 0.085 * room)
        size = max(min(size, _SMALLEST), min(size, room / (line_width(line, 1) or 1) - 0.01))
        y = height - code_height - leading * (index + 1)
        draw_line(canvas, 0, y, shortened(line, size, room), size, colour=_BLACK)


def _draw_code(canvas: Canvas, code: str, width: float, top: float, height: float) -> None:
    """Never shortened, since it is what tells one specimen from the next."""
    size = height / 1.3
    while (text := paragraph(code, size, bold=True, colour=_BLACK)).wrap(width, height)[1] > height + 0.01:
        size *= 0.95
    text.drawOn(canvas, 0, top - text.height)


def _draw_qr(canvas: Canvas, url: str, left: float, side: float) -> None:
    rows = segno.make_qr(url, error="m").matrix
    module = side / len(rows)
    # One path for all modules, or a viewer shows hairlines between them.
    path = canvas.beginPath()
    for down, row in enumerate(rows, 1):
        for along, is_dark in enumerate(row):
            if is_dark:
                path.rect(left + along * module, side - down * module, module, module)
    canvas.setFillColor(_BLACK)
    canvas.drawPath(path, stroke=0, fill=1)
