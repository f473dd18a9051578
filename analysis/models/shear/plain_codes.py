"""Code formulas for concrete without fibres."""

import numpy as np

from analysis.models import scope
from analysis.models.factors import FACTORS, GAMMA_C, GAMMA_S, Calculation, strength_keys
from analysis.models.registry import Array, Evidence, Outcome, Text
from analysis.models.shear._sectional import (
    SLENDER,
    STIRRUP_KEYS,
    axial_term,
    eurocode_stress,
    force_step,
    size_and_ratio,
    stirrup_force_per_mm,
)
from analysis.notes import N_


@scope.register_checked(
    "en1992_2004_shear",
    title=N_("EN 1992-1-1:2004, shear without fibres"),
    family="shear",
    outputs=["v_kn"],
    citation="EN 1992-1-1:2004, 6.2.2 and 6.2.3",
    evidence=Evidence.LIBRARY,
    checks=[scope.steel_bars, scope.with_bars, scope.fibres_ignored],
    optional=[*strength_keys("fc_mpa"), "h_mm", "axial_kn", *STIRRUP_KEYS],
    options=[FACTORS, GAMMA_C, GAMMA_S],
    validity={**SLENDER, "fck_mpa": (12, 90), "fc_mpa": (None, 98)},
)
def _en1992_2004(
    *,
    b_mm: Array,
    h_mm: Array,
    d_mm: Array,
    rho_l: Array,
    fc_mpa: Array,
    fck_mpa: Array,
    axial_kn: Array,
    asw_mm2: Array,
    stirrup_spacing_mm: Array,
    stirrup_fy_mpa: Array,
    stirrup_material: Text,
    has_stirrups: Array,
    factors: str,
    gamma_c: float | None,
    gamma_s: float | None,
) -> Outcome:
    """Eq. 6.2, or with stirrups Eqs. 6.8 and 6.9 at the best strut angle where they give more."""
    work = Calculation(factors)
    fc = work.strength("fc_mpa", fc_mpa, fck_mpa)
    gamma_c, gamma_s = work.gamma("γ_{c}", gamma_c, 1.5), work.gamma("γ_{s}", gamma_s, 1.15)
    k, rho = size_and_ratio(work, d_mm, rho_l)
    stress = eurocode_stress(work, k, rho, fc, gamma_c) + axial_term(
        work, axial_kn, b_mm * h_mm, fc / gamma_c
    )
    formula = "[max(0.18/γ_{c} k (100 ρ f_{c})^(1/3), v_{min}) + 0.15 σ_{cp}] b d"
    concrete = force_step(work, "V_{c}", formula, stress * b_mm * d_mm, N_("Without stirrups"))

    tie = stirrup_force_per_mm(
        work, asw_mm2, stirrup_spacing_mm, stirrup_fy_mpa, stirrup_material, has_stirrups, gamma_s
    )
    if not tie.any():
        return work.outcome({"v_kn": concrete})
    strut = b_mm * 0.6 * (1 - fc / 250) * fc / gamma_c
    cot = np.sqrt(np.clip(strut / tie - 1, 1, 2.5**2))
    work.step("cot θ", "1 ≤ cot θ ≤ 2.5", cot, label=N_("Strut angle"))
    z = 0.9 * d_mm
    stirrups = force_step(work, "V_{s}", "A_{sw}/s z f_{yw}/γ_{s} cot θ", tie * z * cot, N_("Stirrups"))
    formula = "b z ν f_{c}/γ_{c} / (cot θ + tan θ)"
    crushing = force_step(work, "V_{max}", formula, strut * z / (cot + 1 / cot), N_("Crushing of the web"))
    return work.outcome({"v_kn": np.maximum(concrete, np.minimum(stirrups, crushing))})


@scope.register_checked(
    "mc2010_plain_shear",
    title=N_("Model Code 2010, level I shear without fibres"),
    family="shear",
    outputs=["v_kn"],
    citation="fib Model Code 2010, 7.3.3.2",
    evidence=Evidence.LIBRARY,
    checks=[scope.steel_bars, scope.with_bars, scope.no_stirrups, scope.fibres_ignored],
    optional=strength_keys("fc_mpa"),
    options=[FACTORS, GAMMA_C],
    validity={
        **SLENDER,
        "fck_mpa": (None, 70),
        "fc_mpa": (None, 78),
        "fy_mpa": (None, 600),
        "da_mm": (10, None),
        "axial_kn": (0, 0),
    },
)
def _mc2010_level_1(
    *, b_mm: Array, d_mm: Array, fc_mpa: Array, fck_mpa: Array, factors: str, gamma_c: float | None
) -> Outcome:
    """Eqs. 7.3-17 and 7.3-19, with z = 0.9 d."""
    work = Calculation(factors)
    root = np.minimum(np.sqrt(work.strength("fc_mpa", fc_mpa, fck_mpa)), 8)
    z = work.step("z", "0.9 d", 0.9 * d_mm, "mm", N_("Lever arm"))
    kv = work.step("k_{v}", "180/(1000 + 1.25 z)", 180 / (1000 + 1.25 * z), label=N_("Size factor"))
    force = kv * root * z * b_mm / work.gamma("γ_{c}", gamma_c, 1.5)
    formula = "k_{v} min(√f_{c}, 8) z b/γ_{c}"
    return work.outcome({"v_kn": force_step(work, "V", formula, force, N_("Shear strength"))})
