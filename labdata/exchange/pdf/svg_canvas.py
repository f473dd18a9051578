"""The part of ReportLab's canvas that charts use, writing SVG. Text stays text, so that it can be edited."""

import base64
from collections.abc import Iterable, Sequence
from typing import Any
from xml.sax.saxutils import escape, quoteattr

from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics

from labdata.exchange.pdf.lettering import REGULAR

_FAMILY = "'DejaVu Sans Condensed', Arial, Helvetica, sans-serif"


class _Path:
    def __init__(self) -> None:
        self.steps: list[str] = []

    def moveTo(self, x: float, y: float) -> None:
        self.steps.append(f"M{x:.2f} {y:.2f}")

    def lineTo(self, x: float, y: float) -> None:
        self.steps.append(f"L{x:.2f} {y:.2f}")

    def rect(self, x: float, y: float, width: float, height: float) -> None:
        self.steps.append(f"M{x:.2f} {y:.2f}h{width:.2f}v{height:.2f}h{-width:.2f}z")

    def close(self) -> None:
        self.steps.append("z")


class SvgCanvas:
    def __init__(self, width: float, height: float) -> None:
        self._size = width, height
        self._parts = [f'<rect width="{width:.2f}" height="{height:.2f}" fill="#FFFFFF"/>']
        self._pen: dict[str, Any] = {"stroke": "#000000", "stroke-width": 1}
        self._brush: dict[str, Any] = {"fill": "#000000"}
        self._font, self._open_groups = (REGULAR, 8.0), 0
        self._saved: list[Any] = []
        self._group(f'transform="matrix(1 0 0 -1 0 {height:.2f})"')

    def finished(self) -> bytes:
        width, height = self._size
        head = (
            '<?xml version="1.0" encoding="UTF-8"?>\n<svg xmlns="http://www.w3.org/2000/svg" '
            'xmlns:xlink="http://www.w3.org/1999/xlink" '
            f'width="{width / mm:.5g}mm" height="{height / mm:.5g}mm" '
            f'viewBox="0 0 {width:.2f} {height:.2f}" font-family="{_FAMILY}">'
        )
        return "".join([head, *self._parts, "</g>" * self._open_groups, "</svg>\n"]).encode()

    def _group(self, attribute: str) -> None:
        self._parts.append(f"<g {attribute}>")
        self._open_groups += 1

    def _paint(self, stroke: int, fill: int) -> str:
        look = (self._pen if stroke else {}) | (self._brush if fill else {"fill": "none"})
        return " ".join(f"{name}={quoteattr(str(value))}" for name, value in look.items())

    def saveState(self) -> None:
        self._saved.append((dict(self._pen), dict(self._brush), self._font, self._open_groups))

    def restoreState(self) -> None:
        opened = self._open_groups
        self._pen, self._brush, self._font, self._open_groups = self._saved.pop()
        self._parts.append("</g>" * (opened - self._open_groups))

    def translate(self, x: float, y: float) -> None:
        self._group(f'transform="translate({x:.2f} {y:.2f})"')

    def rotate(self, angle: float) -> None:
        if angle:
            self._group(f'transform="rotate({angle:g})"')

    def setStrokeColor(self, colour: str, alpha: float | None = None) -> None:
        self._pen |= {"stroke": colour} | ({} if alpha is None else {"stroke-opacity": alpha})

    def setFillColor(self, colour: str, alpha: float | None = None) -> None:
        self._brush |= {"fill": colour} | ({} if alpha is None else {"fill-opacity": alpha})

    def setLineWidth(self, width: float) -> None:
        self._pen["stroke-width"] = round(width, 2)

    def setLineJoin(self, join: int) -> None:
        self._pen["stroke-linejoin"] = ("miter", "round", "bevel")[join]

    def setDash(self, lengths: Sequence[float]) -> None:
        self._pen["stroke-dasharray"] = " ".join(map(str, lengths)) or "none"

    def setFont(self, name: str, size: float) -> None:
        self._font = name, size

    def stringWidth(self, text: str) -> float:
        return pdfmetrics.stringWidth(text, *self._font)

    def drawString(self, x: float, y: float, text: str) -> None:
        place = f'transform="scale(1 -1)" x="{x:.2f}" y="{-y:.2f}" font-size="{self._font[1]:.3g}"'
        self._parts.append(f'<text xml:space="preserve" {place} {self._paint(0, 1)}>{escape(text)}</text>')

    def beginPath(self) -> _Path:
        return _Path()

    def drawPath(self, path: _Path, stroke: int = 1, fill: int = 0) -> None:
        self._parts.append(f'<path d="{"".join(path.steps)}" {self._paint(stroke, fill)}/>')

    def clipPath(self, path: _Path, stroke: int) -> None:
        name = f"clip{len(self._parts)}"
        self._parts.append(f'<clipPath id="{name}"><path d="{"".join(path.steps)}"/></clipPath>')
        self._group(f'clip-path="url(#{name})"')

    def lines(self, lines: Iterable[Sequence[float]]) -> None:
        path = _Path()
        for ends in lines:
            path.moveTo(*ends[:2])
            path.lineTo(*ends[2:])
        self.drawPath(path)

    def line(self, *ends: float) -> None:
        self.lines([ends])

    def rect(self, x: float, y: float, width: float, height: float, stroke: int, fill: int) -> None:
        path = _Path()
        path.rect(x, y, width, height)
        self.drawPath(path, stroke, fill)

    def circle(self, x: float, y: float, radius: float, stroke: int, fill: int) -> None:
        self._parts.append(
            f'<circle cx="{x:.2f}" cy="{y:.2f}" r="{radius:.2f}" {self._paint(stroke, fill)}/>'
        )

    def drawImage(self, image: Any, x: float, y: float, width: float, height: float) -> None:
        source = base64.b64encode(image.jpeg_fh().read()).decode()
        self._parts.append(
            f'<image transform="matrix({width:.2f} 0 0 {-height:.2f} {x:.2f} {y + height:.2f})" width="1" '
            f'height="1" preserveAspectRatio="none" xlink:href="data:image/jpeg;base64,{source}"/>'
        )
