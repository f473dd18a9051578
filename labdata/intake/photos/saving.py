"""Saves a map with what was measured on one of its photos."""

from django.db import transaction

from labdata.accounts.models import Actor
from labdata.intake.photos.pictures import require_attached
from labdata.records.models import Crack, CrackMap, Photo
from labdata.records.services import save_record
from labdata.records.writing import stored_version


@transaction.atomic
def save_measured(
    actor: Actor, crack_map: CrackMap, photo: Photo, cracks: list[Crack], reason: str
) -> CrackMap:
    # Under the campaign's lock, so that the photo cannot be deleted meanwhile.
    stored_version(crack_map)
    require_attached(crack_map, photo)
    ordered = sorted(cracks, key=lambda crack: crack.position_mm)
    return save_record(actor, crack_map, parts={"cracks": ordered}, reason=reason)
