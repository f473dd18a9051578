"""The plan of an experiment: from factors and levels to runs in a random order."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from analysis.notes import InputError, Note, note
from analysis.stats import _cells as cells
from analysis.stats._arrays import array_names, assign_columns, is_orthogonal, orthogonal_array
from analysis.stats._cells import Level
from analysis.stats._factors import Factor, read_factors
from analysis.stats._surface_plans.building import SURFACE_PLANS, surface_kind, surface_plan

FULL_FACTORIAL = "full_factorial"
_MOST_SPECIMENS = 10_000


@dataclass(frozen=True)
class Run:
    """One entry for each factor: the array's code, its level, and the value to use after sliding."""

    number: int
    codes: tuple[int, ...]
    levels: tuple[Level, ...]
    values: tuple[Level, ...]


@dataclass(frozen=True)
class Trial:
    """One specimen of the run sheet. All three count from 1."""

    position: int
    run: int
    replicate: int


@dataclass(frozen=True)
class Balance:
    """How many runs each level of a factor has."""

    factor: str
    levels: tuple[Level, ...]
    runs: tuple[int, ...]
    balanced: bool


@dataclass(frozen=True)
class Plan:
    """`factors` have their column and coding filled in: with `array` they give this plan again."""

    array: str
    factors: tuple[Factor, ...]
    runs: tuple[Run, ...]
    replicates: int
    seed: int | None
    order: tuple[Trial, ...]
    balance: tuple[Balance, ...]
    orthogonal: bool
    free_columns: tuple[int, ...]
    full_factorial_runs: int
    df_total: int
    df_factors: int
    df_left: int
    notes: tuple[Note, ...] = ()


def plan_experiment(
    factors: Sequence[Factor | Mapping[str, Any]],
    *,
    array: str | None = None,
    replicates: int = 1,
    seed: int | None = 0,
) -> Plan:
    """`array` is a name ("L18", "L18(2^1 3^7)"), "full_factorial", or None for the fewest runs. For
    regression it is a key of `SURFACE_PLANS`, with the number of runs if wanted: "box_behnken(17)".

    `replicates` is the number of specimens in each run. With no `seed`, runs keep the array's order.
    """
    given = read_factors(factors)
    replicates = cells.whole_number(replicates, low=1, high=1000, field="replicates")
    seed = None if seed is None else cells.clean_seed(seed)
    surface = surface_plan(given, str(array)) if surface_kind(array) else None
    given = surface.factors if surface else given
    combinations = math.prod(len(factor.levels) for factor in given)
    name = surface.name if surface else _choose_array(given, array, combinations)
    if surface:
        table, columns = surface.codes, list(range(len(given)))
        _require_size(len(table) * replicates)
        given = tuple(replace(factor, coding=factor.levels) for factor in given)
    elif name == FULL_FACTORIAL:
        _require_size(combinations * replicates)
        table, columns = _full_factorial(given), list(range(len(given)))
    else:
        table, columns = orthogonal_array(name), assign_columns(given, name)
        _require_size(len(table) * replicates)
    placed = tuple(
        replace(factor, column=column + 1, coding=factor.coding_for(int(table[:, column].max())), repeat=None)
        for factor, column in zip(given, columns, strict=True)
    )
    runs = tuple(_run(i + 1, codes, placed) for i, codes in enumerate(table[:, columns].tolist()))
    indices = np.array([[f.levels.index(run.levels[i]) for i, f in enumerate(placed)] for run in runs])
    counts = [
        tuple(np.bincount(c, minlength=len(f.levels)).tolist())
        for f, c in zip(placed, indices.T, strict=True)
    ]
    df_total, df_factors = len(runs) * replicates - 1, sum(len(factor.levels) - 1 for factor in placed)
    df_factors = surface.df_model if surface else df_factors
    plan = Plan(
        array=name,
        factors=placed,
        runs=runs,
        replicates=replicates,
        seed=seed,
        order=_order(len(runs), replicates, seed),
        balance=tuple(
            Balance(f.name, f.levels, n, len(set(n)) == 1) for f, n in zip(placed, counts, strict=True)
        ),
        orthogonal=is_orthogonal(indices),
        free_columns=tuple(column + 1 for column in range(table.shape[1]) if column not in columns),
        full_factorial_runs=combinations,
        df_total=df_total,
        df_factors=df_factors,
        df_left=df_total - df_factors,
    )
    return replace(plan, notes=(*(surface.notes if surface else ()), *_notes(plan)))


