import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from statsmodels.stats.anova import anova_lm

from analysis.notes import InputError
from analysis.stats import analyse_taguchi, orthogonal_array, signal_to_noise
from tests.support.sources import published

pytestmark = pytest.mark.filterwarnings("error")

FACTORS = {
    "cover": ["1 diameter", "2 diameters"],
    "bar_diameter_mm": [12, 16, 20],
    "layers": [1, 2],
    "bars_per_layer": [2, 3],
    "stirrup_spacing": ["none", "d", "d/2"],
    "fibre": ["Dramix 3D", "Dramix 4D", "BarChip 48"],
    "dosage": ["none", "low", "high"],
    "h_mm": [250, 350],
}
FOUR = {name: [1, 2, 3] for name in "ABCD"}
THREE = {name: [1, 2, 3] for name in "ABC"}


@pytest.fixture
def l18(beams):
    """Montesdeoca López (2022), Tables 3.4 and 3.10."""
    runs = published("montesdeoca-2022/l18_runs.csv").set_axis(beams.index)
    dosage = runs.fibre_dosage_kg_m3.map({0: "none", 5: "low", 30: "low", 10: "high", 60: "high"})
    return runs.assign(dosage=dosage, w_m_mm=beams.w_m_mm, s_rm_mm=beams.s_rm_mm)


def l9(replicates=1):
    """Synthetic: A is strong, and B, C and D are ever weaker."""
    table = pd.DataFrame(orthogonal_array("L9(3^4)"), columns=list("ABCD")).assign(run=range(1, 10))
    table = pd.concat([table] * replicates, ignore_index=True)
    noise = np.random.default_rng(3).normal(0, 0.1, len(table))
    return table.assign(y=20 + 5 * table.A - 3 * table.B + table.C + 0.5 * table.D + noise)


def reference(table, response, factors):
    table = table.astype(dict.fromkeys(factors, str))
    return smf.ols(f"{response} ~ " + " + ".join(factors), table).fit()


def assert_anova(result, model):
    expected = anova_lm(model, typ=2)[["df", "sum_sq", "F", "PR(>F)"]].to_numpy()
    found = np.array([(row.df, row.sum_sq, row.f, row.p) for row in result.anova], dtype=float)
    assert found == pytest.approx(expected, nan_ok=True)


def assert_prediction(result, model):
    best = pd.DataFrame([{choice.factor: str(choice.level) for choice in result.best}])
    row = model.get_prediction(best).summary_frame().iloc[0].drop("mean_se")
    e = result.prediction
    assert [e.value, e.mean_low, e.mean_high, e.low, e.high] == pytest.approx(list(row))


def codes(result):
    return {note.code for note in result.notes}


@pytest.mark.parametrize("response", ["s_rm_mm", "w_m_mm"])
def test_reference_tables_of_the_l18(l18, assert_plain, response):
    result = analyse_taguchi(l18, response=response, factors=FACTORS)
    anova = published("montesdeoca-2022/computed_l18_anova.csv").query("response == @response")
    found, columns = pd.DataFrame(result.anova), ["df", "sum_sq", "f", "p", "contribution_pct"]
    assert list(found.factor) == list(anova.factor)
    assert found[columns].to_numpy(float) == pytest.approx(anova[columns].to_numpy(), rel=1e-5, nan_ok=True)

    means = published("montesdeoca-2022/computed_l18_level_means.csv").query("response == @response")
    assert [table.goal for table in result.signal_to_noise] == ["smaller", "larger"]
    for effect, ratio in zip(result.effects, result.signal_to_noise[0].effects, strict=True):
        assert [row.level for row in effect.levels] == FACTORS[effect.factor]
        expected = means[means.factor == effect.factor].set_index("level")
        assert effect.range == pytest.approx(np.ptp(expected["mean"]), rel=1e-4)
        for row, sn in zip(effect.levels, ratio.levels, strict=True):
            runs, mean, db = expected.loc[str(row.level)].iloc[2:]
            assert (row.runs, row.mean, row.adjusted_mean, sn.mean) == pytest.approx(
                (runs, mean, mean, db), 1e-5
            )
    assert result.orthogonal
    assert_prediction(result, reference(l18, response, FACTORS))
    assert_plain(result)


