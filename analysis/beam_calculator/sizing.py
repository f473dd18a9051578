"""The least steel and the longest span, and several mixes side by side."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from analysis.beam_calculator import _detailing
from analysis.beam_calculator._case import SHORTEST_SPAN_OVER_DEPTH, Case, Trials, check_span, make_case
from analysis.beam_calculator._crack_width import crack_width
from analysis.beam_calculator._strength import bending, shear
from analysis.beam_calculator.beam import check_beam
from analysis.beam_calculator.cost import Cost, cost_per_m3
from analysis.beam_calculator.inputs import Given, Loading, Mix, Prices, Rules, Section
from analysis.beam_calculator.results import BeamCheck
from analysis.notes import InputError, Note, note, phrase

_TRIALS = 200
_ROUNDS = 3
_LONGEST_SPAN_MM = 50000
_CLOSEST_STIRRUPS_MM = 50
_Checks = Sequence[Callable[[Case], Trials]]


@dataclass(frozen=True)
class Limit:
    """`value` is None where nothing passes. `check` and `title` name the check that decides, if one does."""

    value: float | None
    check: str | None = None
    title: str = ""


@dataclass(frozen=True)
class MixComparison:
    """One mix's answers. Those that it lacks are None, and `notes` say why.

    `as_given`, `crack_width_mm` (0 if uncracked) and `longest_span` are for the section as it was given.
    `lightest` is that section with the least steel and the fewest stirrups; `cost` is its cost.
    """

    name: str
    as_given: BeamCheck | None = None
    crack_width_mm: float | None = None
    longest_span: Limit | None = None
    bending_steel_mm2: float | None = None
    least_steel: Limit | None = None
    lightest: Section | None = None
    lightest_check: BeamCheck | None = None
    cost: Cost | None = None
    notes: tuple[Note, ...] = ()


def least_steel(*, mix: Mix, section: Section, loading: Loading, rules: Rules | None = None) -> Limit:
    """The least A_s in mm² for bending, crack width and minimum steel. Shear is left to the stirrups."""
    case = make_case(mix, section, loading, rules or Rules())
    return _least_area(case, (bending, crack_width, _detailing.minimum_steel))


def bending_steel(*, mix: Mix, section: Section, loading: Loading, rules: Rules | None = None) -> Limit:
    """The least A_s in mm² for bending alone; 0 where the fibres carry the moment."""
    return _least_area(make_case(mix, section, loading, rules or Rules()), (bending,))


def longest_span(*, mix: Mix, section: Section, loading: Loading, rules: Rules | None = None) -> Limit:
    """The span in mm up to which bending, shear and crack width pass. Deflection is not checked."""
    case = make_case(mix, section, loading, rules or Rules())
    checks = (bending, shear, crack_width)
    shortest = SHORTEST_SPAN_OVER_DEPTH * section.h_mm
    last_pass, first_fail = _first_change(case, "span", checks, shortest, _LONGEST_SPAN_MM, to_pass=False)
    return _limit(last_pass, case, "span", checks, first_fail)


def compare_mixes(
    *,
    mixes: Sequence[Mix],
    section: Section,
    loading: Loading,
    rules: Rules | None = None,
    prices: Prices | None = None,
    given: Mapping[str, Given] | None = None,
) -> tuple[MixComparison, ...]:
    """A mix that lacks a value keeps its row. `given` is by name, and enters `as_given` and `cost` only."""
    check_span(section, loading)
    given = given or {}
    for name in given.keys() - {mix.name for mix in mixes}:
        raise InputError("unknown_mix", "There is no mix “{name}” to compare.", field="given", name=name)
    return tuple(
        _compare(mix, section, loading, rules or Rules(), prices, given.get(mix.name)) for mix in mixes
    )


def _compare(
    mix: Mix, section: Section, loading: Loading, rules: Rules, prices: Prices | None, given: Given | None
) -> MixComparison:
    try:
        case = make_case(mix, section, loading, rules)
    except InputError as error:
        return MixComparison(mix.name, notes=(error.note,))
    as_given = check_beam(mix=mix, section=section, loading=loading, rules=rules, given=given)
    steel = least_steel(mix=mix, section=section, loading=loading, rules=rules)
    notes = list(as_given.notes)
    for check in as_given.checks:
        if not check.passes:
            notes.append(
                note("fails", "The beam as given fails a check: {title}.", title=phrase(check.title))
            )
    lightest = lightest_check = cost = None
    if steel.value is None:
        notes.append(
            note("no_steel", "No amount of steel passes a check: {title}.", title=phrase(steel.title))
        )
    elif lightest := _with_fewest_stirrups(case, steel.value):
        lightest_check = check_beam(mix=mix, section=lightest, loading=loading, rules=rules)
        try:
            cost = cost_per_m3(mix=mix, section=lightest, prices=prices, given=given) if prices else None
        except InputError as error:
            notes.append(error.note)
    else:
        notes.append(note("no_stirrups", "These stirrups fail in shear even 50 mm apart."))
    return MixComparison(
        name=mix.name,
        as_given=as_given,
        crack_width_mm=as_given.check("crack_width").demand,
        longest_span=longest_span(mix=mix, section=section, loading=loading, rules=rules),
        bending_steel_mm2=_least_area(case, (bending,)).value,
        least_steel=steel,
        lightest=lightest,
        lightest_check=lightest_check,
        cost=cost,
        notes=tuple(notes),
    )


def _least_area(case: Case, checks: _Checks) -> Limit:
    most = _detailing.maximum_steel(case).capacity
    last_fail, first_pass = _first_change(case, "bar_area", checks, 0, most, to_pass=True)
    return _limit(first_pass, case, "bar_area", checks, last_fail)


def _with_fewest_stirrups(case: Case, area: float) -> Section | None:
    section = replace(case.section, as_mm2=area, stirrup_spacing_mm=None)
    case = replace(case, bar_area=np.float64(area))
    widest = math.floor(_detailing.stirrup_spacing(case).capacity)
    # No stirrups first, then whole millimetres from the widest allowed spacing down.
    spacings = np.array([math.inf, *range(min(widest, 2000), _CLOSEST_STIRRUPS_MM - 1, -1)])
    passes = _all_pass(case, "stirrup_spacing", (shear, _detailing.minimum_stirrups), spacings)
    if not passes.any():
        return None
    return section if passes[0] else replace(section, stirrup_spacing_mm=float(spacings[passes.argmax()]))


def _all_pass(case: Case, varied: str, checks: _Checks, values: Any) -> Any:
    trials = replace(case, **{varied: values})
    return np.all([np.broadcast_to(check(trials).passes, len(values)) for check in checks], axis=0)


def _first_change(
    case: Case, varied: str, checks: _Checks, low: float, high: float, *, to_pass: bool
) -> tuple[float | None, float | None]:
    """The values just before and after the verdict first becomes `to_pass`; None beyond the range.

    It scans rather than bisects, because a crack width jumps where the section cracks.
    """
    for _ in range(_ROUNDS):
        values = np.linspace(low, high, _TRIALS)
        changed = _all_pass(case, varied, checks, values) == to_pass
        if changed[0]:
            return None, float(low)
        if not changed.any():
            return float(high), None
        low, high = values[changed.argmax() - 1], values[changed.argmax()]
    return float(low), float(high)


def _limit(value: float | None, case: Case, varied: str, checks: _Checks, failing: float | None) -> Limit:
    if failing is not None:
        at_failure: dict[str, Any] = {varied: np.array([failing])}
        for check in checks:
            trials = check(replace(case, **at_failure))
            if not trials.passes.all():
                return Limit(value, trials.key, trials.title)
    return Limit(value)