def _choose_array(factors: Sequence[Factor], wanted: str | None, combinations: int) -> str:
    if wanted == FULL_FACTORIAL:
        return FULL_FACTORIAL
    names = [name for name in array_names() if not wanted or wanted in (name, name.partition("(")[0])]
    if not names:
        cells.one_of(wanted, (*array_names(), FULL_FACTORIAL, *SURFACE_PLANS), field="array")
    fitting: list[tuple[int, int, str]] = []
    errors = []
    for name in names:
        codes = orthogonal_array(name)
        if fitting and len(codes) > fitting[0][0]:
            break
        try:
            # Among arrays of one size, the fewest codes in use means the fewest dummy levels.
            fitting.append((len(codes), int(codes[:, assign_columns(factors, name)].max(axis=0).sum()), name))
        except InputError as error:
            errors.append(error)
    unconstrained = not wanted and all(f.column is None and f.coding is None for f in factors)
    if unconstrained and combinations < (fitting[0][0] if fitting else _MOST_SPECIMENS):
        return FULL_FACTORIAL
    if fitting:
        return min(fitting)[2]
    shared = [error for error in errors if error.note.code == "shared_column"]
    if wanted or shared:
        raise (shared or errors)[-1]
    raise InputError(
        "no_array",
        "No orthogonal array holds these factors. Use fewer factors or levels, "
        "free the chosen columns, or ask for a full factorial.",
        field="factors",
    )


def _require_size(specimens: int) -> None:
    if specimens > _MOST_SPECIMENS:
        raise InputError(
            "plan_too_large",
            "This plan needs {count} specimens. The limit is {limit}.",
            field="array",
            count=specimens,
            limit=_MOST_SPECIMENS,
        )


def _full_factorial(factors: Sequence[Factor]) -> np.ndarray:
    for position, factor in enumerate(factors, start=1):
        if factor.column not in (None, position) or len(factor.coding or factor.levels) != len(factor.levels):
            raise InputError(
                "column_in_full_factorial",
                "A full factorial has no columns or dummy levels to choose. Clear those of {factor}.",
                field="factors",
                factor=factor.name,
            )
    return np.array(list(itertools.product(*(range(1, len(factor.levels) + 1) for factor in factors))))


def _run(number: int, codes: Sequence[int], factors: Sequence[Factor]) -> Run:
    levels = [(f.coding or f.levels)[code - 1] for f, code in zip(factors, codes, strict=True)]
    index = {f.name: f.levels.index(level) for f, level in zip(factors, levels, strict=True)}
    values = [
        (f.sliding.values[index[f.sliding.on]] if f.sliding else f.levels)[index[f.name]] for f in factors
    ]
    return Run(number, tuple(codes), tuple(levels), tuple(values))


def _order(runs: int, replicates: int, seed: int | None) -> tuple[Trial, ...]:
    sequence = np.repeat(np.arange(1, runs + 1), replicates)
    if seed is not None:
        # NumPy freezes this generator's stream, so a stored seed gives the same sheet in any version.
        sequence = np.random.RandomState(seed).permutation(sequence)
    counters = {run: itertools.count(1) for run in range(1, runs + 1)}
    return tuple(Trial(i, run, next(counters[run])) for i, run in enumerate(sequence.tolist(), start=1))


def _notes(plan: Plan) -> Iterator[Note]:
    if plan.df_left == 0:
        yield note(
            "saturated",
            "The factors use every degree of freedom, so none is left to judge them against scatter. "
            "Add replicates, or choose a larger array.",
        )
    elif plan.df_left < 4:
        yield note(
            "few_df",
            "Degrees of freedom left for the scatter: {df}. Only large effects will show as significant.",
            df=plan.df_left,
        )
    if not surface_kind(plan.array):
        yield from _array_notes(plan)
    if plan.seed is None:
        yield note("not_randomised", "The runs are not shuffled, so a drift in time can pass for an effect.")


def _array_notes(plan: Plan) -> Iterator[Note]:
    different = len({run.levels for run in plan.runs})
    if different < plan.full_factorial_runs:
        yield note(
            "fraction",
            "The plan tests {runs} of {combinations} combinations. "
            "An interaction between two factors can pass for the effect of a third.",
            runs=different,
            combinations=plan.full_factorial_runs,
        )
    if different < len(plan.runs):
        yield note(
            "repeated_runs", "Only {count} of the {runs} runs differ.", count=different, runs=len(plan.runs)
        )
    if uneven := [balance.factor for balance in plan.balance if not balance.balanced]:
        yield note(
            "dummy_levels",
            "A level is repeated to fill the column of {factors}. "
            "The effects stay separate; the repeated level is just measured more often.",
            factors=cells.listing(uneven),
        )
