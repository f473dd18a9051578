"""Every prism here is synthetic, with the strengths of `tests.support.lab.CURVE_RESULTS` times a scale."""

import hashlib
from datetime import date, timedelta

import pytest
from django.core.exceptions import ValidationError

from labdata.exchange.exports import series_report
from labdata.records import testing
from labdata.records.models import Batch, Test
from labdata.records.services import save_record
from tests.support.lab import CURVE_RESULTS, prism_log
from tests.support.pdfs import exported

CAST = date(2026, 3, 2)


@pytest.fixture
def batch(lab):
    return lab.save(Batch, mix=lab.mix("M40"), code="B1", cast_on=CAST)


def prism(lab, batch, code, scale, age=28, keys=CURVE_RESULTS):
    results = {key: scale * CURVE_RESULTS[key] for key in keys}
    return lab.reported(
        lab.specimen(code=code, batch=batch), tested_on=age and CAST + timedelta(age), **results
    )


def report(lab, of, **more):
    return exported(lab, "series_report", mix=of.mix_id, **more)


def test_a_measured_series_is_reported_in_full(lab, batch):
    for code, scale in (("P1", 0.9), ("P2", 1.0), ("P3", 1.1)):
        test = lab.measured(lab.specimen(code=code, batch=batch), scale)
        test.tested_on, test.operator, test.machine = CAST + timedelta(28), "Operator Ñ", "Frame 2"
        test.parameters = {"gauge_offset_mm": 0} if code == "P1" else {}
        testing.approve(lab.manager, save_record(lab.manager, test))
    pdf = report(lab, batch)
    # By hand: 3.6, 4.0 and 4.4 MPa have s = 0.4, and k = 2.920 √(4/3) = 3.372 gives 4 − 1.349.
    assert "fR1 (MPa) 3 28 4.00 0.40 10.0 % 2.65" in pdf.text
    # f_R1k = 2.65 is in the interval from 2.5, and f_R3k/f_R1k = 0.6 is class a.
    assert "2.5a" in pdf.text
    assert "P2 28 4.80 4.00 3.20 2.40 1.60 measured approved" in pdf.text
    assert "P2 15.00 12.50 10.00 7.50 5.00" in pdf.text
    assert "P1 B1 2 Mar 2026 150 150 125 500 – measured 0 P2" in pdf.text
    assert "measured 0 (assumed) P3" in pdf.text
    assert "P3 30 Mar 2026 Operator Ñ Frame 2 manager" in pdf.text
    assert f"P3 log.csv {hashlib.sha256(prism_log(1.1, 'synthetic P3')).hexdigest()}" in pdf.text
    assert "Stress against crack mouth opening" in pdf.text
    assert "does not state that a material, a member or a test conforms" in pdf.pages[-1]
    assert all("SYNTHETIC DATA" in page and "DRAFT" not in page for page in pdf.pages)


def test_void_tests_and_other_ages_are_named_and_the_page_agrees(lab, batch, browse):
    for code, scale, age in (("P1", 0.9, 28), ("P2", 1, 28), ("P3", 1.1, 28), ("P4", 0.5, 7)):
        prism(lab, batch, code, scale, age)
    testing.void(lab.manager, prism(lab, batch, "P5", 3), reason="The gauge <b>fell</b> off")
    lab.specimen(code="P6", batch=batch)
    pdf = report(lab, batch)
    assert "fR1 (MPa) 3 28 4.00 0.40 10.0 % 2.65" in pdf.text
    assert ">2.65<" in browse.get(batch.mix.get_absolute_url()).text
    assert "P4 Tested at another age: 7 days. P5 Void: The gauge <b>fell</b> off P6 No test is" in pdf.text
    assert "Draft: 3 tests" in pdf.text
    assert "1.60 reported draft" in pdf.text
    assert all("DRAFT" in page for page in pdf.pages)
    early = report(lab, batch, age_days=7).text
    assert "fR1 (MPa) 1 7 2.00" in early
    assert "may differ" in early


def test_pooled_batches_and_ages_are_said(lab, batch):
    later = lab.save(Batch, mix=batch.mix, code="B2", cast_on=CAST)
    prism(lab, batch, "P1", 1, 27)
    prism(lab, later, "P2", 1.5, 35)
    prism(lab, later, "P3", 0.75, None)
    text = report(lab, batch).text
    for words in ("pool 2 batches", "27, 35 days", "No prism was tested at 28 days", "is not known: P3"):
        assert words in text
    assert "B1 1 4.80 4.00 3.20 2.40 1.60 B2 2 5.40 4.50 3.60 2.70 1.80" in text
    alone = report(lab, batch, batch=batch.pk).text
    assert "fR1 (MPa) 1 27 4.00" in alone
    assert "P2" not in alone


def test_a_prism_that_counts_in_one_strength_only_shows_that_one(lab, batch):
    prism(lab, batch, "P1", 1, keys=["fl_mpa"])
    prism(lab, batch, "P2", 0.5, 7, keys=["fl_mpa", "fr1_mpa"])
    text = report(lab, batch).text
    assert "P2 7 – 2.00 – – –" in text
    assert "P2 Tested at another age, 7 days, than the other values of fL" in text


def test_the_warnings_of_an_evaluation_are_deviations(lab, batch):
    test = lab.measured(lab.specimen(code="P1", batch=batch, hsp_mm=120.4))
    text = report(lab, batch).text
    assert "150 150 120.4 500" in text
    assert "120.4" in text[text.index("Deviations and remarks") : text.index("Prisms and tests")]
    testing.void(lab.manager, test, reason="Notch too deep")
    assert "No test of this series counts" in report(lab, batch).text


def test_a_test_voided_while_the_report_is_made_is_left_out_everywhere(lab, batch, monkeypatch):
    prism(lab, batch, "P1", 1)
    doomed, compose = prism(lab, batch, "P2", 2), series_report.series_report

    def interrupted(*args, **kwargs):
        made = compose(*args, **kwargs)
        if doomed.status != Test.Status.VOID:
            testing.void(lab.manager, doomed, reason="Late doubt")
        return made

    monkeypatch.setattr(series_report, "series_report", interrupted)
    text = report(lab, batch).text
    assert "fR1 (MPa) 1 28 4.00" in text
    assert "Void: Late doubt" in text


def test_a_mix_or_batch_without_tests_is_refused(lab, batch):
    with pytest.raises(ValidationError, match="No prism of this mix"):
        report(lab, batch)
    prism(lab, batch, "P1", 1)
    other = lab.save(Batch, mix=lab.mix("other"), code="B9")
    with pytest.raises(ValidationError, match="no EN 14651 test in that batch"):
        report(lab, batch, batch=other.pk)
