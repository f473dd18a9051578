"""Code formulas for fibre concrete with longitudinal bars, as listed by Quishpe (2020), Table 2.3."""

import numpy as np

from analysis.derive import Rule
from analysis.models import scope
from analysis.models.concrete import MEAN_MARGIN_MPA, mean_tensile_strength
from analysis.models.factors import FACTORS, GAMMA_C, GAMMA_F, GAMMA_S, Calculation, missing, strength_keys
from analysis.models.fibres import ESTIMATED_FFTU, LINEAR_FFTU
from analysis.models.registry import Array, Evidence, Flag, Outcome, Text
from analysis.models.shear._ductility import model_code_ductility
from analysis.models.shear._sectional import (
    SLENDER,
    STIRRUP_KEYS,
    axial_term,
    eurocode_stress,
    force_step,
    size_and_ratio,
    stirrup_force_per_mm,
    web_crushing,
)
from analysis.notes import N_, note
from analysis.options import Option
from analysis.quantities import Origin

_SECTION_KEYS = ("h_mm", "axial_kn", "flange_width_mm", "flange_thickness_mm")
_BARS_ONLY = (scope.steel_bars, scope.with_bars, scope.no_stirrups)
_MATRIX = Option(
    "tensile_strength",
    N_("Tensile strength beside mean strengths"),
    "fctk",
    {"fctk": N_("0.7 f_{ctm}, with the mean f_{c} read as f_{ck}"), "fctm": N_("f_{ctm} of f_{c} − 8 MPa")},
    help=N_("Authors differ here when they compare with tests. Design always takes f_{ctk}."),
)


@scope.register_checked(
    "mc2010_frc",
    title=N_("Model Code 2010, shear with fibres"),
    family="shear",
    outputs=["v_kn"],
    citation="fib Model Code 2010, 7.7.3.2",
    evidence=Evidence.LIBRARY,
    checks=[scope.steel_bars, scope.with_bars],
    optional=[*strength_keys("fc_mpa", "fftu_mpa", "fr1_mpa", "fr3_mpa"), "h_mm", "axial_kn", *STIRRUP_KEYS],
    options=[FACTORS, GAMMA_C, GAMMA_S, _MATRIX],
    rules=LINEAR_FFTU,
    validity={**SLENDER, "fck_mpa": (12, 120), "fc_mpa": (None, 128)},
    caveat=N_(
        "Confirmed without stirrups. The formula itself does not check that f_{R1k}/f_{Lk} is above 0.4."
    ),
)
def _mc2010(
    *,
    b_mm: Array,
    h_mm: Array,
    d_mm: Array,
    rho_l: Array,
    fc_mpa: Array,
    fck_mpa: Array,
    fftu_mpa: Array,
    fftuk_mpa: Array,
    fr1_mpa: Array,
    fr1k_mpa: Array,
    fr3_mpa: Array,
    fr3k_mpa: Array,
    axial_kn: Array,
    asw_mm2: Array,
    stirrup_spacing_mm: Array,
    stirrup_fy_mpa: Array,
    stirrup_material: Text,
    has_stirrups: Array,
    factors: str,
    gamma_c: float | None,
    gamma_s: float | None,
    tensile_strength: str,
) -> Outcome:
    """Eqs. 7.7-5 and 7.7-6. Stirrups add a 45° truss, up to the level I crushing limit of 7.3.3.3."""
    work = Calculation(factors)
    fc = work.strength("fc_mpa", fc_mpa, fck_mpa)
    fftu = work.strength("fftu_mpa", fftu_mpa, fftuk_mpa)
    gamma_c, gamma_s = work.gamma("γ_{c}", gamma_c, 1.5), work.gamma("γ_{s}", gamma_s, 1.15)
    formula, fctk = "0.7 f_{ctm}", 0.7 * mean_tensile_strength(fc)
    if tensile_strength == "fctm" and not work.design:
        formula = "f_{ctm}(f_{c} − 8 ≥ 12)"
        fctk = mean_tensile_strength(np.maximum(fc - MEAN_MARGIN_MPA, 12))
    work.step("f_{ctk}", formula, fctk, "MPa", N_("Tensile strength"))
    k, rho = size_and_ratio(work, d_mm, rho_l)
    stress = eurocode_stress(work, k, rho * (1 + 7.5 * fftu / fctk), fc, gamma_c)
    stress = stress + axial_term(work, axial_kn, b_mm * h_mm, fc / gamma_c)
    formula = "[max(0.18/γ_{c} k (100 ρ (1 + 7.5 f_{Ftu}/f_{ctk}) f_{c})^(1/3), v_{min}) + 0.15 σ_{cp}] b d"
    concrete = force_step(work, "V_{F}", formula, stress * b_mm * d_mm, N_("Concrete and fibres"))

    tie = stirrup_force_per_mm(
        work, asw_mm2, stirrup_spacing_mm, stirrup_fy_mpa, stirrup_material, has_stirrups, gamma_s
    )
    residuals = (fr1_mpa, fr1k_mpa, fr3_mpa, fr3k_mpa)
    model_code_ductility(work, fc, fftu, tie * gamma_s / b_mm, *residuals)
    if not tie.any():
        return work.outcome({"v_kn": concrete})
    z = 0.9 * d_mm
    stirrups = force_step(work, "V_{s}", "A_{sw}/s z f_{yw}/γ_{s}", tie * z, N_("Stirrups"))
    crushing = web_crushing(work, b_mm, z, fc, gamma_c)
    return work.outcome({"v_kn": np.maximum(concrete, np.minimum(concrete + stirrups, crushing))})


