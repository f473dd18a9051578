"""One-way shear to ACI 318-19, 22.5, with the coefficients of its SI edition."""

import numpy as np

from analysis.models import scope
from analysis.models.deep_beams._basis import LIGHTWEIGHT, check_lightweight
from analysis.models.deep_beams.aci_shear import PHI
from analysis.models.factors import Calculation, missing
from analysis.models.reduction import REDUCTION, format_warning
from analysis.models.registry import Array, Evidence, Flag, Outcome, Text
from analysis.models.shear._sectional import SLENDER, STIRRUP_KEYS, force_step, stirrup_force_per_mm
from analysis.notes import N_, note

_MOST_STIRRUP_STRESS_MPA = 420


@scope.register_checked(
    "aci318_19_shear",
    title=N_("ACI 318-19, shear without fibres"),
    family="shear",
    outputs=["v_kn", "vc_kn", "vs_kn"],
    citation="ACI 318-19, 22.5",
    evidence=Evidence.LIBRARY,
    checks=[scope.steel_bars, scope.with_bars, scope.fibres_ignored],
    optional=["h_mm", "axial_kn", *STIRRUP_KEYS],
    options=[REDUCTION, LIGHTWEIGHT],
    validity={**SLENDER, "fc_mpa": (17, None)},
    caveat=N_(
        "Taken from secondary sources, which confirm the concrete term without stirrups. "
        "The rules for stirrups and axial force are recalled."
    ),
)
def _aci318_19(
    *,
    b_mm: Array,
    h_mm: Array,
    d_mm: Array,
    rho_l: Array,
    fc_mpa: Array,
    axial_kn: Array,
    asw_mm2: Array,
    stirrup_spacing_mm: Array,
    stirrup_fy_mpa: Array,
    stirrup_material: Text,
    has_stirrups: Array,
    factors: str,
    lightweight: float,
) -> Outcome:
    """Table 22.5.5.1: (c) below the minimum stirrups, and with them the greater of (a) and (b)."""
    check_lightweight(lightweight)
    work = Calculation(factors)
    fy = np.minimum(stirrup_fy_mpa, _MOST_STIRRUP_STRESS_MPA)
    tie = stirrup_force_per_mm(work, asw_mm2, stirrup_spacing_mm, fy, stirrup_material, has_stirrups, 1.0)
    full_root = np.sqrt(fc_mpa)
    enough = tie >= np.maximum(0.062 * full_root, 0.35) * b_mm
    root = np.where(enough, full_root, np.minimum(full_root, 8.3))
    work.step("√f_{c}", "A_{sw} < A_{sw,min}: √f_{c} ≤ 8.3", root, "MPa", N_("Effective strength"))
    size = np.where(enough, 1.0, np.minimum(1, np.sqrt(2 / (1 + 0.004 * d_mm))))
    formula = "A_{sw} < A_{sw,min}: √(2/(1 + 0.004 d)) ≤ 1; A_{sw} ≥ A_{sw,min}: 1"
    work.step("λ_{s}", formula, size, label=N_("Size factor"))
    factor = np.maximum(0.66 * size * np.cbrt(rho_l), np.where(enough, 0.17, 0))
    work.step("k", "0.66 λ_{s} ρ^(1/3); A_{sw} ≥ A_{sw,min}: k ≥ 0.17", factor, label=N_("Concrete term"))

    loaded = np.nan_to_num(axial_kn) != 0
    work.refusals.append(missing(loaded & np.isnan(h_mm), "h_mm"))
    axial = np.where(loaded, np.minimum(1000 * axial_kn / (6 * b_mm * h_mm), 0.05 * fc_mpa), 0.0)
    work.step("v_{N}", "N/(6 b h) ≤ 0.05 f_{c}", axial, "MPa", N_("Effect of the axial force"))
    stress = np.clip(factor * lightweight * root + axial, 0, 0.42 * lightweight * root)
    formula = "0 ≤ (k λ √f_{c} + v_{N}) b d ≤ 0.42 λ √f_{c} b d"
    concrete = force_step(work, "V_{c}", formula, stress * b_mm * d_mm, N_("Concrete"))
    truss = np.minimum(tie, 0.66 * full_root * b_mm) * d_mm
    formula = "A_{sw} min(f_{yw}, 420) d/s ≤ 0.66 √f_{c} b d"
    stirrups = force_step(work, "V_{s}", formula, truss, N_("Stirrups"))
    phi = work.step("φ", "", PHI if work.design else 1.0, label=N_("Strength reduction factor"))
    total = work.step("V", "φ (V_{c} + V_{s})", phi * (concrete + stirrups), "kN", N_("Shear strength"))

    widest = np.minimum(d_mm / 2, 600) / np.where(tie > 0.33 * full_root * b_mm, 2, 1)
    warnings = [
        format_warning(factors),
        Flag((tie > 0) & ~enough, note("few_stirrups", "The stirrups are below the code's minimum area.")),
        Flag(
            (tie > 0) & (stirrup_spacing_mm > widest),
            note("stirrup_spacing", "The stirrup spacing is outside the code's limits."),
        ),
        Flag(
            (tie > 0) & (stirrup_fy_mpa > fy),
            note("stirrup_stress_limited", "The code counts the stirrups' yield stress only up to 420 MPa."),
        ),
    ]
    values = {"v_kn": total, "vc_kn": phi * concrete, "vs_kn": phi * stirrups}
    return Outcome(values, work.steps, warnings, work.refusals)
