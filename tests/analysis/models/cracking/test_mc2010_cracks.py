"""Unless a test says otherwise, values were worked separately from the equations of Model Code 2010."""

import numpy as np
import pytest

from analysis.models import predict
from analysis.models.cracking.mc2010 import bond_transfer
from analysis.notes import InputError
from tests.analysis.models.cracking.crack_references import FIBRES, run, thesis_beams, values, warning_codes
from tests.support.sources import published

THESIS = {"convention": "montesdeoca_2022"}


@pytest.fixture(scope="module")
def beams():
    return thesis_beams()


@pytest.mark.parametrize(
    ("beam", "moment", "by_code", "by_thesis"),
    [
        ("P1", 11.768, (48.32, 250.25, 0.0193, 124.95, 0.0735), (115.54, 0.0593)),
        ("P2", 24.517, (74.30, 226.16, 0.0322, 52.11, 0.0483), (49.30, 0.0481)),
        ("P4", 55.898, (113.34, 232.19, 0.0283, 33.73, 0.0382), (33.39, 0.0390)),
        ("P9", 51.975, (87.74, 254.13, 0.1291, 58.26, 0.0652), (91.40, 0.0835)),
    ],
)
def test_beams_of_montesdeoca_under_both_conventions(beams, beam, moment, by_code, by_thesis):
    assert beams.loc[beam, "moment_knm"] == pytest.approx(moment, abs=1e-3)
    code, thesis = (predict("mc2010", beams, options).values.loc[beam] for options in ({}, THESIS))
    keys = ["x_service_mm", "sigma_s_mpa", "rho_s_ef", "s_rm_mm", "w_m_mm"]
    assert list(code[keys]) == pytest.approx(by_code, rel=0.002)
    assert list(thesis[keys[3:]]) == pytest.approx(by_thesis, rel=0.002)


@pytest.mark.parametrize(
    ("options", "key", "mean", "cov_pct"),
    [
        ({}, "s_rm_mm", 1.25, 30),
        ({}, "w_m_mm", 1.17, 29),
        (THESIS, "s_rm_mm", 1.10, 35),
        (THESIS, "w_m_mm", 1.17, 31),
    ],
)
def test_measured_over_predicted_for_p1_to_p18(beams, options, key, mean, cov_pct):
    """The measured values are those of Table 3.10."""
    measured = published("montesdeoca-2022/regression_input.csv").set_index("beam")[key]
    predicted = predict("mc2010", beams, options).values[key]
    if (options, key) == (THESIS, "w_m_mm"):
        # These figures were worked without the floor on Δε. It governs in P11 alone, where σ_sr = 268.24.
        predicted["P11"] *= (250 - 0.6 * 268.24) / (0.4 * 250)
    ratio = (measured / predicted).dropna()
    assert len(ratio) == 18
    assert ratio.mean() == pytest.approx(mean, rel=0.005)
    assert round(100 * ratio.std() / ratio.mean()) == cov_pct


def test_correlation_with_the_spacing_regression_of_the_thesis(beams):
    table = published("montesdeoca-2022/regression_input.csv").set_index("beam")
    fitted = table.eval(
        "-1246.81 * rho_s_ef + 0.03129 * stirrup_spacing_mm - 4.2811 * fr1_mpa - 0.31451 * h_mm"
    )
    predicted = predict("mc2010", beams, THESIS).values["s_rm_mm"]
    assert fitted.corr(predicted) ** 2 == pytest.approx(0.413, rel=0.005)


@pytest.mark.parametrize(
    ("fr1", "stress", "rho", "cracking_stress", "length", "strain"),
    [
        (0, 105.6, 0.010560, 410.3, 270.5, 0.000317),
        (1.1, 103.4, 0.010559, 360.5, 244.9, 0.000310),
        (4.7, 96.6, 0.010975, 190.2, 157.3, 0.000290),
        (8.0, 91.0, 0.011559, 43.7, 82.3, 0.000324),
    ],
)
def test_the_tank_roof_printed_in_chapter_4_of_montesdeoca(fr1, stress, rho, cracking_stress, length, strain):
    transfer = bond_transfer(
        cover=60,
        bar_diameter=16,
        rho_ef=rho,
        bar_stress=stress,
        fctm=0.3 * 50 ** (2 / 3),
        fibre_stress=0.45 * fr1,
        es=200000,
        modular_ratio=200000 / 32902,
        strain_floor="en1992",
    )
    found = (transfer.strain_steps[0].values, transfer.length, transfer.strain)
    assert found == pytest.approx((cracking_stress, length, strain), rel=0.002)