def _flange_factor(work: Calculation, b_mm: Array, d_mm: Array, width: Array, thickness: Array) -> Array:
    flanged = width > b_mm
    work.refusals.append(missing(flanged & np.isnan(thickness), "flange_thickness_mm"))
    n = np.minimum(np.minimum((width - b_mm) / thickness, 3), 3 * b_mm / thickness)
    factor = np.where(flanged, np.minimum(1.5, 1 + n * thickness**2 / (b_mm * d_mm)), 1.0)
    return work.step("k_{f}", "min(1.5, 1 + n (h_{f}/b)(h_{f}/d))", factor, label=N_("Flange factor"))


def _sum_of_parts(work: Calculation, concrete_kn: Array, formula: str, fibres_n: Array) -> Outcome:
    total = concrete_kn + force_step(work, "V_{f}", formula, fibres_n, N_("Fibres"))
    return work.outcome({"v_kn": work.step("V", "V_{c} + V_{f}", total, "kN", N_("Shear strength"))})


@scope.register_checked(
    "rilem_2003",
    title=N_("RILEM TC 162-TDF, shear with steel fibres"),
    family="shear",
    outputs=["v_kn"],
    citation="RILEM TC 162-TDF (2003), as listed by Quishpe (2020), Table 2.3",
    evidence=Evidence.UNCONFIRMED,
    checks=[*_BARS_ONLY, scope.steel_fibres],
    optional=[*strength_keys("fc_mpa", "fr4_mpa"), *_SECTION_KEYS],
    options=[FACTORS, GAMMA_C],
    validity={**SLENDER, "fck_mpa": (None, 50), "fc_mpa": (None, 58)},
    caveat=N_("Taken from a secondary source. Check it in the recommendation before design."),
)
def _rilem_2003(
    *,
    b_mm: Array,
    h_mm: Array,
    d_mm: Array,
    rho_l: Array,
    fc_mpa: Array,
    fck_mpa: Array,
    fr4_mpa: Array,
    fr4k_mpa: Array,
    axial_kn: Array,
    flange_width_mm: Array,
    flange_thickness_mm: Array,
    factors: str,
    gamma_c: float | None,
) -> Outcome:
    """Both coefficients of 0.12 are read as 0.18/γ_c."""
    work = Calculation(factors)
    fc = work.strength("fc_mpa", fc_mpa, fck_mpa)
    fr4 = work.strength("fr4_mpa", fr4_mpa, fr4k_mpa)
    gamma_c = work.gamma("γ_{c}", gamma_c, 1.5)
    k, rho = size_and_ratio(work, d_mm, rho_l)
    stress = eurocode_stress(work, k, rho, fc, gamma_c) + axial_term(
        work, axial_kn, b_mm * h_mm, fc / gamma_c
    )
    formula = "[max(0.18/γ_{c} k (100 ρ f_{c})^(1/3), v_{min}) + 0.15 σ_{cp}] b d"
    concrete = force_step(work, "V_{c}", formula, stress * b_mm * d_mm, N_("Concrete"))
    flange = _flange_factor(work, b_mm, d_mm, flange_width_mm, flange_thickness_mm)
    fibres = 0.7 * flange * k * 0.18 / gamma_c * fr4 * b_mm * d_mm
    return _sum_of_parts(work, concrete, "0.7 k_{f} k (0.18/γ_{c}) f_{R4} b d", fibres)


