"""Printed values are from Montesdeoca López (2022), chapter 4, and from Hinojosa (2018)."""

import json
import math

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from rest_framework.test import APIClient
from scipy import stats

from labdata.records.models import Dosage, Mix
from tests.support.sources import published

BEAM, PLAN = "/api/v1/calculator/beam/", "/api/v1/calculator/planned-test/"
ROOF = {"b_mm": 400, "h_mm": 600, "as_mm2": 802.5, "cover_mm": 60, "bar_diameter_mm": 16}
ROOF |= {"span_mm": 4900, "permanent_kn_m": 14.7}
VF03 = {"b_mm": 100, "h_mm": 120, "d_mm": 100, "a_mm": 323.33, "as_mm2": 402, "fy_mpa": 420, "fc_mpa": 28}
VF03 |= {"da_mm": 9.5, "vf_pct": 0.3, "lf_df": 60 / 0.9, "fibre_type": "hooked"}


def column(rows, key, name="mix"):
    return {row[name]: row[key] for row in rows}


def codes(row):
    return {note["code"] for note in row["notes"]}


def test_the_preset_gives_the_printed_tables(db):
    answer = APIClient().post(BEAM, {"preset": "montesdeoca_2022"}).json()
    tables = answer["source_tables"]
    # REF is printed as 422.9; by hand 94.85 kNm takes 421.9 mm².
    steel = {"REF": 421.9, "3D-30": 226.3, "BC-10": 32.1, "BC-5": 236.6, "4D-30": 0, "3D-60": 0, "4D-60": 0}
    assert column(tables["bending"], "as_mm2") == pytest.approx(steel, abs=0.1)
    assert column(answer["mixes"], "bending_steel_mm2", "name") == pytest.approx(steel, abs=0.1)
    widths = {"REF": 0.171, "BC-5": 0.152, "4D-30": 0.091, "4D-60": 0.053}
    assert column(tables["crack_width"], "w_d_mm") == pytest.approx(widths, abs=0.0005)
    assert [row["sigma_sr_mpa"] for row in tables["crack_width"]] == pytest.approx(
        [410.3, 360.5, 190.2, 43.7], abs=0.2
    )
    costs = [229.0, 217.3, 253.3, 241.3, 301.3, 196.3, 211.3]
    assert [row["cost_per_m3"] for row in tables["cost"]] == pytest.approx(costs, abs=0.1)
    assert "mean_residual" in codes(answer)


@pytest.mark.parametrize("fractile", ["normal", "lognormal"])
def test_a_tested_mix_is_designed_with_its_fractiles(thesis, api, fractile):
    prisms = published("montesdeoca-2022/en14651_prisms.csv").query("mix == '3D-60'").fr3_mpa
    sample = prisms if fractile == "normal" else prisms.map(math.log)
    low = sample.mean() - stats.t.ppf(0.95, len(sample) - 1) * math.sqrt(1 + 1 / len(sample)) * sample.std()
    fibres = 400 * (low if fractile == "normal" else math.exp(low)) / 3 / 1.5
    # Its four cylinders average 44.3 MPa.
    bars, block = 802.5 * 500 / 1.15, 0.8 * 400 * (44.3 - 8) / 1.5
    x = (bars + fibres * 600) / (block + fibres)
    moment = bars * (524 - 0.4 * x) + fibres * (600 - x) * (300 + 0.1 * x)

    asked = ROOF | {"mix": thesis.mix_set.get(code="3D-60").pk, "bars_per_kg": 1.6, "stirrups_per_kg": 2.2}
    answer = api.post(BEAM, asked | ({} if fractile == "normal" else {"fractile": fractile})).json()
    bending = answer["beam"]["checks"][0]
    assert (bending["demand"], bending["capacity"]) == pytest.approx((1.35 * 20.7 * 4.9**2 / 8, moment / 1e6))
    assert (answer["fractile"], answer["source_tables"], len(answer["mixes"])) == (fractile, None, 7)
    cost = column(answer["mixes"], "cost", "name")["3D-60"]
    assert (cost["concrete"], cost["fibres"]) == pytest.approx((1.05 * 115, 60 * 1.2))


def test_the_preset_on_the_tested_means(thesis, api):
    asked = {"preset": "montesdeoca_2022", "mix": thesis.mix_set.get(code="BC-10").pk, "fck_mpa": 50}
    mixes = column(api.post(BEAM, asked).json()["mixes"], "bending_steel_mm2", "name")
    # The printed 226.3 at f_R3 = 1.9 and 32.1 at 3.8, carried along that line to the means of 1.95 and 3.833.
    assert [mixes[name] for name in ("REF", "3D-30", "BC-10")] == pytest.approx([421.9, 221.2, 28.7], abs=0.2)


def test_what_a_mix_lacks_is_said_and_never_made_up(lab, api):
    fibres = lab.mix("fibres")
    lab.reported(lab.specimen(mix=fibres), fl_mpa=4, fr1_mpa=3, fr3_mpa=3)
    lab.reported(lab.specimen("cylinder", mix=fibres), "compression", fc_mpa=40)
    lab.save(Mix, code="planned", target_fck_mpa=30)
    answer = api.post(BEAM, ROOF | {"mix": fibres.pk}).json()
    assert (answer["passes"], answer["beam"], "few_prisms" in codes(answer)) == (False, None, True)
    planned = answer["mixes"][1]
    assert (planned["values"]["fck_mpa"], planned["cost"]) == (30, None)
    assert {"fck_target", "no_prices"} <= codes(planned)
    assert "fck_above_tests" in codes(api.post(BEAM, ROOF | {"mix": fibres.pk, "fck_mpa": 35}).json())
    api.force_authenticate(lab.outsider)
    assert api.post(BEAM, ROOF | {"mix": fibres.pk}).json()["errors"][0]["code"] == "does_not_exist"


