from datetime import date

from django.core.files.uploadedfile import SimpleUploadedFile

from labdata.records.models import Specimen

PAGE = "/campaigns/trial/import/"


def send(browse, text, kind="specimens"):
    return browse.post(PAGE, {"kind": kind, "file": SimpleUploadedFile("beams.csv", text.encode())})


def test_a_question_a_preview_and_the_import(lab, browse):
    lab.mix()
    asked = send(browse, "beam;mix;cast on;<b>curing</b>\n007;M;03/04/2026;wet\n")
    assert "Which date is “03/04/2026” in row 2?" in asked.text
    assert 'name="confirm"' not in asked.text

    preview = browse.post(PAGE, asked.context["kept"] | {"date_order": "dmy"})
    for text in (
        "Records to create: 2.",
        "your own column",
        "&lt;b&gt;curing",
        "3 Apr 2026",
        'name="confirm"',
    ):
        assert text in preview.text
    assert not Specimen.objects.exists()

    done = browse.post(PAGE, preview.context["kept"] | preview.context["answers"] | {"confirm": ""})
    assert done["Location"] == "/campaigns/trial/specimens/"
    beam = Specimen.objects.get()
    assert (beam.code, beam.batch.cast_on, beam.values) == ("007", date(2026, 4, 3), {"b_curing_b": "wet"})


def test_errors_are_listed_and_cannot_be_confirmed(browse):
    preview = send(browse, "beam,b_mm\nB1,200\nB2,wide\n")
    assert preview.context["problems"][0].rows == [["3", "b_mm", "“wide” is not a number."]]
    assert browse.post(PAGE, preview.context["kept"] | {"confirm": ""}).status_code == 200
    assert not Specimen.objects.exists()


def test_requests_that_are_not_whole(browse):
    assert browse.post(PAGE, {"kind": "mixes", "kept": "é!"}).context["errors"] == ["Choose a file."]
    assert "point, comma" in browse.post(PAGE, {"kind": "mixes", "kept": "bWl4", "decimal": "x"}).text
    assert browse.get("/import-template/?kind=x").status_code == 400
    template = browse.get("/import-template/?kind=cracks&file_type=csv")
    assert b"".join(template.streaming_content).startswith("\ufeffbeam,face,step,".encode())
