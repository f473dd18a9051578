"""Refuses what cannot be. Nothing here makes a query.

A value that is stored already passes until it is changed, so that its record can be opened, corrected
field by field, or voided.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models
from django.db.backends.base.operations import BaseDatabaseOperations
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from analysis.derive import ALIASES
from analysis.notes import plain
from analysis.quantities import QUANTITIES
from labdata.display.text import number, title
from labdata.records.models import Constituent, Dosage, Part, Record, Specimen, Test
from labdata.records.models.base import is_number

Limits = tuple[float, float]

# Fields that are not a quantity under their own name. A spreadsheet's dates count from 40000 since 2009.
_FIELD_LIMITS: dict[str, Limits] = {
    **dict.fromkeys(("test_age_days", "reference_age_days"), (0, 40_000)),
    **dict.fromkeys(("stirrup_legs", "count", "replicates", "step"), (0, 32_767)),
    **dict.fromkeys(("run_order", "seed"), (0, 2**31 - 1)),
    "target_fck_mpa": QUANTITIES["fck_mpa"].limits,
    "yield_mpa": QUANTITIES["fy_mpa"].limits,
    "modulus_mpa": QUANTITIES["ef_mpa"].limits,
    "strength_mpa": (0, 150_000),
    "density_kg_m3": (0, 23_000),
    "kg_m3": QUANTITIES["fibre_dosage_kg_m3"].limits,
    "air_pct": (0, 100),
}
# A microfibre is shorter than any specimen.
_NOT_QUANTITIES = {("fibre", "length_mm")}
_WHOLE_M3_KG: dict[str, float] = {
    Constituent.Kind.WATER: 1000,
    Constituent.Kind.CEMENT: QUANTITIES["cement_kg_m3"].limits[1],
}
_as_found = ContextVar("as_found", default=False)


@contextmanager
def taken_as_found() -> Iterator[None]:
    """For an archive, which must come in whole, whatever an earlier version let into it."""
    token = _as_found.set(True)
    try:
        yield
    finally:
        _as_found.reset(token)


def beyond_limits(key: str, value: Any) -> str | None:
    """Why this cannot be a value of the quantity. None for a text, and for a column of the user's own."""
    quantity = QUANTITIES.get(ALIASES.get(key, key))
    if quantity is None or not is_number(value) or _within(value, quantity.limits):
        return None
    return _problem(title(quantity.key), value, quantity.limits)


def impossible_values(record: Record, stored: Record | None = None) -> dict[str, list[str]]:
    """The problems by field. A test must have its results."""
    found: dict[str, list[str]] = {}
    kept = vars(stored) if stored else {}
    for name, problem in _of_fields(record, [kept]):
        found.setdefault(name, []).append(problem)
    if isinstance(record, Specimen) and (problems := _of_values(record.values, kept.get("values", {}))):
        found["values"] = problems
    if isinstance(record, Test) and not found:
        found = _of_results(record, kept.get("results", {}))
    return found


def refuse_impossible(record: Record, stored: Record | None = None) -> None:
    if not _as_found.get() and (problems := impossible_values(record, stored)):
        raise ValidationError({name: _errors(texts) for name, texts in problems.items()})


def refuse_impossible_parts(record: Record, name: str, rows: Sequence[Part]) -> None:
    """For parts that are valid otherwise, while `record.parts_snapshot` still has the stored ones."""
    if _as_found.get():
        return
    kept = record.parts_snapshot.get(name, [])
    problems = [
        _("Row {row}, {column}: {problem}").format(row=row, column=column, problem=problem)
        for row, part in enumerate(rows, 1)
        for column, problem in list(_of_fields(part, kept)) or _of_amount(part, kept)
    ]
    if problems:
        raise ValidationError({name: _errors(problems)})


def _of_fields(row: models.Model, kept: Sequence[Mapping[str, Any]]) -> Iterator[tuple[str, str]]:
    for field, limits in _limited_fields(type(row)):
        value = getattr(row, field.name)
        is_beyond = is_number(value) and not _within(value, limits)
        if is_beyond and all(old.get(field.name) != value for old in kept):
            yield field.name, _problem(capfirst(str(field.verbose_name)), value, limits)


@cache
def _limited_fields(model: type[models.Model]) -> list[tuple["models.Field[Any, Any]", Limits]]:
    found: list[tuple[models.Field[Any, Any], Limits]] = []
    for field in model._meta.concrete_fields:
        if field.primary_key or not isinstance(field, models.FloatField | models.IntegerField):
            continue
        if field.name in _FIELD_LIMITS:
            found.append((field, _FIELD_LIMITS[field.name]))
        elif isinstance(field, models.IntegerField):
            # SQLite takes any integer in any column, and a laboratory must be able to move to PostgreSQL.
            found.append((field, BaseDatabaseOperations.integer_field_ranges[field.get_internal_type()]))
        elif field.name in QUANTITIES and (model._meta.model_name, field.name) not in _NOT_QUANTITIES:
            found.append((field, QUANTITIES[field.name].limits))
    return found


def _of_amount(part: Part, kept: Sequence[Mapping[str, Any]]) -> Iterator[tuple[str, str]]:
    """A cubic metre of concrete cannot hold more than a cubic metre of anything."""
    if not isinstance(part, Dosage | Constituent) or not part.kg_m3:
        return
    whole = part.fibre.density_kg_m3 if isinstance(part, Dosage) else _WHOLE_M3_KG.get(part.kind, math.inf)
    if part.kg_m3 > whole and all(old.get("kg_m3") != part.kg_m3 for old in kept):
        problem = _("{value} kg of this would fill more than a cubic metre. Check the number and its unit.")
        yield "kg_m3", problem.format(value=number(part.kg_m3))


def _of_values(values: Any, kept: Mapping[str, Any]) -> list[str]:
    items = values.items() if isinstance(values, dict) else ()
    return [text for key, value in items if kept.get(key) != value and (text := beyond_limits(key, value))]


def _of_results(test: Test, kept: Mapping[str, Any]) -> dict[str, list[str]]:
    if typed := _of_values(test.reported, kept):
        return {"reported": typed}
    # Only strengths, and only too high: a gauge's noise or a stuck gauge must not cost the whole test.
    worked_out = {
        key: value
        for key, value in test.results.items()
        if key.endswith(("_mpa", "_kn")) and value is not None and value > 0
    }
    if not (problems := _of_values(worked_out, kept)):
        return {}
    source = "load_kn" if test.load_kn else "reported" if test.reported else NON_FIELD_ERRORS
    advice = _("It follows from the load and the specimen's sizes, so one of them is wrong.")
    return {source: [f"{problems[0]} {advice}"]}


def _within(value: float, limits: Limits) -> bool:
    """Zero and below are left to the check of the sign, which knows where zero is a value."""
    low, high = limits
    return value <= high and (value >= low or value <= 0 <= low)


def _problem(name: str, value: float, limits: Limits) -> str:
    low, high = limits
    if value > high:
        problem = _("{name} cannot be {value}: the most that is possible is {limit}. Check the unit.")
    else:
        problem = _("{name} cannot be {value}: the least that is possible is {limit}. Check the unit.")
    limit = high if value > high else low
    shown = str(limit) if isinstance(limit, int) else number(limit)
    return problem.format(name=plain(name), value=number(value), limit=shown)


def _errors(texts: Sequence[str]) -> list[ValidationError]:
    return [ValidationError(text, code="impossible") for text in texts]