# Without fibres ρ_ef = 0.041367, σ_sr = 87.680 and l_s,max = 30 + 16/(7.2 ρ_ef) = 83.720.
@pytest.mark.parametrize(
    ("options", "width"),
    [
        ({}, 167.44 * (282.30 - 0.6 * 87.680) / 2e5),
        ({"duration": "long"}, 167.44 * (282.30 - 0.4 * 87.680) / 2e5),
        ({"duration": "long", "shrinkage_per_mille": 0.3}, 167.44 * ((282.30 - 0.4 * 87.680) / 2e5 + 3e-4)),
        ({"shrinkage_per_mille": 0.3}, 167.44 * (282.30 - 0.6 * 87.680) / 2e5),
        ({"width_at": "face"}, 167.44 * (282.30 - 0.6 * 87.680) / 2e5 * 218.72 / 180.72),
    ],
)
def test_stabilised_cracking(options, width):
    found = values("mc2010", options)[["w_k_mm", "w_m_mm", "s_max_mm", "s_rm_mm"]]
    assert list(found) == pytest.approx([width, width / 1.7, 167.44, 167.44 / 1.7], rel=2e-4)


# At 10 kNm σ_s = 70.575, below σ_sr. Long term, l_s,max = 30 + 16/(5.4 ρ_ef) = 101.626.
@pytest.mark.parametrize(
    ("options", "width"),
    [
        ({}, 167.44 * 0.4 * 70.575 / 2e5),
        ({"strain_floor": "en1992"}, 167.44 * 0.6 * 70.575 / 2e5),
        ({"duration": "long", "shrinkage_per_mille": 0.3}, 203.25 * 0.4 * 70.575 / 2e5),
    ],
)
def test_crack_formation(options, width):
    result = run("mc2010", options, moment_knm=10)
    assert result.values["w_k_mm"][0] == pytest.approx(width, rel=2e-4)
    assert "crack_formation" in warning_codes(result)
    assert ("shrinkage_ignored" in warning_codes(result)) == ("shrinkage_per_mille" in options)


def test_fibres_stronger_than_the_matrix_leave_the_cover_term():
    result = run("mc2010", fr1_mpa=7)
    assert result.values["s_max_mm"][0] == pytest.approx(60)
    assert "fibres_exceed_fctm" in warning_codes(result)


def test_the_thesis_convention_takes_a_measured_strain_or_says_that_it_assumed_one():
    result = run("mc2010", THESIS, bar_strain=[0.002, np.nan, np.nan], moment_knm=[40, 40, 20])
    assert list(result.values["sigma_s_mpa"]) == pytest.approx([400, 250, 250])
    codes = [warning_codes(result, row) & {"assumed", "strain_mismatch"} for row in range(3)]
    assert codes == [set(), {"assumed"}, {"assumed", "strain_mismatch"}]


def test_bars_outside_the_effective_depth_are_flagged(beams):
    # P9's inner layer lies 78 mm deep, and (h − x)/3 is 54 mm.
    result = predict("mc2010", beams.loc[["P1", "P9"]])
    assert ["bars_outside" in warning_codes(result, row) for row in (0, 1)] == [False, True]


def test_shrinkage_in_microstrain_is_refused():
    with pytest.raises(InputError, match="is in ‰"):
        run("mc2010", {"shrinkage_per_mille": 300})


def test_early_annex_l_draft():
    # With fibres ρ_ef = 0.044121 and σ_sr = 1.4 (1 + 6.0606 ρ_ef)/ρ_ef = 40.216.
    spacing = (60 + 0.28 * 16 / 0.044121) * (1 - 1.5 / 2.9)
    found = values("annex_l_early_draft", **FIBRES)[["s_max_mm", "w_k_mm"]]
    assert list(found) == pytest.approx([spacing, spacing * (214.46 - 0.6 * 40.216) / 2e5], rel=2e-4)
    halved = values("annex_l_early_draft", {"orientation_factor": 0.5}, **FIBRES | {"fr1_mpa": 3 / 0.45})
    assert halved["s_max_mm"] == pytest.approx(spacing, rel=2e-4)
    assert run("annex_l_early_draft", fr1_mpa=7).reason(0).code == "no_spacing"
