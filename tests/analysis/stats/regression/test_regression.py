import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats
from statsmodels.stats.outliers_influence import variance_inflation_factor

from analysis.notes import InputError
from analysis.stats import regress

pytestmark = pytest.mark.filterwarnings("error")

GROUP = {"kind": "categorical", "column": "group"}
SPACING_TERMS = ["rho_s_ef", "stirrup_spacing_mm", "fr1_mpa", "h_mm"]
# Montesdeoca López (2022), the printed Statgraphics fits: coefficient, standard error, p.
SPACING = {
    "constant": (217.72, 35.63, None),
    "rho_s_ef": (-1246.81, 392.02, 0.0072),
    "stirrup_spacing_mm": (0.03129, 0.01335, 0.0356),
    "fr1_mpa": (-4.2811, 1.9594, 0.0478),
    "h_mm": (-0.31451, 0.10982, 0.0133),
}
WIDTH = {
    "constant": (0.132816, 0.030989, None),
    "bar_diameter_mm": (0.00335991, 0.00153014, 0.0469),
    "rho_s_ef": (-0.960498, 0.377778, 0.0245),
    "fr1_mpa": (-0.00410289, 0.00148934, 0.0164),
    "h_mm": (-0.000216487, 0.0000835, 0.0223),
}


def codes(fit):
    return [note.code for note in fit.notes]


@pytest.mark.parametrize(
    ("response", "unused", "printed", "full_r2", "r2", "p"),
    [
        ("s_rm_mm", [], SPACING, 0.795, 0.667, 0.0042),
        ("w_m_mm", ["fibre_length_mm", "fibres_per_m3"], WIDTH, 0.651, 0.605, 0.012),
    ],
)
def test_published_backward_elimination(beams, assert_plain, response, unused, printed, full_r2, r2, p):
    terms = list(beams.columns.drop(["s_rm_mm", "w_m_mm", *unused]))
    fit = regress(beams, response=response, terms=terms, selection="backward", resamples=50)
    assert {c.name for c in fit.terms} == set(printed)
    for c in fit.terms:
        coefficient, se, term_p = printed[c.name]
        # The printed table rounds ρ, which the source's own fit did not.
        assert (c.coefficient, c.se) == pytest.approx((coefficient, se), rel=0.003)
        assert term_p is None or c.p == pytest.approx(term_p, abs=0.0005)
    assert (fit.steps[0].r2, fit.r2, fit.p) == pytest.approx((full_r2, r2, p), abs=0.001)
    assert_plain(fit)


def test_published_fit_comes_with_its_warnings(beams):
    fit = regress(
        beams, response="s_rm_mm", terms=list(beams.columns[:9]), selection="backward", resamples=200
    )
    assert str(fit.notes[0]).startswith("R² is 0.67, but only 0.33 when each specimen is left out")
    assert str(fit.notes[1]).startswith("P11 pulls the fit more than its share: Cook's distance is 0.65")
    assert {"after_selection", "fragile_selection", "few_rows"} <= set(codes(fit))


def test_left_out_r2_equals_refitting_without_each_beam(beams):
    formula = "s_rm_mm ~ " + " + ".join(SPACING_TERMS)
    left_out = [smf.ols(formula, beams.drop(b)).fit().predict(beams.loc[[b]]).item() for b in beams.index]
    fit = regress(beams, response="s_rm_mm", terms=SPACING_TERMS)
    assert [row.left_out for row in fit.diagnostics.observations] == pytest.approx(left_out)
    press = ((beams.s_rm_mm - left_out) ** 2).sum()
    assert fit.predicted_r2 == pytest.approx(1 - press / (17 * beams.s_rm_mm.var()))


def test_diagnostics_agree_with_statsmodels(beams):
    reference = smf.ols("s_rm_mm ~ " + " + ".join(SPACING_TERMS), beams).fit()
    influence = reference.get_influence()
    fit = regress(beams, response="s_rm_mm", terms=SPACING_TERMS)
    rows = pd.DataFrame(fit.diagnostics.observations)
    assert list(rows.cooks_distance) == pytest.approx(influence.cooks_distance[0])
    assert list(rows.standardised) == pytest.approx(influence.resid_studentized_internal)
    assert list(rows.studentised) == pytest.approx(influence.resid_studentized_external)
    # Blom's position of the largest of 18 is 17.625 / 18.25.
    assert rows.normal_quantile[rows.standardised.idxmax()] == pytest.approx(1.8217, abs=1e-4)
    vif = [variance_inflation_factor(reference.model.exog, i) for i in range(1, 5)]
    assert [c.vif for c in fit.terms[1:]] == pytest.approx(vif)
    assert fit.diagnostics.normality.p == pytest.approx(
        stats.shapiro(influence.resid_studentized_internal)[1]
    )
    auxiliary = smf.ols("e2 ~ " + " + ".join(SPACING_TERMS), beams.assign(e2=reference.resid**2)).fit()
    assert fit.diagnostics.equal_variance.statistic == pytest.approx(18 * auxiliary.rsquared)


