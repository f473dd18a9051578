"""Shear against other people's implementations and tests. docs/methods/shear-models.md names them."""

import numpy as np
import pytest

from analysis.models import get_model, predict
from tests.analysis.models.shear.test_codes import CHARACTERISTIC, DESIGN, SECTION, STIRRUPS, codes, shear
from tests.analysis.models.shear.test_expressions import BEAM
from tests.support.sources import published

CUENCA = published("cuenca-2018/shear_beams.csv").set_index("beam_id")
FAILED_IN_SHEAR = CUENCA[CUENCA["failure_mode"] != "flexure"]
FRACHINGE = published("cuenca-2018/expected_predictions.csv").set_index("beam_id")


def ratios(key, beams, options=None):
    return (beams["v_test_kn"] / predict(key, beams, options).values["v_kn"]).dropna()


@pytest.mark.parametrize(
    ("key", "options", "column"),
    [
        ("mc2010_frc", {"tensile_strength": "fctm"}, "v_mc2010_kn"),
        ("annex_l_2022_shear", {"size_from": "z"}, "v_annex_l_kn"),
    ],
)
def test_the_predictions_of_frachinge(key, options, column):
    beams = CUENCA.loc[FRACHINGE.index].assign(da_mm=16, fy_mpa=435)
    found = predict(key, beams, options).values["v_kn"]
    assert list(found) == pytest.approx(list(FRACHINGE[column]), rel=2e-5)


@pytest.mark.parametrize(
    ("key", "options", "printed"),
    [
        ("mc2010_frc", {"tensile_strength": "fctm"}, (1.07, 0.194, 0.68)),
        ("annex_l_2022_shear", {"size_from": "z"}, (1.14, 0.216, 0.66)),
    ],
)
def test_the_statistics_of_frachinge_on_43_beams(key, options, printed):
    found = ratios(key, FAILED_IN_SHEAR.assign(da_mm=16, fy_mpa=435), options)
    assert len(found) == 43
    assert (found.mean(), found.std() / found.mean(), found.min()) == pytest.approx(printed, abs=0.005)


def test_no_beam_fails_below_the_design_value_of_model_code_2010():
    assert ratios("mc2010_frc", FAILED_IN_SHEAR, DESIGN).min() > 1


def test_design_ignores_the_convention_for_means():
    options = DESIGN | {"tensile_strength": "fctm"}
    assert shear("mc2010_frc", CHARACTERISTIC, options) == pytest.approx(112.36, abs=0.01)


@pytest.mark.parametrize(
    ("key", "by_span_ratio", "tolerance"),
    [
        # Worked from the equations of sfrc-shear-ml-gui. Its Khuntia has no arch factor.
        ("sharma_1986", {3: 230.67, 2: 255.28}, 1e-4),
        ("ashour_1992_zsutty", {3: 163.57, 2: 271.38}, 1e-4),
        ("arslan_2014", {3: 198.69, 2: 227.44}, 1e-4),
        ("khuntia_1999", {3: 164.43}, 1e-4),
        ("greenough_nehdi_2008", {3: 173.09, 2: 191.74}, 0.003),
        # From those of rc-strength-envelope-uq, which takes f_c/0.8 for the cube strength.
        ("narayanan_darwish_1987", {3: 196.81, 2: 270.87}, 0.031),
    ],
)
def test_expressions_agree_with_independent_implementations(key, by_span_ratio, tolerance):
    found = predict(key, BEAM | {"a_d": list(by_span_ratio)}).values["v_kn"]
    assert list(found) == pytest.approx(list(by_span_ratio.values()), rel=tolerance)
    assert get_model(key).evidence != "unconfirmed"


def test_kwak_scatters_as_on_the_database_from_which_quishpe_s_is_drawn():
    # Abambres and Lantsoght (2019) print 1.01 and 27 % for 430 beams.
    found = ratios("kwak_2002", published("quishpe-2020/shear_beams.csv"))
    assert (found.mean(), found.std() / found.mean()) == pytest.approx((1.01, 0.27), abs=0.025)


@pytest.mark.parametrize("key", ["mc2010_frc", "mc2020_frc"])
@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({}, set()),
        # 0.08 √40 = 0.506 MPa.
        ({"fftuk_mpa": 0.50}, {"least_stirrups_needed"}),
        ({"fftuk_mpa": 0.51}, set()),
        ({"fftuk_mpa": 0.50, **STIRRUPS}, set()),
        ({"fftuk_mpa": 0.50, **STIRRUPS, "asw_mm2": 25}, {"least_stirrups_needed"}),
        ({"fr1k_mpa": 6.0}, {"low_fr3_over_fr1"}),
        ({"fr1k_mpa": 5.9}, set()),
        ({"fr1_mpa": 7, "fr3_mpa": 3.4}, {"low_fr3_over_fr1"}),
        ({"fr1_mpa": 7, "fr3_mpa": 3.4, "fr1k_mpa": 5}, set()),
    ],
)
def test_design_checks_that_the_fibres_are_ductile_enough(key, change, expected):
    row, checks = CHARACTERISTIC | {"da_mm": 16} | change, {"least_stirrups_needed", "low_fr3_over_fr1"}
    assert set(codes(key, row, DESIGN)) & checks == expected
    assert not set(codes(key, row)) & checks


