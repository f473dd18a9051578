"""Against values of bmcs_cross_section and of FRP-ShearPred, and the tests that Liang et al. compile."""

import pytest

from analysis.models import predict
from tests.support.sources import published

BEAM = {"b_mm": 200, "d_mm": 325, "fc_mpa": 44.6, "rho_l": 0.007, "ef_mpa": 137000}


@pytest.mark.parametrize(
    ("section", "moment", "failure"),
    [
        ((200, 280, 50, 2500, 158000, 48), 33.028, "bar_rupture"),
        ((300, 450, 1500, 900, 50000, 30), 282.93, "concrete_crushing"),
    ],
)
def test_bending(section, moment, failure):
    row = dict(zip(("b_mm", "d_mm", "as_mm2", "fu_mpa", "ef_mpa", "fc_mpa"), section, strict=True))
    found = predict("flexure_aci440_06", row).values.iloc[0]
    assert (found["m_knm"], found["predicted_failure"]) == (pytest.approx(moment, rel=5e-5), failure)


@pytest.mark.parametrize(
    ("key", "given", "factors", "expected"),
    [
        ("shear_aci440_06", {"ec_mpa": 4730 * 44.6**0.5}, "none", 37.838),
        ("shear_jsce_97", {}, "design", 36.762),
        ("shear_bise_99", {"fcube_mpa": 44.6}, "design", 41.074),
    ],
)
def test_shear(key, given, factors, expected):
    found = predict(key, BEAM | given, {"factors": factors}).values["v_kn"][0]
    assert found == pytest.approx(expected, abs=0.001)


def test_the_later_inertia_of_aci_440():
    beam = {"b_mm": 200, "h_mm": 400, "d_mm": 350, "as_mm2": 600, "ef_mpa": 50000, "fc_mpa": 35}
    result = predict(
        "deflection_aci440_15", beam | {"setup": "uniform", "span_mm": 4500, "moment_knm": [25, 45]}
    )
    cracked = next(step.values[0] for step in result.steps if step.symbol == "I_{cr}")
    assert (result.values["m_cr_knm"][0], cracked) == pytest.approx((19.563, 104.96e6), rel=5e-5)
    assert list(result.values["deflection_mm"]) == pytest.approx([6.532, 24.726], abs=0.001)


@pytest.mark.parametrize(
    ("key", "mean", "cov", "unsafe"),
    [
        ("shear_aci440_06", 1.99, 0.41, 4),
        ("shear_jsce_97", 1.41, 0.35, 39),
        ("shear_csa_s806_02", 1.26, 0.34, 95),
        ("shear_isis_07", 1.20, 0.37, 150),
        ("shear_bise_99", 1.17, 0.36, 169),
    ],
)
def test_the_table_of_the_docs_on_liang_s_slender_beams(key, mean, cov, unsafe):
    """Keeps docs/methods/frp-models.md true. These figures are labdata's, and confirm no formula."""
    beams = published("liang-2026/shear_beams.csv").query("a_d >= 2.5")
    ratios = (beams["v_test_kn"] / predict(key, beams).values["v_kn"]).dropna()
    assert (len(ratios), (ratios < 1).sum()) == (441, unsafe)
    assert (ratios.mean(), ratios.std() / ratios.mean()) == pytest.approx((mean, cov), abs=0.005)
