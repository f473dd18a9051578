"""The calibration of Quishpe (2020), chapter 5. Values were worked separately from its equations, with
the baseline of docs/methods/reliability.md; the thesis's own least β are not reproducible."""

import json
import math
from dataclasses import asdict, replace

import numpy as np
import pytest

from analysis.models import get_model
from analysis.models.registry import Flag
from analysis.notes import InputError, note
from analysis.reliability import calibrate, default_cases, default_variables
from analysis.stats.ranking import strength_models
from tests.support.sources import published

ERROR = {"error_mean": 1.1, "error_cov": 0.25}
SIGMA = math.sqrt(math.log(1 + 0.25**2))
CASE = {"b_mm": 300, "h_mm": 400, "d_mm": 350, "rho_l": 0.01, "a_d": 3, "fy_mpa": 500, "fck_mpa": 30}
# γ_F; the mean, CoV, greatest and least β; the cases below 3.04.
BASELINE = [
    (1.20, 2.513, 0.050, 2.777, 2.267, 72),
    (1.50, 2.923, 0.071, 3.259, 2.496, 47),
    (1.65, 3.095, 0.085, 3.490, 2.590, 32),
    (2.00, 3.434, 0.115, 4.074, 2.782, 14),
    (2.50, 3.840, 0.137, 4.751, 3.147, 0),
]


@pytest.fixture(scope="module")
def baseline():
    return calibrate()


def codes(result):
    return [item.code for item in result.notes]


def test_beta_against_gamma(baseline):
    for level, row in zip(baseline.levels, BASELINE, strict=True):
        found = (level.gamma, level.mean, level.cov, level.maximum, level.minimum, level.below_target)
        assert found == pytest.approx(row, abs=0.002)
        assert not level.not_converged
    factors = (baseline.gamma, baseline.gamma_listed, baseline.gamma_every_case)
    assert factors == pytest.approx((1.60, 1.65, 2.35), abs=0.005)
    assert "cases_below_target" in codes(baseline)


def test_the_published_means_of_table_5_4(baseline):
    printed = published("quishpe-2020/expected_beta_vs_gamma.csv").sort_values("gamma_f")["beta_mean"]
    assert [level.mean for level in baseline.levels] == pytest.approx(list(printed), abs=0.12)


def test_every_case_at_1_65(baseline):
    expected = published("quishpe-2020/recomputed_beta_gamma_1_65.csv")
    results = baseline.levels[2].cases
    assert [r.case for r in results] == list(expected["case_id"])
    assert [r.design_resistance for r in results] == pytest.approx(list(expected["v_d_kn"]), abs=0.001)
    assert [r.beta for r in results] == pytest.approx(list(expected["beta_form"]), abs=0.002)
    assert baseline.random_keys == ("model_error", "fftu_mpa", "d_mm", "b_mm")
    assert [-results[33].beta * a for a in results[33].alpha] == pytest.approx(
        [-2.70, -0.82, -0.17, -0.10], abs=0.01
    )


def test_sampling_brackets_numerical_integration(baseline):
    exact = published("quishpe-2020/recomputed_beta_gamma_1_65.csv").set_index("case_id")["beta_exact"]
    assert len(baseline.checks) == 3
    for check in baseline.checks:
        assert check.simulation.beta_low < exact[check.case] < check.simulation.beta_high
        assert check.agrees


def test_settings_and_results_are_json(baseline):
    settings = json.loads(json.dumps({"cases": default_cases(), "variables": default_variables()}))
    assert calibrate(**settings, samples=0).levels == baseline.levels
    assert json.loads(json.dumps(asdict(baseline), allow_nan=False))["gamma_listed"] == 1.65


def test_cases_as_a_list(baseline):
    table = published("quishpe-2020/design_cases.csv").assign(bar_centroid_to_face_mm=50, a_d=2.5, fy_mpa=500)
    result = calibrate(cases=table.to_dict("records"), gammas=[1.65], samples=0)
    assert result.levels[0] == baseline.levels[2]
    assert (result.gamma, result.gamma_listed) == (None, 1.65)
    assert "target_passed" in codes(result)


def test_an_edited_variable():
    variables = [*default_variables(), {"key": "fy_mpa", "distribution": "fixed", "bias": 1.1}]
    result = calibrate(variables=variables, gammas=[1.65], samples=0)
    # From scipy.optimize.minimize on a separate scalar version of the limit state, with both starts.
    assert result.levels[0].mean == pytest.approx(3.214, abs=0.001)


@pytest.mark.parametrize(
    "key",
    ["kwak_2002", "mc2010_frc", "rilem_2003", "dafstb_2012", "aci318_flexure", "stm1", "shear_aci440_06"],
)
def test_a_factor_on_the_resistance_has_a_closed_form_when_only_the_error_scatters(key):
    result = calibrate(key, **ERROR, variables=[], samples=0)
    assert result.factor_on == "resistance"
    assert result.gamma == pytest.approx(math.exp(3.04 * SIGMA + SIGMA**2 / 2) / 1.1, abs=0.005)
    for level in result.levels:
        beta = (math.log(1.1 * level.gamma) - SIGMA**2 / 2) / SIGMA
        assert (level.minimum, level.maximum) == pytest.approx((beta, beta))


