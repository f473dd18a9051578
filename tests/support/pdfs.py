"""Reads PDFs back with PDFium, which has nothing in common with the library that writes them."""

import io

import numpy as np
import pypdfium2

from labdata.exchange.models import Laboratory
from labdata.exchange.pdf.document import write_pdf
from labdata.exchange.services import start_export
from labdata.presentation.reports.report import Report


class Pdf:
    """`pages` and `text` have single spaces. Subscripts come out in line: `fR1`."""

    def __init__(self, content):
        self.content = content
        with pypdfium2.PdfDocument(content) as document:
            self.pages = [" ".join(page.get_textpage().get_text_bounded().split()) for page in document]
            self.metadata = document.get_metadata_dict()
            self.size = document[0].get_size()
        self.text = " ".join(self.pages)

    def picture(self, page=0, scale=4):
        with pypdfium2.PdfDocument(self.content) as document:
            return np.array(document[page].render(scale).to_pil().convert("RGB"))

    def ink(self, colour, page=0):
        """The x and y of all that is drawn in a colour, in points from the top left."""
        wanted = list(bytes.fromhex(colour[1:]))
        y, x = (np.abs(self.picture(page).astype(int) - wanted).max(axis=2) < 12).nonzero()
        return (x + 0.5) / 4, (y + 0.5) / 4

    def middle_of(self, words, page=0):
        """Where a whole word first stands, in points from the top left."""
        with pypdfium2.PdfDocument(self.content) as document:
            text = document[page].get_textpage()
            start, count = text.search(words, match_case=True, match_whole_word=True).get_next()
            first, last = text.get_charbox(start), text.get_charbox(start + count - 1)
        return (first[0] + last[2]) / 2, self.size[1] - (first[1] + first[3]) / 2


def pdf_of(*blocks):
    file = io.BytesIO()
    write_pdf(file, Report("Kind", "Title", blocks, "Scope"), Laboratory(), footer="", on_page=lambda: None)
    return Pdf(file.getvalue())


def exported(lab, kind, campaign=None, **parameters):
    site = "https://lab.example"
    export = start_export(lab.viewer, campaign or lab.campaign, kind, parameters, site_url=site)
    assert export.job.error is None
    with export.file.open("rb") as file:
        return Pdf(file.read())
