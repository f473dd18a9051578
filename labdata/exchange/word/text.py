"""All text reaches a Word file through here."""

import re
from typing import Any

from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.text.paragraph import Paragraph

from analysis.notes import SUBSCRIPT

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def storable(text: object) -> str:
    return _NOT_IN_XML.sub(lambda found: f"[U+{ord(found[0]):04X}]", str(text).replace("\r\n", "\n"))


def write(paragraph: Paragraph, text: object) -> Paragraph:
    for place, part in enumerate(SUBSCRIPT.split(storable(text))):
        if part:
            run = paragraph.add_run(part)
            if place % 2:
                run.font.subscript = True
    return paragraph


def element(tag: str, **attributes: object) -> Any:
    """What python-docx has no call for."""
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(value) for name, value in attributes.items()})


def add_field(paragraph: Paragraph, instruction: str, shown: int) -> None:
    """A number that Word keeps up to date."""
    field = element("fldSimple", instr=instruction)
    field.append(paragraph.add_run(str(shown))._r)
    paragraph._p.append(field)
