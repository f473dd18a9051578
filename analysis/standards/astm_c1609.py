"""ASTM C1609/C1609M: an unnotched prism loaded at its third points, with the indices of ASTM C1018."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.notes import N_, InputError, Note, note
from analysis.options import Option
from analysis.standards._bending_record import BendingRecord, bending_record
from analysis.standards._inputs import (
    Section,
    fields_of,
    implausible,
    net_deflection,
    required_channel,
    size,
    size_or_nominal,
)
from analysis.standards._loading import rising_line
from analysis.standards.aci318_fibres import fibre_acceptance
from analysis.standards.examining.record import Rig
from analysis.standards.examining.stage import Examined, examine
from analysis.standards.registry import Channels, Evaluation, Mark, TestKind, register

_SPAN_SHARES = (600, 300, 150)
_INDEX_MULTIPLES = {"toughness_i5": 3.0, "toughness_i10": 5.5, "toughness_i20": 10.5, "toughness_i30": 15.5}
_DROP_SHARE = 0.02
_SEATING_SHARE = 0.2
_LOWEST_MODULUS_MPA = 10_000.0


@dataclass(frozen=True)
class FlexuralPerformance:
    """The numbers are named by their quantity keys."""

    first_peak_mpa: float | None
    flexural_peak_mpa: float | None
    f600_mpa: float | None
    f300_mpa: float | None
    f150_mpa: float | None
    t150_j: float | None
    rt150_pct: float | None
    fe150_mpa: float | None
    toughness_i5: float | None
    toughness_i10: float | None
    toughness_i20: float | None
    toughness_i30: float | None
    first_peak_kn: float | None
    first_peak_mm: float | None
    flexural_peak_kn: float | None
    flexural_peak_mm: float | None
    p600_kn: float | None
    p300_kn: float | None
    p150_kn: float | None
    mpa_per_kn: float
    marks: tuple[Mark, ...]
    warnings: tuple[Note, ...]
    examined: Examined | None = field(default=None, repr=False, compare=False)


def _highest(key: str, record: BendingRecord, rows: int | None = None) -> Mark | None:
    row = record.highest_row(rows)
    if record.examined.gauge_is_void or not record.supports_peak(row):
        return None
    return Mark(key, float(record.x_mm[row]), float(record.load_kn[row]))


def _first_peak(record: BendingRecord, given_mm: float | None, warnings: list[Note]) -> Mark | None:
    """The highest load before the envelope first drops by 2 %, and by more than its noise."""
    envelope = record.envelope
    if given_mm is not None:
        load = envelope.at(given_mm)
        if load is None or load <= 0 or given_mm <= envelope.x[0]:
            raise InputError(
                "first_peak_outside",
                "The first peak's deflection must lie on the loaded part of the curve.",
                field="first_peak_mm",
            )
        return Mark("first_peak_mpa", given_mm, load) if record.supports(given_mm, given_mm) else None
    highest = np.maximum.accumulate(envelope.y)
    # For white noise, four median second differences are about seven standard deviations.
    noise = 4 * np.median(np.abs(np.diff(envelope.y, 2))) if len(envelope.y) > 50 else 0.0
    dropped = highest - envelope.y > np.maximum(_DROP_SHARE * highest, noise)
    dropped &= highest > _SEATING_SHARE * highest[-1]
    if dropped.any():
        return _highest("first_peak_mpa", record, int(envelope.rows[dropped.argmax()]))
    peak = _highest("first_peak_mpa", record)
    if peak is None or peak.x < envelope.x[-1]:
        return peak
    warnings.append(
        note("no_first_peak", "The load rises to the end, so there is no first peak. Give its deflection.")
    )
    return None


def _first_peak_warnings(record: BendingRecord, first: Mark, b: float, h: float, span: float) -> list[Note]:
    """Compare the curve with an elastic prism, whose deflection is 23 P L³ / (1296 E I) plus shear."""
    line = rising_line(record.x_mm, record.load_kn, 0.2 * first.y, 0.5 * first.y)
    if line is None:
        return []
    stiffness, slack = line
    shear = 1 + 216 * h**2 * 1.2 / (115 * span**2)
    modulus = 1000 * stiffness * 23 * span**3 / (108 * b * h**3) * shear
    warnings = []
    if modulus < _LOWEST_MODULUS_MPA or slack > first.x / 4:
        warnings.append(
            note(
                "not_net_deflection",
                "The curve starts too softly for concrete (modulus {modulus:.0f} MPa, slack {slack:.3f} mm). "
                "The deflection may include seating or the frame's travel, which spoils toughness.",
                modulus=modulus,
                slack=slack,
            )
        )
    if first.x - slack > 3 * first.y / stiffness:
        warnings.append(
            note(
                "late_first_peak",
                "The first peak, at {at:.3f} mm, lies well past the first crack. "
                "Give the first crack's deflection to base the ratio and indices on it.",
                at=first.x,
            )
        )
    return warnings


def _area_to(record: BendingRecord, deflection_mm: float) -> float | None:
    return record.envelope.area_to(deflection_mm) if record.supports(0, deflection_mm) else None


def _share(top: float | None, bottom: float | None) -> float | None:
    return top / bottom if top is not None and bottom is not None and bottom > 0 else None


def prism_section(
    *, b_mm: float | None, h_mm: float | None, span_mm: float | None, warnings: list[Note]
) -> Section:
    width, depth = size("b_mm", b_mm), size("h_mm", h_mm)
    # Spans are set to a round size, not to three times the measured depth.
    span = size_or_nominal("span_mm", span_mm, 3.0 * max(25, 25 * round(depth / 25)), warnings)
    if not 2.85 <= span / depth <= 3.15:
        warnings.append(
            note(
                "span_ratio", "The span is {ratio:.2f} depths; the standard prism's is 3.", ratio=span / depth
            )
        )
    return Section(width, depth, span, 1000 * span / (width * depth**2))


def flexural_performance(
    *,
    load_kn: ArrayLike,
    deflection_mm: ArrayLike,
    b_mm: float | None,
    h_mm: float | None,
    span_mm: float | None = None,
    first_peak_mm: float | None = None,
    time_s: ArrayLike | None = None,
    remedies: Collection[str] = (),
) -> FlexuralPerformance:
    """f = P L / (b d²) for the total load P; R_T,150 = 150 T_150 / (f_1 b d²).

    The deflection is net and zeroed. `first_peak_mm` replaces the first peak that is found, which
    also stands for the first crack of the C1018 indices.
    """
    warnings: list[Note] = []
    width, depth, span, mpa_per_kn = prism_section(b_mm=b_mm, h_mm=h_mm, span_mm=span_mm, warnings=warnings)
    rig = Rig("prism", "deflection_mm", span / 150)
    examined = examine(rig, warnings, load_kn=load_kn, gauge=deflection_mm, time_s=time_s, remedies=remedies)
    assert examined.gauge is not None
    record = bending_record(examined.gauge, examined, warnings)
    envelope = record.envelope
    peak, first = _highest("flexural_peak_mpa", record), _first_peak(record, first_peak_mm, warnings)
    # The load may have gone higher after the gauge was lost.
    if peak and examined.gauge_is_lost and np.fmax.reduce(examined.load) > peak.y:
        peak = None
    marks = [mark for mark in (first, peak) if mark]
    values: dict[str, Any] = {
        "first_peak_mpa": first.y * mpa_per_kn if first else None,
        "first_peak_kn": first.y if first else None,
        "first_peak_mm": first.x if first else None,
        "flexural_peak_mpa": peak.y * mpa_per_kn if peak else None,
        "flexural_peak_kn": peak.y if peak else None,
        "flexural_peak_mm": peak.x if peak else None,
    }
    for share in _SPAN_SHARES:
        key = f"f{share}_mpa"
        residual = values[f"p{share}_kn"] = record.residual_kn(key, span / share, warnings)
        values[key] = None if residual is None else residual * mpa_per_kn
        if residual is not None:
            marks.append(Mark(key, span / share, residual))

    toughness = values["t150_j"] = _area_to(record, span / 150)
    values["fe150_mpa"] = None if toughness is None else toughness / (span / 150) * mpa_per_kn
    ratio = _share(values["fe150_mpa"], values["first_peak_mpa"])
    values["rt150_pct"] = None if ratio is None else 100 * ratio
    for key, multiple in _INDEX_MULTIPLES.items():
        values[key] = (
            _share(_area_to(record, multiple * first.x), _area_to(record, first.x)) if first else None
        )

    if not (envelope.reaches(span / 150) or examined.gauge_is_lost):
        warnings.append(
            note(
                "ends_early",
                "The record ends at {end:.2f} mm, before L/150. Results beyond its end are left blank.",
                end=envelope.x[-1],
            )
        )
    warnings += implausible({key: value for key, value in values.items() if not key.endswith("_kn")})
    warnings += record.control_warnings({f"f{share}_mpa": span / share for share in _SPAN_SHARES})
    if first:
        warnings += _first_peak_warnings(record, first, width, depth, span)
    return FlexuralPerformance(
        **values, mpa_per_kn=mpa_per_kn, marks=tuple(marks), warnings=tuple(warnings), examined=examined
    )


_RESULTS = tuple(
    f.name
    for f in fields(FlexuralPerformance)
    if f.name not in ("mpa_per_kn", "marks", "warnings", "examined")
)


def _evaluate(channels: Channels, specimen: Mapping[str, Any], options: Mapping[str, Any]) -> Evaluation:
    load = required_channel(channels, "load_kn")
    required_channel(channels, "deflection_mm")
    x, derived = net_deflection(channels)
    result = flexural_performance(
        load_kn=load,
        deflection_mm={**channels, **derived}[x],
        b_mm=specimen.get("b_mm"),
        h_mm=specimen.get("h_mm"),
        span_mm=specimen.get("span_mm"),
        first_peak_mm=options["first_peak_mm"],
        time_s=channels.get("time_s"),
        remedies=options.get("remedies", ()),
    )
    # The dosage of a blend does not say how much of it is deformed steel.
    is_blend = "mixed" in (specimen.get("fibre_material"), specimen.get("fibre_type"))
    aci = fibre_acceptance(
        first_peak_mpa=result.first_peak_mpa,
        f300_mpa=result.f300_mpa,
        f150_mpa=result.f150_mpa,
        fc_mpa=specimen.get("fc_mpa"),
        fibre_dosage_kg_m3=specimen.get("fibre_dosage_kg_m3"),
        fibre_material=None if is_blend else specimen.get("fibre_material"),
        deformed=specimen.get("fibre_type") != "straight",
    )
    values = {
        **fields_of(result, _RESULTS),
        "aci_ratio_300": aci.ratio_300,
        "aci_ratio_150": aci.ratio_150,
        "aci_accepted": None if aci.accepted is None else float(aci.accepted),
    }
    warnings = [*result.warnings, *aci.notes]
    if specimen.get("hsp_mm", np.inf) < specimen["h_mm"]:
        warnings.append(note("notched", "The prism has a notch, but its stresses are for the full depth."))
    examined = result.examined
    assert examined
    derived |= examined.mended_channels(x) | {"stress_mpa": examined.load * result.mpa_per_kn}
    shades = examined.shades(examined.whole_gauge, examined.whole_load)
    return Evaluation(values, tuple(warnings), x, "load_kn", derived, result.marks, shades)


register(
    TestKind(
        key="astm_c1609",
        title=N_("Flexural performance (ASTM C1609)"),
        specimen_kinds=("prism",),
        channels=("load_kn", "deflection_mm", "support_mm", "time_s"),
        results=(*_RESULTS, "aci_ratio_300", "aci_ratio_150", "aci_accepted"),
        evaluate=_evaluate,
        options=(
            Option(
                "first_peak_mm",
                N_("Deflection at the first peak"),
                None,
                unit="mm",
                help=N_("Leave blank to take it from the curve."),
            ),
        ),
    )
)
