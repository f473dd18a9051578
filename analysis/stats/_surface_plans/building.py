"""Plans for regression: central composite, Box–Behnken, two-level fractional and D-optimal.

Each is named as its kind with the number of runs, such as `box_behnken(15)`.
"""

import itertools
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from analysis.notes import N_, InputError, Note, note, phrase
from analysis.stats._cells import Level, listing
from analysis.stats._factors import Factor
from analysis.stats._surface_plans.d_optimal import d_optimal_runs, second_order_size

SURFACE_PLANS = {
    "central_composite": N_("Central composite, rotatable"),
    "central_composite_faced": N_("Central composite, face-centred"),
    "box_behnken": N_("Box–Behnken"),
    "fractional_factorial": N_("Fractional factorial, two levels"),
    "d_optimal": N_("D-optimal, for a second-order equation"),
}
_NAME = re.compile(rf"({'|'.join(SURFACE_PLANS)})(?:\((\d{{1,3}})\))?")
_CENTRE_RUNS = {"central_composite": 5, "central_composite_faced": 3, "box_behnken": 3}
_FACTORS = {"box_behnken": (3, 7), "fractional_factorial": (3, 15)}
_SPARE_RUNS = 5


@dataclass(frozen=True)
class SurfacePlan:
    """`codes` count each factor's levels from 1. `df_model` is what the intended equation uses."""

    name: str
    factors: tuple[Factor, ...]
    codes: np.ndarray
    df_model: int
    notes: tuple[Note, ...] = ()


def surface_kind(array: object) -> str | None:
    found = _NAME.fullmatch(array) if isinstance(array, str) else None
    return found[1] if found else None


def surface_plan(factors: Sequence[Factor], array: str) -> SurfacePlan:
    found = _NAME.fullmatch(array)
    assert found
    kind, runs = found[1], None if found[2] is None else int(found[2])
    fewest, most = _FACTORS.get(kind, (2, 7))
    if not fewest <= len(factors) <= most:
        raise InputError(
            "factor_count",
            "“{plan}” takes {fewest} to {most} factors.",
            field="factors",
            plan=phrase(SURFACE_PLANS[kind]),
            fewest=fewest,
            most=most,
        )
    for position, factor in enumerate(factors, 1):
        if (
            factor.column not in (None, position)
            or factor.coding not in (None, factor.levels)
            or factor.repeat
        ):
            raise InputError(
                "column_in_plan",
                "This plan has no columns or dummy levels to choose. Clear those of {factor}.",
                field="factors",
                factor=factor.name,
            )
    builders: dict[str, Callable[..., SurfacePlan]] = {
        "fractional_factorial": _fraction,
        "d_optimal": _optimal,
    }
    plan = builders.get(kind, _around_a_centre)(kind, tuple(factors), runs)
    return replace(plan, name=f"{kind}({len(plan.codes)})")


def _around_a_centre(kind: str, factors: tuple[Factor, ...], runs: int | None) -> SurfacePlan:
    import pydoe

    count = len(factors)
    if kind == "box_behnken":
        points = pydoe.bbdesign(count, center=0)
    else:
        # From five factors on, half the corners still separate every term of the second order.
        letters = "abcdefg"[: count - 1]
        corners = " ".join([*letters, letters]) if count >= 5 else None
        face = "faced" if kind == "central_composite_faced" else "circumscribed"
        points = pydoe.ccdesign(count, center=(0, 0), alpha="rotatable", face=face, generators=corners)
    centres = _CENTRE_RUNS[kind] if runs is None else runs - len(points)
    _require_runs(centres >= 1, len(points) + 1)
    points = np.vstack([points, np.zeros((centres, count))]).round(9)
    steps = np.unique(points)
    placed = tuple(replace(factor, levels=_spaced(factor, steps)) for factor in factors)
    notes = [note("centre_runs", "The centre is run {count} times, to measure pure scatter.", count=centres)]
    if len(steps) == 5:
        notes.append(
            note(
                "axial_levels",
                "The outer levels lie beyond the low and the high one. Check that they can be made, or "
                "choose the face-centred plan.",
            )
        )
    size = (count + 1) * (count + 2) // 2
    return SurfacePlan(kind, placed, np.searchsorted(steps, points) + 1, size - 1, tuple(notes))