def test_ranks_pareto_and_best_levels(l18):
    # Read off the reference tables; bar diameter and stirrups tie.
    result = analyse_taguchi(l18, response="s_rm_mm", factors=FACTORS)
    assert [effect.rank for effect in result.effects] == [8, 4, 6, 2, 4, 1, 7, 3]
    assert [bar.factor for bar in result.pareto[:3]] == ["bars_per_layer", "fibre", "h_mm"]
    assert result.pareto[-1].cumulative_pct == pytest.approx(100 - 5.36362)
    assert [b.level for b in result.best] == ["1 diameter", 16, 2, 3, "d/2", "Dramix 4D", "low", 350]
    assert {"not_positive", "confirm"} <= codes(result)
    larger = analyse_taguchi(l18, response="s_rm_mm", factors=FACTORS, goal="larger")
    assert [b.level for b in larger.best] == ["2 diameters", 12, 1, 2, "none", "BarChip 48", "none", 250]


@pytest.mark.parametrize(
    ("values", "goal", "expected"),
    [
        # By hand: mean(y²) = 10, mean(1/y²) = 5/32, mean²/s² = 4.5.
        ([2, 4], "smaller", -10.0),
        ([2, 4], "larger", 8.0618),
        ([2, 4], "nominal", 6.5321),
        ([0, 0], "smaller", None),
        ([-2, 4], "smaller", None),
        ([0, 4], "larger", None),
        ([3], "nominal", None),
        ([0.1, 0.1, 0.1], "nominal", None),
    ],
)
def test_signal_to_noise(values, goal, expected):
    assert signal_to_noise(values, goal) == pytest.approx(expected, abs=1e-4)


def test_interaction_tables(l18):
    tables = {
        (t.first, t.second): t for t in analyse_taguchi(l18, response="s_rm_mm", factors=FACTORS).interactions
    }
    first = tables["cover", "bar_diameter_mm"]
    assert first.means == pytest.approx(l18.pivot_table("s_rm_mm", "cover", "bar_diameter_mm").to_numpy())
    assert first.specimens == ((3, 3, 3), (3, 3, 3))
    # In the L18, the interaction of columns 1 and 2 alone is clear of every other column.
    assert [pair for pair, t in tables.items() if not t.confounded_with] == [("cover", "bar_diameter_mm")]


def test_pooling(l18):
    pool = ["cover", "stirrup_spacing", "fibre"]
    result = analyse_taguchi(l18, response="w_m_mm", factors=FACTORS, pool=pool)
    model = reference(l18, "w_m_mm", [name for name in FACTORS if name not in pool])
    assert_anova(result, model)
    assert_prediction(result, model)
    assert [row.factor for row in result.pooled] == pool
    # The two smallest mean squares of the reference table bring the error from 5 to 9 of 17.
    automatic = analyse_taguchi(l18, response="w_m_mm", factors=FACTORS, pool="auto")
    assert [row.factor for row in automatic.pooled] == ["stirrup_spacing", "fibre"]


def test_missing_runs_use_type_ii(l18, assert_plain):
    l18.loc["P11", "w_m_mm"] = None
    table = l18.drop("P4")
    result = analyse_taguchi(table, response="w_m_mm", factors=FACTORS, planned_runs=range(1, 19))
    model = reference(table.dropna(), "w_m_mm", FACTORS)
    assert_anova(result, model)
    assert_prediction(result, model)
    assert (result.missing_runs, result.orthogonal) == (("4", "11"), False)
    assert {"missing_runs", "type_ii", "adjusted_means"} <= codes(result)
    rows = table.dropna().astype(dict.fromkeys(FACTORS, str))
    adjusted = [model.predict(rows.assign(dosage=level)).mean() for level in FACTORS["dosage"]]
    assert [row.adjusted_mean for row in result.effects[6].levels] == pytest.approx(adjusted)
    assert_plain(result)


