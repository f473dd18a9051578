"""Gives an own column a known meaning after the import: its values are converted and moved to that key."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cache
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from analysis.crack_maps import CrackStatistics
from analysis.derive import ALIASES
from analysis.models.registry import all_models
from analysis.notes import N_, Note, note, phrase, plain
from analysis.quantities import QUANTITIES, Quantity
from analysis.standards.registry import all_test_kinds
from labdata.accounts.models import Actor, Role, User
from labdata.display.text import label, number
from labdata.intake.tables.units import converted, factor_to
from labdata.records.access import require_role
from labdata.records.columns.checks import require_unread
from labdata.records.locks import lock_campaign
from labdata.records.models import Campaign, OwnColumn, Specimen
from labdata.records.models.specimens import SIZES, problem_with_key, problem_with_value
from labdata.records.services import delete_record, save_record
from labdata.records.table import campaign_table
from labdata.records.table.frame import weakest
from labdata.records.writing import stored_version

REASON = N_("An own column was given a meaning")
_FIELDS = (*SIZES, "programme")
_PROBLEMS_SHOWN = 5


@dataclass(frozen=True)
class Moved:
    quantity: str
    count: int
    warnings: list[Note]


@cache
def possible_meanings() -> list[str]:
    """The quantities that a specimen can be given. What only a model puts out is none of them."""
    models = all_models()
    measured = {key for model in models for key in (*model.inputs, *model.optional)}
    measured |= {key for kind in all_test_kinds() for key in kind.results}
    measured |= {"rho_s_ef", *(field.name for field in fields(CrackStatistics))}
    predicted = {key for model in models for key in model.outputs} - measured
    return [
        key for key in QUANTITIES if key not in predicted and (key in _FIELDS or not problem_with_key(key))
    ]


def proposal_of(column: OwnColumn) -> tuple[str, str] | None:
    """The quantity that the import proposed, and the unit that it takes the values to be in."""
    key = "age_days" if column.proposed_key == "test_age_days" else column.proposed_key
    return (key, column.proposed_unit or QUANTITIES[key].unit) if key in possible_meanings() else None


@transaction.atomic
def accept_proposal(actor: Actor, column: OwnColumn) -> Moved:
    require_role(actor, column.campaign, Role.TECHNICIAN)
    stored_version(column)
    if not (proposal := proposal_of(column)):
        raise ValidationError(_("No meaning is proposed for this column."))
    return set_meaning(actor, column.campaign, column.key, quantity=proposal[0], unit=proposal[1])


@transaction.atomic
def set_meaning(
    actor: Actor, campaign: Campaign, key: str, *, quantity: str, unit: str, even_if_unusual: bool = False
) -> Moved:
    """Move all values of the own column `key`, which are in `unit`, or none. The own column then is gone."""
    user = require_role(actor, campaign, Role.TECHNICIAN)
    lock_campaign(campaign.pk)
    target, factor = _conversion(quantity, unit)
    specimens = [s for s in campaign.specimen_set.select_related("batch") if s.values.get(key, "") != ""]
    if key in QUANTITIES or key in ALIASES or not specimens:
        raise ValidationError(_("No specimen has a stored value in an own column “{key}”.").format(key=key))
    require_unread(campaign, key)
    values = {s.code: _converted(s.values[key], factor) for s in specimens}
    _refuse([(s.code, _problem(s, quantity, values[s.code])) for s in specimens])
    warnings = _unusual(target, list(values.values()), refuse=not even_if_unusual)
    before = campaign_table(campaign).rows
    if replaced := sum(
        not _same(before[code].values.get(quantity, new), new) for code, new in values.items()
    ):
        warnings.append(
            note(
                "replaced",
                "Specimens that had another value from their mix or from other columns: {count}. "
                "This column's value now stands.",
                count=replaced,
            )
        )
    for specimen in specimens:
        _move(specimen, key, quantity, values[specimen.code])
    _save(user, specimens)
    after = campaign_table(campaign).rows
    hidden = _("Its test or its crack maps give another value, which would hide this one.")
    _refuse(
        [(code, hidden) for code, new in values.items() if not _same(after[code].values.get(quantity), new)]
    )
    for column in OwnColumn.objects.filter(campaign=campaign, key=key):
        delete_record(user, column)
    return Moved(quantity, len(specimens), warnings)


def _conversion(quantity: str, unit: str) -> tuple[Quantity, float]:
    if quantity not in possible_meanings():
        problem = _("“{key}” is not a quantity that a specimen can be given.")
        raise ValidationError({"quantity": problem.format(key=quantity)})
    target = QUANTITIES[quantity]
    factor = 1 if target.is_text else factor_to(target.unit, unit)
    if factor is None:
        problem = _("“{unit}” cannot be converted to {target}, the unit of {quantity}. Check the unit.")
        names = {"unit": unit, "target": target.unit or "-", "quantity": plain(label(quantity))}
        raise ValidationError({"unit": problem.format(**names)})
    return target, factor


def _converted(value: Any, factor: float) -> Any:
    return value if isinstance(value, str) else converted(value, factor)


def _same(one: Any, other: Any) -> bool:
    if isinstance(one, int | float) and isinstance(other, int | float):
        return math.isclose(one, other, rel_tol=1e-9)
    return bool(one == other)


def _problem(specimen: Specimen, quantity: str, value: Any) -> str | None:
    given = [held for key, held in specimen.values.items() if ALIASES.get(key, key) == quantity]
    given += [getattr(specimen, quantity)] if quantity in _FIELDS else []
    for held in given:
        if held not in (None, "") and not _same(held, value):
            problem = _("It has {key} = {held} already, and this column says {value}.")
            return problem.format(key=quantity, held=held, value=value)
    return problem_with_value(quantity, value)


def _unusual(target: Quantity, values: Sequence[Any], *, refuse: bool) -> list[Note]:
    odd = [value for value in values if not target.is_plausible(value)]
    if refuse and len(odd) > len(values) / 2:
        problem = _(
            "Most values would be unusual: {value} {unit}, for example, where {low} to {high} is usual. "
            "Check the meaning and the unit. Nothing was changed."
        )
        figures = {"value": number(odd[0]), "low": number(target.low), "high": number(target.high)}
        raise ValidationError({"unit": problem.format(unit=target.unit, **figures)})
    if not odd:
        return []
    return [
        note(
            "unusual_values",
            "{quantity}: values outside the usual range of {low:g} to {high:g}: {count}.",
            quantity=phrase(target.label),
            low=target.low,
            high=target.high,
            count=len(odd),
        )
    ]


def _move(specimen: Specimen, key: str, quantity: str, value: Any) -> None:
    del specimen.values[key]
    origin = specimen.origins.pop(key, None)
    if quantity in _FIELDS:
        setattr(specimen, quantity, value)
        # The sizes share one origin, and an assumed one must not come to pass for measured.
        specimen.origin = weakest([specimen.origin, origin or specimen.origin])
    else:
        specimen.values[quantity] = value
        specimen.origins |= {quantity: origin} if origin else {}


def _save(user: User, specimens: Sequence[Specimen]) -> None:
    for specimen in specimens:
        try:
            save_record(user, specimen, reason=REASON)
        except ValidationError as error:
            _refuse([(specimen.code, " ".join(error.messages))])


def _refuse(found: Sequence[tuple[str, str | None]]) -> None:
    if problems := [f"{code}: {problem}" for code, problem in found if problem]:
        summary = _("Nothing was changed. Specimens that stand in the way: {count}.")
        raise ValidationError([summary.format(count=len(problems)), *problems[:_PROBLEMS_SHOWN]])
