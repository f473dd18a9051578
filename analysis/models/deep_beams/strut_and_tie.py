"""Strut-and-tie models of a simply supported beam under point loads: ACI 318-11, appendix A."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.derive import Rule
from analysis.models.deep_beams._basis import (
    HORIZONTAL_INPUTS,
    LIGHTWEIGHT,
    LOZANO,
    STEEL_ONLY,
    check_lightweight,
)
from analysis.models.deep_beams.aci_shear import PHI, WEB_STEEL_NOTE, too_little_web_steel
from analysis.models.deep_beams.truss import Truss
from analysis.models.deep_beams.truss_drawing import draw_one_panel, draw_two_panels
from analysis.models.drawings import draws
from analysis.models.load_setup import SETUP_RULES, setup_refusals
from analysis.models.reduction import REDUCTION, format_warning
from analysis.models.registry import Array, Evidence, Flag, Outcome, Step, Text
from analysis.models.scope import register_checked, size_effect_warning
from analysis.models.variants import variant
from analysis.models.web_bars import WebBars, horizontal_bars, stirrups
from analysis.notes import N_, note
from analysis.quantities import QUANTITIES, Origin
from analysis.quantities.deep_beams import VALUE_LABELS


@dataclass(frozen=True)
class Efficiency:
    """The factors β of struts and nodes, and whether ACI's minimum web steel is asked for."""

    prismatic: float
    bottle_reinforced: float
    bottle_plain: float
    ccc: float
    cct: float
    ctt: float
    needs_web_steel: bool


@dataclass(frozen=True)
class _Element:
    """`strength_kn` is F_n; `force` is the element's force per unit of shear."""

    strength_kn: Array
    strength_formula: str
    force: Array | float
    force_formula: str


_ACI = Efficiency(1.0, 0.75, 0.60, 1.0, 0.80, 0.60, needs_web_steel=True)
_ONE_PANEL = (
    *("tie", "strut", "top_chord", "support_bearing", "support_back", "support_face"),
    *("load_bearing", "load_face"),
)
_ELEMENTS = {1: _ONE_PANEL, 2: (*_ONE_PANEL, "vertical_tie", "upper_back", "lower_back", "lower_face")}
OUTPUTS = {
    panels: ("v_kn", "governing_element", "strut_angle_deg", *(f"v_{name}_kn" for name in names))
    for panels, names in _ELEMENTS.items()
}
_OPTIONAL = ("span_mm", "setup", "has_stirrups", "asw_mm2", "stirrup_spacing_mm", *HORIZONTAL_INPUTS)
OPTIONAL = {1: _OPTIONAL, 2: (*_OPTIONAL, "n_stirrups", "stirrup_fy_mpa")}
RULES = (
    *SETUP_RULES,
    Rule(
        "top_chord_mm",
        lambda as_mm2, fy_mpa, fc_mpa, b_mm, h_mm, d_mm: np.minimum(
            as_mm2 * fy_mpa / (0.85 * fc_mpa * b_mm), 2 * d_mm - h_mm
        ),
        Origin.ESTIMATED,
        note("estimated", "The depth of the top chord is not given and was chosen to balance the tie."),
    ),
    Rule(
        "n_stirrups",
        lambda a_mm, stirrup_spacing_mm: np.maximum(np.floor(a_mm / stirrup_spacing_mm) - 1, 0),
        Origin.ESTIMATED,
        note("estimated", "The stirrups in the shear span were counted from their spacing."),
    ),
)


