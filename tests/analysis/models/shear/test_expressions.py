"""Research expressions against Hinojosa (2018), and against values worked separately from the
equations in Quishpe (2020), Table 2.2."""

import pandas as pd
import pytest

from analysis.models import predict
from tests.support.sources import published

BEAM = {
    **{"b_mm": 200, "h_mm": 500, "d_mm": 450, "rho_l": 0.015, "a_d": 3, "fc_mpa": 40, "fy_mpa": 420},
    **{"da_mm": 16, "fibre_type": "hooked", "vf_pct": 0.75, "lf_df": 65},
}


def shear(key, row, options=None):
    return list(predict(key, row, options).values["v_kn"])


@pytest.mark.parametrize(
    ("key", "slender", "short"),
    [
        ("sharma_1986", 230.67, 255.28),
        ("mansur_1986", 176.18, 180.05),
        ("narayanan_darwish_1987", 193.52, 266.26),
        ("ashour_1992_aci", 242.93, 364.40),
        ("ashour_1992_zsutty", 163.57, 271.38),
        ("shin_1994", 169.36, 284.34),
        ("imam_1994", 169.50, 297.41),
        ("imam_1997", 179.86, 313.32),
        ("khuntia_1999", 164.43, 188.20),
        ("padmarajaiah_2001", 167.37, 242.46),
        ("kwak_2002", 217.87, 331.27),
        ("greenough_nehdi_2008", 172.79, 191.39),
        ("dinh_2011_simplified", 253.46, 253.46),
        ("yakoub_2011_fracture", 149.63, 204.33),
        ("arslan_2014", 198.69, 227.44),
        ("lee_2017_simplified", 88.78, 88.78),
        ("sarveghadi_2019", 244.70, 324.13),
    ],
)
def test_worked_beam(key, slender, short):
    assert shear(key, {**BEAM, "a_d": [3, 2]}) == pytest.approx([slender, short], abs=0.01)


@pytest.mark.parametrize(
    ("key", "extra", "expected"),
    [
        ("li_1992", {"fct_fl_mpa": 6, "fsp_mpa": 4.5}, 223.83),
        ("al_taan_1990", {"neutral_axis_mm": 120}, 190.27),
        # (96^(1/3)/2^(4/3) + 0.8542) × 90.
        ("al_taan_1990", {"neutral_axis_mm": 120, "a_d": 2}, 240.42),
        # 2/3 × 4.5/3^0.25 × 90.
        ("sharma_1986", {"fsp_mpa": 4.5, "fc_mpa": None}, 205.16),
    ],
)
def test_expressions_with_further_inputs(key, extra, expected):
    assert shear(key, {**BEAM, **extra}) == pytest.approx([expected], abs=0.01)


_FIBRE_TERMS = {"V1": "lee", "V2": "dinh", "V3": "mansur"}
_CONCRETE_TERMS = {"L": "lee", "mans": "mansur", "dinh": "dinh"}
HINOJOSA = [
    ("V1L", "lee_2017_simplified", {}),
    ("V2dinh", "dinh_2011_simplified", {}),
    ("V3mans", "mansur_1986", {}),
    ("V4", "arslan_2014", {"compression_zone": "half"}),
    ("V5A", "yakoub_2011_fracture", {}),
    ("V5B", "yakoub_2011_csa", {}),
    ("V6", "imam_1997", {}),
    *(
        (first + second, "hinojosa_2018_mixed", {"fibre_term": fibre, "concrete_term": concrete})
        for first, fibre in _FIBRE_TERMS.items()
        for second, concrete in _CONCRETE_TERMS.items()
    ),
]


@pytest.mark.parametrize(("name", "key", "options"), HINOJOSA)
def test_loads_of_hinojosa_tables_1_and_2(name, key, options):
    loads = published("hinojosa-2018/expected_failure_loads.csv").query("expression == @name")
    beams = loads[["vf_pct"]].merge(published("hinojosa-2018/design_beams.csv"))
    expected = loads["p_corrected_kn"].fillna(loads["p_kn"])
    assert len(beams) == 4
    assert [2 * v for v in shear(key, beams, options)] == pytest.approx(list(expected), abs=0.1)


def test_fibre_shapes_scale_the_fibre_term():
    # Khuntia: (0.167 + 0.25 × 0.4875 ρ_f) √40 × 90.
    shapes = ["Hooked-end", "crimped", "corrugated", "straight", "hooked + straight"]
    result = predict("khuntia_1999", {**BEAM, "fibre_type": shapes})
    assert list(result.values["v_kn"]) == pytest.approx([164.43, 147.09, 147.09, 129.74, 164.43], abs=0.01)
    assert [[note.code for note in result.warnings_of(row)] for row in (0, 4)] == [[], ["fibre_blend"]]


def test_plain_beams_need_no_fibre_data_but_are_out_of_range():
    plain = {**BEAM, "vf_pct": 0, "lf_df": None, "fibre_type": "none"}
    result = predict("khuntia_1999", plain)
    assert result.values["v_kn"].iloc[0] == pytest.approx(95.06, abs=0.01)
    assert [note.code for note in result.warnings_of(0)] == ["validity"]
    assert predict("sarveghadi_2019", plain).reason(0).code == "no_fibres"


def test_rows_that_the_model_does_not_cover_are_refused():
    cases = [
        ({"fibre_type": "twisted"}, "unknown_fibre_type"),
        ({"fibre_type": None}, "unknown_fibre_type"),
        ({"fibre_material": "polymer"}, "not_steel_fibres"),
        ({"lf_df": 0}, "missing_input"),
        ({"rho_l": 0}, "no_bars"),
    ]
    result = predict("kwak_2002", pd.DataFrame([{**BEAM, **change} for change, _ in cases]))
    assert [result.reason(row).code for row in range(len(cases))] == [code for _, code in cases]


@pytest.mark.parametrize(
    ("key", "warned"), [("sharma_1986", True), ("arslan_2014", True), ("kwak_2002", False)]
)
def test_short_beams_are_out_of_range_without_an_arch_term(key, warned):
    assert ("validity" in [note.code for note in predict(key, {**BEAM, "a_d": 2}).warnings_of(0)]) is warned
