"""All text reaches a PDF through here, so none of it is read as markup and none of it is lost."""

import re
import unicodedata
from functools import cache
from pathlib import Path
from typing import Literal
from xml.sax.saxutils import escape

from reportlab.lib.enums import TA_LEFT, TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Paragraph

from analysis.notes import SUBSCRIPT
from labdata.display.charts import INK

REGULAR, BOLD = "DejaVuSansCondensed", "DejaVuSansCondensed-Bold"
GREY, RULE, TINT = "#566372", "#C9D1DA", "#F2F4F7"
TONE_INKS = {"": INK, "good": "#11684A", "warning": "#8A5300", "bad": "#A32D14", "muted": GREY}
_SUBSCRIPT_SIZE, _SUBSCRIPT_DROP = 0.76, 0.2
_WORD = re.compile(r"(?:_\{[^{}]{1,24}\}|[^ \n])+")

_FONTS = [TTFont(name, Path(__file__).parent / "fonts" / f"{name}.ttf") for name in (REGULAR, BOLD)]
for _font in _FONTS:
    pdfmetrics.registerFont(_font)


def printable(text: object) -> str:
    """A character that the font lacks, or that has no shape, is spelt out: `[U+4E2D]`."""
    return "".join(map(_printed, unicodedata.normalize("NFC", str(text).replace("\r\n", "\n"))))


@cache
def _printed(character: str) -> str:
    if character in "\n\r\t":
        return " " if character == "\t" else "\n"
    in_font = all(font.face.charToGlyph.get(ord(character)) for font in _FONTS)
    visible = unicodedata.category(character)[0] != "C"
    return character if in_font and visible else f"[U+{ord(character):04X}]"


def markup(text: object, size: float) -> str:
    lowered = rf'<sub size="{size * _SUBSCRIPT_SIZE:.2f}" rise="{size * _SUBSCRIPT_DROP:.2f}">\1</sub>'
    # Subscripts are found first: escaping would push one over its greatest length.
    parts = SUBSCRIPT.split(printable(text))
    pieces = (lowered.replace(r"\1", escape(p)) if i % 2 else escape(p) for i, p in enumerate(parts))
    return "".join(pieces).replace("\n", "<br/>")


@cache
def style(size: float, *, bold: bool = False, colour: str = INK, right: bool = False) -> ParagraphStyle:
    return ParagraphStyle(
        "text",
        fontName=BOLD if bold else REGULAR,
        bulletFontName=REGULAR,
        fontSize=size,
        leading=1.3 * size,
        textColor=colour,
        alignment=TA_RIGHT if right else TA_LEFT,
    )


def paragraph(
    text: object, size: float = 8.5, *, bold: bool = False, colour: str = INK, right: bool = False
) -> Paragraph:
    return Paragraph(markup(text, size), style(size, bold=bold, colour=colour, right=right))


def _runs(text: object, size: float) -> list[tuple[str, float, float]]:
    """Each stretch of a line with its size and how far it drops."""
    parts = SUBSCRIPT.split(printable(text).replace("\n", " "))
    lowered = (size * _SUBSCRIPT_SIZE, size * _SUBSCRIPT_DROP)
    return [(part, *(lowered if index % 2 else (size, 0))) for index, part in enumerate(parts) if part]


def line_width(text: object, size: float, *, bold: bool = False) -> float:
    font = BOLD if bold else REGULAR
    return sum(pdfmetrics.stringWidth(part, font, its_size) for part, its_size, _drop in _runs(text, size))


def shortened(text: object, size: float, room: float, *, bold: bool = False) -> str:
    """The text, or as much as fits with an ellipsis in its middle: names often differ at their ends."""
    whole = found = str(text)
    kept = min(len(whole), int(room)) // 2
    while kept > 0 and line_width(found, size, bold=bold) > room:
        found, kept = f"{whole[:kept]}…{whole[-kept:]}", kept - 1
    return found


def wrapped(text: object, size: float, room: float) -> list[str]:
    """Lines no wider than `room`, unless a single word is. A subscript is never broken."""
    lines: list[str] = []
    for word in _WORD.findall(str(text)):
        if lines and line_width(f"{lines[-1]} {word}", size) <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def draw_line(
    canvas: Canvas,
    x: float,
    y: float,
    text: object,
    size: float,
    *,
    anchor: Literal["start", "middle", "end"] = "start",
    bold: bool = False,
    colour: str = INK,
    angle: float = 0,
) -> None:
    canvas.saveState()
    canvas.translate(x, y)
    canvas.rotate(angle)
    canvas.setFillColor(colour)
    at = -line_width(text, size, bold=bold) * {"start": 0, "middle": 0.5, "end": 1}[anchor]
    for part, its_size, drop in _runs(text, size):
        canvas.setFont(BOLD if bold else REGULAR, its_size)
        canvas.drawString(at, -drop, part)
        at += canvas.stringWidth(part)
    canvas.restoreState()