@pytest.mark.parametrize("model", strength_models(), ids=lambda model: model.key)
def test_every_resistance_model_has_design_cases_to_start_from(model):
    result = calibrate(model, **ERROR, variables=[], factor_on="resistance", gammas=[2], samples=0)
    beta = (math.log(1.1 * 2) - SIGMA**2 / 2) / SIGMA
    level = result.levels[0]
    assert (level.minimum, level.maximum, level.not_converged) == (
        pytest.approx(beta),
        pytest.approx(beta),
        (),
    )


def test_an_estimated_input_follows_the_variable_that_it_comes_from():
    # Sharma's resistance goes with √f_c, through the estimate of the splitting strength.
    variables = [{"key": "fc_mpa", "distribution": "lognormal", "cov": 0.25, "shift": 8}]
    result = calibrate("sharma_1986", **ERROR, cases=[CASE], variables=variables, gammas=[2], samples=0)
    median = math.log(1.1 * 2 * math.sqrt(38 / 30)) - 0.75 * SIGMA**2
    assert result.levels[0].mean == pytest.approx(median / (SIGMA * math.sqrt(1.25)), abs=1e-4)


@pytest.mark.parametrize("key", ["ashour_1992_zsutty", "khuntia_1999", "yakoub_2011_fracture"])
def test_models_with_a_kink_at_the_cases_shear_span_converge(key):
    result = calibrate(key, **ERROR, samples=50_000)
    assert not any(level.not_converged for level in result.levels)
    assert [check.agrees for check in result.checks] == [True] * 3


def test_a_case_that_does_not_converge_is_named_and_left_out():
    model = get_model("plastic_frc")

    def undefined_when_weak(**inputs):
        outcome = model.function(**inputs)
        return replace(outcome, refusals=[Flag(inputs["fftu_mpa"] < 0.99, note("synthetic", "Synthetic."))])

    cases = [{**CASE, "a_d": 2.5, "rho_l": 0.006, "fftuk_mpa": strength} for strength in (1, 3)]
    result = calibrate(replace(model, function=undefined_when_weak), cases=cases, gammas=[1.65], samples=0)
    level = result.levels[0]
    assert (level.not_converged, level.cases[0].beta) == (("D01",), None)
    assert level.mean == pytest.approx(2.827, abs=0.002)
    assert {"not_converged", "target_not_reached"} <= set(codes(result))


def test_a_variable_without_effect_is_named():
    variables = [*default_variables(), {"key": "fctm_mpa", "distribution": "lognormal", "cov": 0.255}]
    result = calibrate(variables=variables, gammas=[1.65], samples=0)
    assert [n.values["keys"] for n in result.notes if n.code == "idle_variables"] == ["fctm_mpa"]


def test_progress_rises_to_one_and_can_cancel():
    seen = []
    calibrate(gammas=[1.65], samples=1000, progress=seen.append)
    assert len(seen) > 3
    assert (np.diff(seen) >= 0).all()
    assert seen[-1] == 1

    def cancel(fraction):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        calibrate(progress=cancel)


@pytest.mark.parametrize(
    ("settings", "code"),
    [
        ({"model": "kwak_2002"}, "no_model_error"),
        ({"error_mean": 1.2}, "no_model_error"),
        ({"error_mean": 1.2, "error_cov": 27}, "out_of_range"),
        ({"model": "thomas_2007"}, "not_a_strength"),
        ({"model": "mc2010_frc", **ERROR, "factor_on": "residual_strength"}, "no_residual_factor"),
        ({"model": "li_1992", **ERROR, "cases": [CASE]}, "unusable_case"),
        ({"options": {"factors": "design"}}, "factor_given"),
        ({"gammas": []}, "gamma_count"),
        ({"gammas": ["x"]}, "not_a_number"),
        ({"cases": []}, "case_count"),
        ({"cases": [{**CASE, "fftu_mpa": 2}]}, "mean_in_case"),
        ({"cases": [{**CASE, "width": 2}]}, "bad_case"),
        ({"cases": [{**CASE, "vf_pct": 1, "lf_df": 65, "fibre_ft_mpa": 1100}]}, "no_nominal"),
        ({"variables": [{"key": "d_mm", "distribution": "normal"}]}, "bad_variable"),
        ({"variables": [{"key": "d_mm", "distribution": "gumbel", "sd": 1}]}, "bad_variable"),
        ({"variables": [{"key": "d_mm", "distribution": "normal", "sigma": 1}]}, "bad_variable"),
        ({"variables": [{"key": "fck_mpa", "distribution": "normal", "sd": 1}]}, "bad_variable"),
        ({"variables": default_variables() * 2}, "repeated_variable"),
    ],
)
def test_bad_settings(settings, code):
    with pytest.raises(InputError) as error:
        calibrate(**settings)
    assert error.value.note.code == code


def test_a_way_of_failing_that_does_not_govern_at_the_mean_is_found():
    # From the origin alone, FORM gives 3.9 for this synthetic beam, and sampling 2.8.
    cases = default_cases("stm1") | {"h_mm": 400, "rho_l": 0.010, "fck_mpa": 30}
    check = calibrate("stm1", error_mean=1.1, error_cov=0.27, cases=cases, gammas=[2.25]).checks[0]
    assert check.beta_form == pytest.approx(check.simulation.beta, abs=0.1)
