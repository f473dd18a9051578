"""The draft Annex L and Model Code 2020: a critical-shear-crack term, reduced by η, plus the fibres."""

import numpy as np

from analysis.derive import Rule, assume
from analysis.models import scope
from analysis.models.cracking.options import ORIENTATION
from analysis.models.factors import FACTORS, GAMMA_C, GAMMA_F, GAMMA_S, Calculation, strength_keys
from analysis.models.fibres import RIGID_PLASTIC_FFTU
from analysis.models.material.annex_l import CITATION, DRAFT, design_conditions
from analysis.models.registry import Array, Evidence, Outcome, Text
from analysis.models.shear._ductility import model_code_ductility
from analysis.models.shear._sectional import (
    SLENDER,
    STIRRUP_KEYS,
    force_step,
    stirrup_force_per_mm,
    web_crushing,
)
from analysis.notes import N_, note
from analysis.options import Option

_LEVER_ARM_OVER_DEPTH = 0.9
_DEPTH = Option(
    "size_from",
    N_("Depth in the size effect"),
    "d",
    {"d": N_("Effective depth d"), "z": N_("Lever arm z")},
    help=N_("The sources differ. The lever arm gives up to 5 % more."),
)
_MC2020_FFTU = (
    *RIGID_PLASTIC_FFTU[:2],
    Rule(
        "fftu_mpa",
        lambda fr1_mpa, fr3_mpa: np.maximum(0.46 * fr3_mpa - 0.13 * fr1_mpa, 0),
        remark=note("fftu_mc2020", "f_{{Ftu}} is 0.46 f_{{R3}} − 0.13 f_{{R1}}."),
    ),
    Rule(
        "fftuk_mpa",
        lambda fr1k_mpa, fr3k_mpa: np.maximum(0.46 * fr3k_mpa - 0.13 * fr1k_mpa, 0),
        remark=note("fftuk_mc2020", "f_{{Ftuk}} is 0.46 f_{{R3k}} − 0.13 f_{{R1k}}."),
    ),
    *RIGID_PLASTIC_FFTU[2:],
)


def _roughness(work: Calculation, da_mm: Array, fc: Array) -> Array:
    """EN 1992-1-1:2023, 8.2.1 (4). In strong concrete the crack runs through the aggregate."""
    size = np.minimum(16 + da_mm * np.minimum(1, (60 / fc) ** 2), 40)
    return work.step(
        "d_{dg}", "16 + d_{a} min(1, (60/f_{c})²) ≤ 40", size, "mm", N_("Roughness of the crack")
    )


def _with_fibres(work: Calculation, concrete: Array, fftu: Array, gamma_f: float) -> Array:
    eta = np.clip(1.2 - 0.5 * fftu, 0.4, 1)
    work.step("η", "0.4 ≤ 1.2 − 0.5 f_{Ftu} ≤ 1", eta, label=N_("Share of the concrete term that counts"))
    stress = eta * concrete + fftu / gamma_f
    return work.step("τ_{cF}", "η τ_{c} + f_{Ftu}/γ_{F}", stress, "MPa", N_("Concrete and fibres"))


def _lever_arm(work: Calculation, d_mm: Array) -> Array:
    return work.step("z", "0.9 d", _LEVER_ARM_OVER_DEPTH * d_mm, "mm", N_("Lever arm"))


@scope.register_checked(
    "annex_l_2022_shear",
    title=N_("EN 1992-1-1 Annex L, draft of May 2022: shear"),
    family="shear",
    outputs=["v_kn"],
    citation=f"{CITATION}, L.19 and L.20",
    evidence=Evidence.UNCONFIRMED,
    checks=[scope.steel_bars, scope.with_bars, scope.no_stirrups, scope.steel_fibres],
    optional=strength_keys("fc_mpa", "fr3_mpa", "fr1_mpa"),
    options=[FACTORS, GAMMA_C, GAMMA_S, GAMMA_F, ORIENTATION, _DEPTH],
    rules=[assume("fy_mpa", 500)],
    validity={**SLENDER, "fck_mpa": (12, 100), "fc_mpa": (None, 108), "axial_kn": (0, 0)},
    caveat=DRAFT,
)
def _annex_l(
    *,
    b_mm: Array,
    d_mm: Array,
    rho_l: Array,
    da_mm: Array,
    fy_mpa: Array,
    fc_mpa: Array,
    fck_mpa: Array,
    fr1_mpa: Array,
    fr1k_mpa: Array,
    fr3_mpa: Array,
    fr3k_mpa: Array,
    factors: str,
    gamma_c: float | None,
    gamma_s: float | None,
    gamma_f: float | None,
    orientation_factor: float,
    size_from: str,
) -> Outcome:
    """`gamma_c` stands for γ_V. The size factor κ_G, which could only raise the result, is 1."""
    work = Calculation(factors)
    fc = work.strength("fc_mpa", fc_mpa, fck_mpa)
    fr3 = work.strength("fr3_mpa", fr3_mpa, fr3k_mpa)
    gamma_v = work.gamma("γ_{V}", gamma_c, 1.4)
    fyd = fy_mpa / work.gamma("γ_{s}", gamma_s, 1.15)
    gamma_f = work.gamma("γ_{F}", gamma_f, 1.5)
    fftu = 0.33 * orientation_factor * fr3
    work.step("f_{Ftu}", "0.33 κ_{O} f_{R3}", fftu, "MPa", N_("Ultimate residual tensile strength"))
    z = _lever_arm(work, d_mm)
    rough = fc * _roughness(work, da_mm, fc) / (z if size_from == "z" else d_mm)
    least = 11 / gamma_v * np.sqrt(rough / fyd)
    formula = f"11/γ_{{V}} √(f_{{c}} d_{{dg}} γ_{{s}}/(f_{{y}} {size_from}))"
    work.step("τ_{min}", formula, least, "MPa", N_("Least shear strength"))
    concrete = np.maximum(0.66 / gamma_v * np.cbrt(100 * rho_l * rough), least)
    formula = f"0.66/γ_{{V}} (100 ρ f_{{c}} d_{{dg}}/{size_from})^(1/3) ≥ τ_{{min}}"
    work.step("τ_{c}", formula, concrete, "MPa", N_("Concrete"))
    force = _with_fibres(work, concrete, fftu, gamma_f) * b_mm * z
    if work.design:
        work.warnings += design_conditions(fr1=fr1_mpa, fr1k=fr1k_mpa, fr3k=fr3, fck=fc)
    return work.outcome({"v_kn": force_step(work, "V", "τ_{cF} b z", force, N_("Shear strength"))})


