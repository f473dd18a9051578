"""Applies a mapping: how a series' columns become load, CMOD and the other channels of a test.

A channel is sign × (combined columns − zero), with the zero in the channel's own unit.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.notes import InputError, Note, note, phrase
from analysis.standards.examining.findings import clean_remedies, evaluate_record
from analysis.standards.registry import Evaluation, TestKind
from labdata.readers.log import ROLES, ColumnInfo, Floats, column_title, extremes, first_reading
from labdata.readers.meaning.expressions import Term, list_columns, parse_columns, spell
from labdata.readers.meaning.gauges import check_gauges, check_tare, span, steady_direction, thinned
from labdata.readers.units import (
    FORCE,
    LENGTH,
    STRAIN,
    TIME,
    Unit,
    find_unit,
    is_stress,
    is_unit,
    unit_symbols,
)

# Channel key: its role, and the unit that it comes out in.
CHANNELS = {
    "time_s": ("time", TIME),
    "load_kn": ("load", FORCE),
    "cmod_mm": ("cmod", LENGTH),
    "deflection_mm": ("deflection", LENGTH),
    "support_mm": ("support", LENGTH),
    "crosshead_mm": ("crosshead", LENGTH),
    "elongation_mm": ("elongation", LENGTH),
    "strain": ("strain", STRAIN),
}
# A CMOD gauge that starts below this was zeroed: it shows the opening under the pre-load, which is kept.
ZEROED_CMOD_MM = 0.005
# A gauge without a unit that moves farther than this is not in mm.
_MOST_MM = {"cmod_mm": 50, "deflection_mm": 500}
# A channel, and the role of a column that may well be part of it.
_STAND_INS = (("deflection", "support"), ("cmod", "elongation"), ("elongation", "crosshead"))


@dataclass(frozen=True, eq=False)
class Mapped:
    """`resolved` is the mapping with column numbers, units, signs and zeros spelled out."""

    channels: dict[str, Floats]
    warnings: tuple[Note, ...]
    resolved: dict[str, Any]

    def evaluated(
        self, kind: TestKind, specimen: Mapping[str, Any], options: Mapping[str, Any]
    ) -> Evaluation:
        """With the mapping's remedies, and with rows counted as in the series."""
        remedies, first_row = self.resolved.get("remedies", ()), self.resolved.get("first_row") or 1
        return evaluate_record(kind, self.channels, specimen, options, remedies=remedies, first_row=first_row)


@dataclass(frozen=True)
class _Recipe:
    key: str
    terms: list[Term]
    unit: Unit | None
    sign: str
    zero: str | float

    @property
    def columns(self) -> list[int]:
        return [column for term in self.terms for column in term.columns]


def channel_label(key: str) -> Note:
    return phrase(ROLES[CHANNELS[key][0]])


def default_zero(key: str) -> str:
    """A gauge starts at an offset; a pre-load is real load."""
    return "none" if key in ("load_kn", "time_s") else "first"


def apply_mapping(columns: Sequence[ColumnInfo], values: Callable[[int], Floats], mapping: Any) -> Mapped:
    """`values` gives a column, counted from 0; it is asked once for each column in use."""
    _check_keys(mapping, ("channels", "first_row", "last_row", "remedies"))
    remedies = list(clean_remedies(mapping.get("remedies") or ()))
    _check_keys(mapping.get("channels"), tuple(CHANNELS))
    recipes = [_recipe(key, given, columns) for key, given in mapping["channels"].items()]
    if not recipes:
        raise InputError("no_channels", "The mapping names no channel.", field="mapping")
    _check_reuse(recipes, columns)
    read = {index: np.asarray(values(index), np.float64) for index in {i for r in recipes for i in r.columns}}
    rows = _rows(mapping, len(next(iter(read.values()))))

    channels, resolved = {}, {}
    warnings: list[Note] = []
    with np.errstate(all="ignore"):
        for recipe in recipes:
            gauges, units = {}, set()
            for index in recipe.columns:
                factor, unit = _conversion(recipe, index, columns[index], warnings)
                gauges[index] = read[index][rows] if factor == 1 else read[index][rows] * factor
                units.add(unit.symbol)
            channel, sign, zero = _combine(recipe, gauges, columns, warnings)
            channels[recipe.key] = channel
            resolved[recipe.key] = {
                "columns": spell(recipe.terms),
                "unit": units.pop() if len(units) == 1 else "",
                "sign": sign,
                "zero": zero,
            }
    trim = {key: mapping.get(key) for key in ("first_row", "last_row")}
    chosen = {"remedies": remedies} if remedies else {}
    return Mapped(channels, tuple(warnings), {"channels": resolved, **trim, **chosen})


