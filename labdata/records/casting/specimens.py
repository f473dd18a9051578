"""Casts a batch into moulds. Codes follow from the batch's, and sizes are nominal until measured."""

from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from datetime import date
from itertools import count

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from analysis.notes import N_
from analysis.quantities import Origin
from labdata.accounts.models import Actor, Role
from labdata.records.access import require_role
from labdata.records.casting.moulds import BEAM, MOULDS
from labdata.records.locks import lock_campaign
from labdata.records.models import Batch, Specimen
from labdata.records.models.specimens import SIZES
from labdata.records.services import save_record

MOST_SPECIMENS = 200
# What describes a specimen before it is made. Its mass, notes and results are its own.
PLANNED = (
    *(key for key in SIZES if key != "mass_kg"),
    *("kind", "test_age_days", "bar", "stirrup_bar", "stirrup_legs"),
)
_LETTERS = {"prism": "P", "cylinder": "C", "cube": "K", "beam": "B"}


@dataclass(frozen=True)
class MouldSet:
    """A beam has no standard size: it takes `sizes`, or is made `like` another, with its bars."""

    mould: str
    count: int
    test_age_days: int | None = None
    sizes: Mapping[str, float] = field(default_factory=dict)
    like: Specimen | None = None


def planned_like(original: Specimen) -> Specimen:
    """Unsaved, without code or batch. What was measured on the original is not measured on this one."""
    assumed = {key: origin for key, origin in original.origins.items() if origin == Origin.ASSUMED}
    planned = {name: getattr(original, name) for name in PLANNED}
    return Specimen(
        campaign=original.campaign,
        mould=original.mould,
        origin=Origin.ASSUMED.value,
        values={key: original.values[key] for key in assumed},
        origins=assumed,
        **{**planned, **(MOULDS[original.mould].sizes if original.mould in MOULDS else {})},
    )


@transaction.atomic
def cast(actor: Actor, batch: Batch, sets: Sequence[MouldSet]) -> list[Specimen]:
    """All of them, or none. Casting again adds specimens, and their numbers go on."""
    require_role(actor, batch.campaign, Role.TECHNICIAN)
    if not 0 < sum(one.count for one in sets) <= MOST_SPECIMENS:
        raise ValidationError(
            {"sets": _("Cast from 1 to {most} specimens at a time.").format(most=MOST_SPECIMENS)}
        )
    return _make(actor, batch, [(_planned(batch, one), one.like) for one in sets for _n in range(one.count)])


@transaction.atomic
def copy_casting(actor: Actor, original: Batch, *, code: str, cast_on: date | None) -> Batch:
    """A new batch of the same mix with the same specimens, and nothing that was measured."""
    same = {name: getattr(original, name) for name in ("campaign", "mix", "curing", "waste_pct")}
    batch = save_record(actor, Batch(code=code, cast_on=cast_on, **same))
    originals = original.specimens.filter(kind__in=_LETTERS)
    _make(actor, batch, [(planned_like(specimen), specimen) for specimen in originals])
    return batch


@transaction.atomic
def record_notching(actor: Actor, prisms: Sequence[Specimen], day: date) -> None:
    for prism in prisms:
        prism.notched_on = day
        try:
            save_record(actor, prism)
        except ValidationError as error:
            raise ValidationError({"notched_on": f"{prism}: {' '.join(error.messages)}"}) from None


def _planned(batch: Batch, wanted: MouldSet) -> Specimen:
    if wanted.mould not in MOULDS:
        problem = _("There is no mould “{mould}”. The moulds are: {known}.")
        raise ValidationError({"sets": problem.format(mould=wanted.mould, known=", ".join(MOULDS))})
    mould, like = MOULDS[wanted.mould], wanted.like
    if wanted.mould != BEAM and (like or wanted.sizes):
        raise ValidationError({"sets": _("Only beams take sizes, or a beam to copy.")})
    if like and (like.kind != Specimen.Kind.BEAM or like.campaign_id != batch.campaign_id):
        raise ValidationError({"sets": _("Choose a beam of this campaign to copy.")})
    specimen = planned_like(like) if like else Specimen(campaign=batch.campaign, kind=mould.kind)
    specimen.mould, specimen.origin = wanted.mould, Origin.ASSUMED.value
    specimen.test_age_days = wanted.test_age_days
    for key, value in {**mould.sizes, **wanted.sizes}.items():
        setattr(specimen, key, value)
    return specimen


def _make(actor: Actor, batch: Batch, planned: Sequence[tuple[Specimen, Specimen | None]]) -> list[Specimen]:
    lock_campaign(batch.campaign_id)
    taken = {code.casefold() for code in batch.campaign.specimen_set.values_list("code", flat=True)}
    codes = {kind: _free_codes(f"{batch.code}-{letter}", taken) for kind, letter in _LETTERS.items()}
    for specimen, original in planned:
        specimen.code, specimen.batch, specimen.mix = next(codes[specimen.kind]), batch, batch.mix
        if specimen.test_age_days is None:
            specimen.test_age_days = batch.mix.reference_age_days
        layers = [copy(layer) for layer in original.bar_layers.all()] if original else []
        save_record(actor, specimen, parts={"bar_layers": layers}, reason=N_("Cast"))
    return [specimen for specimen, _original in planned]


def _free_codes(stem: str, taken: set[str]) -> Iterator[str]:
    return (code for number in count(1) if (code := f"{stem}{number}").casefold() not in taken)
