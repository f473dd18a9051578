"""Tracing the cracks of a face on its photo. Their positions and depths become the map's."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from functools import lru_cache
from typing import NotRequired, TypedDict

import numpy as np
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from analysis import photos
from analysis.curves import Floats
from analysis.notes import N_, InputError, Note
from analysis.photos import Plane
from analysis.photos.paths import spaced
from labdata.accounts.models import Actor
from labdata.intake.photos import doubts
from labdata.intake.photos.pictures import grey_of, require_attached
from labdata.intake.photos.saving import save_measured
from labdata.records.access import require_writer
from labdata.records.cracks.measurements import KnownPoint, Points, TracedCrack, TracedFace, measurements_of
from labdata.records.cracks.planes import paths_mm, plane_of
from labdata.records.errors import as_validation_error
from labdata.records.models import BarLayer, Crack, CrackMap, Photo, RawFile

# A typed crack this near to a traced one is taken to be the same, unless the user says otherwise.
_SAME_CRACK_MM = 15
_PATH_TOLERANCE_PX = 0.7


class Clicked(TypedDict):
    """`replaces` is the position of the map's crack that this is; None for a new one, absent if not known."""

    clicks: Points
    replaces: NotRequired[float | None]


@dataclass(frozen=True)
class Tracing:
    crack: TracedCrack
    replaces: float | None
    warnings: list[Note]


@dataclass(frozen=True)
class FaceProposal:
    """`level_line` is the level of the positions on the photo, and `mm_per_px` the scale in its middle."""

    level_mm: float
    level_line: Points
    mm_per_px: float
    cracks: list[Tracing]
    warnings: list[Note]


def is_side(crack_map: CrackMap) -> bool:
    return crack_map.face in (CrackMap.Face.FRONT, CrackMap.Face.BACK)


def usual_level(crack_map: CrackMap) -> float | None:
    """That of the outermost tension bars on a side, and the middle of the top or the bottom."""
    beam = crack_map.specimen
    if not is_side(crack_map):
        return beam.b_mm and beam.b_mm / 2
    layers = (layer for layer in beam.bar_layers.all() if layer.face == BarLayer.Face.TENSION)
    return min((layer.centre_to_face_mm for layer in layers), default=None)


def face_on(crack_map: CrackMap, photo: Photo) -> TracedFace | None:
    faces = measurements_of(crack_map, crack_map.cracks.all()).faces
    return next((face for face in faces if face["photo"] == photo.raw_file_id), None)


def step_before(crack_map: CrackMap) -> CrackMap | None:
    """The latest earlier map of this face that has traced cracks."""
    maps = crack_map.specimen.crack_maps.filter(face=crack_map.face, step__lt=crack_map.step)
    return next((m for m in maps.order_by("-step") if any(face["cracks"] for face in m.traced_faces)), None)


def earlier_clicks(crack_map: CrackMap, photo: Photo, known_points: Sequence[KnownPoint]) -> list[Clicked]:
    """Clicks on this photo along the cracks of the step before, so that the camera may have moved."""
    before = step_before(crack_map)
    if before is None:
        raise ValidationError(_("No earlier load step of this face has traced cracks."))
    with as_validation_error("known_points"):
        plane = plane_of(known_points)
        found = [plane.to_px(spaced(path, 5)) for path in paths_mm(before.traced_faces).values()]
    last = np.array(grey_of(photo.raw_file).shape[::-1]) - 1
    # A crack that is mostly outside this photo belongs to another photo of the face.
    inside = [clicks for clicks in found if ((clicks >= 0) & (clicks <= last)).all(axis=1).sum() >= 3]
    return [{"clicks": _rounded(np.clip(clicks, 0, last))} for clicks in inside]


def propose_face(
    crack_map: CrackMap,
    photo: Photo,
    known_points: Sequence[KnownPoint],
    cracks: Sequence[Clicked],
    level_mm: float | None = None,
) -> FaceProposal:
    """Each crack's path, position and depth. Nothing is saved."""
    from analysis.photos.pictures import points_on

    require_attached(crack_map, photo)
    level = usual_level(crack_map) if level_mm is None else level_mm
    if level is None:
        problem = _("The beam's record does not tell at which level positions are taken. Give the level.")
        raise ValidationError({"level_mm": problem})
    pixels = [(point["x_px"], point["y_px"]) for point in known_points]
    with as_validation_error("known_points"):
        plane = plane_of(known_points)
        points_on(grey_of(photo.raw_file).shape, pixels, "known_points")
        along = [point["x_mm"] for point in known_points]
        level_line = _rounded(plane.to_px([(min(along), level), (max(along), level)]))
    stored = face_on(crack_map, photo)
    kept = {_key(crack["clicks"]): crack for crack in stored["cracks"]} if stored else {}
    free = free_positions(crack_map, photo) - {clicked.get("replaces") for clicked in cracks}
    found = []
    for index, clicked in enumerate(cracks):
        with as_validation_error(f"cracks.{index}"):
            same = kept.get(clicks := _key(clicked["clicks"]))
            path = same["path"] if same else _path(photo.raw_file, clicks)
            crack, warnings = _placed(crack_map, plane, known_points, level, clicked["clicks"], path)
            warnings += doubts.about_surface(photo.raw_file, _key(path))
        if "replaces" in clicked:
            replaces = clicked["replaces"]
        else:
            near = [at for at in free if abs(at - crack["position_mm"]) <= _SAME_CRACK_MM]
            near = [same["position_mm"]] if same and same["position_mm"] in free else near
            replaces = min(near, key=lambda at: abs(at - crack["position_mm"]), default=None)
            free.discard(replaces)
        found.append(Tracing(crack, replaces, warnings))
    scale = plane.mm_per_px(np.mean(pixels, axis=0), np.subtract(level_line[1], level_line[0]))
    return FaceProposal(level, level_line, scale, found, doubts.about_plane(plane, known_points))


