"""The groups here are synthetic."""

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from analysis.notes import InputError
from analysis.stats.groups import compare_groups, letters_of


def test_tukey_agrees_with_scipy_on_unequal_groups(assert_plain):
    random = np.random.default_rng(2)
    samples = {
        name: random.normal(mean, 1, n)
        for name, mean, n in (("A", 36, 5), ("B", 34.5, 3), ("C", 33, 6), ("D", 28, 4))
    }
    table = pd.DataFrame([(name, y) for name, own in samples.items() for y in own], columns=["mix", "y"])
    result, expected = compare_groups(table, response="y", confidence=0.9), stats.tukey_hsd(*samples.values())
    interval, letters = (
        expected.confidence_interval(0.9),
        {group.group: set(group.letters) for group in result.groups},
    )
    assert len(result.pairs) == 6
    for pair in result.pairs:
        at = "ABCD".index(pair.first), "ABCD".index(pair.second)
        assert [pair.p, pair.low, pair.high] == pytest.approx(
            [expected.pvalue[at], interval.low[at], interval.high[at]]
        )
        assert letters[pair.first].isdisjoint(letters[pair.second]) == (expected.pvalue[at] < 0.1)
    assert (result.f, result.p) == pytest.approx(tuple(stats.f_oneway(*samples.values())))
    assert_plain(result)


def test_two_groups_share_a_letter_exactly_where_they_do_not_differ():
    pairs = list(itertools.combinations("ABCD", 2))
    for differs in itertools.product([False, True], repeat=len(pairs)):
        letters = letters_of(list("ABCD"), list(itertools.compress(pairs, differs)))
        assert tuple(set(letters[a]).isdisjoint(letters[b]) for a, b in pairs) == differs
    assert letters_of(list("ABC"), [("A", "C")]) == {"A": "a", "B": "ab", "C": "b"}


@pytest.mark.parametrize(
    ("mixes", "y", "words"), [("AAA", [1, 2, 3], "mix gives 1"), ("AABB", [1, 1, 2, 2], "no scatter")]
)
def test_what_cannot_be_compared(mixes, y, words):
    with pytest.raises(InputError, match=words):
        compare_groups(pd.DataFrame({"mix": list(mixes), "y": y}), response="y")
