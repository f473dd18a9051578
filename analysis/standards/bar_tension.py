"""Tension tests of steel and FRP bars, and the guaranteed strength of an FRP lot."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.curves import Floats, loading_envelope
from analysis.notes import N_, InputError, Note, note
from analysis.options import Option
from analysis.standards._inputs import (
    fields_of,
    first_axis,
    implausible,
    marks_at,
    peak_row,
    required_channel,
    size,
)
from analysis.standards._loading import failure_row, rising_line
from analysis.standards.examining.record import Rig
from analysis.standards.examining.stage import Examined, examine
from analysis.standards.registry import Channels, Evaluation, Mark, TestKind, register
from analysis.standards.series import summarise

_MATERIALS = ("steel", "glass", "carbon", "aramid", "basalt")
_MODULUS_RANGE = (0.2, 0.5)
_PROOF_STRAIN = 0.002
_FEWEST_BARS = 5


@dataclass(frozen=True)
class BarTension:
    """Steel has `es_mpa` and `fy_mpa`, FRP has `ef_mpa`. `eps_u` is the strain at the highest load."""

    fu_mpa: float | None
    fy_mpa: float | None
    es_mpa: float | None
    ef_mpa: float | None
    eps_u: float | None
    failure_load_kn: float
    area_mm2: float
    yield_strain: float | None
    failure_row: int
    warnings: tuple[Note, ...]
    stress_mpa: Floats = field(repr=False, compare=False)
    examined: Examined | None = field(default=None, repr=False, compare=False)


def _area(area_mm2: float | None, diameter_mm: float | None, warnings: list[Note]) -> float:
    if area_mm2 is not None:
        return size("as_mm2", area_mm2)
    area = math.pi * size("diameter_mm", diameter_mm) ** 2 / 4
    warnings.append(
        note(
            "nominal_area",
            "No measured area is given: {area:.1f} mm² was taken from the diameter.",
            area=area,
        )
    )
    return area


def _yield_point(strain: Floats, stress: Floats, modulus: float, origin: float) -> tuple[float, float] | None:
    """The highest stress up to 0.2 % plastic strain: R_eH where the load drops, otherwise R_p0.2."""
    plastic = loading_envelope(strain - origin - stress / modulus, stress)
    proof = plastic.at(_PROOF_STRAIN)
    if proof is None:
        return None
    after = min(int(np.searchsorted(plastic.x, _PROOF_STRAIN)), len(plastic.x) - 1)
    row = peak_row(stress[: plastic.rows[after]])
    # A break under a gauge that no longer moves also crosses the offset line, at a far lower load.
    if plastic.y[after] < 0.8 * stress[row]:
        return None
    if stress[row] > proof and np.isfinite(strain[row]):
        return float(strain[row]), float(stress[row])
    return origin + _PROOF_STRAIN + proof / modulus, proof


def _followed_to_peak(strain: Floats, stress: Floats, row: int, modulus: float) -> bool:
    """Whether the gauge still moved over the last 5 % of the load. It is often taken off before."""
    near = loading_envelope(stress[: row + 1], strain[: row + 1]).at(0.95 * stress[row])
    return near is not None and bool(strain[row] - near > 0.5 * 0.05 * stress[row] / modulus)


def _from_strain(
    strain: Floats, stress: Floats, row: int, is_steel: bool, warnings: list[Note]
) -> dict[str, float]:
    line = rising_line(strain, stress, _MODULUS_RANGE[0] * stress[row], _MODULUS_RANGE[1] * stress[row])
    if line is None:
        warnings.append(
            note(
                "no_modulus", "The strain does not rise from 20 % to 50 % of the load, so it gives no result."
            )
        )
        return {}
    modulus, origin = line
    found = {"es_mpa" if is_steel else "ef_mpa": modulus}
    if _followed_to_peak(strain, stress, row, modulus):
        found["eps_u"] = float(strain[row]) - origin
    elif not any(warning.code == "gauge_removed" for warning in warnings):
        warnings.append(
            note(
                "gauge_removed", "The gauge did not follow the bar to its highest load, so ε_{{u}} is blank."
            )
        )
    if is_steel:
        if point := _yield_point(strain, stress, modulus, origin):
            found["yield_strain"], found["fy_mpa"] = point
        else:
            warnings.append(
                note("no_yield", "The strain does not reach the 0.2 % offset, so f_{{y}} is blank.")
            )
    return found


def bar_tension(
    *,
    load_kn: ArrayLike,
    strain: ArrayLike | None = None,
    material: str | None = None,
    area_mm2: float | None = None,
    diameter_mm: float | None = None,
    anchor_failed: bool = False,
    time_s: ArrayLike | None = None,
    remedies: Collection[str] = (),
) -> BarTension:
    """f_u = F / A, and the modulus between 20 % and 50 % of that load (as ACI 440.3R-04, B.2).

    Strains count from where the elastic line meets zero stress, which removes slack and pre-load.
    """
    warnings: list[Note] = []
    gauge = strain if material in _MATERIALS else None
    examined = examine(
        Rig("bar", "strain"), warnings, load_kn=load_kn, gauge=gauge, time_s=time_s, remedies=remedies
    )
    load = examined.load
    area = _area(area_mm2, diameter_mm, warnings)
    stress = load * (1000 / area)
    row = failure_row(load, warnings)
    found = {"fu_mpa": float(stress[row])}
    if strain is not None and material not in _MATERIALS:
        warnings.append(
            note(
                "unknown_bar_material",
                "Modulus, yield and strain need the bar's material: one of {known}.",
                known=", ".join(_MATERIALS),
            )
        )
    elif examined.gauge is not None and not examined.gauge_is_void:
        found |= _from_strain(examined.gauge, stress, row, material == "steel", warnings)
    if found.get("fy_mpa", 0) >= stress[row] and examined.clipped[row]:
        del found["fy_mpa"]
    if anchor_failed:
        warnings.append(
            note(
                "anchor_failed",
                "The anchor failed at {stress:.0f} MPa. The bar is stronger, so f_{{u}} is blank.",
                stress=found.pop("fu_mpa"),
            )
        )
        found.pop("eps_u", None)
    if examined.hides_peak(row, load):
        found = {key: value for key, value in found.items() if key not in ("fu_mpa", "eps_u")}
    yield_strain = found.pop("yield_strain", None)
    return BarTension(
        fu_mpa=found.get("fu_mpa"),
        fy_mpa=found.get("fy_mpa"),
        es_mpa=found.get("es_mpa"),
        ef_mpa=found.get("ef_mpa"),
        eps_u=found.get("eps_u"),
        failure_load_kn=float(load[row]),
        area_mm2=area,
        yield_strain=yield_strain,
        failure_row=row,
        warnings=(*warnings, *implausible(found)),
        stress_mpa=stress,
        examined=examined,
    )


@dataclass(frozen=True)
class GuaranteedStrength:
    """None where there are too few results, or so much scatter that nothing can be guaranteed."""

    n: int
    mean_mpa: float | None
    sd_mpa: float | None
    guaranteed_mpa: float | None
    design_mpa: float | None
    notes: tuple[Note, ...]


def guaranteed_strength(
    strengths_mpa: Iterable[float | None], *, environmental_factor: float | None = None
) -> GuaranteedStrength:
    """f*_fu = mean − 3 s and, given C_E, f_fu = C_E f*_fu (ACI 440.1R-06, 7.2)."""
    if environmental_factor is not None and not 0 < environmental_factor <= 1:
        raise InputError("bad_ce", "C_{{E}} must be above zero and at most 1.", field="environmental_factor")
    lot = summarise(strengths_mpa)
    notes = []
    if lot.n < _FEWEST_BARS:
        notes.append(note("few_bars", "A lot needs at least 5 results; this one has {n}.", n=lot.n))
    guaranteed = None if lot.mean is None or lot.sd is None else lot.mean - 3 * lot.sd
    if guaranteed is not None and guaranteed <= 0:
        guaranteed = None
        notes.append(note("lot_scatter", "The results scatter too widely to guarantee any strength."))
    design = guaranteed * environmental_factor if guaranteed and environmental_factor else None
    return GuaranteedStrength(lot.n, lot.mean, lot.sd, guaranteed, design, tuple(notes))


_RESULTS = ("fu_mpa", "fy_mpa", "es_mpa", "ef_mpa", "eps_u", "failure_load_kn")


def _evaluate(channels: Channels, specimen: Mapping[str, Any], options: Mapping[str, Any]) -> Evaluation:
    derived, warnings = {}, []
    if "strain" not in channels and "elongation_mm" in channels:
        if options["gauge_length_mm"]:
            derived["strain"] = channels["elongation_mm"] / options["gauge_length_mm"]
        else:
            warnings.append(note("no_gauge_length", "Give the gauge length to turn elongation into strain."))
    known = {**channels, **derived}
    result = bar_tension(
        load_kn=required_channel(channels, "load_kn"),
        strain=known.get("strain"),
        material=specimen.get("bar_material"),
        area_mm2=specimen.get("as_mm2"),
        diameter_mm=specimen.get("diameter_mm", specimen.get("bar_diameter_mm")),
        anchor_failed=options["anchor_failed"],
        time_s=channels.get("time_s"),
        remedies=options.get("remedies", ()),
    )
    examined = result.examined
    assert examined
    derived |= examined.mended_channels("strain")
    known |= derived
    x = first_axis(known, ("strain", "elongation_mm", "crosshead_mm", "time_s"))
    marks = marks_at(known.get(x), result.stress_mpa, {"fu_mpa": result.failure_row} if result.fu_mpa else {})
    if result.fy_mpa is not None and result.yield_strain is not None:
        marks = (Mark("fy_mpa", result.yield_strain, result.fy_mpa), *marks)
    derived["stress_mpa"] = result.stress_mpa
    values = fields_of(result, _RESULTS)
    if examined.hides_peak(result.failure_row, examined.load):
        values["failure_load_kn"] = None
    along = examined.whole_gauge if x == "strain" and examined.gauge is not None else known.get(x)
    shades = examined.shades(along, examined.whole_load * (1000 / result.area_mm2))
    y = "stress_mpa" if x else ""
    return Evaluation(values, (*result.warnings, *warnings), x, y, derived, marks, shades)


register(
    TestKind(
        key="bar_tension",
        title=N_("Bar in tension"),
        specimen_kinds=("bar",),
        channels=("load_kn", "strain", "elongation_mm", "crosshead_mm", "time_s"),
        results=_RESULTS,
        evaluate=_evaluate,
        options=(
            Option(
                "gauge_length_mm",
                N_("Gauge length"),
                None,
                unit="mm",
                minimum=1,
                help=N_("Needed when the log has elongation and no strain."),
            ),
            Option("anchor_failed", N_("The anchor failed, not the bar"), False),
        ),
        accepts_typed_load=True,
    )
)
