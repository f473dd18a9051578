"""The comparison through the API and its pages.

Values for Montesdeoca López (2022) were worked separately from the equations of Model Code 2010 and
the thesis's raw records.
"""

import html

import pytest

from labdata.display.blocks import Grid, Text
from labdata.records.models import BarLayer, Crack, CrackMap
from labdata.records.services import save_record
from labdata.studies.analyses import changes_since, table_read_by
from labdata.studies.models import Analysis
from labdata.studies.registry import get_kind

KIND = get_kind("crack_comparison")
THESIS = "montesdeoca-2022"
L18 = [f"P{number}" for number in range(1, 19)]
EVERY_MODEL = [
    *("mc2010", "en1992_2004_crack", "en1992_2023_crack", "annex_l_2022_draft"),
    *("annex_l_early_draft", "lofgren_2007", "rilem_2003_crack", "tan_1995", "mc2020_crack"),
]
# Beam: (s_rm, w_m) by the code, the same by the thesis's convention, and as measured.
WORKED = {
    "P1": ((124.95, 0.0735), (115.54, 0.0593), (155, 0.121)),
    "P2": ((52.11, 0.0483), (49.30, 0.0481), (81, 0.089)),
    "P4": ((33.73, 0.0382), (33.39, 0.0390), (58, 0.058)),
    "P9": ((58.26, 0.0652), (91.40, 0.0835), (79, 0.109)),
}
# Mean and CoV of measured/predicted over the L18, for spacing and for width. The CoVs of
# width were worked from widths rounded to 0.001 mm, and so hold to one point.
STATISTICS = {"code": ((1.25, 0.30), (1.180, 0.29)), "montesdeoca_2022": ((1.10, 0.35), (1.167, 0.31))}


def start(api, campaign="trial", kind="crack_comparison", **parameters):
    answer = api.post("/api/v1/analyses/", {"campaign": campaign, "kind": kind, "parameters": parameters})
    assert answer.status_code == 202, answer.json()
    return api.get(f"/api/v1/analyses/{answer.json()['id']}/").json()


def scores(result, quantity, step=None):
    return next(r for r in result["rankings"] if (r["quantity"], r["step"]) == (quantity, step))["scores"]


def text_of(response):
    assert response.status_code == 200
    return html.unescape(response.content.decode()).replace("\u00a0", " ")


def beam(lab, code, mix=None, **values):
    """Synthetic. At 40 kNm structuralcodes 0.7.2 gives σ_s = 282.30, s_max = 167.75 and w_k = 0.19266."""
    layers = [BarLayer(count=3, diameter_mm=16, centre_to_face_mm=38)]
    given = {"fc_mpa": 38, "fctm_mpa": 2.9, "ec_mpa": 33000, "vf_pct": 0, **values}
    return lab.specimen("beam", code, {"bar_layers": layers}, mix=mix, b_mm=200, h_mm=300, values=given)


def survey(lab, specimen, step, moment, widths=(0.1, 0.2, 0.3)):
    cracks = [Crack(position_mm=x, widths_mm=[w]) for x, w in zip((0, 100, 240), widths, strict=True)]
    return lab.save(CrackMap, {"cracks": cracks}, specimen=specimen, step=step, moment_knm=moment)


def test_the_thesis_under_both_conventions(api, thesis):
    for place, (convention, expected) in enumerate(STATISTICS.items()):
        result = start(api, THESIS, convention=convention, specimens=L18)["result"]
        rows = {row["specimen"]: row for row in result["rows"]}
        assert list(rows) == L18
        for code, worked in WORKED.items():
            row = rows[code]
            assert (row["s_rm_mm"], row["w_m_mm"]) == pytest.approx(worked[place], rel=0.005)
            assert (row["measured_s_rm_mm"], row["measured_w_m_mm"]) == pytest.approx(worked[2], rel=0.02)
        for quantity, (mean, cov) in zip(("s_rm_mm", "w_m_mm"), expected, strict=True):
            (score,) = scores(result, quantity)
            assert score["mean"] == pytest.approx(mean, rel=0.005)
            assert score["cov"] == pytest.approx(cov, abs=0.01 if quantity == "w_m_mm" else 0.005)