def test_a_saturated_design_has_no_tests_until_pooled(assert_plain):
    result = analyse_taguchi(l9(), response="y", factors=FOUR)
    assert {row.p for row in result.anova} == {None}
    assert sum(row.contribution_pct for row in result.anova) == pytest.approx(100)
    assert (result.anova[-1].df, result.prediction.low) == (0, None)
    assert "saturated" in codes(result)
    assert_plain(result)
    assert_anova(analyse_taguchi(l9(), response="y", factors=FOUR, pool="auto"), reference(l9(), "y", "AB"))


def test_a_saturated_design_that_lost_a_run(assert_plain):
    result = analyse_taguchi(l9()[1:], response="y", factors=FOUR)
    assert "not_separable" in codes(result)
    assert (result.prediction, result.effects[0].levels[0].adjusted_mean) == (None, None)
    assert_plain(result)
    pooled = analyse_taguchi(l9()[1:], response="y", factors=FOUR, pool=["D"])
    assert_prediction(pooled, reference(l9()[1:], "y", "ABC"))


def test_a_level_without_results(assert_plain):
    result = analyse_taguchi(l9(2).query("A == 2"), response="y", factors={"A": [1, 2, 3], "B": [1, 2, 3]})
    assert (result.anova[0].df, result.anova[0].p) == (0, None)
    assert "A has no result at 1, 3." in map(str, result.notes)
    assert_plain(result)


def test_error_terms_with_replicates(assert_plain):
    table = l9(3)
    results = {
        error: analyse_taguchi(table, response="y", factors=THREE, error=error)
        for error in ("residual", "replicates", "runs")
    }
    assert_anova(results["residual"], reference(table, "y", "ABC"))
    # With D the model fits every run's mean, so its residual is pure error and D is the lack of fit.
    pure = anova_lm(reference(table, "y", "ABCD"), typ=2).F
    assert [row.f for row in results["replicates"].anova[:3]] == pytest.approx(list(pure[:3]))
    assert results["residual"].lack_of_fit.f == pytest.approx(pure["D"])
    means = anova_lm(reference(table.groupby(["A", "B", "C"]).y.mean().reset_index(), "y", "ABC"), typ=2)
    assert [row.p for row in results["runs"].anova[:3]] == pytest.approx(list(means["PR(>F)"][:3]))
    assert [result.error.df for result in results.values()] == [20, 18, 2]
    assert "between specimens of the same run" in str(results["replicates"].notes[0])
    assert "lack_of_fit" in codes(results["residual"])
    assert_plain(results["runs"])


def test_nominal_is_best_picks_the_least_scatter():
    table = l9(2).assign(y=lambda t: 10 + np.repeat([1, -1], 9) * t.B.map({1: 2, 2: 0.1, 3: 1}))
    result = analyse_taguchi(table, response="y", factors=THREE, goal="nominal")
    assert result.best[1].level == 2
    # 10 log10(100 / 0.02)
    assert result.signal_to_noise[-1].effects[1].levels[1].mean == pytest.approx(36.9897, abs=1e-4)


@pytest.mark.parametrize(
    ("change", "arguments", "words"),
    [
        ({"y": 4.0}, {}, "y is 4 in every row"),
        ({"y": None}, {}, "At least two runs"),
        ({"A": 7}, {}, "has “7” for A"),
        ({"run": [1, 1, *range(3, 10)]}, {}, "run 1 do not all have the same level of B"),
        ({}, {"factors": {"E": [1, 2]}}, "no column named E"),
        ({}, {"goal": "nominal"}, "These runs lack that: 1, 2"),
        ({}, {"error": "replicates"}, "No run has more than one"),
        ({}, {"pool": ["E"]}, "“E” is not one of A, B, C"),
        ({}, {"pool": ["A", "B", "C"]}, "at least one factor"),
    ],
)
def test_bad_input_is_named(change, arguments, words):
    with pytest.raises(InputError, match=words):
        analyse_taguchi(l9().assign(**change), **{"response": "y", "factors": THREE, **arguments})
