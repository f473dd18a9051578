"""Own models and the certainty of an order, on synthetic tests."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats

from analysis.notes import InputError
from analysis.stats import order_uncertainty
from analysis.stats.own_models import OwnModel
from analysis.stats.ranking import rank_models

POWER_LAW = {"formula": "a * fc_mpa^b * b_mm * d_mm / 1000", "constants": {"a": 1, "b": 1}, "fit": True}


@pytest.fixture
def tests():
    random = np.random.default_rng(4)
    table = pd.DataFrame(
        {"fc_mpa": random.uniform(20, 80, 48), "b_mm": 150, "d_mm": random.uniform(150, 400, 48)}
    )
    table["programme"] = np.repeat(list("ABCDEF"), 8)
    error = np.exp(np.repeat(random.normal(0, 0.2, 6), 8) + random.normal(0, 0.05, 48))
    return table.assign(v_test_kn=0.3 * table.fc_mpa**0.5 * 0.15 * table.d_mm * error)


def ranked(table, **definition):
    return rank_models(table, ["own_1"], own_models=[OwnModel("own_1", "Mine", "v_kn", **definition)])


def test_each_programme_is_predicted_by_a_fit_to_the_others(tests, assert_plain):
    """In logarithms the power law is a straight line, which statsmodels fits."""
    line, area = "np.log(v_test_kn / (0.15 * d_mm)) ~ np.log(fc_mpa)", 0.15 * tests.d_mm
    ranking = ranked(tests, **POWER_LAW)
    own, whole = ranking.own_models[0], smf.ols(line, tests).fit().params
    assert own.constants == pytest.approx({"a": np.exp(whole.iloc[0]), "b": whole.iloc[1]}, rel=1e-5)
    unseen = [
        smf.ols(line, tests[tests.programme != name]).fit().predict(rows)
        for name, rows in tests.groupby("programme")
    ]
    expected = np.exp(pd.concat(unseen)) * area
    assert [point.predicted for point in ranking.models[0].points] == pytest.approx(list(expected), rel=1e-5)
    assert (own.left_out, ranking.models[0].own.unfiltered.cov > own.cov_as_fitted) == ("programmes", True)
    assert_plain(ranking)
    assert "judged_within_programme" in [
        note.code for note in ranked(tests.drop(columns="programme"), **POWER_LAW).notes
    ]


def test_a_column_of_predictions_skips_its_blanks(tests):
    entry = ranked(tests.assign(mine=(tests.v_test_kn / 1.25).mask(tests.index < 3)), formula="mine").models[
        0
    ]
    assert (entry.error.mean, entry.skipped[0].specimens) == (pytest.approx(1.25), ("0", "1", "2"))


@pytest.mark.parametrize(
    ("definition", "words"),
    [
        ({"formula": "0.9 * v_test_kn"}, "reads a measured result"),
        (
            {"formula": "a * b * d_mm", "constants": {"a": 1, "b": 1}, "fit": True},
            "cannot fix each of its constants",
        ),
        ({"formula": "a * d_mm", "constants": {"a": -1}, "fit": True}, "predicts 0 of the tests"),
        ({"formula": "d_mm", "constants": {"k": 1}}, "k is not in the formula"),
        ({"formula": "d_mm", "fit": True}, "1 to 10 constants"),
    ],
)
def test_what_cannot_be_judged_is_refused(tests, definition, words):
    with pytest.raises(InputError, match=words):
        ranked(tests, **definition)


def test_the_interval_is_scipys_bootstrap_of_whole_programmes():
    random = np.random.default_rng(6)
    first = np.exp(random.normal(0, 0.2, (30, 1)) + random.normal(0, 0.1, (30, 6)))
    ratios = {"first": first, "near": first * random.normal(1, 0.01, first.shape), "far": first**1.3}
    found = order_uncertainty(
        {key: own.ravel() for key, own in ratios.items()}, np.repeat(range(30), 6).tolist()
    )
    expected = stats.bootstrap(
        [np.arange(30)],
        lambda drawn: first[drawn].std(ddof=1) / first[drawn].mean(),
        vectorized=False,
        method="percentile",
        # 95 %, widened for 30 groups: t is 2.045.
        confidence_level=2 * stats.norm.cdf(2.045 * (30 / 29) ** 0.5) - 1,
        n_resamples=4000,
        rng=random,
    ).confidence_interval
    assert (found.models[0].cov_low, found.models[0].cov_high) == pytest.approx(tuple(expected), rel=0.02)
    # The intervals of "first" and "far" overlap, but their difference is sure.
    assert found.models[2].cov_low < found.models[0].cov_high
    assert (found.resampled, [model.tied_with for model in found.models]) == (
        "programmes",
        [("near",), ("first",), ()],
    )
    barely = order_uncertainty({"first": first.ravel(), "barely": first.ravel() ** 1.004}, [None] * 180)
    assert barely.models[0].tied_with == ("barely",)
    assert order_uncertainty({"first": first.ravel()}, ["one"] * 180).resampled == "tests"
