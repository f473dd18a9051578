"""Expressions with a size effect, and Yakoub's second one, whose crack spacing does not grow with depth."""

import numpy as np

from analysis.derive import Rule
from analysis.models.registry import Array, Evidence, Outcome, Step
from analysis.models.shear._expression import BOND_STRESS_MPA, expression, from_stress, pull_out, size_effect
from analysis.notes import N_, note
from analysis.quantities import Origin

_YAKOUB = "Yakoub (2011), ACI Struct. J. 108(3), 304-314"


@expression(
    "imam_1994",
    N_("Imam et al. (1994)"),
    "Imam, Vandewalle and Mortelmans (1994), ACI SP-149, 227-241",
    has_size_effect=True,
)
def _imam_1994(
    *, b_mm: Array, d_mm: Array, rho_l: Array, a_d: Array, fc_mpa: Array, da_mm: Array, fibre_factor: Array
) -> Outcome:
    xi = size_effect(d_mm, da_mm)
    bracket = fc_mpa**0.44 * (1 + fibre_factor**0.33) + 870 * np.sqrt(rho_l / a_d**5)
    formula = "0.7 ξ ρ^(1/3) [f_{c}^0.44 (1 + F^0.33) + 870 √(ρ/(a/d)^5)]"
    return from_stress(formula, 0.7 * xi.values * np.cbrt(rho_l) * bracket, b_mm, d_mm, xi)


@expression(
    "imam_1997",
    N_("Imam et al. (1997)"),
    "Imam, Vandewalle, Mortelmans and Van Gemert (1997), Eng. Struct. 19(9), 738-747",
    has_size_effect=True,
    source="Hinojosa (2018)",
    caveat=N_("Derived for high-strength concrete. The published loads omit the arch term, restored here."),
)
def _imam_1997(
    *, b_mm: Array, d_mm: Array, rho_l: Array, a_d: Array, fc_mpa: Array, da_mm: Array, fibre_factor: Array
) -> Outcome:
    xi = size_effect(d_mm, da_mm)
    omega = rho_l * (1 + 4 * fibre_factor)
    bracket = fc_mpa**0.44 + 275 * np.sqrt(omega / a_d**5)
    stress = 0.6 * (1 + np.sqrt(5.08 / da_mm)) * xi.values * np.cbrt(omega) * bracket
    formula = "0.6 (1 + √(5.08/d_{a})) ξ ω^(1/3) [f_{c}^0.44 + 275 √(ω/(a/d)^5)]"
    step = Step("ω", "ρ (1 + 4 F)", omega, label=N_("Reinforcement factor"))
    return from_stress(formula, stress, b_mm, d_mm, xi, step)


@expression(
    "yakoub_2011_fracture",
    N_("Yakoub (2011), fracture mechanics"),
    _YAKOUB,
    evidence=Evidence.PUBLISHED,
    has_size_effect=True,
    source="Hinojosa (2018)",
)
def _yakoub_fracture(
    *, b_mm: Array, d_mm: Array, rho_l: Array, a_d: Array, fc_mpa: Array, da_mm: Array, fibre_factor: Array
) -> Outcome:
    xi = size_effect(d_mm, da_mm)
    concrete = 0.83 * xi.values * np.cbrt(rho_l) * (np.sqrt(fc_mpa) + 249.28 * np.sqrt(rho_l / a_d**5))
    fibres = np.maximum(0.162, 0.405 / a_d) * fibre_factor * np.sqrt(fc_mpa)
    formula = "0.83 ξ ρ^(1/3) [√f_{c} + 249.28 √(ρ/(a/d)^5)] + max(0.162, 0.405 d/a) F √f_{c}"
    return from_stress(formula, concrete + fibres, b_mm, d_mm, xi)


