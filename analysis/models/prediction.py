"""Runs a registered model over a table, row by row accountable: a result, or the reason for none."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from analysis.derive import ALIASES, IDENTITIES, WITHOUT_FIBRES, Column, Rule, fill_blanks
from analysis.models.registry import Flag, Mask, Model, Step, get_model
from analysis.notes import InputError, Note, note, phrase
from analysis.options import clean_options
from analysis.quantities import QUANTITIES, Origin, Quantity


@dataclass(frozen=True)
class Prediction:
    """Every array and frame has one entry per row of the table; `row` arguments are positions."""

    model: Model
    options: Mapping[str, Any]
    inputs: pd.DataFrame
    values: pd.DataFrame
    steps: tuple[Step, ...]
    warnings: tuple[Flag, ...]
    refusals: tuple[Flag, ...]
    filled: tuple[tuple[Rule, Mask], ...]
    computed: Mask
    # All that was read or filled, also what only a rule needed.
    columns: Mapping[str, Column] = field(default_factory=dict)

    def reason(self, row: int) -> Note | None:
        """Why the row has no result."""
        return next((flag.note for flag in self.refusals if flag.rows[row]), None)

    def reasons(self, row: int) -> list[Note]:
        """The reason and every other input that is wrong. Further refusals only follow from these."""
        found = [flag.note for flag in self.refusals if flag.rows[row]]
        return found[:1] + [later for later in found[1:] if later.code.endswith("_input")]

    def warnings_of(self, row: int) -> list[Note]:
        return [flag.note for flag in self.warnings if flag.rows[row]]

    def origin(self, key: str, row: int) -> Origin | None:
        """Estimated or assumed if the model filled this input; None if the table gave or implied it."""
        return next((rule.origin for rule, rows in self.filled if rule.target == key and rows[row]), None)


def predict(
    model: str | Model,
    table: pd.DataFrame | Mapping[str, Any],
    options: Mapping[str, Any] | None = None,
    *,
    fill: Mapping[str, float | str] | None = None,
) -> Prediction:
    """Apply a model to a table, or to a mapping of scalars and arrays, keyed by quantity.

    `fill` gives assumed values for the blanks that a row's other columns do not settle.
    """
    model = get_model(model) if isinstance(model, str) else model
    settings = clean_options(model.options, options or {})
    frame = table if isinstance(table, pd.DataFrame) else _as_frame(table)
    count = len(frame)

    rules = _rules_for(model, [_assumption(model, key, value) for key, value in (fill or {}).items()])
    columns = _read_columns(frame, columns_read(model))
    filled = fill_blanks(columns, rules, count)
    inputs = {key: columns[key] if key in columns else _blank(key, count) for key in model.inputs}

    refusals = [flag for flag in _unusable_inputs(model, inputs) if flag.rows.any()]
    usable = ~_any_of(refusals, count)
    values = {key: _blank(key, count) for key in model.outputs}
    steps: list[Step] = []
    warnings = [Flag(rows, rule.remark) for rule, rows in filled if rule.remark]
    warnings += [*_unit_warnings(model, columns, filled), *_range_warnings(model, columns)]
    if usable.any():
        with np.errstate(all="ignore"):
            outcome = model.function(**{key: column[usable] for key, column in inputs.items()}, **settings)
        values = {key: _spread(outcome.values[key], usable) for key in model.outputs}
        steps = [Step(s.symbol, s.formula, _spread(s.values, usable), s.unit, s.label) for s in outcome.steps]
        warnings += [Flag(_spread_mask(flag.rows, usable), flag.note) for flag in outcome.warnings]
        refusals += [Flag(_spread_mask(flag.rows, usable), flag.note) for flag in outcome.refusals]
        main = values[model.outputs[0]]
        undefined = pd.isna(main) if main.dtype == object else ~np.isfinite(main)
        refusals.append(
            Flag(usable & undefined, note("undefined", "The model is undefined for these inputs."))
        )

    computed = ~_any_of(refusals, count)
    for key, column in values.items():
        values[key] = np.where(computed, column, _blank(key, count))
    return Prediction(
        model=model,
        options=settings,
        inputs=pd.DataFrame(inputs, index=frame.index),
        values=pd.DataFrame(values, index=frame.index),
        steps=tuple(steps),
        warnings=tuple(Flag(f.rows & computed, f.note) for f in warnings if (f.rows & computed).any()),
        refusals=tuple(flag for flag in refusals if flag.rows.any()),
        filled=tuple(filled),
        computed=computed,
        columns=columns,
    )


def columns_read(model: Model) -> set[str]:
    """Every key that can bear on the model's result or its warnings."""
    return {*model.inputs, *model.validity, *(key for rule in _rules_for(model) for key in rule.needs)}


def is_text(key: str) -> bool:
    return key in QUANTITIES and QUANTITIES[key].is_text


def _assumption(model: Model, name: str, given: float | str) -> Rule:
    key = ALIASES.get(name, name)
    if key not in columns_read(model):
        raise InputError(
            "unknown_fill",
            "The model does not read “{key}”. Its inputs are: {inputs}.",
            field="fill",
            key=name,
            inputs=", ".join(model.inputs),
        )
    value = str(given).strip().lower() if is_text(key) else given
    if given is None or value == "":
        raise InputError(
            "blank_fill", "The value for {key} must be a number or a text.", field="fill", key=key
        )
    if not is_text(key) and (isinstance(given, str) or not math.isfinite(given)):
        raise InputError(
            "bad_fill",
            "The value for {key} must be a number, not “{value}”.",
            field="fill",
            key=key,
            value=str(given),
        )
    written = value if isinstance(value, str) else f"{value:g}"
    remark = note("filled", "{key} is not given and was taken as {value}.", key=key, value=written)
    return Rule(key, lambda: value, Origin.ASSUMED, remark)


