"""What was measured on a map's photos, and how it follows the cracks when these are edited.

It is stored beside the cracks, so an edit that knows nothing of it cannot drop it. A path belongs to the
crack at its position, and a measured width to that crack's reading of the same value. A photo is named by
its SHA-256, and points are pixels of the upright photo.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NotRequired, TypedDict

from analysis.notes import Note, note

Points = list[list[float]]
# A position that changes by no more than this was rounded, and still names the same crack.
_ROUNDED_MM = 2


class KnownPoint(TypedDict):
    """`y_mm` counts from the tension face on a side, and from one edge on the top or the bottom."""

    x_px: float
    y_px: float
    x_mm: float
    y_mm: float


class TracedCrack(TypedDict):
    position_mm: float
    depth_mm: float | None
    clicks: Points
    path: Points


class TracedFace(TypedDict):
    photo: str
    known_points: list[KnownPoint]
    level_mm: float
    show_photo: bool
    cracks: list[TracedCrack]


class Scale(TypedDict):
    """From a microscope's calibration, or from two points and their distance."""

    mm_per_px: float
    microscope: NotRequired[str]
    points: NotRequired[Points]
    length_mm: NotRequired[float]


class MeasuredWidth(TypedDict):
    """`point` is the click from which the edges were proposed."""

    photo: str
    position_mm: float
    width_mm: float
    how: Literal["proposed", "by_hand"]
    point: list[float] | None
    edges: Points
    scale: Scale


@dataclass(frozen=True)
class Measurements:
    """`let_go` names what no longer belongs to any crack."""

    faces: list[TracedFace]
    widths: list[MeasuredWidth]
    let_go: list[Note]

    def sources(self, crack: Any) -> list[MeasuredWidth | None]:
        """One for each of the crack's readings; None for a typed one."""
        left = [width for width in self.widths if width["position_mm"] == crack.position_mm]
        found = []
        for value in crack.widths_mm:
            at = next((at for at, width in enumerate(left) if width["width_mm"] == value), None)
            found.append(None if at is None else left.pop(at))
        return found


def measurements_of(crack_map: Any, cracks: Iterable[Any]) -> Measurements:
    """What still holds if the stored map gets these cracks. No query is made."""
    if not (crack_map.traced_faces or crack_map.measured_widths):
        return Measurements([], [], [])
    now = {crack.position_mm: crack for crack in cracks}
    moved = _moved(crack_map.parts_snapshot.get("cracks", []), now)
    faces, widths, let_go = [], [], []
    for face in crack_map.traced_faces:
        kept = []
        for traced in face["cracks"]:
            position = moved.get(traced["position_mm"], traced["position_mm"])
            if position in now and abs(position - traced["position_mm"]) <= _ROUNDED_MM:
                kept.append(traced | {"position_mm": position})
            else:
                let_go.append(
                    note(
                        "path_let_go",
                        "The crack at {position:g} mm was moved or removed, so it loses the path that was "
                        "traced on its photo. The map's history keeps it.",
                        position=float(traced["position_mm"]),
                    )
                )
        faces.append(face | {"cracks": kept})
    readings = Counter((position, width) for position, crack in now.items() for width in crack.widths_mm)
    for measured in crack_map.measured_widths:
        position = moved.get(measured["position_mm"], measured["position_mm"])
        if readings[position, measured["width_mm"]]:
            readings[position, measured["width_mm"]] -= 1
            widths.append(measured | {"position_mm": position})
        else:
            let_go.append(
                note(
                    "source_let_go",
                    "The width of {width:g} mm at {position:g} mm was retyped or removed, so it no longer "
                    "comes from its photo. The map's history keeps it.",
                    width=float(measured["width_mm"]),
                    position=float(measured["position_mm"]),
                )
            )
    return Measurements(faces, widths, let_go)


def _moved(before: Sequence[Mapping[str, Any]], now: Mapping[float, Any]) -> dict[float, float]:
    """New positions by old ones: of the one new crack that is next to it, or has the very same readings."""
    known = {crack["position_mm"] for crack in before}
    new, moved = [position for position in now if position not in known], {}
    for crack in before:
        if (old := crack["position_mm"]) not in now:
            same = [at for at in new if abs(at - old) <= _ROUNDED_MM]
            same = same or [
                at for at in new if crack["widths_mm"] and now[at].widths_mm == crack["widths_mm"]
            ]
            if len(same) == 1:
                moved[old] = same[0]
                new.remove(same[0])
    return moved
