"""The batched selection against a plain loop that refits with statsmodels."""

from functools import cache

import numpy as np
import pytest
import statsmodels.api as sm

from analysis.stats import regress
from analysis.stats.regression._matrix import model_matrix
from analysis.stats.regression._stepwise import Stepwise
from analysis.stats.regression._terms import read_terms

pytestmark = pytest.mark.filterwarnings("error")

METHODS = ["backward", "forward", "aic", "bic"]
GROUP = {"kind": "categorical", "column": "group"}
TERMS = [
    "a",
    "b",
    "noise",
    GROUP,
    {"kind": "square", "column": "a"},
    {"kind": "interaction", "terms": ["a", "b"]},
    {"kind": "interaction", "terms": ["noise", GROUP]},
]
NEEDS = {4: {0}, 5: {0, 1}, 6: {2, 3}}


def statsmodels_loop(matrix, rows, method, needs):
    """The terms selected and the moves made; None if the sample cannot test them."""
    x, y, distinct = matrix.standard[rows], matrix.y[rows], len(set(rows))

    def independent(columns):
        kept = []
        for column in columns:
            if np.linalg.matrix_rank(np.c_[np.ones(len(y)), x[:, [*kept, column]]], 1e-6) == len(kept) + 2:
                kept.append(column)
        return kept

    columns = range(x.shape[1]) if method == "forward" else independent(range(x.shape[1]))

    @cache
    def fit(terms):
        kept = independent([column for column in columns if matrix.owner[column] in terms])
        return sm.OLS(y, np.c_[np.ones(len(y)), x[:, kept]]).fit()

    everything = frozenset(range(len(matrix.terms)))
    model, moves = frozenset() if method == "forward" else everything, []
    if len(fit(model).params) >= distinct:
        return None
    while True:
        now = fit(model)
        drops = {t: fit(model - {t}) for t in sorted(model) if not any(t in needs.get(u, ()) for u in model)}
        adds = {t: fit(model | {t}) for t in everything - model if needs.get(t, set()) <= model}
        adds = {t: new for t, new in adds.items() if len(now.params) < len(new.params) < distinct}
        if idle := [t for t, new in drops.items() if len(new.params) == len(now.params)]:
            scores = {idle[0]: 1.0}
        elif method == "backward":
            scores = {t: p for t, new in drops.items() if (p := now.compare_f_test(new)[1]) > 0.05}
        elif method == "forward":
            scores = {t: -p for t, new in adds.items() if (p := new.compare_f_test(now)[1]) < 0.05}
        else:
            gains = {t: getattr(now, method) - getattr(new, method) for t, new in (drops | adds).items()}
            scores = {t: gain for t, gain in gains.items() if gain > 0}
        if not scores:
            return model, moves
        term = max(scores, key=scores.get)
        model ^= {term}
        moves.append((term, abs(scores[term]), fit(model)))


def assert_same_selection(matrix, draws, method, needs):
    search = Stepwise(matrix, draws, method=method, alpha=0.05)
    found = [
        set(np.flatnonzero(row)) if ok else None for row, ok in zip(search.run(), search.usable, strict=True)
    ]
    loops = [statsmodels_loop(matrix, rows, method, needs) for rows in draws]
    assert found == [loop and loop[0] for loop in loops]
    return search


@pytest.mark.parametrize("method", METHODS)
def test_resamples_of_the_published_beams(beams, method):
    matrix = model_matrix(beams, "s_rm_mm", read_terms(list(beams.columns[:9])))
    search = assert_same_selection(matrix, np.random.default_rng(1).integers(18, size=(15, 18)), method, {})
    assert search.usable.all() == (method == "forward")


@pytest.mark.parametrize("method", METHODS)
def test_resamples_that_lose_a_level(synthetic, method):
    matrix = model_matrix(synthetic, "y", read_terms(TERMS))
    random = np.random.default_rng(2)
    # Without the reference level, without another, with one level only, and with all.
    pools = [np.flatnonzero(synthetic.group.isin(list(levels))) for levels in ("yz", "xy", "y", "xyz")]
    draws = np.array([random.choice(pool, 40) for pool in pools for _ in range(4)])
    search = assert_same_selection(matrix, draws, method, NEEDS)
    assert search.usable.all()


@pytest.mark.parametrize("method", METHODS)
def test_reported_steps(synthetic, method):
    fit = regress(synthetic, response="y", terms=TERMS, selection=method, resamples=0)
    matrix = model_matrix(synthetic, "y", read_terms(TERMS))
    _, moves = statsmodels_loop(matrix, np.arange(40), method, NEEDS)
    assert moves
    for step, (term, score, after) in zip(fit.steps[1:], moves, strict=True):
        assert step.term == fit.candidates[term]
        assert (step.r2, step.aic, step.bic) == pytest.approx((after.rsquared, after.aic, after.bic))
        assert method in ("aic", "bic") or step.p == pytest.approx(score)
    assert fit.steps[-1].terms == tuple(test.term for test in fit.term_tests)


def test_a_needed_square_keeps_its_idle_linear_term(synthetic):
    table = synthetic.assign(a=synthetic.a - 3, y=5 * (synthetic.a - 3) ** 2 + synthetic.noise)
    fit = regress(table, response="y", terms=["a", TERMS[4]], selection="backward", resamples=0)
    assert [c.name for c in fit.terms] == ["constant", "a", "a²"]
    assert fit.terms[1].p > 0.05


def test_forward_selection_searches_more_terms_than_rows(beams, assert_plain):
    terms = list(beams.columns[:9])
    table = beams.loc[["P1", "P2", "P3", "P4", "P6", "P9", "P13", "P18"]]
    fit = regress(table, response="w_m_mm", terms=terms, selection="forward", resamples=50)
    expected, _ = statsmodels_loop(model_matrix(table, "w_m_mm", read_terms(terms)), range(8), "forward", {})
    assert {c.name for c in fit.terms[1:]} == {terms[i] for i in expected}
    assert_plain(fit)


def test_frequencies_are_those_of_the_loop_on_the_seeded_resamples(beams):
    terms = list(beams.columns[:9])
    found = regress(
        beams, response="s_rm_mm", terms=terms, selection="backward", resamples=20, seed=5
    ).bootstrap
    matrix = model_matrix(beams, "s_rm_mm", read_terms(terms))
    draws = np.random.default_rng(5).integers(18, size=(20, 18))
    models = [loop[0] for rows in draws if (loop := statsmodels_loop(matrix, rows, "backward", {}))]
    assert found.used == len(models) < 20
    expected = [np.mean([i in model for model in models]) for i in range(9)]
    assert [row.frequency for row in found.inclusion] == pytest.approx(expected)


def test_progress_rises_and_can_cancel(synthetic):
    arguments = {"response": "y", "terms": ["a", "b"], "selection": "backward"}
    seen = []
    regress(synthetic, **arguments, progress=seen.append)
    assert seen == [0, 0.25, 0.5, 0.75, 1]

    def cancel(fraction):
        if fraction > 0:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        regress(synthetic, **arguments, progress=cancel)
