"""The laboratory's letterhead, which an administrator sets."""

import io
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files.base import File

from labdata.accounts.fingerprints import fingerprint, require_as_seen
from labdata.accounts.models import Actor
from labdata.accounts.services import require_administrator
from labdata.exchange.models import Laboratory
from labdata.intake.photos.uploads import verified_type

# 300 dpi and more at the size of the letterhead.
_LOGO_PIXELS = (900, 320)


def the_laboratory() -> Laboratory:
    return Laboratory.objects.filter(pk=1).first() or Laboratory(pk=1)


def state_of(laboratory: Laboratory) -> str:
    return fingerprint(laboratory.name, laboratory.address, bytes(laboratory.logo))


def save_laboratory(actor: Actor, *, seen: str = "", **changes: Any) -> Laboratory:
    """Change `name`, `address` or `logo`, which is an image file, or None to remove it."""
    require_administrator(actor)
    laboratory = the_laboratory()
    require_as_seen(seen, state_of(laboratory))
    if "logo" in changes:
        changes["logo"] = b"" if changes["logo"] is None else _as_png(changes["logo"])
    for name, value in changes.items():
        setattr(laboratory, name, value)
    laboratory.clean_fields()
    laboratory.save()
    return laboratory


def _as_png(content: "File[Any]") -> bytes:
    """Only the pixels are kept, whatever else the file held."""
    from PIL import Image, ImageOps

    try:
        verified_type(content, content.name or "logo")
    except ValidationError as error:
        raise ValidationError({"logo": error.messages}) from None
    content.seek(0)
    with Image.open(content) as image:
        logo = ImageOps.exif_transpose(image).convert("RGBA")
    logo.thumbnail(_LOGO_PIXELS)
    logo.info = {}
    png = io.BytesIO()
    logo.save(png, "PNG")
    return png.getvalue()