def test_every_model_on_the_thesis(api, browse, thesis):
    found = start(api, THESIS, models=EVERY_MODEL, bond_factor=0.1)
    result = found["result"]
    checked = KIND.result(data=result)
    assert checked.is_valid(), checked.errors
    assert len(result["rows"]) + len(result["skipped"]) == 9 * 20
    assert {model["options"].get("width_at", "bars") for model in result["models"]} == {"bars"}
    assert [len(scores(result, key)) for key in ("s_rm_mm", "w_m_mm")] == [9, 8]
    betas = {row["specimen"]: row["beta_w"] for row in result["beta"]["rows"]}
    assert (result["beta"]["mean"], min(betas.values()), betas["P4"]) == pytest.approx(
        (1.51, 1.23, 2.06), abs=0.005
    )

    page = text_of(browse.get(f"/analyses/{found['id']}/"))
    assert "Based on a superseded draft" in page
    assert "averages 1.51, from 1.23 to 2.06" in page
    lead, charts, ranking, caveats, *_ = KIND.highlight(Analysis.objects.get(pk=found["id"]))
    assert isinstance(lead, Text)
    assert isinstance(ranking, Grid)
    assert [chart.title.split(": ")[1] for chart in charts.blocks] == ["fib Model Code 2010"] * 2
    assert [chart.traces[0].name for chart in charts.blocks] == ["1:1"] * 2
    assert "Based on a draft" in " ".join(caveats.texts)


def test_f_r1k_is_read_only_where_it_stands_in_for_the_mean(lab, api):
    """Release 0.1.0 did not read it for `mc2010`, and its comparisons must not turn out of date."""
    survey(lab, beam(lab, "B1", vf_pct=0.5, fr1_mpa=3, fr1k_mpa=2), 1, 40)
    analysis = Analysis.objects.get(pk=start(api)["id"])
    assert "fr1k_mpa" not in table_read_by(analysis).rows["B1"].values
    assert changes_since(analysis) == []

    survey(lab, beam(lab, "B2", vf_pct=0.5, fr1k_mpa=0.7 * 1.5 / 0.45), 1, 40)
    # structuralcodes 0.7.2, with 1.5 MPa held in tension.
    assert start(api)["result"]["rows"][1]["sigma_s_mpa"] == pytest.approx(214.46, rel=1e-4)


def test_a_point_opens_the_calculation_that_the_analysis_made(lab, api, browse):
    specimen = beam(lab, "B&1")
    survey(lab, specimen, 1, 40)
    survey(lab, specimen, 2, 50)
    found = start(api, models=["en1992_2004_crack"])
    specimen.refresh_from_db()
    specimen.b_mm = 250
    save_record(lab.manager, specimen)

    link = KIND.highlight(Analysis.objects.get(pk=found["id"]))[1].blocks[0].traces[1].links[0]
    page = text_of(browse.get(link))
    for expected in ("B&1, step 1", "282.3", "0.193 mm", "measured: 120 mm", "data have changed", "assumed"):
        assert expected in page
    body = api.get("/api/v1" + link).json()
    inputs = {entry["key"]: (entry["value"], entry["origin"]) for entry in body["inputs"]}
    assert [inputs[key] for key in ("b_mm", "fc_mpa", "es_mpa")] == [
        (200, "measured"),
        (38, "reported"),
        (200000, "assumed"),
    ]
    steps = {step["symbol"]: step["value"] for step in body["steps"]}
    assert (steps["σ_s"], steps["s_r,max"]) == pytest.approx((282.30, 167.75), rel=1e-4)
    assert {"out_of_date", "given_fctm"} <= {warning["code"] for warning in body["warnings"]}

    stored = Analysis.objects.get(pk=found["id"])
    stored.result["rows"][0]["w_k_mm"] = 0.25
    stored.save()
    assert "gives other values than version" in text_of(browse.get(link))


