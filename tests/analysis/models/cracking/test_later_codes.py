"""Model Code 2020 and the draft Annex L, worked by hand from their equations. The members are synthetic."""

import math

import pytest

from analysis.models import predict
from tests.analysis.models.cracking.crack_references import FIBRES, run, values, warning_codes

SLAB = {"b_mm": 1000, "h_mm": 250, "d_mm": 215, "as_mm2": 125 * math.pi, "bar_diameter_mm": 10}
SLAB |= {"clear_cover_mm": 30, "fc_mpa": 38, "fr1k_mpa": 4, "moment_knm": 60}


def test_annex_l_spaces_cracks_by_the_depth_where_bars_lie_far_apart():
    result = predict("annex_l_2022_draft", SLAB | {"bar_spacing_mm": [200, 100]})
    far, close = result.values.iloc[0], result.values.iloc[1]
    # x = 58.7 mm; s_rm = h − x and k_w = 1.3, as in FracHinge.
    assert [far["s_rm_mm"], far["s_max_mm"]] == pytest.approx([191.3, 248.7], abs=0.05)
    assert far["w_k_mm"] == pytest.approx(1.3 * far["w_m_mm"])
    assert close["s_max_mm"] == pytest.approx(1.7 * close["s_rm_mm"])
    assert ["bars_far_apart" in warning_codes(result, row) for row in (0, 1)] == [True, False]


def test_annex_l_without_fibres_is_the_main_text():
    slab = SLAB | {"bar_spacing_mm": 200, "fr1k_mpa": 0}
    annex, main = (predict(key, slab).values.iloc[0] for key in ("annex_l_2022_draft", "en1992_2023_crack"))
    assert list(annex) == pytest.approx(list(main))


def test_model_code_2010_takes_a_missing_mean_from_the_characteristic_value():
    result = run("mc2010", fr1_mpa=None, fr1k_mpa=0.7 * FIBRES["fr1_mpa"])
    assert result.values["sigma_s_mpa"][0] == pytest.approx(214.46, rel=1e-4)
    assert result.origin("fr1_mpa", 0) == "estimated"


@pytest.mark.parametrize(
    ("options", "moment", "bond", "beta", "beta_w"),
    [
        ({}, 40, 0.9 / 1.8, 0.6, 1.7),
        ({"duration": "long", "bond_conditions": "poor"}, 40, 1.2 / 1.8, 0.4, 1.7),
        ({}, 15, 0.9 / 1.8, 0.6, 2.0),
        ({"duration": "long"}, 15, 0.9 / 1.35, 0.6, 2.0),
    ],
)
def test_model_code_2020(options, moment, bond, beta, beta_w):
    # h_c,ef = 118 mm, ρ_ef = 0.025559 and σ_sr = 131.04 MPa; x and σ_s are those of structuralcodes.
    stress = 282.30 * moment / 40
    mean = 1.5 * 30 + 0.25 * (1 - 118 / 300) * bond * 16 / 0.025559
    strain = max(stress - beta * 131.04, (1 - beta) * stress) / 2e5
    width = (300 - 81.28) / (262 - 81.28) * mean * strain
    found = values("mc2020_crack", options, moment_knm=moment)[["s_rm_mm", "s_max_mm", "w_m_mm", "w_k_mm"]]
    assert list(found) == pytest.approx([mean, beta_w * mean, width, beta_w * width], rel=2e-4)


def test_model_code_2020_says_that_it_is_second_hand_and_leaves_fibres_out():
    result = run("mc2020_crack", **FIBRES)
    assert "fibres_ignored" in warning_codes(result)
    assert str(result.model.cautions[0]).startswith("Second-hand")
