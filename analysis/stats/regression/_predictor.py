"""A fitted regression reduced to plain data, so that a stored result can still predict."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.notes import InputError, Note, note
from analysis.stats import _cells as cells
from analysis.stats.regression._matrix import ModelMatrix
from analysis.stats.regression._terms import Term, expand


@dataclass(frozen=True)
class PredictorInput:
    """A number with the range that was fitted, or a category with its `levels`, the reference first."""

    column: str
    low: float | None = None
    high: float | None = None
    mean: float | None = None
    levels: tuple[str, ...] = ()


@dataclass(frozen=True)
class Estimate:
    """`low` to `high` is for one new specimen, `mean_low` to `mean_high` for the mean of many."""

    value: float
    low: float | None
    high: float | None
    mean_low: float | None
    mean_high: float | None
    confidence: float
    leverage: float
    notes: tuple[Note, ...] = ()


def estimate(value: float, *, leverage: float, sigma: float | None, df: int, confidence: float) -> Estimate:
    """Student's intervals about a least-squares prediction; none without an estimate of the scatter."""
    from scipy.special import stdtrit

    if sigma is None:
        return Estimate(value, None, None, None, None, confidence, leverage)
    t_sigma = float(stdtrit(df, (1 + confidence) / 2)) * sigma
    one, mean = t_sigma * math.sqrt(1 + leverage), t_sigma * math.sqrt(leverage)
    return Estimate(value, value - one, value + one, value - mean, value + mean, confidence, leverage)


@dataclass(frozen=True)
class Predictor:
    """With d the model's columns less `centre`: y = mean + d · slopes, leverage = 1/n + |d · whitening|²."""

    response: str
    log_response: bool
    terms: tuple[Term, ...]
    inputs: tuple[PredictorInput, ...]
    n: int
    mean: float
    centre: tuple[float, ...]
    slopes: tuple[float, ...]
    whitening: tuple[tuple[float, ...], ...]
    sigma: float
    highest_leverage: float
    always_positive: bool

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Predictor":
        """Read what `dataclasses.asdict` gave, after a trip through JSON."""
        nested = {
            "terms": tuple(Term.from_json(term) for term in stored["terms"]),
            "inputs": tuple(PredictorInput(**{**i, "levels": tuple(i["levels"])}) for i in stored["inputs"]),
            "centre": tuple(stored["centre"]),
            "slopes": tuple(stored["slopes"]),
            "whitening": tuple(tuple(row) for row in stored["whitening"]),
        }
        return cls(**{**stored, **nested})

    def predict(self, values: Mapping[str, Any], *, confidence: float = 0.95) -> Estimate:
        """The response in its own unit. Values of columns that the model does not use are ignored."""
        confidence = cells.probability(confidence, field="confidence")
        given = {i.column: np.array([self._read(i, values.get(i.column))]) for i in self.inputs}
        with np.errstate(over="ignore", invalid="ignore"):
            leverage, fitted = float(np.sum(self.whitened(given) ** 2)), float(self.fitted(given)[0])
            df = self.n - len(self.slopes) - 1
            e = estimate(fitted, leverage=leverage, sigma=self.sigma, df=df, confidence=confidence)
            figures = np.array([e.value, e.low, e.high, e.mean_low, e.mean_high], dtype=float)
            figures = np.exp(figures) if self.log_response else figures
        if not np.isfinite(figures).all():
            raise InputError("too_far", "These values are too far from the data to give a prediction.")
        value, low, high, mean_low, mean_high = figures.tolist()
        notes = self._warnings(given, leverage, value)
        return Estimate(value, low, high, mean_low, mean_high, confidence, leverage, notes)

    def fitted(self, given: Mapping[str, np.ndarray]) -> np.ndarray:
        """At many points, unchecked, on the scale of the fit."""
        return self.mean + self._centred(given) @ self.slopes

    def whitened(self, given: Mapping[str, np.ndarray]) -> np.ndarray:
        """A row for each point, whose squares add up to its leverage."""
        rows, size = self._centred(given), len(self.slopes)
        constant = np.full(len(rows), self.n**-0.5)
        return np.column_stack([constant, rows @ np.reshape(self.whitening, (size, size))])

    def _centred(self, given: Mapping[str, np.ndarray]) -> np.ndarray:
        levels = {i.column: i.levels for i in self.inputs}
        columns = [x for term in self.terms for _, x in expand(term, given, levels)]
        return np.column_stack(columns) - self.centre if columns else np.empty((1, 0))

    def _read(self, wanted: PredictorInput, value: Any) -> float | str:
        column = wanted.column
        if cells.is_blank(value):
            raise InputError("missing_input", "Give a value for {column}.", field=column, column=column)
        if wanted.levels:
            return cells.one_of(cells.label(value), wanted.levels, field=column)
        number = cells.as_number(value)
        if number is None:
            raise InputError(
                "not_a_number",
                "{column} must be a number, not “{value}”.",
                field=column,
                column=column,
                value=str(value),
            )
        if number <= 0 and any(Term("log", column) in term.parts for term in self.terms):
            raise InputError(
                "log_not_positive",
                "{column} must be above zero, because the model takes its logarithm.",
                field=column,
                column=column,
            )
        return number

    def _warnings(self, given: Mapping[str, np.ndarray], leverage: float, value: float) -> tuple[Note, ...]:
        notes = [
            note(
                "extrapolation",
                "{column} = {value:g} is outside the range that was tested, {low:g} to {high:g}.",
                column=i.column,
                value=given[i.column][0],
                low=i.low,
                high=i.high,
            )
            for i in self.inputs
            if not i.levels and not i.low <= given[i.column][0] <= i.high
        ]
        if not notes and leverage > self.highest_leverage * (1 + 1e-6):
            notes.append(
                note(
                    "hidden_extrapolation",
                    "Each value is within its tested range, but no specimen had such a combination: "
                    "the leverage is {leverage:.2f}, against at most {highest:.2f} in the data.",
                    leverage=leverage,
                    highest=self.highest_leverage,
                )
            )
        if self.always_positive and value <= 0:
            notes.append(impossible_prediction())
        if self.log_response:
            notes.append(
                note(
                    "median", "The fit is of the logarithm, so this is a median. The mean is somewhat higher."
                )
            )
        return tuple(notes)