def _check_keys(given: Any, known: tuple[str, ...]) -> None:
    if not isinstance(given, dict):
        raise InputError(
            "mapping_shape",
            "The mapping needs an object with the keys {known}.",
            field="mapping",
            known=", ".join(known),
        )
    for key in given:
        if key not in known:
            raise InputError(
                "mapping_key",
                "“{key}” has no meaning at its place in the mapping. The keys there are: {known}.",
                field="mapping",
                key=str(key)[:60],
                known=", ".join(known),
            )


def _bad_value(key: str, part: str, value: Any, choices: Sequence[str]) -> InputError:
    return InputError(
        "mapping_value",
        "{option} must be one of {choices}, not “{value}”.",
        field="mapping",
        option=f"{key}.{part}",
        choices=", ".join(choices),
        value=str(value)[:60],
    )


def _recipe(key: str, given: Any, columns: Sequence[ColumnInfo]) -> _Recipe:
    _check_keys(given, ("columns", "unit", "sign", "zero"))
    given = {part: value for part, value in given.items() if value is not None and value != ""}
    text, base = given.get("columns"), CHANNELS[key][1]
    if type(text) not in (str, int) or not str(text).strip():
        raise InputError(
            "no_columns",
            "{channel}: give its columns by name or number, such as 3, 2+3 or 5,6.",
            field="mapping",
            channel=channel_label(key),
        )
    unit = find_unit(given["unit"][:40]) if isinstance(given.get("unit"), str) else None
    if "unit" in given and (unit is None or unit.base != base):
        raise _bad_value(key, "unit", given["unit"], unit_symbols(base))
    sign, zero = given.get("sign", "auto"), given.get("zero", default_zero(key))
    if sign not in ("auto", "+", "-"):
        raise _bad_value(key, "sign", sign, ("auto", "+", "-"))
    if zero not in ("none", "first") and not (type(zero) in (int, float) and abs(zero) < 1e30):
        raise InputError(
            "mapping_zero", "{option} must be none, first or a number.", field="mapping", option=f"{key}.zero"
        )
    return _Recipe(key, parse_columns(str(text), columns), unit, sign, zero)


def _check_reuse(recipes: Sequence[_Recipe], columns: Sequence[ColumnInfo]) -> None:
    bases: dict[int, str] = {}
    for recipe in recipes:
        base = CHANNELS[recipe.key][1]
        for index in recipe.columns:
            if recipe.columns.count(index) > 1 or bases.setdefault(index, base) != base:
                raise InputError(
                    "column_used_twice",
                    "Column {column} is used twice.",
                    field="mapping",
                    column=column_title(index, columns[index].name),
                )


def _rows(mapping: dict[str, Any], size: int) -> slice:
    first, last = mapping.get("first_row"), mapping.get("last_row")
    first, last = 1 if first is None else first, size if last is None else last
    if type(first) is not int or type(last) is not int or not 1 <= first <= last <= size:
        raise InputError(
            "mapping_rows",
            "The first and last row must be whole numbers from 1 to {rows}, in that order.",
            field="mapping",
            rows=size,
        )
    return slice(first - 1, last)


def _written_unit(column: ColumnInfo) -> Unit | None:
    unit = find_unit(column.source_unit)
    # Days that the reader did not convert are values that it found to be no days.
    return None if unit and unit.symbol == "d" and not column.unit else unit


def _conversion(recipe: _Recipe, index: int, column: ColumnInfo, warnings: list[Note]) -> tuple[float, Unit]:
    """The factor from a column's stored values to the channel, and the unit taken for the file's numbers."""
    base, title = CHANNELS[recipe.key][1], column_title(index, column.name)
    written = _written_unit(column)
    applied = written.factor if written and column.unit else 1.0
    unit = recipe.unit or written
    names_other = written is None and is_unit(column.source_unit) and column.source_unit != "d"
    if recipe.unit and recipe.unit != written and (written or names_other):
        warnings.append(
            note(
                "unit_overridden",
                "The file gives column {column} in {written}, but it was read as {unit}, as asked.",
                column=title,
                written=column.source_unit,
                unit=recipe.unit.symbol,
            )
        )
    if unit is None and base == FORCE and is_stress(column.source_unit):
        raise InputError(
            "stress_for_load",
            "Column {columns} holds a stress, in {unit}. The load must be a force: "
            "choose its column, or export it from the machine's software.",
            field="mapping",
            columns=title,
            unit=column.source_unit,
        )
    if (unit and unit.base != base) or (unit is None and names_other):
        raise InputError(
            "wrong_unit",
            "{channel}: column {column} is in {written}. Choose another column, or state its true unit.",
            field="mapping",
            channel=channel_label(recipe.key),
            key=recipe.key,
            column=title,
            written=column.source_unit,
        )
    if unit is None:
        unit = _assumed_unit(recipe.key, column, title)
    return unit.factor / applied, unit


