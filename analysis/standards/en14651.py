"""EN 14651:2005+A1:2007: limit of proportionality and residual flexural strengths of a notched prism."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.curves import Floats
from analysis.notes import N_, InputError, Note, note
from analysis.options import Option
from analysis.standards import _en14651_procedure as procedure
from analysis.standards._bending_record import BendingRecord, bending_record
from analysis.standards._inputs import (
    Section,
    fields_of,
    implausible,
    net_deflection,
    required_channel,
    size_or_nominal,
)
from analysis.standards.examining.record import Rig
from analysis.standards.examining.stage import examine
from analysis.standards.registry import Channels, Evaluation, Mark, Shade, TestKind, register

READING_CMOD_MM = {"fr1_mpa": 0.5, "fr2_mpa": 1.5, "fr3_mpa": 2.5, "fr4_mpa": 3.5}
_LIMIT_CMOD_MM = 0.05
_LIMIT_DEFLECTION_MM = 0.08
_LIMIT_STEP_MM = 0.025
# As far as the gauge must be right: the end of the test, as CMOD and as deflection.
_CMOD_RIG, _DEFLECTION_RIG = Rig("prism", "cmod_mm", 4.0), Rig("prism", "deflection_mm", 3.44)
_SIDE_MM, _SPAN_MM = 150.0, 500.0
_SIDE_TOLERANCE_MM = 5.0


@dataclass(frozen=True)
class ResidualStrengths:
    """`cmod_mm` and `load_kn` are as corrected, row for row; each kN of load is `mpa_per_kn` of stress."""

    fl_mpa: float | None
    fr1_mpa: float | None
    fr2_mpa: float | None
    fr3_mpa: float | None
    fr4_mpa: float | None
    fl_kn: float | None
    fr1_kn: float | None
    fr2_kn: float | None
    fr3_kn: float | None
    fr4_kn: float | None
    mpa_per_kn: float
    marks: tuple[Mark, ...]
    warnings: tuple[Note, ...]
    cmod_mm: Floats = field(repr=False, compare=False)
    load_kn: Floats = field(default_factory=lambda: np.empty(0), repr=False, compare=False)
    shades: tuple[Shade, ...] = ()


def cmod_from_deflection(deflection_mm: ArrayLike) -> Floats:
    """CMOD = (δ − 0.04) / 0.85. That holds for a cracked prism; below δ = 0.08 mm it is a line from zero."""
    deflection = np.asarray(deflection_mm, dtype=float)
    return np.where(deflection < _LIMIT_DEFLECTION_MM, deflection / 2, deflection - 0.04) / 0.85


def _at_face(opening_mm: Floats, share: float) -> Floats:
    return opening_mm if share == 1 else opening_mm * share


def _limit_of_proportionality(record: BendingRecord, bound_mm: float, warnings: list[Note]) -> Mark | None:
    """The highest load up to the bound, the load interpolated there included."""
    envelope = record.envelope
    if envelope.x[0] >= bound_mm or record.examined.gauge_is_void:
        return None
    row = record.highest_row(record.rows_before(bound_mm))
    if not (record.supports_peak(row) and record.supports(bound_mm, bound_mm, _LIMIT_STEP_MM)):
        return None
    limit = Mark("fl_mpa", float(record.x_mm[row]), float(record.load_kn[row]))
    at_bound = envelope.at(bound_mm)
    if at_bound is None:
        # A record that stops short has a limit only if the prism broke: less load at a wider opening.
        return limit if envelope.y[-1] < 0.9 * limit.y else None
    if at_bound > limit.y:
        limit = Mark("fl_mpa", bound_mm, at_bound)
        inside = int(np.searchsorted(envelope.x, bound_mm))
        if envelope.x[inside] - envelope.x[inside - 1] > _LIMIT_STEP_MM:
            warnings.append(_few_readings())
    elif np.count_nonzero(envelope.x <= bound_mm) < 3:
        warnings.append(_few_readings())
    if np.fmax.reduce(record.load_kn[: record.rows_before(0.5)]) > 2 * limit.y:
        warnings.append(
            note(
                "soft_gauge",
                "The load more than doubles between f_{{L}} and CMOD 0.5 mm. Check that the gauge is the "
                "right column, had no slack, and does not include the travel of the frame.",
            )
        )
    return limit


def _few_readings() -> Note:
    return note("few_readings", "There are few readings up to CMOD 0.05 mm, so f_{{L}} may be low.")


def _notch_depth(hsp_mm: float | None, h_mm: float | None, warnings: list[Note]) -> float:
    if hsp_mm is None and h_mm is not None and abs(h_mm - _SIDE_MM) > _SIDE_TOLERANCE_MM:
        raise InputError(
            "missing_hsp",
            "A prism {depth:g} mm deep is not the standard one: give its depth above the notch (hsp_mm).",
            field="hsp_mm",
            depth=h_mm,
        )
    hsp = size_or_nominal("hsp_mm", hsp_mm, procedure.HSP_MM, warnings)
    if h_mm is not None and hsp > h_mm:
        raise InputError("hsp_over_depth", "h_{{sp}} cannot be more than the prism's depth.", field="hsp_mm")
    return hsp


def prism_section(
    *,
    b_mm: float | None,
    hsp_mm: float | None,
    span_mm: float | None,
    h_mm: float | None,
    warnings: list[Note],
) -> Section:
    width = size_or_nominal("b_mm", b_mm, _SIDE_MM, warnings)
    hsp = _notch_depth(hsp_mm, h_mm, warnings)
    span = size_or_nominal("span_mm", span_mm, _SPAN_MM, warnings)
    return Section(width, hsp, span, 3000 * span / (2 * width * hsp**2))


def residual_strengths(
    *,
    load_kn: ArrayLike,
    cmod_mm: ArrayLike | None = None,
    deflection_mm: ArrayLike | None = None,
    time_s: ArrayLike | None = None,
    b_mm: float | None = None,
    hsp_mm: float | None = None,
    span_mm: float | None = None,
    h_mm: float | None = None,
    gauge_offset_mm: float = 0.0,
    remedies: Collection[str] = (),
) -> ResidualStrengths:
    """f = 3 F l / (2 b h_sp²) at the limit of proportionality and at CMOD 0.5, 1.5, 2.5 and 3.5 mm.

    Channels are positive and the gauge is zeroed. Deflection is used only where there is no CMOD.
    A size that is not given is the standard prism's, with a warning. The record is examined first,
    and `remedies` are keys of `examining.findings.REMEDIES`.
    """
    warnings: list[Note] = []
    width, hsp, span, mpa_per_kn = prism_section(
        b_mm=b_mm, hsp_mm=hsp_mm, span_mm=span_mm, h_mm=h_mm, warnings=warnings
    )
    if not 0 <= gauge_offset_mm < np.inf:
        raise InputError(
            "bad_gauge_offset", "The gauge offset must be zero or more.", field="gauge_offset_mm"
        )

    to_cmod: Callable[[Floats], Floats]
    if cmod_mm is not None:
        rig, gauge, bound = _CMOD_RIG, cmod_mm, _LIMIT_CMOD_MM
        depth = size_or_nominal("h_mm", h_mm, _SIDE_MM, warnings) if gauge_offset_mm else _SIDE_MM
        to_cmod = partial(_at_face, share=depth / (depth + gauge_offset_mm))
    elif deflection_mm is not None:
        rig, gauge, to_cmod = _DEFLECTION_RIG, deflection_mm, cmod_from_deflection
        bound = float(cmod_from_deflection(_LIMIT_DEFLECTION_MM))
        gauge_offset_mm = 0.0
        warnings.append(
            note(
                "cmod_from_deflection",
                "There is no CMOD channel. CMOD is taken as (δ − 0.04)/0.85, which suits the standard prism.",
            )
        )
    else:
        raise InputError(
            "missing_cmod",
            "This test needs CMOD (cmod_mm) or the midspan deflection (deflection_mm). "
            "Crosshead travel is neither: it includes the give of the frame.",
            field="cmod_mm",
        )

    examined = examine(rig, warnings, load_kn=load_kn, gauge=gauge, time_s=time_s, remedies=remedies)
    assert examined.gauge is not None
    assert examined.whole_gauge is not None
    record = bending_record(to_cmod(examined.gauge), examined, warnings)
    limit = _limit_of_proportionality(record, bound, warnings)
    residuals = {key: record.residual_kn(key, at, warnings) for key, at in READING_CMOD_MM.items()}
    loads = {"fl_mpa": limit.y if limit else None, **residuals}
    stresses = {key: None if kn is None else kn * mpa_per_kn for key, kn in loads.items()}

    warnings += implausible({**stresses, "cmod_mm": float(record.envelope.x[-1])})
    warnings += implausible({"b_mm": width, "hsp_mm": hsp, "span_mm": span})
    warnings += procedure.geometry_warnings(hsp_mm=hsp, gauge_offset_mm=gauge_offset_mm)
    if not examined.gauge_is_lost:
        warnings += procedure.ending_warnings(record.envelope)
    warnings += record.control_warnings(READING_CMOD_MM)
    if limit and (fr1_kn := residuals["fr1_mpa"]):
        warnings += procedure.instability_warnings(record.envelope, limit=limit, fr1_kn=fr1_kn)
    if examined.time is not None:
        deflection = examined.gauge if cmod_mm is None else None
        warnings += procedure.rate_warnings(record.envelope, examined.time, deflection)
        warnings += procedure.logging_warnings(examined.time)

    marks = [Mark(key, READING_CMOD_MM[key], kn) for key, kn in residuals.items() if kn is not None]
    return ResidualStrengths(
        **stresses,
        **{key.replace("_mpa", "_kn"): kn for key, kn in loads.items()},
        mpa_per_kn=mpa_per_kn,
        marks=(limit, *marks) if limit else tuple(marks),
        warnings=tuple(warnings),
        cmod_mm=record.x_mm,
        load_kn=examined.load,
        shades=examined.shades(to_cmod(examined.whole_gauge), examined.whole_load)
        if examined.findings
        else (),
    )


_RESULTS = ("fl_mpa", *READING_CMOD_MM, "fl_kn", "fr1_kn", "fr2_kn", "fr3_kn", "fr4_kn")


def _evaluate(channels: Channels, specimen: Mapping[str, Any], options: Mapping[str, Any]) -> Evaluation:
    gauge, net = net_deflection(channels)
    result = residual_strengths(
        load_kn=required_channel(channels, "load_kn"),
        cmod_mm=channels.get("cmod_mm"),
        deflection_mm={**channels, **net}.get(gauge),
        time_s=channels.get("time_s"),
        b_mm=specimen.get("b_mm"),
        hsp_mm=specimen.get("hsp_mm"),
        span_mm=specimen.get("span_mm"),
        h_mm=specimen.get("h_mm"),
        gauge_offset_mm=options["gauge_offset_mm"],
        remedies=options.get("remedies", ()),
    )
    load = result.load_kn
    derived = {"load_kn": load, "cmod_mm": result.cmod_mm, "stress_mpa": load * result.mpa_per_kn}
    values = fields_of(result, _RESULTS)
    return Evaluation(values, result.warnings, "cmod_mm", "load_kn", derived, result.marks, result.shades)


register(
    TestKind(
        key="en14651",
        title=N_("Residual flexural strength (EN 14651)"),
        specimen_kinds=("prism",),
        channels=("load_kn", "cmod_mm", "deflection_mm", "support_mm", "time_s"),
        results=_RESULTS,
        evaluate=_evaluate,
        options=(
            Option(
                "gauge_offset_mm",
                N_("Gauge offset"),
                0.0,
                unit="mm",
                help=N_("From the bottom face of the prism to the axis of the CMOD gauge."),
            ),
        ),
    )
)