def _as_frame(values: Mapping[str, Any]) -> pd.DataFrame:
    scalars_only = all(np.ndim(value) == 0 for value in values.values())
    return pd.DataFrame(dict(values), index=[0] if scalars_only else None)


def _rules_for(model: Model, assumptions: Sequence[Rule] = ()) -> list[Rule]:
    """The rules that can lead to an input of the model, in the order in which they apply."""
    needed = {*model.inputs, *model.validity}
    kept = []
    implied = (*IDENTITIES, *WITHOUT_FIBRES)
    # What a row implies goes before an assumption, from which more may then follow.
    assumed = (*assumptions, *implied) if assumptions else ()
    for rule in reversed((*implied, *assumed, *model.rules)):
        if rule.target in needed:
            needed.update(rule.needs)
            kept.append(rule)
    return kept[::-1]


def _read_columns(frame: pd.DataFrame, wanted: set[str]) -> dict[str, Column]:
    columns: dict[str, Column] = {}
    # A quantity's own key comes before its alias, which then fills only blanks.
    for name in sorted(frame.columns, key=lambda name: name in ALIASES):
        key = ALIASES.get(name, name)
        if key in wanted:
            column = _texts(frame[name]) if is_text(key) else _numbers(frame[name], name)
            columns[key] = np.where(pd.isna(columns[key]), column, columns[key]) if key in columns else column
    return columns


def _texts(cells: pd.Series) -> Column:
    return np.array([None if pd.isna(c) else str(c).strip().lower() or None for c in cells], dtype=object)


def _numbers(cells: pd.Series, name: str) -> Column:
    # The calculator comes here thousands of times with plain numbers, and pandas is slow to start.
    plain = cells.to_numpy()
    if plain.dtype.kind in "fi" and not np.isinf(plain).any():
        return plain.astype(float)
    numbers = pd.to_numeric(cells, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    for row in np.flatnonzero(~np.isfinite(numbers) & cells.notna().to_numpy()):
        if str(cells.iloc[row]).strip():
            raise InputError(
                "not_a_number",
                "Row {row}, column {column}: “{value}” is not a number.",
                field=name,
                row=row + 1,
                column=name,
                value=str(cells.iloc[row]),
            )
    return numbers


def _blank(key: str, count: int) -> Column:
    return np.full(count, None, dtype=object) if is_text(key) else np.full(count, np.nan)


def _any_of(flags: list[Flag], count: int) -> Mask:
    return np.logical_or.reduce([np.zeros(count, bool), *(flag.rows for flag in flags)])


def _spread(values: Any, usable: Mask) -> Column:
    numeric = np.asarray(values).dtype.kind in "fiub"
    full = np.full(len(usable), np.nan) if numeric else np.full(len(usable), None, dtype=object)
    full[usable] = values
    return full


def _spread_mask(rows: Any, usable: Mask) -> Mask:
    full = np.zeros(len(usable), bool)
    full[usable] = rows
    return full


def _unusable_inputs(model: Model, inputs: Mapping[str, Column]) -> Iterator[Flag]:
    for key, column in inputs.items():
        # A user's own model may read a column that is no quantity.
        quantity = QUANTITIES.get(key) or Quantity(key, "", key)
        named = {"key": key, "label": phrase(quantity.label)}
        if key not in model.optional:
            yield Flag(pd.isna(column), note("missing_input", "{label} ({key}) is not given.", **named))
        if quantity.low is not None and quantity.low > 0:
            yield Flag(column <= 0, note("impossible_input", "{label} ({key}) must be above zero.", **named))
        elif quantity.low == 0:
            yield Flag(column < 0, note("impossible_input", "{label} ({key}) cannot be negative.", **named))
    if "d_mm" in inputs and "h_mm" in inputs:
        deeper = note("impossible_input", "The effective depth d_mm is more than the depth h_mm.")
        yield Flag(inputs["d_mm"] > inputs["h_mm"], deeper)


def _unit_warnings(
    model: Model, columns: Mapping[str, Column], filled: Sequence[tuple[Rule, Mask]]
) -> Iterator[Flag]:
    """A value in the wrong unit spoils an estimate made from it as much as it would the model."""
    used: dict[str, Any] = dict.fromkeys(model.inputs, True)
    for rule, rows in filled:
        used |= {key: used.get(key, False) | rows for key in rule.needs}
    for key, rows in used.items():
        if key in columns and key in QUANTITIES and not is_text(key):
            low, high = QUANTITIES[key].low, QUANTITIES[key].high
            implausible = note(
                "implausible",
                "{key} is outside {low:g} to {high:g}: check its unit.",
                key=key,
                low=low,
                high=high,
            )
            yield Flag(rows & ((columns[key] < low) | (columns[key] > high)), implausible)


def _range_warnings(model: Model, columns: Mapping[str, Column]) -> Iterator[Flag]:
    for key, (low, high) in model.validity.items():
        if key in columns:
            symbol = QUANTITIES[key].symbol or key
            if low is not None:
                below = note(
                    "validity", "{symbol} is below the model's range, from {n:g}.", symbol=symbol, n=low
                )
                yield Flag(columns[key] < low, below)
            if high is not None:
                above = note(
                    "validity", "{symbol} is above the model's range, up to {n:g}.", symbol=symbol, n=high
                )
                yield Flag(columns[key] > high, above)
