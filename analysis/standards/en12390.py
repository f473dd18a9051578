"""EN 12390-3 compressive strength and EN 12390-6 splitting strength of cylinders and cubes."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import ArrayLike

from analysis.notes import N_, InputError, Note, note
from analysis.standards._inputs import (
    first_axis,
    implausible,
    marks_at,
    required_channel,
    size,
    size_or_nominal,
)
from analysis.standards._loading import failure_row, rising_line
from analysis.standards.examining.record import Rig
from analysis.standards.examining.stage import Examined, examine
from analysis.standards.registry import Channels, Evaluation, Mark, TestKind, register

_COMPRESSION_MPA_S = (0.4, 0.8)
_SPLITTING_MPA_S = (0.04, 0.06)
# The machine may stray a tenth from the rate that was chosen.
_RATE_TOLERANCE = 0.1
_SLENDERNESS = (1.9, 2.1)
_CUBE_TOLERANCE = 0.05


@dataclass(frozen=True)
class Strength:
    """`rate_mpa_s` is the rate of stress from 40 % to 80 % of the failure load, where time was logged.

    Where a warning says that the load is clipped or drops out at its peak, the strength is a lower bound.
    """

    strength_mpa: float
    failure_load_kn: float
    failure_row: int
    rate_mpa_s: float | None
    warnings: tuple[Note, ...]
    examined: Examined | None = field(default=None, repr=False, compare=False)


def _strength(
    key: str,
    examined: Examined,
    area_mm2: float,
    rates: tuple[float, float],
    warnings: list[Note],
) -> Strength:
    load = examined.load
    row = failure_row(load, warnings)
    peak = float(load[row])
    strength = 1000 * peak / area_mm2
    warnings += implausible({key: strength})
    rate = None
    if examined.time is not None:
        line = rising_line(examined.time, load, 0.4 * peak, 0.8 * peak)
        rate = 1000 * line[0] / area_mm2 if line else None
    if rate and not rates[0] * (1 - _RATE_TOLERANCE) <= rate <= rates[1] * (1 + _RATE_TOLERANCE):
        warnings.append(
            note(
                "stress_rate",
                "The stress rises by {rate:.2g} MPa/s; the standard asks {low:g} to {high:g} MPa/s.",
                rate=rate,
                low=rates[0],
                high=rates[1],
            )
        )
    return Strength(strength, peak, row, rate, tuple(warnings), examined)


def _cube_sides(b_mm: float | None, h_mm: float | None, warnings: list[Note]) -> tuple[float, float]:
    width = size("b_mm", b_mm)
    depth = size_or_nominal("h_mm", h_mm, width, warnings)
    if abs(depth / width - 1) > _CUBE_TOLERANCE:
        warnings.append(note("not_a_cube", "Sides of {b:g} and {h:g} mm are not a cube's.", b=width, h=depth))
    return width, depth


def compressive_strength(
    *,
    load_kn: ArrayLike,
    diameter_mm: float | None = None,
    length_mm: float | None = None,
    b_mm: float | None = None,
    h_mm: float | None = None,
    time_s: ArrayLike | None = None,
    remedies: Collection[str] = (),
) -> Strength:
    """f_c = F / A_c (EN 12390-3:2019). With a diameter it is a cylinder, otherwise a cube of b by h."""
    warnings: list[Note] = []
    examined = examine(Rig("block"), warnings, load_kn=load_kn, time_s=time_s, remedies=remedies)
    if diameter_mm is None:
        width, depth = _cube_sides(b_mm, h_mm, warnings)
        return _strength("fcube_mpa", examined, width * depth, _COMPRESSION_MPA_S, warnings)
    diameter = size("diameter_mm", diameter_mm)
    slenderness = size_or_nominal("length_mm", length_mm, 2 * diameter, warnings) / diameter
    if not _SLENDERNESS[0] <= slenderness <= _SLENDERNESS[1]:
        warnings.append(
            note(
                "slenderness",
                "The cylinder is {ratio:.2f} diameters long, not 2. Its strength is not corrected for that.",
                ratio=slenderness,
            )
        )
    return _strength("fc_mpa", examined, math.pi * diameter**2 / 4, _COMPRESSION_MPA_S, warnings)


def splitting_strength(
    *,
    load_kn: ArrayLike,
    diameter_mm: float | None = None,
    length_mm: float | None = None,
    b_mm: float | None = None,
    h_mm: float | None = None,
    time_s: ArrayLike | None = None,
    remedies: Collection[str] = (),
) -> Strength:
    """f_ct = 2 F / (π L d) (EN 12390-6:2009). With a diameter it is a cylinder, otherwise a cube."""
    warnings: list[Note] = []
    examined = examine(Rig("block"), warnings, load_kn=load_kn, time_s=time_s, remedies=remedies)
    if diameter_mm is None:
        length, depth = _cube_sides(b_mm, h_mm, warnings)
        warnings.append(
            note("split_cube", "Cubes tend to split at a higher stress than cylinders, the reference shape.")
        )
    else:
        depth, length = size("diameter_mm", diameter_mm), size("length_mm", length_mm)
    return _strength("fsp_mpa", examined, math.pi * length * depth / 2, _SPLITTING_MPA_S, warnings)


def _shape(specimen: Mapping[str, Any]) -> dict[str, Any]:
    """The sizes of the specimen's own shape, so that a stray size of the other one is never used."""
    kind = specimen.get("kind", "cylinder" if "diameter_mm" in specimen else "cube")
    if kind == "cylinder":
        diameter = size("diameter_mm", specimen.get("diameter_mm"))
        return {"diameter_mm": diameter, "length_mm": specimen.get("length_mm")}
    if kind == "cube":
        return {"b_mm": specimen.get("b_mm"), "h_mm": specimen.get("h_mm")}
    raise InputError("not_cylinder_or_cube", "This test needs a cylinder or a cube.", field="kind")


