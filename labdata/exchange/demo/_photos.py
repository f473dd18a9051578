"""Drawn photos of a synthetic beam. They are traced and read through the services, as real ones are."""

import io

import numpy as np
from django.core.files.base import ContentFile
from PIL import Image, ImageDraw, ImageFilter

from analysis.curves import Floats
from analysis.photos import fit_plane
from labdata.accounts.models import User
from labdata.exchange.demo._curves import random_for
from labdata.intake.photos.close_ups import save_widths, scale_of_microscope
from labdata.intake.photos.faces import Clicked, save_face, usual_level
from labdata.intake.photos.uploads import add_photo
from labdata.records.cracks.measurements import KnownPoint
from labdata.records.models import Crack, CrackMap, Microscope
from labdata.records.services import save_record

_FACE_SIZE, _CLOSE_UP_SIZE = (1800, 700), (640, 480)
_CORNERS_PX = ((110, 610), (1700, 590), (1680, 130), (125, 115))
_MM_PER_PX = 0.005
_LABEL = "SYNTHETIC: drawn, not photographed"


def add_drawn_photos(user: User, crack_map: CrackMap) -> None:
    """A face with all its cracks traced but one, and two close-ups, one of them read. The rest is to try."""
    crack_map = _traced_face(user, crack_map)
    width, height = _CLOSE_UP_SIZE
    microscope = Microscope(campaign=crack_map.campaign, name="Synthetic microscope, 50×", notes="Synthetic.")
    microscope.mm_per_px, microscope.width_px, microscope.height_px = _MM_PER_PX, width, height
    save_record(user, microscope)
    cracks = list(crack_map.cracks.all())[:2]
    first, _second = (
        add_photo(user, crack_map, _close_up(number, crack), caption=f"Synthetic close-up of crack {number}")
        for number, crack in enumerate(cracks, 1)
    )
    scale = scale_of_microscope(first, microscope)
    save_widths(
        user,
        crack_map,
        first,
        scale,
        [{"position_mm": cracks[0].position_mm, "point": [width / 2, height / 2]}],
    )


def _traced_face(user: User, crack_map: CrackMap) -> CrackMap:
    length, height = crack_map.observed_length_mm or 0, crack_map.specimen.h_mm or 0
    level = usual_level(crack_map) or 0
    corners = ((0, 0), (length, 0), (length, height), (0, height))
    plane, cracks = fit_plane(_CORNERS_PX, corners), list(crack_map.cracks.all())
    picture = Image.new("L", _FACE_SIZE, 70)
    pen = ImageDraw.Draw(picture)
    beam = [(-99, 0), (length + 99, 0), (length + 99, height), (-99, height)]
    pen.polygon(plane.to_px(beam).ravel().tolist(), fill=178)
    for x, y in _CORNERS_PX:
        pen.line([x, y - 14, x, y + 14], fill=255, width=3)
    paths = [plane.to_px(_winding(crack, level)) for crack in cracks]
    for path in paths:
        pen.line(path.ravel().tolist(), fill=125)
        pen.line(path[: len(path) * 2 // 3].ravel().tolist(), fill=105, width=2)
    photo = add_photo(
        user, crack_map, _developed(picture, "face", 0.7), caption="Synthetic photo of the face"
    )
    known: list[KnownPoint] = [
        {"x_px": x_px, "y_px": y_px, "x_mm": x_mm, "y_mm": y_mm}
        for (x_px, y_px), (x_mm, y_mm) in zip(_CORNERS_PX, corners, strict=True)
    ]
    clicked: list[Clicked] = [{"clicks": path[[1, -1]].round().tolist()} for path in paths[:-1]]
    return save_face(user, crack_map, photo, known, clicked, show_photo=True)


def _winding(crack: Crack, level: float) -> Floats:
    """From the tension face to the crack's depth, through its position at the bars."""
    up = np.linspace(0, crack.depth_mm or level, 45)
    aside = random_for(f"path {crack.position_mm}").normal(0, 1.6, len(up)).cumsum()
    return np.c_[crack.position_mm + aside - np.interp(level, up, aside), up]


def _close_up(number: int, crack: Crack) -> "ContentFile[bytes]":
    (width, height), half = _CLOSE_UP_SIZE, np.mean(crack.widths_mm) / _MM_PER_PX / 2
    y, x = np.indices((height, width))
    turn = (y - height / 2) / 90
    away = np.abs(x - width / 2 - 25 * np.sin(turn)) / np.hypot(1, 25 / 90 * np.cos(turn))
    lips = half + 7 + 4 * np.sin(y / 17 + number)
    levels = np.select([away < half, away < lips], [22, 105], 180).astype(np.uint8)
    return _developed(Image.fromarray(levels), f"close-up-{number}", 1.2)


def _developed(picture: Image.Image, name: str, blur: float) -> "ContentFile[bytes]":
    """With a lens's blur, the mottle of concrete, and a label."""
    random, (width, height) = random_for(name), picture.size
    light = np.ones((height, width))
    for size, strength in ((2, 0.02), (9, 0.015), (120, 0.03)):
        mottle = random.normal(0, strength, (height // size, width // size)).astype(np.float32)
        light += np.asarray(Image.fromarray(mottle).resize(picture.size, Image.Resampling.BICUBIC))
    levels = np.asarray(picture.filter(ImageFilter.GaussianBlur(blur))) * light
    developed, content = Image.fromarray(levels.clip(0, 255).astype(np.uint8)), io.BytesIO()
    ImageDraw.Draw(developed).text((12, 10), _LABEL, fill=255, font_size=width // 45)
    developed.save(content, "JPEG", quality=88)
    return ContentFile(content.getvalue(), f"synthetic-{name}.jpg")
