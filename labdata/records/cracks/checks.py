"""What looks wrong in a crack map without being impossible. Pages, the API and imports warn alike."""

from collections.abc import Sequence
from itertools import pairwise

from analysis.notes import Note, note
from labdata.records.cracks.measurements import measurements_of
from labdata.records.models import Crack, CrackMap

# Wider than any crack that is read with a gauge, and finer than any that is seen, were it µm.
_WIDEST_MM = 5
_ONE_CRACK_MM = 5


def crack_warnings(crack_map: CrackMap, cracks: Sequence[Crack]) -> list[Note]:
    found = []
    widest = max((width for crack in cracks for width in crack.widths_mm), default=0)
    if widest > _WIDEST_MM:
        found.append(
            note(
                "width_in_microns",
                "A width of {width:g} mm looks like µm. Widths are in mm: {width:g} µm is {mm:g} mm.",
                width=float(widest),
                mm=widest / 1000,
            )
        )
    if finer := [crack.finer_than_mm for crack in cracks if crack.finer_than_mm]:
        found.append(
            note(
                "finer_than_gauge",
                "Cracks with a reading finer than {width:g} mm: {count}. They count for the spacing. "
                "The widths leave such readings out, so their mean is that of the wider ones.",
                width=float(max(finer)),
                count=len(finer),
            )
        )
    is_side = crack_map.face in (CrackMap.Face.FRONT, CrackMap.Face.BACK)
    size = crack_map.specimen.h_mm if is_side else crack_map.specimen.b_mm
    deepest = max((crack.depth_mm or 0 for crack in cracks), default=0)
    if size and deepest > size:
        found.append(
            note(
                "crack_too_deep",
                "A crack is {depth:g} mm deep, but this face of the beam measures {size:g} mm.",
                depth=float(deepest),
                size=float(size),
            )
        )
    positions = [crack.position_mm for crack in cracks] or [0]
    reach = max(positions) - (min(positions) if crack_map.positions_relative else 0)
    length = crack_map.observed_length_mm or crack_map.specimen.length_mm
    if length and reach > length:
        found.append(
            note(
                "crack_beyond_length",
                "The cracks reach {reach:g} mm, beyond the observed length of {length:g} mm.",
                reach=float(reach),
                length=float(length),
            )
        )
    return [*found, *_about_photos(crack_map, cracks)]


def _about_photos(crack_map: CrackMap, cracks: Sequence[Crack]) -> list[Note]:
    kept = measurements_of(crack_map, cracks)
    depths = {crack.position_mm: crack.depth_mm for crack in cracks}
    retyped = [
        note(
            "depth_unlike_path",
            "The crack at {position:g} mm has a typed depth of {depth:g} mm. Its path reaches {traced:g} mm.",
            position=float(traced["position_mm"]),
            depth=float(depth),
            traced=float(traced["depth_mm"]),
        )
        for face in kept.faces
        for traced in face["cracks"]
        if (depth := depths[traced["position_mm"]]) and traced["depth_mm"]
        if abs(depth - traced["depth_mm"]) > 1
    ]
    with_path = {traced["position_mm"] for face in kept.faces for traced in face["cracks"]}
    doubled = [
        note(
            "crack_traced_twice",
            "The cracks at {left:g} and {right:g} mm may be one crack, counted twice.",
            left=float(left),
            right=float(right),
        )
        for left, right in pairwise(sorted(depths))
        if right - left < _ONE_CRACK_MM and with_path & {left, right}
    ]
    return [*crack_map.let_go, *kept.let_go, *retyped, *doubled]
