"""Reading widths on a close-up. Each becomes a reading of its crack, and keeps where it came from."""

import math
from collections.abc import Sequence
from copy import copy
from typing import NotRequired, TypedDict

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from analysis import photos
from analysis.notes import N_, InputError
from labdata.accounts.models import Actor
from labdata.intake.photos.pictures import grey_of, require_attached
from labdata.intake.photos.saving import save_measured
from labdata.records.access import require_writer
from labdata.records.cracks.measurements import MeasuredWidth, Points, Scale, measurements_of
from labdata.records.errors import as_validation_error
from labdata.records.models import Crack, CrackMap, Microscope, Photo

# The finest width that is taken. A proposal errs by about a third of a pixel. Edges set by eye on a
# narrower crack than three pixels are those of the lens's blur.
FINEST_PX = {"proposed": 1, "by_hand": 3}
# Two clicks that each miss by half a pixel then give the scale to 2 %.
SHORTEST_SCALE_PX = 50
# Light resolves about 0.0002 mm, so a finer scale comes from a distance in metres.
_FINEST_MM_PER_PX = 0.0001


class Marked(TypedDict):
    """A click on the crack at this position, or the two edges as set by hand."""

    position_mm: float
    point: NotRequired[list[float]]
    edges: NotRequired[Points]


def scale_from_points(photo: Photo, points: Points, length_mm: float) -> Scale:
    from analysis.photos.pictures import points_on

    with as_validation_error("scale_points"):
        points_on(grey_of(photo.raw_file).shape, points, "scale_points")
    if not 0 < length_mm < math.inf:
        raise ValidationError({"length_mm": _("Enter a number above zero.")})
    if (pixels := math.dist(*points)) < SHORTEST_SCALE_PX:
        problem = _("The two points are {pixels:.0f} pixels apart. A good scale needs at least {least}.")
        raise ValidationError({"scale_points": problem.format(pixels=pixels, least=SHORTEST_SCALE_PX)})
    return {"mm_per_px": length_mm / pixels, "points": points, "length_mm": length_mm}


def scale_of_microscope(photo: Photo, microscope: Microscope) -> Scale:
    height, width = grey_of(photo.raw_file).shape
    if sorted((width, height)) != sorted((microscope.width_px, microscope.height_px)):
        problem = _(
            "“{name}” is calibrated for pictures of {calibrated} pixels, and this one has {size}. "
            "Set the scale by two points."
        ).format(
            name=microscope.name,
            calibrated=f"{microscope.width_px} × {microscope.height_px}",
            size=f"{width} × {height}",
        )
        raise ValidationError({"microscope": problem})
    return {"mm_per_px": microscope.mm_per_px, "microscope": microscope.name}


def widths_on(crack_map: CrackMap, photo: Photo) -> list[MeasuredWidth]:
    widths = measurements_of(crack_map, crack_map.cracks.all()).widths
    return [width for width in widths if width["photo"] == photo.raw_file_id]


def propose_widths(
    crack_map: CrackMap, photo: Photo, scale: Scale, readings: Sequence[Marked]
) -> list[MeasuredWidth]:
    """Nothing is saved. A width that the photo cannot resolve is refused."""
    require_attached(crack_map, photo)
    if scale["mm_per_px"] < _FINEST_MM_PER_PX:
        problem = _(
            "One pixel would be {scale:.2g} mm, which is finer than a light microscope sees. "
            "Give the scale's distance in mm."
        )
        raise ValidationError(problem.format(scale=scale["mm_per_px"]))
    stored, found = widths_on(crack_map, photo), []
    for index, marked in enumerate(readings):
        with as_validation_error(f"readings.{index}"):
            found.append(_measured(photo, scale, marked, stored))
    return found


def save_widths(
    actor: Actor, crack_map: CrackMap, photo: Photo, scale: Scale | None, readings: Sequence[Marked]
) -> CrackMap:
    """Replace the readings of this photo, so that they share one scale. A new position adds a crack.

    Without readings, no scale is needed.
    """
    require_writer(actor, crack_map)
    if readings and scale is None:
        raise ValidationError(_("Give either a microscope, or two points and their distance."))
    found = propose_widths(crack_map, photo, scale, readings) if scale else []
    cracks = {crack.position_mm: copy(crack) for crack in crack_map.cracks.all()}
    kept = measurements_of(crack_map, list(cracks.values()))
    for width in found:
        cracks.setdefault(width["position_mm"], Crack(position_mm=width["position_mm"]))
    for position, crack in cracks.items():
        new = [width["width_mm"] for width in found if width["position_mm"] == position]
        values = []
        # A corrected reading stays in its column of the grid.
        for value, source in zip(crack.widths_mm, kept.sources(crack), strict=True):
            if source is None or source["photo"] != photo.raw_file_id:
                values.append(value)
            elif new:
                values.append(new.pop(0))
        crack.widths_mm = values + new
    changed = copy(crack_map)
    changed.measured_widths = [width for width in kept.widths if width["photo"] != photo.raw_file_id] + found
    return save_measured(actor, changed, photo, list(cracks.values()), N_("Widths read on a photo"))


def _measured(photo: Photo, scale: Scale, marked: Marked, stored: Sequence[MeasuredWidth]) -> MeasuredWidth:
    from analysis.photos.pictures import points_on

    grey, point = grey_of(photo.raw_file), marked.get("point")
    if (point is None) == ("edges" not in marked):
        raise InputError("point_or_edges", "Give either a point on the crack or its two edges.")
    if point is None:
        points_on(grey.shape, edges := marked["edges"], "edges")
    elif same := next((width for width in stored if width["point"] == point), None):
        edges = same["edges"]
    elif (proposed := photos.crack_edges(grey, point)) is not None:
        edges = proposed.round(3).tolist()
    else:
        raise InputError(
            "no_crack_here", "No crack stands out here. Click on the crack, or set its two edges by hand."
        )
    finest = FINEST_PX["by_hand" if point is None else "proposed"]
    if math.dist(*edges) < finest:
        raise InputError(
            "width_not_resolved",
            "This crack is finer than the {finest:.2g} mm that can be measured on this photo in this way. "
            "Take a closer photo.",
            finest=finest * scale["mm_per_px"],
        )
    return {
        "photo": photo.raw_file_id,
        "position_mm": marked["position_mm"],
        "width_mm": float(f"{math.dist(*edges) * scale['mm_per_px']:.3g}"),
        "how": "by_hand" if point is None else "proposed",
        "point": point,
        "edges": edges,
        "scale": scale,
    }
