"""Sectional shear to ACI 318-11, chapter 11. Coefficients are converted from the kgf/cm² edition."""

import numpy as np

from analysis.models.deep_beams._basis import (
    HORIZONTAL_INPUTS,
    LIGHTWEIGHT,
    LOZANO,
    STEEL_ONLY,
    STIRRUP_INPUTS,
    angle_refusal,
    check_lightweight,
    inclination,
)
from analysis.models.deep_beams.classification import is_deep
from analysis.models.load_setup import SETUP_RULES, setup_refusals
from analysis.models.reduction import REDUCTION, format_warning
from analysis.models.registry import Array, Evidence, Flag, Mask, Outcome, Step, Text
from analysis.models.scope import register_checked, size_effect_warning
from analysis.models.web_bars import WebBars, horizontal_bars, stirrups
from analysis.notes import N_, note
from analysis.options import Option

PHI = 0.75

_FORM = Option(
    "form",
    N_("Concrete term"),
    "simple",
    {"simple": N_("Simple"), "detailed": N_("Detailed, with the bars and the shear span")},
)


def _has_least_stirrups(*, yield_n_per_mm: Array, b_mm: Array, fc_mpa: Array) -> Mask:
    """11.4.6.3, for A_sw f_yw/s."""
    return yield_n_per_mm >= np.maximum(0.0626 * np.sqrt(fc_mpa), 0.343) * b_mm


def too_little_web_steel(
    *, b_mm: Array, d_mm: Array, vertical: WebBars, horizontal: WebBars, widest_spacing_mm: Array
) -> Mask:
    """11.7.4: 0.25 % each way, no further apart than d/5 and 300 mm."""
    sparse = np.minimum(vertical.area_per_mm, horizontal.area_per_mm) / b_mm < 0.0025
    return sparse | (widest_spacing_mm > np.minimum(d_mm / 5, 300))


WEB_STEEL_NOTE = note(
    "deep_web_steel", "ACI asks deep beams for 0.25 % of web steel each way, at most d/5 and 300 mm apart."
)