@scope.register_checked(
    "ehe08_frc",
    title=N_("EHE-08, shear with fibres"),
    family="shear",
    outputs=["v_kn"],
    citation="EHE-08, Annex 14, as listed by Quishpe (2020), Table 2.3",
    evidence=Evidence.UNCONFIRMED,
    checks=_BARS_ONLY,
    optional=[*strength_keys("fc_mpa", "fr3_mpa"), *_SECTION_KEYS],
    options=[FACTORS, GAMMA_C],
    rules=[
        Rule("fr3_mpa", lambda fr3k_mpa: fr3k_mpa, Origin.ASSUMED),
        # Only rows that still lack f_R3 may be told that it was estimated.
        Rule("fftu_mpa", lambda fr3_mpa: fr3_mpa / 3),
        *ESTIMATED_FFTU,
        Rule(
            "fr3_mpa",
            lambda fftu_mpa: 3 * fftu_mpa,
            Origin.ESTIMATED,
            note("fr3_estimated", "f_{{R3}} is not given and was estimated as 3 f_{{Ftu}}."),
        ),
    ],
    validity={**SLENDER, "fck_mpa": (None, 100), "fc_mpa": (None, 108)},
    caveat=N_(
        "An independent library confirms the concrete term, but not the fibre term. "
        "Check that in the code before design."
    ),
)
def _ehe08(
    *,
    b_mm: Array,
    h_mm: Array,
    d_mm: Array,
    rho_l: Array,
    fc_mpa: Array,
    fck_mpa: Array,
    fr3_mpa: Array,
    fr3k_mpa: Array,
    axial_kn: Array,
    flange_width_mm: Array,
    flange_thickness_mm: Array,
    factors: str,
    gamma_c: float | None,
) -> Outcome:
    """Members without stirrups, so the coefficient is 0.18 and not the 0.15 that Quishpe prints."""
    work = Calculation(factors)
    fc = work.strength("fc_mpa", fc_mpa, fck_mpa)
    fr3 = work.strength("fr3_mpa", fr3_mpa, fr3k_mpa)
    gamma_c = work.gamma("γ_{c}", gamma_c, 1.5)
    fcv = work.step("f_{cv}", "min(f_{c}, 60)", np.minimum(fc, 60), "MPa", N_("Effective strength"))
    k, rho = size_and_ratio(work, d_mm, rho_l)
    stress = np.maximum(0.18 * k * np.cbrt(100 * rho * fcv), 0.075 * k**1.5 * np.sqrt(fcv)) / gamma_c
    stress = stress + axial_term(work, axial_kn, b_mm * h_mm, fc / gamma_c, share=0.3, most=12)
    formula = "[max(0.18 k (100 ρ f_{cv})^(1/3), 0.075 k^1.5 √f_{cv})/γ_{c} + 0.15 σ_{cp}] b d"
    concrete = force_step(work, "V_{c}", formula, stress * b_mm * d_mm, N_("Concrete"))
    flange = _flange_factor(work, b_mm, d_mm, flange_width_mm, flange_thickness_mm)
    fibres = 0.7 * flange * k * 0.5 * 0.33 * fr3 / gamma_c * b_mm * d_mm
    return _sum_of_parts(work, concrete, "0.7 k_{f} k 0.5 (0.33 f_{R3}/γ_{c}) b d", fibres)


