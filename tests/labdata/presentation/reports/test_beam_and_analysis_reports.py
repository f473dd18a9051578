from analysis.notes import SUBSCRIPT
from labdata.display.blocks import Text
from labdata.exchange.demo import load_demo
from labdata.records import testing
from labdata.records.models import Crack, CrackMap
from labdata.records.services import save_record
from labdata.studies.analyses import start_analysis
from labdata.studies.models import Analysis
from labdata.studies.registry import all_kinds
from tests.support.pdfs import exported


def test_a_beam_report_has_its_maps_readings_and_void_tests(lab):
    mix = lab.mix()
    beam = lab.specimen("beam", "V1", mix=mix, b_mm=200, h_mm=300)
    for step in (1, 2):
        cracks = [Crack(position_mm=x, depth_mm=120, widths_mm=[0.1 * step, 0.2 * step]) for x in (100, 240)]
        lab.save(CrackMap, {"cracks": cracks}, specimen=beam, step=step)
    testing.void(lab.manager, lab.reported(beam, "beam"), reason="Wrong beam")
    pdf = exported(lab, "beam_report", specimen=beam.pk)
    assert pdf.text.count("Along the observed length") == 2
    assert "Crack width by load step" in pdf.text
    # The second crack of step 2: place, spacing, depth, two readings and their mean.
    assert "2 240 140 120 0.2 0.4 0.300" in pdf.text
    assert "Wrong beam" in pdf.text
    assert "DRAFT" not in pdf.text
    lab.reported(lab.specimen(mix=mix), fr1_mpa=3.5)
    pdf = exported(lab, "beam_report", specimen=beam.pk)
    assert "3.50 MPa reported" in pdf.text
    assert all("DRAFT" in page for page in pdf.pages)


def test_an_analysis_report_says_when_it_is_out_of_date(lab):
    beams = [
        lab.specimen("beam", h_mm=depth, values={"w_m_mm": width})
        for depth, width in ((200, 0.11), (300, 0.19), (400, 0.29), (500, 0.41))
    ]
    analysis = start_analysis(
        lab.viewer, lab.campaign, "regression", {"response": "w_m_mm", "terms": ["h_mm"]}
    )
    fresh = exported(lab, "analysis_report", analysis=analysis.pk).text
    # By hand: Sxy / Sxx = 50 / 50000.
    assert "Depth h (mm) 0.001" in fresh
    assert "out of date" not in fresh.lower()
    beams[0].h_mm = 250
    save_record(lab.manager, beams[0])
    pdf = exported(lab, "analysis_report", analysis=analysis.pk)
    assert all("OUT OF DATE" in page for page in pdf.pages)
    assert "h (mm) 200 250" in pdf.text
    assert "Depth h (mm) 0.001" in pdf.text


def test_every_kind_of_analysis_prints_with_its_answer_and_its_source(lab):
    load_demo(only=["montesdeoca-2022", "quishpe-2020"])
    latest = {analysis.kind: analysis for analysis in Analysis.objects.all()}
    assert latest.keys() == all_kinds().keys()
    for key, analysis in latest.items():
        text = exported(lab, "analysis_report", analysis.campaign, analysis=analysis.pk).text
        lead = next(
            b for b in all_kinds()[key].present(analysis) if isinstance(b, Text) and b.style == "lead"
        )
        assert "".join(SUBSCRIPT.sub(r"\1", lead.text).split()) in "".join(text.split())
        assert text.count(analysis.campaign.citation[:30]) == 1
        assert "[U+" not in text
        assert "SYNTHETIC" not in text
