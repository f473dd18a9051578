import itertools
import json
from collections import Counter
from dataclasses import asdict

import numpy as np
import pydoe
import pytest

from analysis.notes import InputError
from analysis.stats import _arrays, array_names, orthogonal_array, plan_experiment
from tests.support.sources import published

# Montesdeoca López (2022), Table 3.4.
THESIS = [
    {"name": "cover", "levels": ["1 diameter", "2 diameters"]},
    {"name": "bar_diameter_mm", "levels": [12, 16, 20]},
    {"name": "layers", "levels": [1, 2]},
    {"name": "bars_per_layer", "levels": [2, 3], "repeat": 3},
    {"name": "stirrup_spacing", "levels": ["none", "d", "d/2"]},
    {"name": "fibre", "levels": ["Dramix 3D", "Dramix 4D", "BarChip 48"]},
    {
        "name": "dosage",
        "levels": ["none", "low", "high"],
        "sliding": {"on": "fibre", "values": [[0, 30, 60], [0, 30, 60], [0, 5, 10]]},
    },
    {"name": "h_mm", "levels": [250, 350], "coding": [250, 250, 350]},
]


def factors(*sizes):
    return [{"name": f"F{i}", "levels": list(range(size))} for i, size in enumerate(sizes)]


def test_the_published_l18(assert_plain):
    plan = plan_experiment(THESIS)
    coded, runs = (published(f"montesdeoca-2022/l18_{name}.csv").to_numpy() for name in ("array", "runs"))
    assert [[run.number, *run.codes] for run in plan.runs] == coded.tolist()
    assert [[run.number, *run.values] for run in plan.runs] == runs.tolist()
    assert (plan.array, plan.full_factorial_runs, plan.df_factors, plan.df_left) == (
        "L18(2^1 3^7)",
        1296,
        12,
        5,
    )
    assert [balance.runs for balance in plan.balance[:4]] == [(9, 9), (6, 6, 6), (12, 6), (6, 12)]
    assert plan.orthogonal
    assert_plain(plan)


def test_chosen_columns_do_not_depend_on_the_order_of_entry():
    plan = plan_experiment([{**factor, "column": i} for i, factor in enumerate(THESIS, start=1)][::-1])
    runs = published("montesdeoca-2022/l18_runs.csv").to_numpy().tolist()
    assert [[run.number, *run.values[::-1]] for run in plan.runs] == runs


@pytest.mark.parametrize("given", [THESIS, factors(2, 3), factors(2, 2, 2, 2)])
def test_stored_factors_give_the_same_plan(given):
    plan = plan_experiment(given)
    stored = json.loads(json.dumps([asdict(factor) for factor in plan.factors]))
    assert plan_experiment(stored, array=plan.array) == plan


@pytest.mark.parametrize(
    ("sizes", "array"),
    [
        ([2] * 3, "L4(2^3)"),
        ([2] * 7, "L8(2^7)"),
        ([3, 3, 3, 2], "L9(3^4)"),
        ([2] * 8, "L12(2^11)"),
        ([2] * 12, "L16(2^15)"),
        ([4, 4, 3, 2], "L16(4^5)"),
        ([6, 3, 3], "L18(6^1 3^6)"),
        ([3] * 7, "L18(2^1 3^7)"),
        ([5] * 6, "L25(5^6)"),
        ([3] * 8, "L27(3^13)"),
        ([4] * 6, "L25(5^6)"),
        ([4] * 7, "L32(2^1 4^9)"),
        ([2] * 10 + [3] * 10, "L36(2^11 3^12)"),
        ([3] * 30, "L81(3^40)"),
        ([2, 3], "full_factorial"),
        ([7, 2], "full_factorial"),
    ],
)
def test_the_smallest_array(sizes, array):
    plan = plan_experiment(factors(*sizes))
    assert (plan.array, plan.orthogonal) == (array, True)
    assert [len({run.levels[i] for run in plan.runs}) for i in range(len(sizes))] == sizes


