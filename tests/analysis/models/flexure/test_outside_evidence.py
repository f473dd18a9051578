"""Bending strengths printed by Minelli et al. (2014), as FracHinge transcribes them, and by FracHinge."""

import math

import pytest

from analysis.models import predict

BEAM = {"b_mm": 300, "h_mm": 500, "d_mm": 460, "as_mm2": 3 * math.pi * 64, "fy_mpa": 500}


def moment(key, row, options=None):
    return predict(key, row, options).values["m_knm"][0]


@pytest.mark.parametrize(
    ("h", "area", "fy", "fc", "fr3", "printed"),
    [
        (500, 1232, 506, 38.7, 0, 254),
        (500, 1232, 506, 32.1, 5, 285),
        (1000, 2513, 555, 38.7, 0, 1210),
        (1000, 2513, 555, 33.1, 6, 1356),
        (1500, 3619, 518, 38.7, 0, 2511),
        (1500, 3619, 518, 32.1, 5, 2791),
    ],
)
def test_the_beams_of_minelli(h, area, fy, fc, fr3, printed):
    row = {"b_mm": 250, "h_mm": h, "d_mm": h - 60, "as_mm2": area, "fy_mpa": fy, "fc_mpa": fc, "fr3_mpa": fr3}
    assert moment("mc2010_flexure", row) == pytest.approx(printed, rel=0.003)


def test_the_block_is_close_to_the_parabola_and_rectangle_of_annex_l():
    found = moment("mc2010_flexure", BEAM | {"fck_mpa": 30, "vf_pct": 0}, {"factors": "design"})
    assert found == pytest.approx(114.69, rel=0.002)


def test_henager_and_doherty():
    row = BEAM | {"fc_mpa": 30, "lf_df": 66.7, "vf_pct": 0.51, "fibre_type": "straight"}
    assert moment("henager_doherty_1976", row, {"fibre_stress": "axial"}) == pytest.approx(141.01, abs=0.02)