@scope.register_checked(
    "mc2020_frc",
    title=N_("Model Code 2020, shear with fibres (second-hand)"),
    family="shear",
    outputs=["v_kn"],
    citation="fib Model Code 2020, Eqs. 30.1-61 to 63 and 70, after structuralcodes (pull request 276)",
    evidence=Evidence.UNCONFIRMED,
    checks=[scope.steel_bars, scope.with_bars],
    optional=[*strength_keys("fc_mpa", "fftu_mpa", "fr1_mpa", "fr3_mpa"), *STIRRUP_KEYS],
    options=[FACTORS, GAMMA_C, GAMMA_S, GAMMA_F],
    rules=_MC2020_FFTU,
    validity={**SLENDER, "fck_mpa": (12, 120), "fc_mpa": (None, 128), "axial_kn": (0, 0)},
    caveat=N_(
        "Second-hand: taken from an unreleased library, not from the code. Its least strength is left out. "
        "d_{dg} follows EN 1992-1-1:2023, and web crushing and ductility follow Model Code 2010."
    ),
)
def _mc2020(
    *,
    b_mm: Array,
    d_mm: Array,
    rho_l: Array,
    da_mm: Array,
    fc_mpa: Array,
    fck_mpa: Array,
    fftu_mpa: Array,
    fftuk_mpa: Array,
    fr1_mpa: Array,
    fr1k_mpa: Array,
    fr3_mpa: Array,
    fr3k_mpa: Array,
    asw_mm2: Array,
    stirrup_spacing_mm: Array,
    stirrup_fy_mpa: Array,
    stirrup_material: Text,
    has_stirrups: Array,
    factors: str,
    gamma_c: float | None,
    gamma_s: float | None,
    gamma_f: float | None,
) -> Outcome:
    """Level I. Stirrups take the place of the concrete term where they give more."""
    work = Calculation(factors)
    fc = work.strength("fc_mpa", fc_mpa, fck_mpa)
    fftu = work.strength("fftu_mpa", fftu_mpa, fftuk_mpa)
    gamma_c, gamma_s = work.gamma("γ_{c}", gamma_c, 1.5), work.gamma("γ_{s}", gamma_s, 1.15)
    gamma_f = work.gamma("γ_{F}", gamma_f, 1.5)
    z = _lever_arm(work, d_mm)
    concrete = 0.6 / gamma_c * np.cbrt(100 * rho_l * fc * _roughness(work, da_mm, fc) / d_mm)
    work.step("τ_{c}", "0.6/γ_{c} (100 ρ f_{c} d_{dg}/d)^(1/3)", concrete, "MPa", N_("Concrete"))
    force = _with_fibres(work, concrete, fftu, gamma_f) * b_mm * z
    plain = force_step(work, "V_{cF}", "τ_{cF} b z", force, N_("Without stirrups"))

    tie = stirrup_force_per_mm(
        work, asw_mm2, stirrup_spacing_mm, stirrup_fy_mpa, stirrup_material, has_stirrups, gamma_s
    )
    model_code_ductility(work, fc, fftu, tie * gamma_s / b_mm, fr1_mpa, fr1k_mpa, fr3_mpa, fr3k_mpa)
    if not tie.any():
        return work.outcome({"v_kn": plain})
    formula = "(0.75 A_{sw}/s f_{yw}/γ_{s} + b f_{Ftu}/γ_{F}) z"
    truss = (0.75 * tie + b_mm * fftu / gamma_f) * z
    together = force_step(work, "V_{sF}", formula, truss, N_("Stirrups and fibres"))
    crushing = web_crushing(work, b_mm, z, fc, gamma_c)
    return work.outcome({"v_kn": np.maximum(plain, np.minimum(together, crushing))})
