"""One chart as a file for a journal: of an exact width, in 8-point type, and legible in greyscale."""

import io
import threading
from typing import Any

import pypdfium2
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from analysis.notes import plain
from labdata.display.charts import Chart
from labdata.display.greyscale import for_greyscale
from labdata.exchange.pdf.charts import JOURNAL, ChartDrawing
from labdata.exchange.pdf.lettering import REGULAR, draw_line, wrapped
from labdata.exchange.pdf.svg_canvas import SvgCanvas

_EDGE, _LINE = 2, 10
# PDFium must not be called from two threads at once.
_PDFIUM = threading.Lock()


class Figure:
    """It has no title, since that belongs in the paper's caption. What it cannot show is said below it."""

    def __init__(self, chart: Chart, width_mm: float) -> None:
        self._title, self._width = plain(str(chart.title)), width_mm * mm
        room = self._width - 2 * _EDGE
        self._drawing = ChartDrawing(for_greyscale(chart), room, JOURNAL)
        self._remarks = wrapped(" ".join(self._drawing.remarks), JOURNAL.size, room)
        self._height = self._drawing.height + _LINE * len(self._remarks) + 2 * _EDGE

    def _draw(self, canvas: Any) -> None:
        for line, text in enumerate(reversed(self._remarks)):
            draw_line(canvas, _EDGE, _EDGE + 2 + _LINE * line, text, JOURNAL.size)
        canvas.translate(_EDGE, _EDGE + _LINE * len(self._remarks))
        self._drawing.canv = canvas
        self._drawing.draw()

    def pdf(self) -> bytes:
        canvas = Canvas(io.BytesIO(), (self._width, self._height), initialFontName=REGULAR)
        canvas.setTitle(self._title)
        self._draw(canvas)
        return canvas.getpdfdata()

    def svg(self) -> bytes:
        canvas = SvgCanvas(self._width, self._height)
        self._draw(canvas)
        return canvas.finished()

    def png(self, dpi: int = 600) -> bytes:
        drawn, file = self.pdf(), io.BytesIO()
        with _PDFIUM:
            document = pypdfium2.PdfDocument(drawn)
            try:
                bitmap = document[0].render(scale=dpi / 72)
                image = bitmap.to_pil().copy()
                bitmap.close()
            finally:
                document.close()
        image.save(file, "PNG", dpi=(dpi, dpi))
        return file.getvalue()
