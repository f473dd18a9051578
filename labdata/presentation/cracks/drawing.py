"""A crack map drawn to scale. What the records do not say is drawn dashed, and named in the caption."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

from django.utils.translation import gettext as _

from analysis.curves import Floats
from analysis.photos import simplified
from labdata.display.charts import INK, MUTED, Axis, Chart, Trace
from labdata.display.text import number, with_unit
from labdata.presentation.cracks.photos import backdrops
from labdata.records.cracks.measurements import measurements_of
from labdata.records.cracks.planes import paths_mm
from labdata.records.models import BarLayer, Crack, CrackMap, Specimen
from labdata.records.table.cracks import statistics_of

# The same classes in every map, so that two beams can be compared by eye.
_LIMITS_MM = (0.05, 0.1, 0.2, 0.3)
_PENS = (("#E69F00", 1.2), ("#E07B00", 2.0), ("#D55E00", 3.0), ("#A32D14", 4.2), ("#5E1224", 5.6))
_NO_READING = len(_PENS)
_CONCRETE, _BARS, _STIRRUPS = "#ECEFF3", "#6F8296", "#A9B7C6"
_MOST_STIRRUPS = 400


@dataclass(frozen=True)
class Frame:
    """The length and height in mm that a drawing has room for. Drawings in one frame share a scale."""

    length: float
    height: float


@dataclass(frozen=True)
class _Face:
    """The part drawn. `shift` takes a recorded position to its place in the drawing."""

    length: float
    height: float
    shift: float
    height_known: bool
    is_side: bool
    from_top: bool

    def level(self, from_tension_face: float) -> float:
        return self.height - from_tension_face if self.from_top else from_tension_face


def common_frame(crack_maps: Iterable[CrackMap]) -> Frame:
    """The frame that fits all of these maps."""
    faces = [_face(crack_map, list(crack_map.cracks.all())) for crack_map in crack_maps]
    return Frame(max((f.length for f in faces), default=1), max((f.height for f in faces), default=1))


def crack_map_chart(
    crack_map: CrackMap,
    *,
    compact: bool = False,
    frame: Frame | None = None,
    cracks: Sequence[Crack] | None = None,
) -> Chart:
    """No query is made when `specimen__bar_layers` and `cracks` are prefetched, but to draw a photo.

    Compact charts of one observed length share a scale; `common_frame` gives one to any set of maps.
    `cracks` stands in for the stored ones, as while they are typed.
    """
    drawn = sorted(crack_map.cracks.all() if cracks is None else cracks, key=lambda crack: crack.position_mm)
    beam, face = crack_map.specimen, _face(crack_map, drawn)
    frame = frame or Frame(face.length, max(face.height, face.length / 2 if compact else 0))
    link = crack_map.get_absolute_url() if compact and crack_map.pk else ""
    stirrups = _stirrups(beam, face, compact)
    traced = measurements_of(crack_map, drawn).faces
    paths = paths_mm(traced)
    pictures = backdrops(crack_map, traced, (face.length, face.height), face.shift, face.from_top, compact)
    traces = [*_concrete(face, filled=not pictures), *stirrups, *_bars(beam, face, compact)]
    traces += _cracks(drawn, paths, face, compact, link, opacity=0.7 if pictures else 1)
    side, above = (frame.length * 1.02 - face.length) / 2, (frame.height * 1.04 - face.height) / 2
    x_range, y_range = (-side, face.length + side), (-above, face.height + above)
    if compact:
        x, y = Axis(range=x_range, hidden=True), Axis(range=y_range, hidden=True)
        return Chart(
            beam.code,
            x,
            y,
            traces,
            caption=_summary(drawn),
            equal_scale=True,
            height=200,
            link=link,
            pictures=pictures,
        )

    row = max(face.height / 16, face.length / 70)
    traces += _width_labels(drawn, face, row)
    y_range = (y_range[0], y_range[1] + 2.6 * row) if face.from_top else (y_range[0] - 2.6 * row, y_range[1])
    return Chart(
        str(crack_map),
        Axis(_("Along the observed length (mm)"), range=x_range),
        Axis(_("Height (mm)") if face.is_side else _("Across the width (mm)"), range=y_range),
        traces,
        caption=_caption(crack_map, drawn, paths, face, has_stirrups=bool(stirrups)),
        pictures=pictures,
        equal_scale=True,
        height=round(min(max(110 + 1000 * (y_range[1] - y_range[0]) / frame.length, 220), 520)),
    )


def _face(crack_map: CrackMap, cracks: Sequence[Crack]) -> _Face:
    beam = crack_map.specimen
    is_side = crack_map.face in (CrackMap.Face.FRONT, CrackMap.Face.BACK)
    size = beam.h_mm if is_side else beam.b_mm
    height = size or 1.25 * max((crack.depth_mm or 0 for crack in cracks), default=0) or 300
    positions = [crack.position_mm for crack in cracks] or [0]
    first, last = min(positions) if crack_map.positions_relative else 0, max(positions)
    length = max(crack_map.observed_length_mm or max(last - first + height / 2, 2 * height), last - first)
    shift = (length - first - last) / 2 if crack_map.positions_relative else 0
    return _Face(
        length, height, shift, bool(size), is_side, is_side and beam.setup == Specimen.Setup.OVERHANGS
    )


def _concrete(face: _Face, *, filled: bool) -> list[Trace]:
    x, y = [0, face.length, face.length, 0, 0], [0, 0, face.height, face.height, 0]
    # The ends stay open, since the beam goes on beyond the part observed.
    edges = [face.level(0), face.level(face.height)][: 2 if face.height_known else 1]
    return [
        *([Trace("area", x, y, colour=_CONCRETE, width=0)] if filled else []),
        Trace("line", *_segments((0, at, face.length, at) for at in edges), colour=INK, width=1, aid=True),
    ]


def _stirrups(beam: Specimen, face: _Face, compact: bool) -> list[Trace]:
    spacing = beam.stirrup_spacing_mm
    if not spacing or face.length / spacing > _MOST_STIRRUPS:
        return []
    count = math.floor(face.length / spacing) + 1
    start = (face.length - (count - 1) * spacing) / 2
    inset = min((beam.cover_mm or 0) + (beam.stirrup_diameter_mm or 0) / 2, face.height / 4)
    places = [start + index * spacing for index in range(count)]
    x, y = _segments((at, inset, at, face.height - inset) for at in places)
    name = _("Stirrups at {spacing} mm").format(spacing=number(spacing))
    return [
        Trace(
            "line",
            x,
            y,
            name="" if compact else name,
            colour=_STIRRUPS,
            width=1 if compact else 2,
            dashed=not compact,
            hover=[name] * len(x),
            aid=True,
        )
    ]


def _bars(beam: Specimen, face: _Face, compact: bool) -> list[Trace]:
    lines, hover = [], []
    for layer in beam.bar_layers.all() if face.is_side else ():
        in_tension = layer.face == BarLayer.Face.TENSION
        if in_tension or face.height_known:
            at = face.level(layer.centre_to_face_mm if in_tension else face.height - layer.centre_to_face_mm)
            lines.append((0, at, face.length, at))
            hover += [str(layer)] * 3
    if not lines:
        return []
    name = "" if compact else _("Bars")
    return [
        Trace(
            "line",
            *_segments(lines),
            name=name,
            colour=_BARS,
            width=1 if compact else 2,
            hover=hover,
            aid=True,
        )
    ]


def _cracks(
    cracks: Sequence[Crack],
    paths: Mapping[float, Floats],
    face: _Face,
    compact: bool,
    link: str,
    opacity: float,
) -> list[Trace]:
    groups = defaultdict(list)
    for place, crack in enumerate(cracks, 1):
        pen = bisect_left(_LIMITS_MM, round(fmean(crack.widths_mm), 9)) if crack.widths_mm else _NO_READING
        groups[pen, crack.depth_mm is None and crack.position_mm not in paths].append((place, crack))
    traces = []
    for (pen, no_depth), members in sorted(groups.items()):
        x: list[float | None] = []
        y: list[float | None] = []
        hover: list[str] = []
        for place, crack in members:
            line = _line(crack, paths.get(crack.position_mm), face, compact)
            x += [*(along + face.shift for along, _up in line), None]
            y += [*(face.level(up) for _along, up in line), None]
            hover += [*[_readings(place, crack)] * len(line), ""]
        colour, weight = (MUTED, 1.2) if pen == _NO_READING else _PENS[pen]
        in_legend = not compact and not (no_depth and (pen, False) in groups)
        traces.append(
            Trace(
                "line",
                x,
                y,
                name=_class_names()[pen] if in_legend else "",
                colour=colour,
                width=weight * (0.65 if compact else 1),
                dashed=no_depth,
                opacity=opacity,
                hover=hover,
                links=[link] * len(x) if link else (),
            )
        )
    return traces


def _line(crack: Crack, path: Floats | None, face: _Face, compact: bool) -> list[list[float]]:
    if path is not None:
        return simplified(path, face.length / (400 if compact else 1500)).round(1).tolist()
    depth = min(crack.depth_mm or face.height / (3 if face.is_side else 1), face.height)
    # Pointing finds only points, so each crack has one halfway too.
    return [[crack.position_mm, up] for up in (0, depth / 2, depth)]


def _class_names() -> list[str]:
    between = [f"{number(low)}–{number(high)} mm" for low, high in pairwise(_LIMITS_MM)]
    return [
        f"≤ {number(_LIMITS_MM[0])} mm",
        *between,
        f"> {number(_LIMITS_MM[-1])} mm",
        _("No width reading"),
    ]


def _width_labels(cracks: Sequence[Crack], face: _Face, row: float) -> list[Trace]:
    """Outside the tension face; a label that would touch the one before goes a row further out."""
    x, y, labels = [], [], []
    last_in_first_row = -math.inf
    for crack in cracks:
        if crack.widths_mm:
            crowded = crack.position_mm - last_in_first_row < face.length / 24
            last_in_first_row = last_in_first_row if crowded else crack.position_mm
            x.append(crack.position_mm + face.shift)
            y.append(face.level(-row * (2 if crowded else 0.9)))
            labels.append(number(fmean(crack.widths_mm), 2))
    return [Trace("text", x, y, colour=INK, labels=labels, hover=labels)] if labels else []


def _readings(place: int, crack: Crack) -> str:
    lines = [_("Crack {number} at {position} mm").format(number=place, position=number(crack.position_mm))]
    if crack.widths_mm:
        lines.append(
            _("Width {mean} mm, from {readings}").format(
                mean=number(fmean(crack.widths_mm), 3), readings=" · ".join(map(number, crack.widths_mm))
            )
        )
    if crack.finer_than_mm:
        lines.append(_("Finer than {width} mm").format(width=number(crack.finer_than_mm)))
    depth = crack.depth_mm
    lines.append(_("Depth {depth} mm").format(depth=number(depth)) if depth else _("Depth not recorded"))
    return "\n".join(lines)


def _summary(cracks: Sequence[Crack]) -> str:
    if not cracks:
        return _("No cracks")
    found = statistics_of(cracks)
    return f"w_{{m}} {with_unit(found.w_m_mm, 'w_m_mm')} · s_{{rm}} {with_unit(found.s_rm_mm, 's_rm_mm')}"


def _caption(
    crack_map: CrackMap,
    cracks: Sequence[Crack],
    paths: Mapping[float, Floats],
    face: _Face,
    *,
    has_stirrups: bool,
) -> str:
    straight = [crack for crack in cracks if crack.position_mm not in paths]
    remarks = (
        (not paths, _("To scale, with cracks drawn straight. The figures are mean widths in mm.")),
        (paths, _("To scale, with cracks as traced on a photo. The figures are mean widths in mm.")),
        (paths and straight, _("A crack that was not traced is drawn straight.")),
        (face.from_top, _("The top is in tension.")),
        (crack_map.positions_relative, _("Only spacings are known, so the cracks are centred.")),
        (has_stirrups, _("The stirrups' spacing is recorded, but not their place among the cracks.")),
        (any(crack.depth_mm is None for crack in straight), _("A dashed crack has no recorded depth.")),
        (not face.height_known, _("The size of this face is not recorded, so its far edge is left open.")),
    )
    return " ".join(text for applies, text in remarks if applies)


def _segments(
    lines: Iterable[tuple[float, float, float, float]],
) -> tuple[list[float | None], list[float | None]]:
    x: list[float | None] = []
    y: list[float | None] = []
    for x0, y0, x1, y1 in lines:
        x += [x0, x1, None]
        y += [y0, y1, None]
    return x, y
