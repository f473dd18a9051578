"""The standard moulds, and the volume of what comes out of one."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _

from labdata.records.models import Specimen


@dataclass(frozen=True)
class Mould:
    label: Any
    kind: str
    sizes: Mapping[str, float]


def _block(side: float, length: float, **more: float) -> dict[str, float]:
    return {"b_mm": side, "h_mm": side, "length_mm": length, **more}


BEAM = "beam"
MOULDS = {
    "prism_150": Mould(_("Prisms 150, EN 14651"), "prism", _block(150, 550, hsp_mm=125, span_mm=500)),
    "cylinder_150": Mould(_("Cylinders 150 × 300"), "cylinder", {"diameter_mm": 150, "length_mm": 300}),
    "cylinder_100": Mould(_("Cylinders 100 × 200"), "cylinder", {"diameter_mm": 100, "length_mm": 200}),
    "cube_150": Mould(_("Cubes 150"), "cube", _block(150, 150)),
    "cube_100": Mould(_("Cubes 100"), "cube", _block(100, 100)),
    "prism_150_c1609": Mould(_("Prisms 150 × 150 × 500, ASTM C1609"), "prism", _block(150, 500, span_mm=450)),
    "prism_100_c1609": Mould(_("Prisms 100 × 100 × 350, ASTM C1609"), "prism", _block(100, 350, span_mm=300)),
    BEAM: Mould(_("Beams"), "beam", {}),
}


def volume_m3(specimen: Specimen) -> float | None:
    sides: tuple[float | None, ...] = (specimen.b_mm, specimen.h_mm, specimen.length_mm)
    if specimen.kind == Specimen.Kind.CYLINDER:
        sides = (math.pi / 4, specimen.diameter_mm, specimen.diameter_mm, specimen.length_mm)
    elif specimen.kind == Specimen.Kind.CUBE:
        sides = tuple(side or specimen.b_mm for side in sides)
    return math.prod(side or 0 for side in sides) / 1e9 or None


def density_kg_m3(specimen: Specimen) -> float | None:
    volume = volume_m3(specimen)
    return specimen.mass_kg / volume if specimen.mass_kg and volume else None