def test_every_load_step_and_reported_beams(lab, api, browse):
    surveyed = beam(lab, "A")
    for step, moment in enumerate((5, 30, 40), 1):
        survey(lab, surveyed, step, moment)
    beam(lab, "R", moment_knm=40, s_rm_mm=90)
    beam(lab, "untested")
    found = start(api, models=["en1992_2004_crack"])
    result = found["result"]
    assert [(row["row"], row["step"]) for row in result["rows"]] == [("A #2", 2), ("A", 3), ("R", None)]
    assert [(row["row"], row["reason"]["code"]) for row in result["skipped"]] == [("A #1", "uncracked")]
    # By hand: spacings of 100 and 140, and w_k = 0.2 + 1.645 × 0.1.
    expected = {"s_rm_mm": 120 * 1.7 / 167.75, "s_max_mm": 140 / 167.75, "w_k_mm": 0.3645 / 0.19266}
    assert {key: scores(result, key, 3)[0]["mean"] for key in expected} == pytest.approx(expected, rel=1e-4)
    assert result["rows"][2]["s_rm_ratio"] == pytest.approx(90 * 1.7 / 167.75, rel=1e-4)
    assert [scores(result, key)[0]["n"] for key in ("s_rm_mm", "w_m_mm")] == [3, 2]
    page = text_of(browse.get(f"/analyses/{found['id']}/"))
    for words in ("By load step", "1 of 4 rows", "The section is uncracked"):
        assert words in page

    named = start(api, specimens=["R", "untested"])["result"]
    assert [(row["row"], row["reason"]["code"]) for row in named["skipped"]] == [("untested", "not_measured")]


def test_a_reported_moment_is_not_lent_to_an_earlier_step(lab, api):
    specimen = beam(lab, "A", moment_knm=40)
    survey(lab, specimen, 1, None)
    survey(lab, specimen, 2, None)
    result = start(api)["result"]
    assert [row["row"] for row in result["rows"]] == ["A"]
    assert "moment_knm" in result["skipped"][0]["reason"]["message"]


def test_only_what_the_models_read_puts_it_out_of_date(lab, api):
    mix = lab.mix()
    survey(lab, beam(lab, "A", mix), 1, 40)
    lab.reported(lab.specimen(mix=mix), fr1_mpa=3)
    url = f"/api/v1/analyses/{start(api)['id']}/"
    lab.reported(lab.specimen(mix=mix), fr3_mpa=2)
    assert api.get(url).json()["out_of_date"] is False
    today = api.get(url + "ratios/", {"against": "fr3_mpa"}).json()
    assert ({point["x"] for point in today["points"]}, today["notes"][0]["code"]) == ({2}, "today")
    lab.reported(lab.specimen(mix=mix), fr1_mpa=5)
    assert api.get(url).json()["out_of_date"] is True
    assert {point["x"] for point in api.get(url + "ratios/", {"against": "fr1_mpa"}).json()["points"]} == {3}


@pytest.mark.parametrize(
    ("parameters", "field"),
    [
        ({"models": []}, "models"),
        ({"models": ["mc2010", "aci_318"]}, "models.1"),
        ({"models": "mc2010"}, "models"),
        ({"convention": "mine"}, "convention"),
        ({"bond_factor": "NaN"}, "bond_factor"),
        ({"shrinkage_per_mille": -1}, "shrinkage_per_mille"),
        ({"specimens": [{}]}, "specimens.0"),
        ({"durration": "long"}, "durration"),
    ],
)
def test_bad_parameters_are_named(api, parameters, field):
    answer = api.post("/api/v1/analyses/", {"campaign": "trial", "kind": KIND.key, "parameters": parameters})
    assert (answer.status_code, answer.json()["errors"][0]["field"]) == (400, f"parameters.{field}")