def may_assume_unit(key: str, column: ColumnInfo) -> bool:
    """Whether a column without a known unit can be taken for mm, s or plain strain."""
    base, low, high = CHANNELS[key][1], column.minimum or 0, column.maximum or 0
    if base == LENGTH:
        return column.source_unit in ("", "-") and high - low <= _MOST_MM.get(key, math.inf)
    return base == TIME or (base == STRAIN and max(-low, high) <= 0.5)


def _assumed_unit(key: str, column: ColumnInfo, title: str) -> Unit:
    base = CHANNELS[key][1]
    if not may_assume_unit(key, column):
        raise InputError(
            "unit_needed",
            "The file gives no known unit for column {column}. State its unit: {choices}.",
            field="mapping",
            column=title,
            choices=", ".join(unit_symbols(base)),
            key=key,
        )
    return Unit(base, base, 1.0)


def _combine(
    recipe: _Recipe, gauges: dict[int, Floats], columns: Sequence[ColumnInfo], warnings: list[Note]
) -> tuple[Floats, str, float]:
    first, *others = recipe.columns
    weights = {index: term.sign / len(term.columns) for term in recipe.terms for index in term.columns}
    channel = gauges[first] * weights[first]
    for index in others:
        channel += gauges[index] * weights[index]
    start = first_reading(channel)
    if math.isnan(start):
        raise InputError(
            "no_readings",
            "{channel}: no row has a reading in every column of {columns}.",
            field="mapping",
            channel=channel_label(recipe.key),
            columns=spell(recipe.terms),
        )
    warnings += _check(recipe, channel, gauges, columns)
    offset = 0.0 if recipe.key == "cmod_mm" and abs(start) < ZEROED_CMOD_MM else start
    zero = offset if recipe.zero == "first" else 0.0 if recipe.zero == "none" else float(recipe.zero)
    if zero:
        channel -= zero
    sign = _find_sign(recipe.key, channel, warnings) if recipe.sign == "auto" else recipe.sign
    if sign == "-":
        np.subtract(0.0, channel, out=channel)
    if recipe.key == "load_kn" and recipe.zero == "none":
        warnings += check_tare(channel)
    return channel, sign, zero


def _find_sign(key: str, channel: Floats, warnings: list[Note]) -> str:
    """The direction that the test went in. Averages, because one spike may outdo the real peak."""
    if key == "time_s":
        return "+"
    origin = 0.0 if key == "load_kn" else first_reading(channel)
    moves = thinned(channel) - origin
    is_negative = bool(np.nansum(moves * np.abs(moves) if key == "load_kn" else moves) < 0)
    if key != "load_kn" and (direction := steady_direction(channel)):
        is_negative = direction == "-"
    low, high = extremes(channel)
    along, against = (origin - low, high - origin) if is_negative else (high - origin, origin - low)
    if against > 0.5 * along:
        warnings.append(
            note(
                "sign_unsure",
                "{channel}: the readings go far in both directions. Check the sign.",
                key=key,
                channel=channel_label(key),
            )
        )
    return "-" if is_negative else "+"


def _check(
    recipe: _Recipe, channel: Floats, gauges: dict[int, Floats], columns: Sequence[ColumnInfo]
) -> Iterator[Note]:
    label = channel_label(recipe.key)
    titles = {index: column_title(index, columns[index].name) for index in gauges}
    if blanks := int(np.count_nonzero(np.isnan(channel))):
        yield note("blank_rows", "{channel}: rows without a reading: {count}.", channel=label, count=blanks)
    role, base = CHANNELS[recipe.key]
    if recipe.unit is None and (bare := [index for index in gauges if _written_unit(columns[index]) is None]):
        yield note(
            "unit_assumed",
            "The file gives no known unit for column {column}. It was read as {unit}.",
            column=list_columns(columns, bare),
            unit=base,
        )
    for sign in (1, -1):
        alike = [index for term in recipe.terms if term.sign == sign for index in term.columns]
        if len(alike) > 1:
            yield from check_gauges({titles[index]: gauges[index] for index in alike})
    if any(term.sign < 0 for term in recipe.terms) and span(channel) < 0.1 * max(map(span, gauges.values())):
        yield note(
            "small_difference",
            "{channel}: {columns} subtracts columns that nearly cancel. For their mean, part them by commas.",
            channel=label,
            columns=spell(recipe.terms),
        )
    for index in gauges:
        if recipe.key in ("cmod_mm", "deflection_mm") and columns[index].role == "crosshead":
            yield note(
                "crosshead_as_gauge",
                "{channel}: column {column} looks like the machine's travel, "
                "which includes the give of the frame.",
                channel=label,
                column=titles[index],
            )
        elif columns[index].role not in (role, "other") and (role, columns[index].role) not in _STAND_INS:
            yield note(
                "other_role",
                "{channel}: by its name, column {column} is something else: {role}.",
                channel=label,
                column=titles[index],
                role=phrase(ROLES[columns[index].role]),
            )
