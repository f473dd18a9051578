"""The plastic model against Annex 1 of Quishpe (2020), and values worked separately from its equations."""

import pytest

from analysis.models import predict
from analysis.quantities import Origin
from tests.support.sources import published

BEAMS = published("quishpe-2020/shear_beams.csv")
PRINTED = published("quishpe-2020/expected_model_predictions.csv")
SECTION = {"b_mm": 200, "h_mm": 500, "a_mm": 1350, "fc_mpa": 40, "fftu_mpa": 1.5}


def test_all_317_printed_predictions_within_1_percent():
    result = predict("plastic_frc", BEAMS.assign(fftu_mpa=PRINTED["fftu_mpa"]))
    assert list(result.values["v_kn"]) == pytest.approx(list(PRINTED["v_model_kn"]), rel=0.01)
    assert [result.origin(key, 0) for key in ("fy_mpa", "fftu_mpa")] == [Origin.ASSUMED, None]


def test_the_estimate_does_as_well_once_a_rounded_fibre_content_is_restored():
    def misses(beams):
        result = predict("plastic_frc", beams)
        assert result.origin("fftu_mpa", 0) is Origin.ESTIMATED
        return list(beams["beam_id"][~((result.values["v_kn"] / PRINTED["v_model_kn"] - 1).abs() < 0.01)])

    assert misses(BEAMS) == ["Q237", "Q238"]
    # Their V_f is printed as 0.38 %, but their printed f_Ftu follows from 0.375 %.
    assert misses(BEAMS.assign(vf_pct=BEAMS["vf_pct"].mask(BEAMS.index.isin([236, 237]), 0.375))) == []


def test_modes_and_exact_roots():
    values = predict("plastic_frc", BEAMS.assign(fftu_mpa=PRINTED["fftu_mpa"])).values
    assert (values["shear_mode"] == "cap").sum() == 186
    assert list(values["v_kn"][[0, 4, 32]]) == pytest.approx([68.40, 96.69, 96.43], abs=0.005)
    assert list(values["shear_mode"][[0, 4, 32]]) == ["cap", "interaction", "interaction"]


def test_without_bars():
    assert predict("coccia_2015", SECTION).values["v_kn"].iloc[0] == pytest.approx(26.00, abs=0.005)
    result = predict("coccia_2015", {**SECTION, "as_mm2": 400})
    assert "bars_ignored" in [note.code for note in result.warnings_of(0)]


@pytest.mark.parametrize(
    ("change", "code"), [({"fftu_mpa": 0}, "no_fibres"), ({"fc_mpa": 250}, "no_stress_block")]
)
def test_refusals(change, code):
    assert predict("plastic_frc", {**SECTION, "d_mm": 450, "rho_l": 0.01, **change}).reason(0).code == code


@pytest.mark.parametrize(("rho", "warned"), [(0.01, False), (0.05, True)])
def test_warns_where_the_bars_would_not_yield(rho, warned):
    # At ρ = 0.05, x is about 290 mm, so the bar strain is 0.0019 against a yield strain of 0.0025.
    row = {**SECTION, "d_mm": 450, "a_mm": 2700, "rho_l": rho, "fy_mpa": 500, "fftu_mpa": 4, "fc_mpa": 50}
    assert ("bars_elastic" in [note.code for note in predict("plastic_frc", row).warnings_of(0)]) is warned
