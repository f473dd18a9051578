"""A beam test: moment and shear from the set-up, and mean bar strain from a horizontal gauge."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.curves import Floats
from analysis.notes import N_, InputError, Note, note
from analysis.options import Option
from analysis.standards._inputs import (
    as_channel,
    fields_of,
    first_axis,
    implausible,
    marks_at,
    net_deflection,
    required_channel,
    size,
)
from analysis.standards.beam_response import beam_response
from analysis.standards.registry import Channels, Evaluation, TestKind, register

_LOAD_POINTS = {"three_point": 1, "four_point": 2, "overhangs": 2, "uniform": 1}
# A rounded shear span is only nearly half the span of a central load.
_ROUNDING = 0.01


@dataclass(frozen=True)
class LoadEffects:
    """For each kN of total load: the highest moment in kNm, and the shear in the shear span in kN."""

    moment_knm: float
    shear_kn: float


def _known_setup(setup: str | None) -> str:
    if setup is None:
        raise InputError("unknown_setup", "The specimen has no load set-up (setup).", field="setup")
    if setup not in _LOAD_POINTS:
        raise InputError(
            "unknown_setup",
            "The specimen's load set-up (setup) must be one of {known}.",
            field="setup",
            known=", ".join(_LOAD_POINTS),
        )
    return setup


def load_effects(
    *, setup: str | None, span_mm: float | None = None, a_mm: float | None = None
) -> LoadEffects:
    """Statics of a symmetric beam, without its own weight. `a_mm` is from a support to its load."""
    setup = _known_setup(setup)
    if setup == "uniform":
        return LoadEffects(size("span_mm", span_mm) / 8000, 0.5)
    if setup == "three_point" and a_mm is None:
        return LoadEffects(size("span_mm", span_mm) / 4000, 0.5)
    a = size("a_mm", a_mm)
    if span_mm is not None and setup != "overhangs":
        excess = 2 * a / size("span_mm", span_mm) - 1
        if excess > _ROUNDING or (setup == "three_point" and excess < -_ROUNDING):
            raise InputError(
                "shear_span_misfit",
                "A shear span of {a:g} mm does not fit this set-up on a span of {span:g} mm.",
                field="a_mm",
                a=a,
                span=span_mm,
            )
    return LoadEffects(a / 2000, 0.5)


def mean_bar_strain(
    *,
    elongation_mm: ArrayLike,
    gauge_length_mm: float,
    gauge_offset_mm: float,
    h_mm: float | None,
    d_mm: float | None,
    neutral_axis_mm: float,
) -> Floats:
    """ε_sm = (ΔL / L)(d − x)/(h + y − x), for a gauge at y outside the tension face.

    x = 0 gives the rule of Montesdeoca López (2022), (ΔL / L) d/(h + y).
    """
    depth, bars = size("h_mm", h_mm), size("d_mm", d_mm)
    if not gauge_length_mm > 0:
        raise InputError("bad_gauge_length", "The gauge length must be above zero.", field="gauge_length_mm")
    if not 0 <= neutral_axis_mm < bars <= depth or not depth + gauge_offset_mm > neutral_axis_mm:
        raise InputError(
            "bad_neutral_axis",
            "The neutral axis must lie above the bars and the gauge, and the bars inside the beam.",
            field="neutral_axis_mm",
        )
    to_bars = (bars - neutral_axis_mm) / (depth + gauge_offset_mm - neutral_axis_mm)
    return as_channel("elongation_mm", elongation_mm) * (to_bars / gauge_length_mm)


def _bar_strain(elongation: Floats, specimen: Mapping[str, Any], options: Mapping[str, Any]) -> Floats:
    if options["gauge_length_mm"] is None:
        raise InputError("no_gauge_length", "Give the gauge length to turn elongation into strain.")
    neutral_axis = options["neutral_axis_mm"] if options["strain_rule"] == "plane_sections" else 0.0
    if neutral_axis is None:
        raise InputError("no_neutral_axis", "Give the depth of the neutral axis, or choose the other rule.")
    return mean_bar_strain(
        elongation_mm=elongation,
        gauge_length_mm=options["gauge_length_mm"],
        gauge_offset_mm=options["gauge_offset_mm"],
        h_mm=specimen.get("h_mm"),
        d_mm=specimen.get("d_mm"),
        neutral_axis_mm=neutral_axis,
    )


def _effects(specimen: Mapping[str, Any], warnings: list[Note]) -> LoadEffects | None:
    try:
        return load_effects(
            setup=specimen.get("setup"), span_mm=specimen.get("span_mm"), a_mm=specimen.get("a_mm")
        )
    except InputError as error:
        warnings.append(note("no_moment", "Moment and shear are blank. {cause}", cause=error.note))
        return None


_FROM_CURVE = ("p_crack_kn", "deflection_at_peak_mm", "stiffness_kn_mm", "energy_to_peak_j", "energy_j")
_RESULTS = ("p_test_kn", "m_test_knm", "v_test_kn", *_FROM_CURVE, "m_crack_knm", "bar_strain_at_peak")


def _evaluate(channels: Channels, specimen: Mapping[str, Any], options: Mapping[str, Any]) -> Evaluation:
    load, y = as_channel("load_kn", required_channel(channels, "load_kn")), "load_kn"
    gauge, derived = net_deflection(channels)
    if options["load_channel"] == "one_point":
        y = "total_load_kn"
        load = derived[y] = load * _LOAD_POINTS[_known_setup(specimen.get("setup"))]
    known = {**channels, **derived}
    x = first_axis(known, (gauge, "crosshead_mm", "time_s"))
    response = beam_response(
        load_kn=load,
        deflection_mm=known[x] if x == gauge else None,
        p_crack_kn=options["p_crack_kn"],
        time_s=channels.get("time_s"),
        remedies=options.get("remedies", ()),
    )
    examined = response.examined
    assert examined
    mended = examined.mended_channels(gauge)
    load = derived[y] = mended.pop("load_kn")
    derived |= mended
    known |= mended
    values = {**dict.fromkeys(_RESULTS), **fields_of(response, ("p_test_kn", *_FROM_CURVE))}
    warnings = list(response.warnings)
    if x != gauge and len(load) > 1:
        warnings.append(note("no_deflection", "Without deflection readings there is no stiffness or energy."))
    if "net_deflection_mm" in derived and specimen.get("setup") == "overhangs":
        warnings.append(
            note(
                "overhang_direction",
                "The supports' reading was subtracted. That is right only if both channels count the same "
                "direction as positive; with overhangs the midspan rises while the supports sink.",
            )
        )
    if effects := _effects(specimen, warnings):
        derived |= {"moment_knm": load * effects.moment_knm, "shear_kn": load * effects.shear_kn}
        values["m_test_knm"] = response.p_test_kn * effects.moment_knm
        values["v_test_kn"] = response.p_test_kn * effects.shear_kn
        values["m_crack_knm"] = response.p_crack_kn * effects.moment_knm if response.p_crack_kn else None
    if "elongation_mm" in channels:
        try:
            derived["bar_strain"] = _bar_strain(channels["elongation_mm"], specimen, options)
        except InputError as error:
            warnings.append(note("no_bar_strain", "The mean bar strain is blank. {cause}", cause=error.note))
        else:
            at_peak = float(derived["bar_strain"][response.peak_row])
            values["bar_strain_at_peak"] = at_peak if np.isfinite(at_peak) else None

    rows = {"p_crack_kn": int(np.argmax(load >= response.p_crack_kn)) if response.p_crack_kn else None}
    if examined.hides_peak(response.peak_row, load):
        values |= dict.fromkeys(("p_test_kn", "m_test_knm", "v_test_kn", "bar_strain_at_peak"))
    else:
        rows["p_test_kn"] = response.peak_row
    marks = marks_at(known.get(x), load, rows)
    shades = examined.shades(examined.whole_gauge if x == gauge else known.get(x), examined.whole_load)
    return Evaluation(values, (*warnings, *implausible(values)), x, y if x else "", derived, marks, shades)


register(
    TestKind(
        key="beam",
        title=N_("Beam test"),
        specimen_kinds=("beam",),
        channels=(
            "load_kn",
            "deflection_mm",
            "support_mm",
            "elongation_mm",
            "strain",
            "crosshead_mm",
            "time_s",
        ),
        results=_RESULTS,
        evaluate=_evaluate,
        options=(
            Option(
                "load_channel",
                N_("The load is"),
                "total",
                choices={"total": N_("The total load"), "one_point": N_("The load at one load point")},
            ),
            Option(
                "p_crack_kn",
                N_("Cracking load"),
                None,
                unit="kN",
                help=N_("As a total load. Leave blank to estimate it from the curve."),
            ),
            Option("gauge_length_mm", N_("Length of the horizontal gauge"), None, unit="mm", minimum=1),
            Option(
                "gauge_offset_mm",
                N_("Offset of the horizontal gauge"),
                0.0,
                unit="mm",
                minimum=-5000,
                help=N_("Outwards from the tension face. Negative for a gauge on the side of the beam."),
            ),
            Option(
                "strain_rule",
                N_("Bar strain from the gauge"),
                "plane_sections",
                choices={
                    "plane_sections": N_("Plane sections about the neutral axis"),
                    "montesdeoca_2022": N_("d/(h + y), as in Montesdeoca López (2022)"),
                },
            ),
            Option(
                "neutral_axis_mm",
                N_("Depth of the neutral axis"),
                None,
                unit="mm",
                help=N_("From the compressed face. Plane sections need it."),
            ),
        ),
        accepts_typed_load=True,
    )
)