def test_what_the_data_cannot_bear(lab, api, browse):
    failed = start(api)
    assert failed["error"]["code"] == "no_cracks"
    assert api.get(f"/api/v1/analyses/{failed['id']}/calculation/?row=A").status_code == 400
    survey(lab, beam(lab, "A"), 1, 40)
    assert start(api, specimens=["Z"])["error"]["code"] == "unknown_specimens"
    assert start(api, shrinkage_per_mille=400)["error"]["code"] == "bad_shrinkage"
    url = f"/analyses/{start(api, models=['tan_1995'])['id']}/"
    page = text_of(browse.get(url))
    assert "No beam could be compared" in page
    assert "Set the bond factor" in page
    assert "Set the bond factor" in text_of(browse.get(url + "calculation/"))
    for query, field in (
        ("calculation/?row=Z", "row"),
        ("calculation/?row=A&model=mc2010", "model"),
        ("ratios/", "against"),
        ("ratios/?against=nothing", "against"),
        (f"ratios/?regression={failed['id']}", "regression"),
        (f"ratios/?regression={10**30}", "regression"),
    ):
        assert api.get(f"/api/v1{url}{query}").json()["errors"][0]["field"] == field
    assert browse.get(url + "calculation/?row=%00").status_code == 404


def test_the_form(lab, browse):
    survey(lab, beam(lab, "A"), 1, 40)
    url = "/campaigns/trial/analyses/new/?kind=crack_comparison"
    assert "needs a bond factor" in text_of(browse.post(url, {"models": ["tan_1995"]}))
    browse.post(url, {"models": ["tan_1995", "mc2010"], "bond_factor": "0,1", "duration": "long"})
    made = Analysis.objects.get()
    assert {row["model"] for row in made.result["rows"]} == {"tan_1995", "mc2010"}
    assert made.result["models"][1]["options"]["duration"] == "long"
    assert 'value="0.1"' in text_of(browse.get(f"{url}&like={made.pk}"))


def test_against_the_fitted_values_of_a_regression(lab, api, browse, thesis):
    terms = ["rho_s_ef", "fr1_mpa", "stirrup_spacing_mm", "h_mm"]
    model = {"response": "s_rm_mm", "terms": terms, "selection": "none", "fill": {"stirrup_spacing_mm": 1000}}
    fit = start(api, THESIS, "regression", specimens=L18, **model)["id"]
    url = f"/analyses/{start(api, THESIS, convention='montesdeoca_2022')['id']}/ratios/"
    found = api.get("/api/v1" + url, {"regression": fit}).json()
    # The thesis prints 0.426, from its rounded table.
    assert found["r2"] == pytest.approx(0.413, abs=0.005)
    assert [point["row"] for point in found["points"] if point["x"] is None] == ["P19", "P20"]
    assert found["notes"] == []
    page = text_of(browse.get(url, {"against": f"regression:{fit}"}))
    assert "R² = 0.41" in page
    assert "2 of 20 rows" in page

    by_index = api.get("/api/v1" + url, {"against": "fr1_over_rho_mpa"}).json()["points"]
    assert (by_index[0]["row"], by_index[0]["x"]) == ("P1", 0)
    assert by_index[0]["ratio"] == pytest.approx(155 / 115.54, rel=0.005)
    by_type = text_of(browse.get(url, {"against": "fibre_type"}))
    assert ("Hooked" in by_type, "hooked" in by_type) == (True, False)

    # Once the regression has also read a campaign that this person cannot see, it is not there for them.
    Analysis.objects.get(pk=fit).sources.add(lab.campaign)
    api.force_authenticate(lab.outsider)
    assert api.get("/api/v1" + url, {"regression": fit}).json()["errors"][0]["code"] == "unknown_regression"