@register_checked(
    "aci318_shear",
    title=N_("ACI 318-11 sectional shear"),
    family="deep_beam",
    outputs=("v_kn", "vc_kn", "vs_kn", "v_sum_kn", "v_max_kn"),
    citation=f"ACI 318-11, 11.2, 11.4 and 11.7, as applied by {LOZANO}",
    evidence=Evidence.PUBLISHED,
    checks=STEEL_ONLY,
    optional=(
        *("as_mm2", "span_mm", "a_mm", "plate_mm", "setup", "axial_kn", "stirrup_angle_deg"),
        *STIRRUP_INPUTS,
        *HORIZONTAL_INPUTS,
    ),
    options=(REDUCTION, _FORM, LIGHTWEIGHT),
    rules=SETUP_RULES,
    validity={"fc_mpa": (17, 69), "stirrup_fy_mpa": (None, 420)},
    caveat=N_("Published values confirm the upper limits and the stirrup term, but not the concrete term."),
)
def aci318_shear(
    *,
    b_mm: Array,
    h_mm: Array,
    d_mm: Array,
    fc_mpa: Array,
    as_mm2: Array,
    span_mm: Array,
    a_mm: Array,
    plate_mm: Array,
    setup: Text,
    axial_kn: Array,
    has_stirrups: Array,
    asw_mm2: Array,
    stirrup_spacing_mm: Array,
    stirrup_fy_mpa: Array,
    stirrup_angle_deg: Array,
    ash_mm2: Array,
    horizontal_spacing_mm: Array,
    factors: str,
    form: str,
    lightweight: float,
) -> Outcome:
    check_lightweight(lightweight)
    phi = PHI if factors == "design" else 1.0
    vertical = stirrups(
        has_stirrups=has_stirrups,
        asw_mm2=asw_mm2,
        stirrup_spacing_mm=stirrup_spacing_mm,
        needs={"stirrup_fy_mpa": stirrup_fy_mpa},
    )
    horizontal = horizontal_bars(ash_mm2=ash_mm2, horizontal_spacing_mm=horizontal_spacing_mm, needs={})
    refusals = [
        *setup_refusals(setup=setup, span_mm=span_mm, a_mm=a_mm),
        *vertical.refusals,
        *horizontal.refusals,
        angle_refusal(stirrup_angle_deg),
    ]
    a_mm = np.where(setup == "uniform", np.nan, a_mm)
    unit_kn = np.sqrt(fc_mpa) * b_mm * d_mm / 1000
    axial_mpa = np.nan_to_num(axial_kn) * 1000 / (b_mm * h_mm)
    if form == "simple":
        vc, steps = _simple_concrete_term(lightweight * unit_kn, axial_mpa)
    else:
        vc, steps = _detailed_concrete_term(lightweight * unit_kn, as_mm2, d_mm, a_mm)
        unfit = note(
            "detailed_form", "The detailed form needs as_mm2, a point load at a_mm and no axial force."
        )
        refusals.append(Flag(np.isnan(vc) | (axial_mpa != 0), unfit))

    yield_kn_per_mm = vertical.where_present(vertical.area_per_mm * stirrup_fy_mpa) / 1000
    vs = np.minimum(yield_kn_per_mm * d_mm * inclination(stirrup_angle_deg), 0.6889 * unit_kn)
    deep = is_deep(h_mm=h_mm, span_mm=span_mm, a_mm=a_mm, plate_mm=plate_mm)
    # Without its spans a beam may be deep, so it keeps the limit.
    undecided = np.isnan(np.where(setup == "uniform", span_mm, a_mm))
    limit = np.where(deep | undecided, 0.8299 * unit_kn, np.nan)
    strength = phi * np.fmin(vc + vs, limit)

    enough = _has_least_stirrups(yield_n_per_mm=1000 * yield_kn_per_mm, b_mm=b_mm, fc_mpa=fc_mpa)
    largest_spacing = np.minimum(d_mm / 2, 600) / np.where(vs > 0.3445 * unit_kn, 2, 1)
    sparse = too_little_web_steel(
        b_mm=b_mm,
        d_mm=d_mm,
        vertical=vertical,
        horizontal=horizontal,
        widest_spacing_mm=np.fmax(stirrup_spacing_mm, horizontal_spacing_mm),
    )
    return Outcome(
        values={
            "v_kn": strength,
            "vc_kn": phi * vc,
            "vs_kn": phi * vs,
            "v_sum_kn": phi * (vc + vs),
            "v_max_kn": phi * limit,
        },
        steps=(
            *steps,
            Step(
                "V_{s}",
                "A_{sw}·f_{yw}·d·(sin ω + cos ω)/s_{t} ≤ 0.6889·√f_{c}·b·d",
                vs,
                "kN",
                N_("Stirrups"),
            ),
            Step("V_{max}", "0.8299·√f_{c}·b·d", limit, "kN", N_("Upper limit for a deep beam")),
            Step("φ", "", phi, "", N_("Strength reduction factor")),
            Step("V", "φ·min(V_{c} + V_{s}, V_{max})", strength, "kN", N_("Shear strength")),
        ),
        warnings=(
            format_warning(factors),
            Flag(deep, note("deep_beam", "The beam is deep: ACI asks for a strut-and-tie model instead.")),
            size_effect_warning(d_mm, unless=enough),
            Flag(deep & sparse, WEB_STEEL_NOTE),
            Flag(
                vertical.present & ~enough,
                note("few_stirrups", "The stirrups are below the code's minimum area."),
            ),
            Flag(
                vertical.present & (stirrup_spacing_mm > largest_spacing),
                note("stirrup_spacing", "The stirrup spacing is outside the code's limits."),
            ),
        ),
        refusals=refusals,
    )


def _simple_concrete_term(unit_kn: Array, axial_mpa: Array) -> tuple[Array, list[Step]]:
    """Eqs. 11-3, 11-4 and 11-8."""
    axial = np.maximum(1 + axial_mpa / np.where(axial_mpa > 0, 13.73, 3.432), 0)
    vc = 0.1660 * unit_kn * axial
    formula = "1 + N/(13.73·b·h), N ≥ 0;  1 + N/(3.432·b·h) ≥ 0, N < 0"
    return vc, [
        Step("k_{N}", formula, axial, "", N_("Effect of the axial force")),
        Step("V_{c}", "0.1660·λ·k_{N}·√f_{c}·b·d", vc, "kN", N_("Concrete")),
    ]


def _detailed_concrete_term(
    unit_kn: Array, as_mm2: Array, d_mm: Array, a_mm: Array
) -> tuple[Array, list[Step]]:
    """Eq. 11-5, at d from the load or halfway along a shorter shear span."""
    section = np.maximum(a_mm / 2, a_mm - d_mm)
    limit = 0.2912 * unit_kn
    vc = np.minimum(0.1566 * unit_kn + 17.26 * as_mm2 * np.minimum(1, d_mm / section) / 1000, limit)
    return vc, [
        Step("x", "M/V = max(a/2, a − d)", section, "mm", N_("Critical section")),
        Step("V_{c,max}", "0.2912·λ·√f_{c}·b·d", limit, "kN", N_("Upper limit of the concrete term")),
        Step(
            "V_{c}", "(0.1566·λ·√f_{c} + 17.26·ρ_{l}·min(1, d/x))·b·d ≤ V_{c,max}", vc, "kN", N_("Concrete")
        ),
    ]