def truss_outcome(
    *,
    b_mm: Array,
    h_mm: Array,
    d_mm: Array,
    fc_mpa: Array,
    as_mm2: Array,
    fy_mpa: Array,
    a_mm: Array,
    plate_mm: Array,
    top_chord_mm: Array,
    span_mm: Array,
    setup: Text,
    has_stirrups: Array,
    asw_mm2: Array,
    stirrup_spacing_mm: Array,
    stirrup_fy_mpa: Array,
    n_stirrups: Array,
    ash_mm2: Array,
    horizontal_spacing_mm: Array,
    factors: str,
    lightweight: float,
    panels: int,
    beta: Efficiency,
) -> Outcome:
    """The shear at which the first element is exhausted, at fixed geometry."""
    check_lightweight(lightweight)
    phi = PHI if factors == "design" else 1.0
    truss = Truss(
        h_mm, d_mm, a_mm, plate_mm, top_chord_mm, central_load=setup == "three_point", panels=panels
    )
    vertical = stirrups(
        has_stirrups=has_stirrups,
        asw_mm2=asw_mm2,
        stirrup_spacing_mm=stirrup_spacing_mm,
        needs={"stirrup_fy_mpa": stirrup_fy_mpa} if panels == 2 else {},
    )
    horizontal = horizontal_bars(ash_mm2=ash_mm2, horizontal_spacing_mm=horizontal_spacing_mm, needs={})
    crossing = _crack_control_ratio(truss.angle, b_mm, vertical, horizontal)
    controlled = (crossing >= 0.003) & (fc_mpa <= 40)
    bottle = np.where(controlled, beta.bottle_reinforced, beta.bottle_plain * lightweight)
    elements = _elements(
        truss,
        beta,
        bottle=bottle,
        concrete_kn_per_mm=0.85 * fc_mpa * b_mm / 1000,
        tie_kn=as_mm2 * fy_mpa / 1000,
        vertical_tie_kn=n_stirrups * asw_mm2 * stirrup_fy_mpa / 1000,
    )
    shears = {name: phi * element.strength_kn / element.force for name, element in elements.items()}
    table = np.array(list(shears.values()))
    strength = table.min(axis=0)
    # A balanced chord equals the tie but for rounding; the element listed first is then named.
    governing = np.array(list(shears), dtype=object)[np.argmax(table <= strength * (1 + 1e-9), axis=0)]

    steps = [
        *truss.steps(),
        Step(
            "ρ_{w}",
            "A_{sw}·cos θ/(b·s_{t}) + A_{sh}·sin θ/(b·s_{h})",
            crossing,
            "",
            N_(
                "Crack-control steel: it counts from 0.003, for concrete up to 40 MPa. "
                "Bars in one direction alone must cross the strut at 40° or more"
            ),
        ),
        Step("β_{s}", "", bottle, "", N_("Efficiency of the inclined strut")),
        Step("φ", "", phi, "", N_("Strength reduction factor")),
    ]
    for name, element in elements.items():
        label, key = VALUE_LABELS["governing_element"][name], f"v_{name}_kn"
        steps.append(Step("φF_{n}", f"φ·{element.strength_formula}", phi * element.strength_kn, "kN", label))
        steps.append(
            Step("V_{i}", f"φF_{{n}}{element.force_formula}", shears[name], "kN", QUANTITIES[key].label)
        )
    steps.append(Step("V", "min V_{i}", strength, "kN", N_("Shear strength")))

    sparse = too_little_web_steel(
        b_mm=b_mm,
        d_mm=d_mm,
        vertical=vertical,
        horizontal=horizontal,
        widest_spacing_mm=np.fmax(stirrup_spacing_mm, horizontal_spacing_mm),
    )
    over_limit = strength > phi * 0.8299 * np.sqrt(fc_mpa) * b_mm * d_mm / 1000
    return Outcome(
        values={
            "v_kn": strength,
            "governing_element": governing,
            "strut_angle_deg": np.degrees(truss.angle),
            **{f"v_{name}_kn": shear for name, shear in shears.items()},
        },
        steps=steps,
        warnings=(
            format_warning(factors),
            size_effect_warning(d_mm, unless=vertical.present),
            Flag(sparse & beta.needs_web_steel, WEB_STEEL_NOTE),
            Flag(
                over_limit,
                note("above_limit", "The result is above ACI's limit for deep beams, 0.83·√f_{{c}}·b·d."),
            ),
            Flag(
                pd.isna(setup),
                note(
                    "assumed_setup",
                    "Neither set-up nor span is given: each load was given a plate of its own.",
                ),
            ),
        ),
        refusals=(
            Flag(
                np.isin(setup, ("uniform", "overhangs")),
                note("truss_setup", "The truss is for point loads between two supports."),
            ),
            *setup_refusals(setup=setup, span_mm=span_mm, a_mm=a_mm),
            *vertical.refusals,
            *horizontal.refusals,
            Flag(as_mm2 == 0, note("no_bars", "The model needs tension bars, and as_mm2 is zero.")),
            Flag(
                (panels == 2) & ~(vertical.present & (n_stirrups > 0)),
                note("no_vertical_tie", "The vertical tie needs stirrups in the shear span."),
            ),
            *truss.refusals(),
        ),
    )


