"""What the beam calculator returns: plain numbers, strings and notes. Labels are marked for translation."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from analysis.models.registry import Step
from analysis.notes import Note


@dataclass(frozen=True)
class CheckStep:
    """One line of a calculation."""

    symbol: str
    formula: str
    value: float
    unit: str
    label: str


@dataclass(frozen=True)
class Check:
    """Passes where demand ≤ capacity. It fails where either is None, and `notes` say why."""

    key: str
    title: str
    demand: float | None
    capacity: float | None
    unit: str
    passes: bool
    steps: tuple[CheckStep, ...]
    notes: tuple[Note, ...]

    @property
    def utilisation(self) -> float | None:
        return self.demand / self.capacity if self.demand is not None and self.capacity else None


@dataclass(frozen=True)
class BeamCheck:
    """`steps` and `notes` are those that the checks share: materials and loads."""

    checks: tuple[Check, ...]
    steps: tuple[CheckStep, ...]
    notes: tuple[Note, ...]
    cracked: bool

    @property
    def passes(self) -> bool:
        return all(check.passes for check in self.checks)

    def check(self, key: str) -> Check:
        return {check.key: check for check in self.checks}[key]


def first_row(steps: Iterable[Step]) -> tuple[CheckStep, ...]:
    """The steps of the first row, without those that it never reached."""
    lines = ((step, np.ravel(step.values)[0]) for step in steps)
    return tuple(
        CheckStep(step.symbol, step.formula, float(value), step.unit, step.label)
        for step, value in lines
        if isinstance(value, np.number) and math.isfinite(value)
    )
