"""What a map's photos bring to its presentation: the picture behind the drawing, and each width's source."""

from collections.abc import Callable, Sequence
from typing import Any

from django.utils.translation import gettext as _

from labdata.display.blocks import Block, Cell, Table
from labdata.display.charts import Picture
from labdata.display.text import BLANK, number
from labdata.intake.photos.pictures import straightened_jpeg
from labdata.records.cracks.measurements import MeasuredWidth, Scale, TracedFace, measurements_of
from labdata.records.cracks.planes import paths_mm, plane_of
from labdata.records.models import Crack, CrackMap, Photo


def backdrops(
    crack_map: CrackMap,
    faces: Sequence[TracedFace],
    size: tuple[float, float],
    shift: float,
    from_top: bool,
    compact: bool,
) -> list[Picture]:
    """The straightened photos that are wanted behind a drawing of this length and height."""
    wanted = {face["photo"]: face for face in faces if face["show_photo"]}
    if not wanted:
        return []
    (length, height), pictures = size, []
    for photo in crack_map.photos.filter(raw_file__in=wanted).select_related("raw_file"):
        face = wanted[photo.raw_file_id]
        along = [point["x_mm"] for point in face["known_points"]]
        along += [float(x) for path in paths_mm([face]).values() for x in path[:, 0]]
        left, right = max(min(along), -shift), min(max(along), length - shift)
        if left >= right:
            continue
        box = (left, 0, right, height) if from_top else (left, height, right, 0)
        try:
            jpeg = straightened_jpeg(
                photo.raw_file, plane_of(face["known_points"]), box, 500 if compact else 1400
            )
        except OSError:
            # A lost file is for `labdata verify` to name. The drawing is whole without it.
            continue
        pictures.append(Picture(jpeg, (left + shift, right + shift), (0, height)))
    return pictures


class Sources:
    """The cells of a map's readings, each linked to the place on the photo that it came from."""

    def __init__(self, crack_map: CrackMap, cracks: Sequence[Crack]) -> None:
        self.cracks, self.kept = cracks, measurements_of(crack_map, cracks)
        attached = crack_map.photos.all() if self.kept.faces or self.kept.widths else ()
        self.photos: dict[str, Photo] = {photo.raw_file_id: photo for photo in attached}

    def number(self, place: int, crack: Crack) -> str | Cell:
        for face in self.kept.faces:
            photo = self.photos.get(face["photo"])
            if photo and any(traced["position_mm"] == crack.position_mm for traced in face["cracks"]):
                return Cell(str(place), photo.url("face"), hint=_("Traced on {photo}").format(photo=photo))
        return str(place)

    def widths(self, crack: Crack) -> list[str | Cell]:
        return [
            Cell(number(value), self._link(source)) if source else number(value)
            for value, source in zip(crack.widths_mm, self.kept.sources(crack), strict=True)
        ]

    def blocks(self) -> list[Block]:
        rows: list[list[str | Cell]] = [
            [
                str(place),
                Cell(number(source["width_mm"]), self._link(source)),
                str(self.photos.get(source["photo"], BLANK)),
                _how(source),
                number(source["scale"]["mm_per_px"]),
                _scale(source["scale"]),
            ]
            for place, crack in enumerate(self.cracks, 1)
            for source in filter(None, self.kept.sources(crack))
        ]
        headings = [_("Crack"), _("Width (mm)"), _("Photo"), _("Edges"), _("mm per pixel"), _("Scale from")]
        return (
            [Table(headings, rows, _("Widths from photos"), _("The other widths were typed."))]
            if rows
            else []
        )

    def _link(self, source: MeasuredWidth) -> str:
        photo = self.photos.get(source["photo"])
        on_photo = [id(width) for width in self.kept.widths if width["photo"] == source["photo"]]
        return f"{photo.url('close-up')}?reading={on_photo.index(id(source)) + 1}" if photo else ""


def _how(source: MeasuredWidth) -> str:
    return _("proposed") if source["how"] == "proposed" else _("set by hand")


def _scale(scale: Scale) -> str:
    if "microscope" in scale:
        return scale["microscope"]
    return _("two points, {length} mm apart").format(length=number(scale.get("length_mm")))


def _width_in_history(source: MeasuredWidth) -> str:
    return _("{width} mm at {position} mm: {how}, {scale} mm per pixel, photo {photo}").format(
        width=number(source["width_mm"]),
        position=number(source["position_mm"]),
        how=_how(source),
        scale=number(source["scale"]["mm_per_px"]),
        photo=source["photo"][:8],
    )


def _face_in_history(face: TracedFace) -> str:
    positions = " · ".join(number(crack["position_mm"]) for crack in face["cracks"]) or BLANK
    return _("Paths at {positions} mm, photo {photo}").format(positions=positions, photo=face["photo"][:8])


# By field. The points themselves would fill pages; the API's history has them.
IN_HISTORY: dict[str, Callable[[Any], str]] = {
    "traced_faces": _face_in_history,
    "measured_widths": _width_in_history,
}
