from datetime import date

import pytest
import zxingcpp
from django.core.exceptions import ValidationError

from labdata.exchange.exports.labels import address_warnings
from labdata.records.models import Batch
from tests.support.pdfs import Pdf, exported

PIXELS_PER_MM = 4 * 72 / 25.4
# From published label templates, in mm: paper, labels to a sheet, the last one's upper left corner, its size.
SHEETS = {
    "a4_21": ((210, 297), 21, (139.3, 243.7), (63.5, 38.1)),
    "a4_24": ((210, 297), 24, (139.3, 250.2), (63.5, 33.9)),
    "a4_14": ((210, 297), 14, (106.3, 243.7), (99.1, 38.1)),
    "letter_30": ((215.9, 279.4), 30, (144.5, 241.3), (66.7, 25.4)),
    "letter_10": ((215.9, 279.4), 10, (110.3, 215.9), (101.6, 50.8)),
}


def addresses(pdf, page=0):
    return [found.text for found in zxingcpp.read_barcodes(pdf.picture(page))]


@pytest.mark.parametrize("stock", SHEETS)
def test_a_label_stays_on_its_place_and_its_code_opens_the_specimen(lab, stock):
    paper, count, (left, top), (width, height) = SHEETS[stock]
    batch = lab.save(Batch, mix=lab.mix("W" * 60), code="W" * 80, cast_on=date(2026, 1, 20))
    ids = [lab.specimen(code=code, batch=batch).pk for code in ("Q" * 80, "next")]
    pdf = exported(lab, "labels", specimens=ids, stock=stock, start=count)
    assert [side * 25.4 / 72 for side in pdf.size] == pytest.approx(paper, abs=0.1)
    assert [addresses(pdf, page) for page in (0, 1)] == [
        [f"https://lab.example/specimens/{pk}/next/"] for pk in ids
    ]
    y, x = (at / PIXELS_PER_MM for at in (pdf.picture().min(axis=2) < 200).nonzero())
    assert left + 2 < x.min() < x.max() < left + width - 2
    assert top + 2 < y.min() < y.max() < top + height - 2
    assert pdf.pages[0].count("Q") == 80
    assert max(pdf.middle_of("next", 1)) < 90


def test_labels_have_the_dates_or_room_to_write_them(lab):
    batch = lab.save(Batch, mix=lab.mix("M<b>"), code="B1", cast_on=date(2026, 1, 20))
    specimens = [
        lab.specimen(code="<b>P&1</b>", batch=batch),
        lab.specimen("cube", "C1", batch=batch, test_age_days=7),
        lab.specimen("beam", "V1"),
    ]
    text = exported(lab, "labels", specimens=[specimen.pk for specimen in specimens]).text
    code, rest = text.split(" Mix ", 1)
    # PDFium guesses a space after the wide first sign.
    assert code.replace(" ", "") == "<b>P&1</b>"
    assert rest.startswith("M<b> Batch B1 Cast 20 Jan 2026 Due 17 Feb 2026 prism · 28 days · synthetic")
    assert "Due 27 Jan 2026 cube · 7 days" in text
    assert "V1 Mix __________ Cast __________ Due __________ beam" in text


@pytest.mark.parametrize(
    ("asked", "cause"),
    [({"start": 22}, "has 21 labels"), ({"specimens": [999]}, "no specimen with the id 999")],
)
def test_what_cannot_be_printed_is_refused(lab, asked, cause):
    with pytest.raises(ValidationError, match=cause):
        exported(lab, "labels", **{"specimens": [lab.specimen().pk]} | asked)


def test_only_an_address_that_a_phone_cannot_open_is_warned_of():
    local = ["localhost:8000", "127.0.0.1", "127.1.2.3", "[::1]:80", "0.0.0.0", "lab.localhost"]
    hosts = [*local, "192.168.1.20:8000", "lab.example", "localhost.example"]
    assert [host for host in hosts if address_warnings(f"http://{host}")] == local


def test_the_address_is_the_public_one_or_else_the_requests(lab, api, settings):
    prism = lab.specimen()

    def ask():
        body = {"campaign": "trial", "kind": "labels", "parameters": {"specimens": [prism.pk]}}
        made = api.post("/api/v1/exports/", body, HTTP_HOST="localhost:8000").json()
        return made["warnings"], Pdf(api.get(f"/api/v1/exports/{made['id']}/file/").getvalue())

    warnings, pdf = ask()
    assert [warning["code"] for warning in warnings] == ["loopback_address"]
    assert addresses(pdf) == [f"http://localhost:8000/specimens/{prism.pk}/next/"]
    assert "a phone cannot open" in pdf.text
    settings.LABDATA_PUBLIC_URL = "https://lab.example"
    warnings, pdf = ask()
    assert (warnings, addresses(pdf)) == ([], [f"https://lab.example/specimens/{prism.pk}/next/"])
    assert "phone" not in pdf.text
