import pytest

from labdata.records.designs import NewSpecimens, create_design
from labdata.records.models import Design, Specimen
from labdata.records.services import save_record
from labdata.studies.analyses import start_analysis
from labdata.studies.models import Analysis
from tests.support.forms import filled_form, form_rows

NEW = "/campaigns/trial/analyses/new/?kind="


def submit(browse, address, changes=None):
    return browse.post(address, filled_form(browse.get(address)) | (changes or {}))


@pytest.fixture
def beams(lab):
    """Synthetic, in two plans."""
    for name in "AB":
        factors = [{"name": "h_mm", "levels": [250, 300, 350]}, {"name": "cure", "levels": ["wet", "dry"]}]
        design = Design(campaign=lab.campaign, name=name, factors=factors)
        create_design(lab.manager, design, NewSpecimens("beam"))
    for i, beam in enumerate(Specimen.objects.all()):
        beam.values = {"y": 1 + i * 7 % 5 + i / 3, "x": 1 + i % 4 / 2, "site": "NS"[i % 5 % 2]}
        beam.cover_mm = 20 + i if i % 3 else None
        save_record(lab.manager, beam)
    return lab.campaign


def test_every_kind_of_term_filter_and_fill_is_built_from_lists(beams, browse):
    chosen = {"response": "y", "terms": ["cover_mm", "site"], "selection": "none", "log_response": "on"}
    chosen |= {"specimens_beam": ["A-1"], "leave_out": "on"}
    chosen |= form_rows(
        "parts",
        {"column": "x", "form": "square"},
        {"column": "h_mm", "form": "categorical", "reference": "300,0"},
        {"column": "x", "form": "log"},
        {"column": "site", "form": "linear", "join": "times"},
    )
    chosen |= form_rows(
        "filters", {"column": "x", "op": "in", "value": "1; 1,5; 2; 2,5"}, {"column": "y", "op": "not_blank"}
    )
    chosen |= form_rows("fills", {"column": "cover_mm", "value": "12,5"})
    assert submit(browse, f"{NEW}regression", chosen).status_code == 302
    first = Analysis.objects.get()
    site = {"kind": "categorical", "column": "site"}
    assert first.parameters["terms"] == [
        "cover_mm",
        site,
        {"kind": "square", "column": "x"},
        {"kind": "categorical", "column": "h_mm", "reference": "300"},
        {"kind": "interaction", "terms": [{"kind": "log", "column": "x"}, site]},
    ]
    assert [rule["value"] for rule in first.parameters["filters"]] == [[1, 1.5, 2, 2.5], None, ["A-1"]]
    assert (first.parameters["fill"], first.result["n"], first.result["log_response"]) == (
        {"cover_mm": 12.5},
        11,
        True,
    )

    submit(browse, f"{NEW}regression&like={first.pk}")
    assert Analysis.objects.exclude(pk=first.pk).get().parameters == first.parameters


@pytest.mark.parametrize(
    ("changes", "shown"),
    [
        ({}, "Choose at least one term"),
        (form_rows("parts", {"column": "x", "form": "log", "join": "times"}), "no row above to multiply"),
        (form_rows("parts", {"column": "site", "form": "log"}), "can only be categorical"),
        (form_rows("parts", {"column": "x", "form": "log", "reference": "1"}), "Only a categorical term has"),
        (form_rows("filters", {"column": "x", "op": "lt", "value": "many"}), "“many” is not a number"),
        (form_rows("filters", {"column": "x", "op": "lt"}), "Give a value to compare with"),
        (
            {"terms": "x", **form_rows("fills", *[{"column": "x", "value": "1"}] * 2)},
            "one value for its blanks",
        ),
        ({"parts-TOTAL_FORMS": "many"}, "Mend the rows"),
    ],
)
def test_a_wrong_row_is_explained(beams, browse, changes, shown):
    assert shown in submit(browse, f"{NEW}regression", {"response": "y"} | changes).text
    assert not Analysis.objects.exists()


def test_the_taguchi_form_takes_its_plan_from_the_link_and_keeps_its_choices(beams, browse):
    plan = Design.objects.get(name="B")
    chosen = {"response": "y", "goal": "larger", "pool": ["cure"], "interactions": ["h_mm", "cure"]}
    submit(browse, f"{NEW}taguchi&design={plan.pk}", chosen)
    first = Analysis.objects.get()
    assert first.result["runs"][0]["specimens"] == ["B-1"]
    assert ([row["factor"] for row in first.result["pooled"]], first.result["goal"]) == (["cure"], "larger")
    submit(browse, f"{NEW}taguchi&like={first.pk}")
    assert Analysis.objects.exclude(pk=first.pk).get().parameters == first.parameters


@pytest.mark.parametrize("kind", ["regression", "taguchi"])
def test_an_empty_campaign_says_what_to_do(browse, kind):
    assert "Add specimens and their results first" in browse.get(NEW + kind).text


@pytest.fixture
def line(lab):
    """Synthetic: by hand y = 0.5 + 0.8 x, with s² = 1.8 / 2."""
    for x, y in ((1, 1), (2, 3), (3, 2), (4, 4)):
        lab.specimen("beam", values={"x": x, "y": y})
    parameters = {"response": "y", "terms": ["x"], "selection": "none"}
    return start_analysis(lab.viewer, lab.campaign, "regression", parameters)


def test_the_predictor_gives_intervals_and_warns(line, api, browse):
    address = f"/api/v1/analyses/{line.pk}/predict/"
    inside = api.post(address, {"values": {"x": 2.5}}).json()
    # Student's t for 2 degrees of freedom is 4.3027, and the leverage at the centre is 1/4.
    halves = (4.3027 * (0.9 * 1.25) ** 0.5, 4.3027 * (0.9 * 0.25) ** 0.5)
    assert (inside["value"], inside["notes"]) == (pytest.approx(2.5), [])
    assert (inside["high"] - 2.5, inside["mean_high"] - 2.5) == pytest.approx(halves, rel=1e-4)
    outside = api.post(address, {"values": {"x": 10, "z": 1}}).json()
    assert [note["code"] for note in outside["notes"]] == ["extrapolation", "unused"]

    page = browse.get(line.url("predict"), {"x": "10,0"}, headers={"HX-Request": "true"}).text
    assert "<dd>8.5</dd>" in page
    assert "outside the range that was tested, 1 to 4" in page
    assert "<dd>2.5</dd>" in browse.get(line.url("predict")).text
    assert "“ten” is not a number" in browse.get(line.url("predict"), {"x": "ten"}).text


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"values": {}}, "x"),
        ({"values": {"x": "ten"}}, "x"),
        ({"values": {"x": 1e308}}, None),
        ({"values": [1]}, "values"),
        ({"values": {"x": 1}, "confidence": 1}, "confidence"),
        ({"values": {"x": 1}, "confidence": "nan"}, "confidence"),
    ],
)
def test_the_predictor_refuses_bad_values(line, api, body, field):
    answer = api.post(f"/api/v1/analyses/{line.pk}/predict/", body)
    assert (answer.status_code, answer.json()["errors"][0]["field"]) == (400, field)
