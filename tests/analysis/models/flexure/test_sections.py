"""Bending against Hinojosa (2018), Tables 1 to 3, and Lozano García (2012), appendices A.1, A.3 and A.7."""

import pytest

from analysis.models import predict
from tests.support.sources import published

PLANNED = published("hinojosa-2018/design_beams.csv").query("vf_pct != 0.9")
DEEP = {"b_mm": 350, "h_mm": 1200, "d_mm": 1064.6, "fc_mpa": 29.42, "fy_mpa": 411.88, "es_mpa": 205940}
BAR = 506.71
AS_PRINTED = {"block": "hinojosa_2018"}


def step(result, symbol):
    return next(step.values[0] for step in result.steps if step.symbol == symbol)


def codes(result, row=0):
    return [note.code for note in result.warnings_of(row)]


@pytest.mark.parametrize(
    ("name", "key", "options"),
    [
        ("M1", "lee_2017_flexure", AS_PRINTED),
        ("M2", "mansur_1986_flexure", AS_PRINTED),
        ("M3", "imam_1997_flexure", {}),
    ],
)
def test_printed_loads_whose_bars_do_not_yield(name, key, options):
    printed = published("hinojosa-2018/expected_failure_loads.csv").query("expression == @name")["p_kn"]
    result = predict(key, PLANNED, options)
    # The source takes a = 333.3 mm for these loads.
    assert list(2 * result.values["m_knm"] / 0.3333) == pytest.approx(list(printed), abs=0.06)
    assert all("bars_elastic" in codes(result, row) for row in range(4))


@pytest.mark.parametrize(
    ("key", "c", "moment"),
    [
        # σ = 0.6176, a_b = 176 251/2452.7 = 71.86; M = 10.817 + 0.063.
        ("lee_2017_flexure", 84.54, 10.881),
        # σ = 1.1802, a_b = 183 002/2518.8 = 72.65; about the block's centre M = 10.751 + 0.271.
        ("mansur_1986_flexure", 85.47, 11.021),
    ],
)
def test_the_default_block_is_in_equilibrium(key, c, moment):
    values = predict(key, PLANNED.tail(1)).values.iloc[0]
    assert values["neutral_axis_mm"] == pytest.approx(c, abs=0.01)
    assert values["m_knm"] == pytest.approx(moment, abs=0.002)


def test_henager_and_doherty():
    row = {**DEEP, "as_mm2": 7 * BAR, "vf_pct": 1, "lf_df": 80, "fibre_type": "hooked"}
    result = predict("henager_doherty_1976", row)
    assert result.values["m_knm"].iloc[0] == pytest.approx(1567.6, abs=0.1)
    assert [step(result, "a_{b}"), step(result, "e")] == pytest.approx([195.5, 235.4], abs=0.1)
    assert codes(result) == []
    axial = predict("henager_doherty_1976", row, {"fibre_stress": "axial"})
    assert axial.values["m_knm"].iloc[0] / 1567.6 == pytest.approx(0.993, abs=0.001)


@pytest.mark.parametrize(
    ("key", "change", "factors", "moment"),
    [
        ("aci318_flexure", {"as_mm2": 8 * BAR}, "none", 1618.2),
        # The source prints 1820.5, having kept the block of eight bars.
        ("aci318_flexure", {"as_mm2": 10 * BAR}, "design", 1775.7),
        # By hand: a_b = 381.5, c = 456.0, ε_s = 0.004004, φ = 0.817, M_n = 2918.0.
        ("aci318_flexure", {"as_mm2": 16 * BAR}, "design", 2384.0),
        ("ntc2004_flexure", {"as_mm2": 8 * BAR, "d_mm": 1079.6}, "none", 1603.5),
        ("ntc2004_flexure", {"as_mm2": 8 * BAR, "d_mm": 1079.6}, "design", 0.9 * 1603.5),
    ],
)
def test_plain_sections(key, change, factors, moment):
    result = predict(key, {**DEEP, **change}, {"factors": factors})
    assert result.values["m_knm"].iloc[0] == pytest.approx(moment, rel=1e-4)
    assert "bars_elastic" not in codes(result)


def test_limits_of_the_steel_area():
    aci = predict("aci318_flexure", {**DEEP, "as_mm2": [1200, 12000, 30000]})
    # The balanced area of NTC supposes E_s = 2 000 000 kgf/cm².
    ntc = predict("ntc2004_flexure", {**DEEP, "es_mpa": 196133, "d_mm": 1079.6, "as_mm2": [9100, 9250]})
    limits = [step(aci, "A_{s,min}"), step(ntc, "A_{s,min}"), step(ntc, "A_{s,b}")]
    assert limits == pytest.approx([1247, 1091, 9177], abs=1)
    assert "below_least_steel" in codes(aci, 0)
    assert "bars_elastic" in codes(aci, 1)
    assert aci.reason(2).code == "bars_compressed"
    assert ["bars_elastic" in codes(ntc, row) for row in (0, 1)] == [False, True]


def test_swamy_worked_by_hand():
    row = {"b_mm": 100, "h_mm": 100, "fct_fl_plain_mpa": 4, "vf_pct": 1, "lf_df": 80}
    assert list(predict("swamy_1974", row).values.iloc[0]) == pytest.approx([1.094, 6.57, 5.68], abs=0.005)