def test_every_kind_of_term_agrees_with_a_statsmodels_formula(synthetic, assert_plain):
    terms = [
        "a",
        {"kind": "square", "column": "a"},
        {"kind": "log", "column": "b"},
        {**GROUP, "reference": "y"},
        {"kind": "interaction", "terms": ["a", GROUP]},
    ]
    fit = regress(synthetic, response="y", terms=terms, log_response=True, confidence=0.9)
    group = "C(group, Treatment('y'))"
    reference = smf.ols(f"np.log(y) ~ a * {group} + I(a**2) + np.log(b)", synthetic).fit()
    names = {
        "constant": "Intercept",
        "a": "a",
        "a²": "I(a ** 2)",
        "ln(b)": "np.log(b)",
        "group[x]": f"{group}[T.x]",
        "group[z]": f"{group}[T.z]",
        "a × group[x]": f"a:{group}[T.x]",
        "a × group[z]": f"a:{group}[T.z]",
    }
    assert [c.name for c in fit.terms] == list(names)
    for c in fit.terms:
        key = names[c.name]
        expected = (reference.params[key], reference.pvalues[key], *reference.conf_int(0.1).loc[key])
        assert (c.coefficient, c.p, c.low, c.high) == pytest.approx(expected)
    smaller = smf.ols("np.log(y) ~ a + group + I(a**2) + np.log(b)", synthetic).fit()
    last = fit.term_tests[-1]
    assert (last.f, last.p, last.df) == pytest.approx(reference.compare_f_test(smaller))
    assert (fit.aic, fit.bic) == pytest.approx((reference.aic, reference.bic))
    assert fit.equation.startswith("ln(y) = ")
    assert_plain(fit)


def test_equation_by_hand():
    # Synthetic. Sxy = -7 and Sxx = 5 about the means (2.5, 4).
    table = pd.DataFrame({"x": [1, 2, 3, 4], "y": [6, 5, 3, 2]})
    assert regress(table, response="y", terms=["x"]).equation == "y = 7.5 − 1.4 · x"


def test_units_do_not_change_the_fit(synthetic):
    terms = ["a", "b", {"kind": "square", "column": "a"}]
    reference = smf.ols("y ~ a + b + I(a**2)", synthetic).fit()
    fit = regress(synthetic.assign(a=synthetic.a * 1e7, b=synthetic.b * 1e-6), response="y", terms=terms)
    expected = reference.params / [1, 1e7, 1e-6, 1e14]
    assert [c.coefficient for c in fit.terms] == pytest.approx(list(expected), rel=1e-8, abs=0)


def test_a_name_that_looks_like_code_is_only_a_name(synthetic):
    fit = regress(synthetic.rename(columns={"a": "np.log(b) + {x}"}), response="y", terms=["np.log(b) + {x}"])
    assert fit.terms[1].name == "np.log(b) + {x}"
    assert fit.terms[1].coefficient == pytest.approx(stats.linregress(synthetic.a, synthetic.y).slope)


@pytest.mark.parametrize("selection", ["backward", "forward", "aic", "bic"])
def test_an_exact_relation_is_found_and_not_tested(synthetic, assert_plain, selection):
    table = synthetic.assign(y=1 + 2 * synthetic.a)
    fit = regress(table, response="y", terms=["b", "a"], selection=selection, resamples=20)
    assert {c.name: c.coefficient for c in fit.terms} == pytest.approx({"constant": 1, "a": 2})
    assert (codes(fit)[0], fit.terms[1].p) == ("exact_fit", None)
    assert_plain(fit)


def test_nothing_selected_leaves_the_mean(synthetic, assert_plain):
    fit = regress(synthetic, response="y", terms=["noise"], selection="backward", resamples=20)
    assert (codes(fit)[0], fit.r2) == ("nothing_selected", 0)
    assert fit.predictor.predict({}).value == pytest.approx(synthetic.y.mean())
    assert_plain(fit)


def test_a_level_with_one_specimen_cannot_be_left_out(synthetic, assert_plain):
    synthetic.loc["S3", "group"] = "alone"
    fit = regress(synthetic, response="y", terms=["a", GROUP])
    assert fit.predicted_r2 is None
    assert "S3" in str(fit.notes[0])
    assert_plain(fit)