@expression(
    "yakoub_2011_csa",
    N_("Yakoub (2011), after CSA A23.3"),
    _YAKOUB,
    source="Hinojosa (2018)",
    slender=True,
    rules=[
        Rule(
            "clear_cover_mm",
            lambda cover_mm: cover_mm,
            Origin.ASSUMED,
            note("cover_to_bars", "The cover is taken as that of the main bars."),
        )
    ],
    caveat=N_("The published loads contain a slip in the crack spacing, which is corrected here."),
)
def _yakoub_csa(
    *,
    b_mm: Array,
    h_mm: Array,
    d_mm: Array,
    rho_l: Array,
    a_d: Array,
    fc_mpa: Array,
    da_mm: Array,
    clear_cover_mm: Array,
    bar_spacing_mm: Array,
    bar_diameter_mm: Array,
    lf_df: Array,
    fibre_factor: Array,
) -> Outcome:
    """ε_x is proportional to v, so v (1 + 1500 ε_x) = v_0 is a quadratic."""
    plain = 2 * (clear_cover_mm + bar_spacing_mm / 10) + 0.1 * bar_diameter_mm / rho_l
    spacing = np.minimum(1, 50 / lf_df) * plain * np.maximum(35 / (16 + da_mm), 0.85)
    strain_per_mpa = (a_d * d_mm / np.maximum(0.9 * d_mm, 0.72 * h_mm) + 1) / (2 * 200_000 * rho_l)
    unstrained = 0.40 * 1300 / (1000 + spacing) * np.sqrt(fc_mpa) * (1 + 0.70 * fibre_factor)
    stress = 2 * unstrained / (1 + np.sqrt(1 + 6000 * strain_per_mpa * unstrained))
    return from_stress(
        "0.40/(1 + 1500 ε_{x}) 1300/(1000 + s_{xe}) √f_{c} (1 + 0.70 F)",
        stress,
        b_mm,
        d_mm,
        Step("s_{xe}", "s_{x} max(35/(16 + d_{a}), 0.85)", spacing, "mm", N_("Equivalent crack spacing")),
        Step("ε_{x}", "V (a/d_{v} + 1)/(2 E_{s} A_{s})", strain_per_mpa * stress, "", N_("Mid-depth strain")),
    )


@expression(
    "padmarajaiah_2001",
    N_("Padmarajaiah and Ramaswamy (2001)"),
    "Padmarajaiah and Ramaswamy (2001), ACI Struct. J. 98, 752-761",
    has_size_effect=True,
)
def _padmarajaiah(
    *,
    b_mm: Array,
    d_mm: Array,
    rho_l: Array,
    a_d: Array,
    fc_mpa: Array,
    da_mm: Array,
    vf_pct: Array,
    lf_df: Array,
    fibre_factor: Array,
) -> Outcome:
    xi = size_effect(d_mm, da_mm)
    e = np.where(a_d <= 1, 1.5, np.maximum(1, 2.8 / a_d))
    g = np.where(a_d > 2.8, 1.0, 1.3)
    concrete = 0.32 * (np.sqrt(fc_mpa / 0.85) / 3 + 1.918 * vf_pct / 100 * lf_df) + 75 * rho_l / a_d
    return from_stress(
        "ξ {e [0.32 (√(f_{c}/0.85)/3 + 1.918 V_{f} l_{f}/d_{f}) + 75 ρ d/a] + 0.645 g τ F}",
        xi.values * (e * concrete + g * 0.645 * BOND_STRESS_MPA * fibre_factor),
        b_mm,
        d_mm,
        xi,
        Step("e", "max(1, 2.8 d/a); a/d ≤ 1: 1.5", e, label=N_("Arch factor")),
        Step("g", "1; a/d ≤ 2.8: 1.3", g, label=N_("Arch factor of the fibres")),
    )


@expression(
    "greenough_nehdi_2008",
    N_("Greenough and Nehdi (2008)"),
    "Greenough and Nehdi (2008), ACI Mater. J. 105(5), 468-477",
    evidence=Evidence.LIBRARY,
    has_size_effect=True,
    slender=True,
    caveat=N_("The reinforcement ratio is taken in per cent, which the secondary source omits."),
)
def _greenough_nehdi(
    *, b_mm: Array, d_mm: Array, rho_l: Array, a_d: Array, fc_mpa: Array, fibre_factor: Array
) -> Outcome:
    vb = pull_out(fibre_factor)
    bars = ((1 + fibre_factor) * 100 * rho_l / a_d) ** 0.4
    stress = 0.35 * (1 + np.sqrt(400 / d_mm)) * fc_mpa**0.18 * bars + 0.9 * vb.values
    formula = "0.35 (1 + √(400/d)) f_{c}^0.18 [(1 + F) 100 ρ d/a]^0.4 + 0.9 v_{b}"
    return from_stress(formula, stress, b_mm, d_mm, vb)


@expression(
    "li_1992",
    N_("Li, Ward and Hamza (1992)"),
    "Li, Ward and Hamza (1992), ACI Mater. J. 89(5), 499-508",
    has_size_effect=True,
    slender=True,
)
def _li(*, b_mm: Array, d_mm: Array, rho_l: Array, a_d: Array, fct_fl_mpa: Array, fsp_mpa: Array) -> Outcome:
    """The fibres enter through the measured flexural and splitting strengths."""
    stress = 1.25 + 4.68 * (fct_fl_mpa * fsp_mpa) ** 0.75 * np.cbrt(rho_l / a_d / d_mm)
    return from_stress("1.25 + 4.68 (f_{ct,fl} f_{sp})^0.75 (ρ d/a)^(1/3) d^(−1/3)", stress, b_mm, d_mm)
