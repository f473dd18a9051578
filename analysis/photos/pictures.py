"""Pictures as arrays of grey levels, and the checks of points on them."""

from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import ExifTags, Image

from analysis.curves import Floats
from analysis.notes import InputError

Grey = NDArray[Any]
_TURN = Image.Transpose
# By EXIF orientation. Pillow's `exif_transpose` writes the other tags again too, and a faulty one stops it.
_TURNS = {
    **{2: _TURN.FLIP_LEFT_RIGHT, 3: _TURN.ROTATE_180, 4: _TURN.FLIP_TOP_BOTTOM, 5: _TURN.TRANSPOSE},
    **{6: _TURN.ROTATE_270, 7: _TURN.TRANSVERSE, 8: _TURN.ROTATE_90},
}


def turn_of(image: Image.Image) -> Image.Transpose | None:
    return _TURNS.get(image.getexif().get(ExifTags.Base.Orientation, 1))


def upright(image: Image.Image) -> Image.Image:
    """Turned as its EXIF orientation says, in 8-bit grey or RGB."""
    turn = turn_of(image)
    turned = image if turn is None else image.transpose(turn)
    if turned.mode.startswith("I"):
        # Pillow would clip 16 bits to 8, and leave a white picture.
        return Image.fromarray((np.asarray(turned) >> 8).astype(np.uint8))
    return turned if turned.mode in ("L", "RGB") else turned.convert("RGB")


def read_grey(file: str | Path | IO[bytes]) -> Grey:
    """The grey levels of a picture file, the way up that a viewer shows it."""
    with Image.open(file) as image:
        return np.asarray(upright(image).convert("L"))


def as_grey(grey: ArrayLike) -> Grey:
    levels = np.asarray(grey)
    if levels.ndim != 2 or min(levels.shape) < 2 or levels.dtype.kind not in "uif":
        raise InputError(
            "not_grey", "The picture must be rows × columns of grey levels from 0 to 255.", field="grey"
        )
    return levels


def points_on(shape: tuple[int, ...], points: ArrayLike, field: str) -> Floats:
    """An (n, 2) array of points, all on a picture of rows × columns."""
    try:
        given = np.asarray(points, dtype=float)
    except (TypeError, ValueError):
        given = np.empty(0)
    if given.ndim != 2 or given.shape[1] != 2 or not np.isfinite(given).all():
        raise InputError("not_points", "Give each point as two numbers, x and y.", field=field)
    height, width = shape
    for x, y in given:
        if not (-1 <= x <= width and -1 <= y <= height):
            raise InputError(
                "point_off_photo",
                "The point ({x:g}, {y:g}) is not on the photo, which has {width} × {height} pixels.",
                field=field,
                x=x,
                y=y,
                width=width,
                height=height,
            )
    return np.clip(given, 0, [width - 1, height - 1])


def reach_of_click(grey: Grey) -> float:
    """How far in pixels a click may miss: about five pixels of a screen that shows the whole picture."""
    return float(np.clip(max(grey.shape) / 250, 5, 20))