def _spaced(factor: Factor, steps: np.ndarray) -> tuple[Level, ...]:
    """From a low and a high level, or all of them as they were given."""
    numbers = [float(level) for level in factor.levels if not isinstance(level, str)]
    usable = len(numbers) == len(factor.levels) and len(numbers) in (2, len(steps)) and not factor.sliding
    if not usable or numbers != sorted(numbers):
        raise InputError(
            "surface_levels",
            "{factor} needs a low and a high number, or all its {count} levels in rising order, and cannot "
            "slide. For words, choose the D-optimal plan.",
            field="factors",
            factor=factor.name,
            count=len(steps),
        )
    if len(numbers) > 2:
        return factor.levels
    low, high = numbers
    # The outer levels get about four digits of the range: more cannot be made.
    decimals = 3 - int(np.floor(np.log10(high - low)))
    exact = ((low + high) / 2 + step * (high - low) / 2 for step in steps.tolist())
    levels = [
        float(f"{x:.12g}") if abs(s) <= 1 else round(x, decimals) for x, s in zip(exact, steps, strict=True)
    ]
    if levels[0] < 0 <= low:
        raise InputError(
            "negative_level",
            "The outer level of {factor} would be {value:g}. Narrow its range, give all five levels, or "
            "choose the face-centred plan.",
            field="factors",
            factor=factor.name,
            value=levels[0],
        )
    return tuple(int(level) if level.is_integer() else level for level in levels)


def _fraction(kind: str, factors: tuple[Factor, ...], runs: int | None) -> SurfacePlan:
    """By default of resolution IV, in which no interaction of two factors can pass for a main effect."""
    import pydoe

    if other := [factor.name for factor in factors if len(factor.levels) != 2]:
        raise InputError(
            "two_levels", "{factor} needs exactly two levels here.", field="factors", factor=other[0]
        )
    by_resolution = {resolution: pydoe.fracfact_by_res(len(factors), resolution) for resolution in (3, 4, 5)}
    by_size = {len(points): points for points in by_resolution.values()}
    if runs is not None and runs not in by_size:
        raise InputError(
            "fraction_size",
            "For these factors a fraction has one of these numbers of runs: {sizes}.",
            field="array",
            sizes=listing(by_size),
        )
    points = by_resolution[4] if runs is None else by_size[runs]
    return SurfacePlan(kind, factors, (points > 0) + 1, len(factors), _alias_notes(factors, points))


def _alias_notes(factors: Sequence[Factor], points: np.ndarray) -> tuple[Note, ...]:
    chains: dict[tuple[float, ...], list[str]] = {}
    for size in (1, 2):
        for chosen in itertools.combinations(range(len(factors)), size):
            column = points[:, chosen].prod(axis=1)
            chains.setdefault(tuple(column * column[0]), []).append(
                " × ".join(factors[i].name for i in chosen)
            )
    found = tuple(
        note("aliases", "These effects cannot be told apart: {terms}.", terms=" = ".join(chain))
        for chain in chains.values()
        if len(chain) > 1
    )
    return found or (note("no_aliases", "No main effect or interaction of two factors hides another."),)


def _optimal(kind: str, factors: tuple[Factor, ...], runs: int | None) -> SurfacePlan:
    levels = tuple(factor.levels for factor in factors)
    size = second_order_size(levels)
    runs = size + _SPARE_RUNS if runs is None else runs
    _require_runs(runs >= size, size)
    why = note(
        "d_optimal",
        "The runs were chosen to estimate the main effects, every interaction of two factors, and the "
        "square of each number with three or more levels. A level may go unused.",
    )
    return SurfacePlan(kind, factors, np.array(d_optimal_runs(levels, runs)) + 1, size - 1, (why,))


def _require_runs(enough: bool, least: int) -> None:
    if not enough:
        raise InputError("too_few_runs", "This plan needs at least {count} runs.", field="array", count=least)
