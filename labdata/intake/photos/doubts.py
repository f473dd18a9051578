"""Warnings about what was marked on a photo: it can be measured, but is probably a slip."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from analysis import photos
from analysis.curves import Floats
from analysis.notes import Note, note
from analysis.photos import Plane
from analysis.photos.paths import Place
from labdata.intake.photos.pictures import grey_of
from labdata.records.cracks.measurements import KnownPoint, MeasuredWidth
from labdata.records.models import RawFile

# Clicks scattered by two pixels move a point of a metre's face by up to 3 mm.
SLACK_MM = 3
# At this angle to the square, a width reads 15 % too wide.
_ASKEW_DEGREES = 30


def about_plane(plane: Plane, known: Sequence[KnownPoint]) -> list[Note]:
    if (plane.misfit_mm or 0) > SLACK_MM / 2:
        return [
            note(
                "known_points_disagree",
                "The known points disagree by {misfit:.1f} mm. One is misplaced, or the lens distorts.",
                misfit=plane.misfit_mm,
            )
        ]
    middle = np.mean([(point["x_px"], point["y_px"]) for point in known], axis=0)
    finest, coarsest = np.sort(np.linalg.svd(plane.to_mm(middle + np.eye(2)) - plane.to_mm(middle))[1])
    if coarsest > 1.3 * finest:
        return [
            note(
                "face_out_of_proportion",
                "The face is {ratio:.1f} times as long one way as the photo shows it. Check the sizes and "
                "the order of the known points, unless the photo was taken at a steep angle.",
                ratio=coarsest / finest,
            )
        ]
    return []


def about_line(
    on_face: Floats, place: Place, known: Sequence[KnownPoint], height_mm: float | None
) -> list[Note]:
    """`height_mm` is that of a beam's side, and None on its top or bottom."""
    warnings = []
    if place.spread_mm > 5 * SLACK_MM:
        warnings.append(
            note(
                "crack_crosses_twice",
                "The line crosses the level of the positions at places {distance:.0f} mm apart, and their "
                "mean is taken. If these are two cracks, trace each by itself.",
                distance=place.spread_mm,
            )
        )
    if height_mm and height_mm - place.depth_mm < 3 * SLACK_MM < on_face[:, 1].min():
        warnings.append(
            note(
                "crack_from_other_face",
                "The line starts at the face opposite the tension face, so its depth is the whole height. "
                "Check that the known points are not upside down.",
            )
        )
    if place.short_mm > SLACK_MM:
        warnings.append(
            note(
                "crack_short_of_level",
                "The line stays {distance:.0f} mm from the level of the positions. "
                "Its nearest point is taken.",
                distance=place.short_mm,
            )
        )
    corners = np.array([(point["x_mm"], point["y_mm"]) for point in known])
    if (beyond := np.r_[corners.min(axis=0) - on_face, on_face - corners.max(axis=0)].max()) > 3 * SLACK_MM:
        warnings.append(
            note(
                "crack_outside_points",
                "The line runs {distance:.0f} mm outside the known points, where the scale is less sure.",
                distance=beyond,
            )
        )
    return warnings


@lru_cache(maxsize=256)
def about_surface(raw: RawFile, path: tuple[tuple[float, ...], ...]) -> tuple[Note, ...]:
    if photos.share_on_crack(grey_of(raw), path) >= 0.5:
        return ()
    text = note(
        "no_crack_under_line",
        "No crack stands out under most of this line. Zoom in, and check that it follows a crack.",
    )
    return (text,)


def about_edges(raw: RawFile, widths: Sequence[MeasuredWidth]) -> list[Note]:
    """Of the widths on this photo whose edges were set by hand."""
    warnings = []
    for width in widths:
        if width["photo"] != raw.pk or width["how"] != "by_hand":
            continue
        edges = np.array(width["edges"])
        square = photos.crack_edges(grey_of(raw), edges.mean(axis=0))
        if square is None:
            continue
        turn = math.degrees(math.atan2(*(edges[1] - edges[0])) - math.atan2(*(square[1] - square[0])))
        if (angle := abs((turn + 90) % 180 - 90)) > _ASKEW_DEGREES:
            warnings.append(
                note(
                    "edges_askew",
                    "The edges of the width of {width:g} mm seem to be {angle:.0f}° from square across the "
                    "crack, which reads too wide. Check them.",
                    width=width["width_mm"],
                    angle=angle,
                )
            )
    return warnings