def test_every_array_has_each_pair_of_codes_equally_often():
    assert len(array_names()) == len(pydoe.list_orthogonal_arrays())
    for name in array_names():
        for a, b in itertools.combinations(orthogonal_array(name).T.tolist(), 2):
            pairs = Counter(zip(a, b, strict=True))
            assert set(pairs.values()) == {len(a) / (max(a) * max(b))}, name


def test_an_unbalanced_array_is_not_offered(monkeypatch):
    monkeypatch.setattr(
        pydoe, "get_orthogonal_array", lambda name: np.array([[0, 0], [0, 0], [1, 1], [1, 1]])
    )
    assert _arrays._arrays.__wrapped__() == {}


@pytest.mark.parametrize(("count", "columns"), [(3, [1, 2, 4]), (4, [1, 2, 4, 7])])
def test_spare_columns_keep_interactions_off_the_factors(count, columns):
    # In the L8, columns 3, 5 and 6 are the interactions of 1, 2 and 4.
    assert [f.column for f in plan_experiment(factors(*[2] * count), array="L8").factors] == columns


def test_a_column_is_kept_for_a_later_coding():
    given = [*factors(2, 3), {"name": "last", "levels": ["a", "b"], "coding": ["b", "a"]}]
    assert plan_experiment(given, array="L18").factors[2].column == 1


def test_two_levels_share_four_codes_evenly():
    assert plan_experiment(factors(4, 4, 2)).balance[2].runs == (8, 8)


def test_full_factorial():
    plan = plan_experiment(factors(2, 2, 3), array="full_factorial")
    assert [run.levels for run in plan.runs] == list(itertools.product(range(2), range(2), range(3)))


def test_replicates_in_a_seeded_order():
    first, again, other = (plan_experiment(factors(2, 2, 2), replicates=3, seed=seed) for seed in (1, 1, 2))
    assert first.order == again.order != other.order
    assert sorted((t.run, t.replicate) for t in first.order) == list(
        itertools.product([1, 2, 3, 4], [1, 2, 3])
    )
    assert first.df_left == 8
    plain = plan_experiment(factors(2, 2, 2), seed=None)
    assert [trial.run for trial in plain.order] == [1, 2, 3, 4]
    assert [note.code for note in plain.notes] == ["saturated", "fraction", "not_randomised"]


@pytest.mark.parametrize(
    ("change", "arguments", "words"),
    [
        ({"name": " "}, {}, "needs a name"),
        ({"name": "B"}, {}, "More than one factor is named B"),
        ({"levels": [1]}, {}, "two or more levels"),
        ({"levels": [1, 1.0]}, {}, "each listed once"),
        ({"levels": [1, None]}, {}, "a number or a word"),
        ({"column": 2}, {}, "A and B cannot share column 2"),
        ({"column": 9}, {"array": "L9"}, "no column 9"),
        ({"levels": [1, 2, 3], "column": 1}, {"array": "L8"}, "the 3 levels that A needs"),
        ({"levels": [1, 2, 3]}, {"array": "L4"}, "no free column for A"),
        ({"levels": list(range(7))}, {}, "No orthogonal array holds"),
        ({"coding": [1, 1, 1]}, {}, "must use each of its levels"),
        ({"coding": [1, 1, 2]}, {"array": "full_factorial"}, "Clear those of A"),
        ({"repeat": 5}, {}, "A has no level “5”"),
        ({"sliding": {"on": "C", "values": [[1, 2], [3, 4]]}}, {}, "must be another factor"),
        ({"sliding": {"on": "B", "values": [[1, 2], [3]]}}, {}, "rows of 2 values"),
        ({}, {"array": "L7"}, "“L7” is not one of"),
        ({}, {"replicates": 0}, "whole number from 1"),
        ({}, {"array": "L12", "replicates": 1000}, "needs 12000 specimens"),
    ],
)
def test_bad_input_is_named(change, arguments, words):
    given = [{"name": "A", "levels": [1, 2], **change}, {"name": "B", "levels": [1, 2], "column": 2}]
    with pytest.raises(InputError, match=words):
        plan_experiment(given, **arguments)