def impossible_prediction() -> Note:
    return note(
        "not_positive",
        "The prediction is not above zero, though every measured value is. "
        "The effects do not add up this far: do not use the number.",
    )


def reaches_zero() -> Note:
    return note(
        "interval_not_positive",
        "The interval reaches below zero, though every measured value is above it. "
        "Fit the logarithm of the response instead.",
    )


def make_predictor(
    matrix: ModelMatrix, slopes: np.ndarray, *, sigma: float, response: str, log_response: bool
) -> Predictor:
    n = len(matrix.y)
    q, r = np.linalg.qr(matrix.standard)
    whitening = np.linalg.inv(r) / matrix.x.std(axis=0)[:, None]
    inputs = []
    for column in dict.fromkeys(str(part.column) for term in matrix.terms for part in term.parts):
        x = matrix.values[column]
        if column in matrix.levels:
            inputs.append(PredictorInput(column, levels=matrix.levels[column]))
        else:
            inputs.append(PredictorInput(column, float(x.min()), float(x.max()), float(x.mean())))
    return Predictor(
        response=response,
        log_response=log_response,
        terms=matrix.terms,
        inputs=tuple(inputs),
        n=n,
        mean=float(matrix.y.mean()),
        centre=tuple(matrix.x.mean(axis=0).tolist()),
        slopes=tuple(slopes.tolist()),
        whitening=tuple(tuple(row) for row in whitening.tolist()),
        sigma=sigma,
        highest_leverage=1 / n + float((q**2).sum(axis=1).max()),
        always_positive=not log_response and bool((matrix.y > 0).all()),
    )