def test_queries_do_not_grow_with_the_mixes(lab, api):
    counts = []
    for code in "ABC":
        mix = lab.save(Mix, {"dosages": [Dosage(fibre=lab.fibre(), kg_m3=20)]}, code=code, target_fck_mpa=30)
        with CaptureQueriesContext(connection) as queries:
            assert api.post(BEAM, ROOF | {"mix": mix.pk}).json()["mixes"][-1]["name"] == code
        counts.append(len(queries))
    assert len(set(counts)) == 1


def test_a_planned_specimen(lab, api):
    sizes = {key: VF03[key] for key in ("b_mm", "h_mm")}
    values = {key: value for key, value in VF03.items() if key not in (*sizes, "a_mm")}
    beam = lab.specimen("beam", **sizes, setup="three_point", span_mm=2 * 323.33, values=values)
    models = {"shear_models": ["mansur_1986", "yakoub_2011_fracture"], "flexure_models": ["aci318_flexure"]}
    answer = api.post(PLAN, {"specimen": beam.pk, "machine_kn": 50, **models}).json()
    assert answer["shear_range_kn"] == pytest.approx([27.1, 41.4], abs=0.1)
    assert (answer["first"], answer["machine_enough"]) == ("shear", False)
    lighter = api.post(PLAN, {"specimen": beam.pk, "beam": {"as_mm2": 50}, **models}).json()
    # 2 M/a with M = 21 kN · (100 − 8.82/2) mm.
    assert (lighter["first"], lighter["failure_range_kn"][1]) == ("flexure", pytest.approx(12.42, abs=0.01))


STIRRUPS = {"asw_mm2": 57, "stirrup_spacing_mm": 70, "stirrup_fy_mpa": 400, "fibre_ft_mpa": 1160}
FRP = {
    "vf_pct": 0,
    "fibre_type": None,
    "fy_mpa": None,
    "bar_material": "glass",
    "ef_mpa": 50000,
    "fu_mpa": 1000,
}


@pytest.mark.parametrize(
    ("changes", "taken", "left"),
    [
        ({}, {"arslan_2014", "lee_2017_flexure"}, {"en1992_2004_shear", "aci318_flexure", "kwak_2002"}),
        ({"vf_pct": 0}, {"en1992_2004_shear", "aci318_flexure"}, {"ntc_shear", "swamy_1974"}),
        ({"a_mm": 150}, {"yakoub_2011_fracture"}, {"mansur_1986"}),
        (STIRRUPS, {"mc2010_frc"}, {"en1992_2004_shear", "arslan_2014"}),
        (FRP, {"shear_aci440_06", "flexure_aci440_06"}, {"aci318_flexure"}),
    ],
)
def test_the_models_are_chosen_to_suit_the_beam(api, changes, taken, left):
    chosen = {load["model"] for load in api.post(PLAN, {"beam": VF03 | changes}).json()["loads"]}
    assert (taken - chosen, left & chosen) == (set(), set())


@pytest.mark.parametrize(
    ("url", "body", "field"),
    [
        (BEAM, {}, "b_mm"),
        (BEAM, ROOF, "fck_mpa"),
        (BEAM, ROOF | {"fck_mpa": 30, "span_mm": 4.9}, "span_mm"),
        (BEAM, ROOF | {"fck_mpa": 30, "span_mm": 1000}, "span_mm"),
        (BEAM, ROOF | {"fck_mpa": 30, "d_mm": 590}, "d_mm"),
        (BEAM, ROOF | {"fck_mpa": "NaN"}, "fck_mpa"),
        (BEAM, ROOF | {"fck_mpa": 30, "fr3_mpa": 3}, "fr1k_mpa"),
        (BEAM, ROOF | {"fck_mpa": 30, "variable": [{"load_kn_m": 1, "psi_0": 2}]}, "variable.0.psi_0"),
        (BEAM, ROOF | {"fck_mpa": 30, "gama_f": 1}, "gama_f"),
        (BEAM, ROOF | {"printed_mix": "REF", "fr3k_mpa": 3}, "fr3k_mpa"),
        (BEAM, {"preset": ["x"]}, "preset"),
        (PLAN, {}, "beam.a_mm"),
        (PLAN, {"beam": {"a_mm": 300}}, None),
        (PLAN, {"beam": VF03 | {"setup": "uniform"}}, "setup"),
        (PLAN, {"beam": VF03, "shear_models": []}, "shear_models"),
        (PLAN, {"beam": VF03, "machine_kn": 0}, "machine_kn"),
        (PLAN, {"beam": VF03, "options": {"kwak": {}}}, "options"),
    ],
)
def test_bad_requests_name_their_field(api, url, body, field):
    answer = api.post(url, json.dumps(body), content_type="application/json")
    assert (answer.status_code, answer.json()["errors"][0]["field"]) == (400, field), answer.json()