def test_the_fewest_rows_give_a_result(synthetic, assert_plain):
    fit = regress(synthetic[:3], response="y", terms=["a"], selection="aic", resamples=30)
    assert fit.diagnostics.normality is None
    assert_plain(fit)


def test_a_wild_value_is_named(synthetic):
    synthetic.loc["S9", "y"] += 40
    assert regress(synthetic, response="y", terms=["a", "b"]).diagnostics.outliers == ("S9",)


@pytest.mark.parametrize(
    ("terms", "code"),
    [
        (["a", "b"], "holds_up"),
        (["noise"], "no_prediction"),
        (["noise"], "not_significant"),
        ([{"kind": "square", "column": "a"}], "not_hierarchical"),
        (["a", {"kind": "log", "column": "a"}], "collinear"),
    ],
)
def test_trust_notes(synthetic, terms, code):
    assert code in codes(regress(synthetic, response="y", terms=terms))


@pytest.mark.parametrize(
    ("arguments", "field", "words"),
    [
        ({"terms": ["a", "noise", "b", "sum"]}, "terms", "sum follows exactly from a, b in"),
        ({"terms": [GROUP, "is_x"]}, "terms", "is_x follows exactly from group"),
        ({"terms": ["a", "same"]}, "terms", "cannot be found: same"),
        ({"terms": [{"kind": "categorical", "column": "same"}]}, "terms", "cannot be found: same"),
        ({"response": "same"}, "response", "same is 0.1 in every row"),
        ({"terms": ["a", "b"], "specimens": ["S1", "S2", "S3"]}, "terms", "at least 4 rows, and there are 3"),
        ({"terms": [GROUP], "specimens": ["S1", "S2", "S3"]}, "terms", "at least 4 rows"),
        ({"terms": ["empty"]}, "terms", "S1: It has no value for empty"),
        (
            {"terms": [{"kind": "log", "column": "is_x"}]},
            "terms",
            "is_x needs values above zero, which S2, S3",
        ),
        ({"response": "is_x", "log_response": True}, "log_response", "is_x needs values above zero"),
        ({"terms": ["a", "a + b"]}, "terms", r"no column named a \+ b"),
        ({"response": "nope"}, "response", "no column named nope"),
        ({"terms": ["y"]}, "terms", "y is the response"),
        ({"terms": ["a", "a"]}, "terms", "a more than once"),
        ({"terms": []}, "terms", "at least one term"),
        ({"terms": "a"}, "terms", "must be a list"),
        ({"terms": [5]}, "terms", "is not a term"),
        ({"terms": [{"kind": "cube", "column": "a"}]}, "terms", "“cube” is not one of"),
        ({"terms": [{"kind": "interaction", "terms": ["a"]}]}, "terms", "is not a term"),
        ({"terms": [{**GROUP, "refrence": "y"}]}, "terms", "“refrence” has no meaning"),
        ({"terms": [{**GROUP, "reference": "w"}]}, "terms", "one of x, y, z, not “w”"),
        ({"terms": ["group"]}, "terms", "Enter it as a categorical term"),
        ({"terms": ["typo"]}, "terms", "S2 has “1,5”"),
        ({"terms": ["endless"]}, "terms", "S1 has “inf”"),
        ({"selection": "best"}, "selection", "“best” is not one of"),
        ({"alpha": 5}, "alpha", "between 0 and 1"),
        ({"seed": -1}, "seed", "whole number"),
        ({"fill": {"y": 0}}, "fill", "make up measurements"),
        ({"fill": {"a": "many"}}, "fill", "cannot be filled with “many”"),
        ({"specimens": ["S1", "S99"]}, "specimens", "no specimen named S99"),
        ({"filters": [{"column": "a", "op": "gt", "value": "big"}]}, "filters", "compared with “big”"),
        ({"filters": [{"column": "c", "op": "blank"}]}, "filters", "no column named c"),
        ({"filters": ["a > 1"]}, "filters", "is not a filter"),
    ],
)
def test_bad_input_is_named(synthetic, arguments, field, words):
    table = synthetic.assign(
        sum=synthetic.a + 2 * synthetic.b,
        same=0.1,
        is_x=1.0 * (synthetic.group == "x"),
        empty=np.nan,
        endless=[np.inf, *range(39)],
        typo=[1, "1,5", *range(38)],
    )
    with pytest.raises(InputError, match=words) as raised:
        regress(table, **{"response": "y", "terms": ["a"], **arguments})
    assert raised.value.field == field
