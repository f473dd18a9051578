"""What is wanted of one response among several, and how near a value comes to it."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from analysis.notes import InputError
from analysis.stats import _cells as cells
from analysis.stats.taguchi._response_tables import GOALS


@dataclass(frozen=True)
class Aim:
    """Desirability runs from 0 to 1 between `low` and `high`, or for "nominal" from both to `target`."""

    column: str
    goal: str
    weight: float = 1.0
    low: float | None = None
    high: float | None = None
    target: float | None = None

    @classmethod
    def from_json(cls, given: Any) -> "Aim":
        given = asdict(given) if isinstance(given, Aim) else given
        if not isinstance(given, Mapping) or not isinstance(given.get("column"), str):
            raise InputError("bad_aim", "Each response needs its column and its goal.", field="responses")
        numeric = ("weight", "low", "high", "target")
        cells.require_keys(given, ("column", "goal", *numeric), field="responses")
        numbers: dict[str, Any] = {k: cells.as_number(given[k]) for k in numeric if given.get(k) is not None}
        aim = cls(given["column"], cells.one_of(given.get("goal"), GOALS, field="responses"), **numbers)
        if None in numbers.values() or aim.weight <= 0 or (aim.goal == "nominal") != (aim.target is not None):
            raise InputError(
                "bad_aim",
                "{column} needs a weight above zero, numbers for its limits, and a target only if its "
                "goal is “Nominal is best”, which needs one.",
                field="responses",
                column=aim.column,
            )
        return aim

    def with_limits(self, means: np.ndarray) -> "Aim":
        """A limit that was not given is that of the runs; about a target, the furthest run on either side."""
        ends = float(means.min()), float(means.max())
        if self.target is not None:
            reach = float(np.abs(means - self.target).max())
            ends = self.target - reach, self.target + reach
        low, high = (
            end if own is None else own for own, end in zip((self.low, self.high), ends, strict=True)
        )
        if not low < (high if self.target is None else self.target) <= high or self.target == high:
            raise InputError(
                "bad_limits",
                "The limits of {column}, {low:g} and {high:g}, must rise, with any target between them.",
                field="responses",
                column=self.column,
                low=low,
                high=high,
            )
        return replace(self, low=low, high=high)

    def progress(self, y: np.ndarray) -> np.ndarray:
        """Derringer and Suich's desirability with straight ramps, before it is cut off at 0 and 1."""
        assert self.low is not None
        assert self.high is not None
        if self.target is not None:
            return np.minimum(
                (y - self.low) / (self.target - self.low), (self.high - y) / (self.high - self.target)
            )
        return (y - self.low if self.goal == "larger" else self.high - y) / (self.high - self.low)

    def grey_coefficients(self, means: np.ndarray) -> np.ndarray:
        """Deng's coefficient with ζ = 0.5, after scaling the runs from 0 (the worst) to 1 (the best)."""
        loss = (
            np.abs(means - self.target)
            if self.target is not None
            else -means
            if self.goal == "larger"
            else means
        )
        gap = (loss - loss.min()) / np.ptp(loss) if np.ptp(loss) > 0 else np.zeros(len(loss))
        return 0.5 / (gap + 0.5)
