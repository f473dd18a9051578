"""A model's shear stress falls with depth, or the model says that it does not."""

import pytest

from analysis.models import all_models, predict
from analysis.models.examples import example_inputs
from tests.analysis.models.shear.test_codes import DESIGN, codes, shear

# Minelli et al. (2014): without fibres or stirrups, it failed at 211 kN.
MINELLI = {"b_mm": 250, "h_mm": 1500, "d_mm": 1440, "as_mm2": 3619, "fc_mpa": 38.7, "a_d": 3}
BEAM = {"b_mm": 300, "h_mm": 560, "d_mm": 500, "fc_mpa": 30, "rho_l": 0.02}
STIRRUPS = {"asw_mm2": 157, "stirrup_spacing_mm": 200, "stirrup_fy_mpa": 420}
LENGTHS = ("b_mm", "h_mm", "d_mm", "a_mm", "span_mm", "plate_mm", "neutral_axis_mm")
# The trusses of two panels need stirrups.
MODELS = [m for m in all_models() if m.outputs[0] == "v_kn" and not m.key.startswith("stm2")]


def scaled(model, depth):
    row = {k: v for k, v in example_inputs(model).items() if "stirrup" not in k and k != "asw_mm2"}
    scale = depth / row.get("d_mm", row.get("h_mm"))
    row |= {key: row[key] * scale for key in LENGTHS if key in row}
    row |= {"as_mm2": row["as_mm2"] * scale**2} if "as_mm2" in row else {}
    return shear(model.key, row) / scale**2, "no_size_effect" in codes(model.key, row)


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.key)
def test_a_deep_member_is_weaker_or_warned_of(model):
    (shallow, warned_early), (deep, warned) = scaled(model, 450), scaled(model, 1400)
    assert not warned_early
    assert warned == (deep > 0.99 * shallow)


def test_aci_of_2011_overrates_a_deep_beam_and_says_so():
    assert shear("aci318_shear", MINELLI, DESIGN) == pytest.approx(1.32 * 211, rel=0.002)
    assert "no_size_effect" in codes("aci318_shear", MINELLI, DESIGN)
    assert "no_size_effect" in codes("aci318_shear", MINELLI | STIRRUPS | {"asw_mm2": 30})
    assert "no_size_effect" not in codes("aci318_shear", MINELLI | STIRRUPS)


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (BEAM, 120.2),  # printed in rc-strength-envelope-uq
        # The rest by hand. 0.66 × 0.5439 × 0.2158 × 6.221 × 360.
        (MINELLI, 173.5),
        # λ_s = 1 and √f_c = 8.3: 0.66 × 0.27144 × 8.3 × 60.
        (BEAM | {"d_mm": 200, "fc_mpa": 90}, 89.2),
        # N/(6 b h) is 0.5 MPa; then it passes 0.05 f_c and V_c its limit; in tension V_c falls.
        (BEAM | {"axial_kn": 504}, 120.2 + 75),
        (BEAM | {"axial_kn": 5000}, 0.42 * 30**0.5 * 150),
        (BEAM | {"axial_kn": -504}, 120.2 - 75),
        # With stirrups there is no size effect: 120.2/0.8165, or 0.17 √f_c b d where that is more.
        (BEAM | STIRRUPS, 147.2 + 164.85),
        (BEAM | STIRRUPS | {"rho_l": 0.01, "stirrup_fy_mpa": 500}, 139.7 + 164.85),
        # 40 × 420/200 = 84 N/mm is below the least 0.35 × 300.
        (BEAM | STIRRUPS | {"asw_mm2": 40}, 120.2 + 42),
        (BEAM | STIRRUPS | {"stirrup_spacing_mm": 40}, 147.2 + 0.66 * 30**0.5 * 150),
    ],
)
def test_aci_of_2019(row, expected):
    assert shear("aci318_19_shear", row) == pytest.approx(expected, abs=0.06)
    assert shear("aci318_19_shear", row, DESIGN) == pytest.approx(0.75 * expected, abs=0.06)


def test_aci_of_2019_gives_nothing_in_strong_tension():
    assert predict("aci318_19_shear", BEAM | {"axial_kn": -2000}).reason(0).code == "no_strength"