def save_face(
    actor: Actor,
    crack_map: CrackMap,
    photo: Photo,
    known_points: Sequence[KnownPoint],
    cracks: Sequence[Clicked],
    level_mm: float | None = None,
    show_photo: bool = False,
) -> CrackMap:
    """Replace what is traced on this photo. A crack that loses its path stays only if it has a reading."""
    require_writer(actor, crack_map)
    stored = {crack.position_mm: copy(crack) for crack in crack_map.cracks.all()}
    if crack_map.positions_relative and stored:
        raise ValidationError(
            _("Only the spacings of this map's cracks are known. Give their positions in the grid first.")
        )
    proposal = propose_face(crack_map, photo, known_points, cracks, level_mm)
    kept, before = measurements_of(crack_map, list(stored.values())), face_on(crack_map, photo)
    had_path = {crack["position_mm"]: crack for crack in before["cracks"]} if before else {}
    same_plane = before and (before["known_points"], before["level_mm"]) == (known_points, proposal.level_mm)
    free, traced, rows, moved = free_positions(crack_map, photo), [], [], {}
    for index, found in enumerate(proposal.cracks):
        if found.replaces is not None and found.replaces not in free:
            problem = _("The map has no crack at {position:g} mm that is without another path.")
            raise ValidationError({f"cracks.{index}": problem.format(position=found.replaces)})
        free.discard(found.replaces)
        row = Crack() if found.replaces is None else stored.pop(found.replaces)
        old = None if found.replaces is None else had_path.get(found.replaces)
        if old and same_plane and old["clicks"] == found.crack["clicks"]:
            # Untouched, so a depth that was typed over it stands.
            traced.append(old)
        else:
            traced.append(found.crack)
            row.position_mm, row.depth_mm = (
                found.crack["position_mm"],
                found.crack["depth_mm"] or row.depth_mm,
            )
        moved[found.replaces] = row.position_mm
        rows.append(row)
    rows += [row for at, row in stored.items() if at not in had_path or row.widths_mm or row.finer_than_mm]
    face: TracedFace = {
        "photo": photo.raw_file_id,
        "known_points": list(known_points),
        "level_mm": proposal.level_mm,
        "show_photo": show_photo,
        "cracks": sorted(traced, key=lambda crack: crack["position_mm"]),
    }
    changed = copy(crack_map)
    changed.positions_relative = False
    changed.traced_faces = [*(other for other in kept.faces if other["photo"] != face["photo"]), face]
    changed.measured_widths = [
        width | {"position_mm": moved.get(width["position_mm"], width["position_mm"])}
        for width in kept.widths
    ]
    return save_measured(actor, changed, photo, rows, N_("Cracks traced on a photo"))


def free_positions(crack_map: CrackMap, photo: Photo) -> set[float]:
    """Of the cracks that are not traced on another photo."""
    others = (face for face in crack_map.traced_faces if face["photo"] != photo.raw_file_id)
    taken = {crack["position_mm"] for face in others for crack in face["cracks"]}
    return {crack.position_mm for crack in crack_map.cracks.all()} - taken


def _key(clicks: Points) -> tuple[tuple[float, ...], ...]:
    return tuple(map(tuple, clicks))


def _rounded(points: Floats) -> Points:
    return points.round(1).tolist()


@lru_cache(maxsize=256)
def _path(raw: RawFile, clicks: tuple[tuple[float, ...], ...]) -> Points:
    return _rounded(photos.simplified(photos.trace_crack(grey_of(raw), clicks), _PATH_TOLERANCE_PX))


def _placed(
    crack_map: CrackMap, plane: Plane, known: Sequence[KnownPoint], level: float, clicks: Points, path: Points
) -> tuple[TracedCrack, list[Note]]:
    on_face = plane.to_mm(path)
    place = photos.depth_and_position(on_face, level)
    if place.position_mm < 0 or place.depth_mm < 0.1:
        raise InputError(
            "crack_off_face",
            "This crack lies before the start of the observed length, or beyond the tension face.",
        )
    depth = height = None
    # Across the top or the bottom, a crack's extent is no depth.
    if is_side(crack_map):
        depth, height = round(place.depth_mm, 1), crack_map.specimen.h_mm
        depth = height if height and height < depth <= height + doubts.SLACK_MM else depth
    warnings = doubts.about_line(on_face, place, known, height)
    position = round(place.position_mm, 1)
    return {"position_mm": position, "depth_mm": depth, "clicks": clicks, "path": path}, warnings