def _crack_control_ratio(angle: Array, b_mm: Array, vertical: WebBars, horizontal: WebBars) -> Array:
    """Eq. A-4. Bars in one direction alone must cross the strut at 40° or more (A.3.3.2)."""
    degrees = np.degrees(angle)
    upright = np.where(horizontal.present | (degrees <= 50), vertical.area_per_mm, 0)
    level = np.where(vertical.present | (degrees >= 40), horizontal.area_per_mm, 0)
    return (upright * np.cos(angle) + level * np.sin(angle)) / b_mm


def _elements(
    truss: Truss,
    beta: Efficiency,
    *,
    bottle: Array,
    concrete_kn_per_mm: Array,
    tie_kn: Array,
    vertical_tie_kn: Array,
) -> dict[str, _Element]:
    upright = (1.0, "")
    inclined = (1 / np.sin(truss.angle), "·sin θ")
    first_panel = (1 / np.tan(truss.angle), "·tan θ")
    midspan = first_panel if truss.panels == 1 else (2 * first_panel[0], "·tan θ/2")

    def concrete(factor: float, width: Array, symbol: str, force: tuple[Array | float, str]) -> _Element:
        return _Element(factor * concrete_kn_per_mm * width, f"0.85·{factor:.2f}·f_{{c}}·b·{symbol}", *force)

    narrow_end = np.minimum(truss.support_width, truss.load_width)
    every = {
        "tie": _Element(tie_kn, "A_{s}·f_{y}", *midspan),
        "strut": _Element(
            bottle * concrete_kn_per_mm * narrow_end, "0.85·β_{s}·f_{c}·b·min(w_{b}, w_{l})", *inclined
        ),
        "top_chord": concrete(min(beta.prismatic, beta.ccc), truss.top_chord_mm, "w_{c}", midspan),
        "support_bearing": concrete(beta.cct, truss.plate_mm, "l_{p}", upright),
        "support_back": concrete(beta.cct, truss.tie_height, "w_{t}", first_panel),
        "support_face": concrete(beta.cct, truss.support_width, "w_{b}", inclined),
        "load_bearing": concrete(beta.ccc, truss.load_plate, "l_{l}", upright),
        "load_face": concrete(beta.ccc, truss.load_width, "w_{l}", inclined),
        "vertical_tie": _Element(vertical_tie_kn, "n_{w}·A_{sw}·f_{yw}", *upright),
        "upper_back": concrete(beta.cct, truss.top_chord_mm, "w_{c}", first_panel),
        "lower_back": concrete(beta.ctt, truss.tie_height, "w_{t}", midspan),
        "lower_face": concrete(beta.ctt, truss.support_width, "w_{b}", inclined),
    }
    return {name: every[name] for name in _ELEMENTS[truss.panels]}


# The direct strut has no vertical tie, so it needs neither the number of stirrups nor their strength.
WITHOUT_VERTICAL_TIE = {"panels": 1, "n_stirrups": np.nan, "stirrup_fy_mpa": np.nan}

register_checked(
    "stm1",
    title=N_("Strut and tie: one direct strut"),
    family="deep_beam",
    outputs=OUTPUTS[1],
    citation=f"ACI 318-11, appendix A, as applied by {LOZANO}, appendix A.1",
    evidence=Evidence.PUBLISHED,
    checks=STEEL_ONLY,
    optional=OPTIONAL[1],
    options=(REDUCTION, LIGHTWEIGHT),
    rules=RULES,
    validity={"a_d": (None, 2.5)},
)(variant(truss_outcome, beta=_ACI, **WITHOUT_VERTICAL_TIE))
draws("stm1")(draw_one_panel)

register_checked(
    "stm2",
    title=N_("Strut and tie: two panels and a vertical tie"),
    family="deep_beam",
    outputs=OUTPUTS[2],
    citation=f"ACI 318-11, appendix A, as applied by {LOZANO}, appendix A.2",
    evidence=Evidence.PUBLISHED,
    checks=STEEL_ONLY,
    optional=OPTIONAL[2],
    options=(REDUCTION, LIGHTWEIGHT),
    rules=RULES,
    validity={"a_d": (None, 2.5)},
)(variant(truss_outcome, beta=_ACI, panels=2))
draws("stm2")(draw_two_panels)
