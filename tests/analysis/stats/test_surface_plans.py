import itertools
from dataclasses import asdict

import numpy as np
import pydoe
import pytest

from analysis.notes import InputError
from analysis.stats import SURFACE_PLANS, plan_experiment
from tests.support.sources import published


def factors(count, levels=(10, 20)):
    return [{"name": name, "levels": levels} for name in "abcdefgh"[:count]]


def points(plan):
    return np.array([run.levels for run in plan.runs], dtype=float)


def test_the_composite_plan_of_the_chemical_reaction():
    """Myers, Montgomery and Anderson-Cook, table 7.6, which has the axial runs to two decimals."""
    given = [{"name": "Time", "levels": [80, 90]}, {"name": "Temp", "levels": [170, 180]}]
    plan = plan_experiment(given, array="central_composite(14)")
    printed = published("statistics/chemreact.csv")[["Time", "Temp"]].to_numpy().tolist()
    assert (sorted(points(plan).tolist()), plan.df_left) == (sorted(printed), 8)


@pytest.mark.parametrize(
    ("array", "count", "runs"),
    # The corners or edges, the axial runs, and the usual centre runs.
    [
        ("box_behnken", 3, 12 + 3),
        ("central_composite_faced", 3, 8 + 6 + 3),
        ("central_composite", 5, 16 + 10 + 5),
    ],
)
def test_a_second_order_equation_can_be_fitted(array, count, runs):
    plan = plan_experiment(factors(count), array=array)
    x = pydoe.build_design_matrix(points(plan) - 15, 2)
    assert (len(x), np.linalg.matrix_rank(x), plan.df_left) == (runs, x.shape[1], runs - x.shape[1])


@pytest.mark.parametrize("array", SURFACE_PLANS)
def test_the_stored_factors_give_the_plan_again(array, assert_plain):
    plan = plan_experiment(factors(4), array=array)
    assert plan_experiment([asdict(factor) for factor in plan.factors], array=plan.array) == plan
    assert_plain(plan)


def test_a_half_fraction_names_its_aliases():
    plan = plan_experiment(factors(4), array="fractional_factorial")
    chains = [note.values["terms"] for note in plan.notes if note.code == "aliases"]
    assert (len(plan.runs), chains) == (8, ["a × b = c × d", "a × c = b × d", "a × d = b × c"])


def test_a_d_optimal_plan_is_as_good_as_trying_every_plan_or_as_pydoes():
    def size(rows):
        x = pydoe.build_design_matrix(np.array(rows, dtype=float), 2)
        return np.linalg.det(x.T @ x)

    plan = plan_experiment(factors(2, (-1, 0, 1)), array="d_optimal(7)")
    every = itertools.combinations_with_replacement(itertools.product((-1, 0, 1), repeat=2), 7)
    assert size(points(plan)) == pytest.approx(max(map(size, every)))
    grid = np.array(list(itertools.product((-1, 0, 1), repeat=3)), dtype=float)
    theirs = pydoe.optimal_design(grid, 14, 2, method="detmax", replicates=True)[0]
    assert size(points(plan_experiment(factors(3, (-1, 0, 1)), array="d_optimal(14)"))) >= size(theirs) * (
        1 - 1e-9
    )


def test_a_d_optimal_plan_takes_words():
    plan = plan_experiment(
        [*factors(1, (1, 2, 3)), {"name": "fibre", "levels": ["x", "y", "z"]}], array="d_optimal(9)"
    )
    # The constant, a and a², and two each for the fibre and the interaction.
    assert (plan.df_factors, {run.levels[1] for run in plan.runs}) == (6, {"x", "y", "z"})


@pytest.mark.parametrize(
    ("given", "array", "words"),
    [
        (factors(2), "box_behnken", "takes 3 to 7 factors"),
        (factors(3), "box_behnken(12)", "at least 13 runs"),
        (factors(2, (0, 60)), "central_composite", "would be -12.43"),
        (factors(2, ("x", "y")), "central_composite", "a low and a high number"),
        (factors(5), "fractional_factorial(12)", "8, 16"),
        (factors(3, (1, 2, 3)), "fractional_factorial", "exactly two levels"),
        (factors(3, (1, 2, 3)), "d_optimal(9)", "at least 10 runs"),
    ],
)
def test_what_a_plan_cannot_take_is_named(given, array, words):
    with pytest.raises(InputError, match=words):
        plan_experiment(given, array=array)
