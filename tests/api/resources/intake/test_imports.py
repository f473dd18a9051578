from django.core.files.uploadedfile import SimpleUploadedFile

from labdata.records.models import Specimen


def send(api, text, **fields):
    data = {"campaign": "trial", "kind": "specimens", "file": SimpleUploadedFile("t.csv", text.encode())}
    return api.post("/api/v1/imports/", data | fields, format="multipart")


def test_a_dry_run_then_the_import(api):
    text = "beam,b (cm)\n007,20\n"
    preview = send(api, text, dry_run=True).json()
    assert preview["rows"] == [{"row": 2, "values": {"specimen": "007", "b_mm": 200}}]
    assert (preview["ok"], preview["imported"], preview["outcomes"][0]["id"]) == (True, False, None)
    assert not Specimen.objects.exists()
    done = send(api, text)
    assert (done.status_code, done.json()["outcomes"][0]["id"]) == (201, Specimen.objects.get(b_mm=200).pk)


def test_errors_and_questions_have_the_usual_shape(api):
    text = "beam;span_mm\nB1;1,234\nB2;far\n"
    refused = send(api, text)
    assert refused.status_code == 400
    assert [(e["field"], e["code"]) for e in refused.json()["errors"]] == [
        ("file.3.span_mm", "invalid"),
        ("decimal", "ambiguous"),
    ]
    assert send(api, text, dry_run=True).json()["errors"] == [
        {"row": 3, "column": "span_mm", "message": "“far” is not a number."}
    ]
    assert send(api, text.replace("far", "900"), decimal="point").status_code == 201
    assert Specimen.objects.get(code="B1").span_mm == 1234


def test_kinds_and_templates(api):
    kinds = {kind["kind"]: kind for kind in api.get("/api/v1/imports/kinds/").json()["results"]}
    assert list(kinds) == ["mixes", "specimens", "results", "cracks", "fibres"]
    assert kinds["cracks"]["columns"][1]["choices"] == ["front", "back", "top", "bottom"]
    template = api.get("/api/v1/imports/template/?kind=mixes&file_type=csv", headers={"Accept": "text/csv"})
    assert b"".join(template.streaming_content).startswith(b"mix,description,fibre,")
    assert api.get("/api/v1/imports/template/").json()["errors"][0]["field"] == "kind"


def test_a_proposal_and_the_columns_that_overrule_it(api):
    text = "Beam,Cono,fc,Obs\nB1,12,30,wet\n"
    proposal = send(api, text, dry_run=True).json()["columns"][1]["proposal"]
    assert (proposal["key"], proposal["file_unit"], proposal["factor"]) == ("slump_mm", "cm", 10)
    for columns in (
        '{"Cono": "slump_mm:cm", "fc": "own", "Obs": "left_out"}',
        '{"Cono": {"key": "slump_mm", "unit": "cm"}, "fc": {"use": "own"}, "Obs": null}',
    ):
        (row,) = send(api, text, dry_run=True, columns=columns).json()["rows"]
        assert row["values"] == {"specimen": "B1", "slump_mm": 120, "fc": 30}
    for columns in ("[1]", "{", '{"Cono": 3}', '{"Cone": "slump_mm"}'):
        assert send(api, text, columns=columns).status_code == 400
