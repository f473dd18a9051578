"""Photos of crack maps. Only what Pillow decodes as a raster image is kept, under the type that it found."""

from pathlib import PureWindowsPath
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files.base import File
from django.http import FileResponse
from django.utils.translation import gettext as _

from labdata.accounts.models import Actor
from labdata.records.access import require_writer
from labdata.records.models import CrackMap, Photo
from labdata.records.raw_files import store_raw
from labdata.records.services import save_record

MAX_PHOTO_BYTES = 50 * 2**20
MAX_PHOTO_PIXELS = 80_000_000
# What every browser shows. SVG is a document that can hold script, and never a photo.
MEDIA_TYPES = {"JPEG": "image/jpeg", "PNG": "image/png", "WEBP": "image/webp", "GIF": "image/gif"}


def add_photo(actor: Actor, crack_map: CrackMap, content: "File[Any]", *, caption: str = "") -> Photo:
    photo = Photo(campaign=crack_map.campaign, crack_map=crack_map, caption=caption)
    require_writer(actor, photo)
    photo.file_name = PureWindowsPath(content.name or "photo").name[-255:]
    photo.media_type = verified_type(content, photo.file_name)
    photo.clean_fields(exclude=["raw_file"])
    photo.raw_file = store_raw(content)
    if crack_map.photos.filter(raw_file=photo.raw_file).exists():
        raise ValidationError(
            {"file": _("{file} is attached to this map already.").format(file=photo.file_name)}
        )
    return save_record(actor, photo)


def photo_response(photo: Photo) -> FileResponse:
    """The bytes as they came. Whatever the file is called, a browser may take it for an image only."""
    name = f"{PureWindowsPath(photo.file_name).stem}.{photo.media_type.removeprefix('image/')}"
    response = FileResponse(photo.raw_file.file.open("rb"), content_type=photo.media_type, filename=name)
    response["X-Content-Type-Options"] = "nosniff"
    response["Content-Security-Policy"] = "default-src 'none'; style-src 'unsafe-inline'; sandbox"
    response["Cache-Control"] = "private, max-age=3600"
    return response


def verified_type(content: "File[Any]", name: str) -> str:
    from PIL import Image

    too_large = _(
        "{file} is too large. An image can have {megabytes} MB and {megapixels} megapixels."
    ).format(file=name, megabytes=MAX_PHOTO_BYTES // 2**20, megapixels=MAX_PHOTO_PIXELS // 10**6)
    if content.size > MAX_PHOTO_BYTES:
        raise ValidationError({"file": too_large})
    try:
        content.seek(0)
        with Image.open(content, formats=list(MEDIA_TYPES)) as image:
            if image.width * image.height > MAX_PHOTO_PIXELS:
                raise Image.DecompressionBombError
            # Phones save a JPEG with further frames, which Pillow calls MPO.
            kind = "JPEG" if image.format == "MPO" else image.format
            image.draft(None, (256, 256))
            image.load()
    except Image.DecompressionBombError:
        raise ValidationError({"file": too_large}) from None
    except (OSError, SyntaxError, ValueError, EOFError):
        problem = _("{file} is not a whole JPEG, PNG, WebP or GIF image. Save it as one of these.")
        raise ValidationError({"file": problem.format(file=name)}) from None
    return MEDIA_TYPES[kind or ""]