_FROM_FR4 = note(
    "l2_from_fr4", "f_{{R4}} of EN 14651 stands in for the guideline's four-point test, which differs."
)


@scope.register_checked(
    "dafstb_2012",
    title=N_("DAfStb guideline, shear with steel fibres"),
    family="shear",
    outputs=["v_kn"],
    citation="DAfStb-Richtlinie Stahlfaserbeton (2012), as listed by Quishpe (2020), Table 2.3",
    evidence=Evidence.UNCONFIRMED,
    checks=[*_BARS_ONLY, scope.steel_fibres],
    optional=strength_keys("fc_mpa", "fcfl_l2_mpa"),
    options=[FACTORS, GAMMA_C, GAMMA_F],
    rules=[
        Rule("fcfl_l2_mpa", lambda fr4_mpa: fr4_mpa, Origin.ESTIMATED, _FROM_FR4),
        Rule("fcflk_l2_mpa", lambda fr4k_mpa: fr4k_mpa, Origin.ESTIMATED, _FROM_FR4),
    ],
    validity={**SLENDER, "fck_mpa": (None, 50), "fc_mpa": (None, 58), "axial_kn": (0, 0)},
    caveat=N_(
        "The factor 0.85, the partial factor 1.25 and the least strength are unconfirmed. "
        "Check them in the guideline before design. Give the mean residual strength too: the characteristic "
        "one may be at most 0.51 of it."
    ),
)
def _dafstb_2012(
    *,
    b_mm: Array,
    h_mm: Array,
    d_mm: Array,
    rho_l: Array,
    fc_mpa: Array,
    fck_mpa: Array,
    fcfl_l2_mpa: Array,
    fcflk_l2_mpa: Array,
    factors: str,
    gamma_c: float | None,
    gamma_f: float | None,
) -> Outcome:
    """The fibres act over the full depth h. Formula O.3 limits f_cflk,L2 to 0.51 of the mean."""
    work = Calculation(factors)
    fc = work.strength("fc_mpa", fc_mpa, fck_mpa)
    residual = work.strength("fcfl_l2_mpa", fcfl_l2_mpa, fcflk_l2_mpa, most_of_mean=0.51)
    gamma_c, gamma_f = work.gamma("γ_{c}", gamma_c, 1.5), work.gamma("γ_{F}", gamma_f, 1.25)
    k, rho = size_and_ratio(work, d_mm, rho_l)
    kappa_1 = np.interp(d_mm, (600, 800), (0.0525, 0.0375))
    stress = np.maximum(0.15 * k * np.cbrt(100 * rho * fc), kappa_1 * k**1.5 * np.sqrt(fc)) / gamma_c
    formula = "max(0.15 k (100 ρ f_{c})^(1/3), κ_{1} k^1.5 √f_{c}) b d/γ_{c}"
    concrete = force_step(work, "V_{c}", formula, stress * b_mm * d_mm, N_("Concrete"))
    kappa_g = np.minimum(1.7, 1 + 0.5 * b_mm * np.minimum(d_mm, 1500) / 1e6)
    work.step("κ_{G}", "min(1.7, 1 + 0.5 A_{ct})", kappa_g, label=N_("Member size factor"))
    grows = note(
        "no_size_effect",
        "The fibre term's stress grows with the member's size, which can cancel the concrete's size effect. "
        "Deep members fail at a lower shear stress.",
    )
    work.warnings.append(Flag(scope.size_effect_warning(d_mm).rows & (residual > 0), grows))
    fibres = 0.85 * 0.5 * kappa_g * 0.37 * residual * b_mm * h_mm / gamma_f
    return _sum_of_parts(work, concrete, "0.85 × 0.5 κ_{G} 0.37 f_{cfl,L2} b h/γ_{F}", fibres)