@pytest.mark.parametrize(
    ("given", "residual", "limited"),
    [
        ({"fcfl_l2_mpa": 4}, 2.04, True),
        ({"fr4_mpa": 4}, 2.04, True),
        ({"fr4_mpa": 4, "fr4k_mpa": 3}, 2.04, True),
        ({"fr4_mpa": 4, "fr4k_mpa": 1.5}, 1.5, False),
    ],
)
def test_dafstb_takes_at_most_0_51_of_the_mean(given, residual, limited):
    row = {"b_mm": 300, "h_mm": 500, "d_mm": 450, "rho_l": 0.01, "fck_mpa": 30} | given
    # 0.1 × 1.6667 × 30^(1/3) × 135, and 0.85 × 0.5 × 1.0675 × 0.37 × 150/1.25 per MPa: 111.0 kN with 2.04.
    assert shear("dafstb_2012", row, DESIGN) == pytest.approx(69.91 + 20.144 * residual, abs=0.01)
    assert ("characteristic_limited" in codes("dafstb_2012", row, DESIGN)) == limited


@pytest.mark.parametrize(("fck", "axial_kn", "stress"), [(40, 700, 7), (40, 900, 8), (90, 1500, 12)])
def test_ehe_counts_axial_stress_up_to_0_3_fcd_and_12_mpa(fck, axial_kn, stress):
    row = CHARACTERISTIC | {"fck_mpa": fck, "axial_kn": [0, axial_kn]}
    assert np.diff(predict("ehe08_frc", row, DESIGN).values["v_kn"]) == pytest.approx(0.15 * stress * 90)


def test_the_example_of_annex_l_in_frachinge():
    row = SECTION | {"d_mm": 460, "rho_l": 0.01, "da_mm": 16, "fck_mpa": 30, "fr1k_mpa": 4, "fr3k_mpa": 3.6}
    result = predict("annex_l_2022_shear", row, DESIGN | {"size_from": "z"})
    steps = {step.symbol: step.values[0] for step in result.steps}
    found = [steps[symbol] for symbol in ("η", "τ_{cF}", "τ_{c}", "τ_{min}")]
    assert found == pytest.approx([0.61, 1.17, 0.62, 0.57], abs=0.005)
    # With d: 0.606 × 0.66/1.4 × (30 × 32/460)^(1/3) + 0.792 = 1.15709 MPa, on 200 × 414 mm.
    assert shear("annex_l_2022_shear", row, DESIGN) == pytest.approx(95.81, abs=0.01)
    assert codes("annex_l_2022_shear", row, DESIGN) == ["assumed"]
    assert "no_annex_l_class" in codes("annex_l_2022_shear", row | {"fr3k_mpa": 1.9}, DESIGN)
    assert "ductility_unchecked" in codes("annex_l_2022_shear", row | {"fr1k_mpa": None}, DESIGN)


@pytest.mark.parametrize(("rho", "printed"), [(0.02, 3.654163), (0.01, 3.519210)])
def test_model_code_2020_against_the_tests_of_structuralcodes(rho, printed):
    """Those have η = 0.9 beside f_Ftud = 3. That η means f_Ftuk = 0.6, so f_Ftud is 0.4 here."""
    row = {"b_mm": 200, "d_mm": 400, "rho_l": rho, "fck_mpa": 30, "da_mm": 24, "fftuk_mpa": 0.6}
    assert shear("mc2020_frc", row, DESIGN) == pytest.approx((printed - 3 + 0.4) * 72, rel=1e-6)


def test_model_code_2020_with_stirrups_by_hand():
    row = SECTION | STIRRUPS | {"fck_mpa": 40, "da_mm": 16, "fr1k_mpa": 4, "fr3k_mpa": 3.6}
    # f_Ftuk = 0.46 × 3.6 − 0.13 × 4 = 1.136. The stirrups alone carry 117.98 kN, and the web 539.69.
    assert shear("mc2020_frc", row, DESIGN) == pytest.approx(0.75 * 117.98 + 1.136 / 1.5 * 81, abs=0.01)
    assert shear("mc2020_frc", row | {"stirrup_spacing_mm": 20}, DESIGN) == pytest.approx(539.69, abs=0.01)