def _evaluation(channels: Channels, result: Strength, key: str, results: tuple[str, ...]) -> Evaluation:
    examined = result.examined
    assert examined
    mended = examined.mended_channels()
    x = first_axis(channels, ("time_s", "crosshead_mm"))
    along = {**channels, **mended}.get(x)
    values: dict[str, float | None] = dict.fromkeys(results)
    marks: tuple[Mark, ...] = ()
    if not examined.hides_peak(result.failure_row, examined.load):
        values |= {key: result.strength_mpa, "failure_load_kn": result.failure_load_kn}
        marks = marks_at(along, examined.load, {key: result.failure_row})
    shades = examined.shades(along, examined.whole_load)
    return Evaluation(values, result.warnings, x, "load_kn" if x else "", mended, marks, shades)


def _compression(channels: Channels, specimen: Mapping[str, Any], options: Mapping[str, Any]) -> Evaluation:
    load, shape = required_channel(channels, "load_kn"), _shape(specimen)
    result = compressive_strength(
        load_kn=load, time_s=channels.get("time_s"), remedies=options.get("remedies", ()), **shape
    )
    key = "fc_mpa" if "diameter_mm" in shape else "fcube_mpa"
    return _evaluation(channels, result, key, _COMPRESSION.results)


def _splitting(channels: Channels, specimen: Mapping[str, Any], options: Mapping[str, Any]) -> Evaluation:
    load = required_channel(channels, "load_kn")
    result = splitting_strength(
        load_kn=load, time_s=channels.get("time_s"), remedies=options.get("remedies", ()), **_shape(specimen)
    )
    return _evaluation(channels, result, "fsp_mpa", _SPLITTING.results)


_COMPRESSION = register(
    TestKind(
        key="compression",
        title=N_("Compressive strength (EN 12390-3)"),
        specimen_kinds=("cylinder", "cube"),
        channels=("load_kn", "time_s", "crosshead_mm"),
        results=("fc_mpa", "fcube_mpa", "failure_load_kn"),
        evaluate=_compression,
        accepts_typed_load=True,
    )
)
_SPLITTING = register(
    TestKind(
        key="splitting",
        title=N_("Splitting strength (EN 12390-6)"),
        specimen_kinds=("cylinder", "cube"),
        channels=("load_kn", "time_s", "crosshead_mm"),
        results=("fsp_mpa", "failure_load_kn"),
        evaluate=_splitting,
        accepts_typed_load=True,
    )
)
