"""Expressions fitted to tests, without a size effect."""

import numpy as np

from analysis.derive import Rule
from analysis.models.factors import missing
from analysis.models.registry import Array, Evidence, Flag, Outcome, Step
from analysis.models.shear._expression import (
    BOND_STRESS_MPA,
    arch,
    expression,
    from_stress,
    pull_out,
    splitting,
)
from analysis.notes import N_, note
from analysis.options import Option
from analysis.quantities import Origin

_ASHOUR = "Ashour, Hasanain and Wafa (1992), ACI Struct. J. 89(2), 176-184"


@expression(
    "sharma_1986",
    N_("Sharma (1986)"),
    "Sharma (1986), ACI Journal 83(4), 624-628",
    evidence=Evidence.LIBRARY,
    slender=True,
    rules=[
        Rule(
            "fsp_mpa",
            lambda fc_mpa: 0.8 * np.sqrt(fc_mpa),
            Origin.ESTIMATED,
            note("fsp_estimated", "The splitting strength is not given and was estimated as 0.8 √f_{{c}}."),
        )
    ],
    optional=["fc_mpa", "fsp_mpa"],
)
def _sharma(*, b_mm: Array, d_mm: Array, a_d: Array, fc_mpa: Array, fsp_mpa: Array) -> Outcome:
    """`fc_mpa` serves only the rule that estimates a missing splitting strength."""
    step = Step("f_{t}", "", fsp_mpa, "MPa", N_("Splitting strength"))
    result = from_stress("(2/3) f_{t} (d/a)^0.25", 2 / 3 * fsp_mpa / a_d**0.25, b_mm, d_mm, step)
    return Outcome(result.values, result.steps, refusals=[missing(np.isnan(fsp_mpa), "fsp_mpa", "fc_mpa")])


@expression(
    "narayanan_darwish_1987",
    N_("Narayanan and Darwish (1987)"),
    "Narayanan and Darwish (1987), ACI Struct. J. 84(3), 216-227",
    evidence=Evidence.LIBRARY,
)
def _narayanan_darwish(
    *, b_mm: Array, d_mm: Array, rho_l: Array, a_d: Array, fc_mpa: Array, fibre_factor: Array
) -> Outcome:
    e, fsp, vb = arch(a_d, 2.8), splitting(fc_mpa, fibre_factor), pull_out(fibre_factor)
    stress = e.values * (0.24 * fsp.values + 80 * rho_l / a_d) + vb.values
    return from_stress("e (0.24 f_{sp} + 80 ρ d/a) + v_{b}", stress, b_mm, d_mm, e, fsp, vb)


@expression(
    "al_taan_1990",
    N_("Al-Ta’an and Al-Feel (1990)"),
    "Al-Ta'an and Al-Feel (1990), Cem. Concr. Compos. 12(2), 87-94",
)
def _al_taan(
    *,
    b_mm: Array,
    h_mm: Array,
    d_mm: Array,
    rho_l: Array,
    a_d: Array,
    fc_mpa: Array,
    vf_pct: Array,
    lf_df: Array,
    neutral_axis_mm: Array,
) -> Outcome:
    concrete = np.cbrt(rho_l * fc_mpa * np.where(a_d > 2.5, 10 / a_d, 160 / a_d**4))
    fibres = 0.5 * BOND_STRESS_MPA * vf_pct / 100 * lf_df * (h_mm - neutral_axis_mm) / d_mm
    formula = "(10 ρ f_{c} d/a)^(1/3); a/d ≤ 2.5: (160 ρ f_{c})^(1/3) (d/a)^(4/3)"
    step = Step("v_{c}", formula, concrete, "MPa", N_("Concrete"))
    result = from_stress("v_{c} + 0.5 τ V_{f} (l_{f}/d_{f}) (h − x)/d", concrete + fibres, b_mm, d_mm, step)
    outside = note("impossible_input", "The neutral axis (neutral_axis_mm) must lie above the bars.")
    return Outcome(result.values, result.steps, refusals=[Flag(neutral_axis_mm >= d_mm, outside)])


@expression("ashour_1992_aci", N_("Ashour et al. (1992), after ACI 318"), _ASHOUR)
def _ashour_aci(
    *, b_mm: Array, d_mm: Array, rho_l: Array, a_d: Array, fc_mpa: Array, fibre_factor: Array
) -> Outcome:
    stress = (0.7 * np.sqrt(fc_mpa) + 7 * fibre_factor + 17.2 * rho_l) / a_d
    return from_stress("(0.7 √f_{c} + 7 F + 17.2 ρ) d/a", stress, b_mm, d_mm)


@expression(
    "ashour_1992_zsutty", N_("Ashour et al. (1992), after Zsutty"), _ASHOUR, evidence=Evidence.LIBRARY
)
def _ashour_zsutty(
    *, b_mm: Array, d_mm: Array, rho_l: Array, a_d: Array, fc_mpa: Array, fibre_factor: Array
) -> Outcome:
    e, vb = arch(a_d, 2.5), pull_out(fibre_factor)
    slender = (2.11 * np.cbrt(fc_mpa) + 7 * fibre_factor) * np.cbrt(rho_l / a_d)
    stress = e.values * slender + vb.values * np.maximum(0, 2.5 - a_d)
    formula = "e (2.11 f_{c}^(1/3) + 7 F)(ρ d/a)^(1/3) + v_{b} max(0, 2.5 − a/d)"
    return from_stress(formula, stress, b_mm, d_mm, e, vb)


@expression("shin_1994", N_("Shin et al. (1994)"), "Shin, Oh and Ghosh (1994), ACI SP-142, 181-200")
def _shin(
    *, b_mm: Array, d_mm: Array, rho_l: Array, a_d: Array, fc_mpa: Array, fibre_factor: Array
) -> Outcome:
    fsp = splitting(fc_mpa, fibre_factor)
    short, slender = 0.22 * fsp.values + 217 * rho_l / a_d, 0.19 * fsp.values + 93 * rho_l / a_d
    stress = np.where(a_d < 3, short, slender) + 0.34 * BOND_STRESS_MPA * fibre_factor
    formula = "0.19 f_{sp} + 93 ρ d/a + 0.34 τ F; a/d < 3: 0.22 f_{sp} + 217 ρ d/a + 0.34 τ F"
    return from_stress(formula, stress, b_mm, d_mm, fsp)


@expression(
    "khuntia_1999",
    N_("Khuntia et al. (1999)"),
    "Khuntia, Stojadinovic and Goel (1999), ACI Struct. J. 96(2), 282-289",
    evidence=Evidence.LIBRARY,
    caveat=N_("The arch factor is recalled. Check it in the paper before design."),
)
def _khuntia(*, b_mm: Array, d_mm: Array, a_d: Array, fc_mpa: Array, fibre_factor: Array) -> Outcome:
    alpha = Step("α", "1 ≤ 2.5 d/a ≤ 3", np.clip(2.5 / a_d, 1, 3), label=N_("Arch factor"))
    stress = (0.167 * alpha.values + 0.25 * fibre_factor) * np.sqrt(fc_mpa)
    return from_stress("(0.167 α + 0.25 F) √f_{c}", stress, b_mm, d_mm, alpha)


@expression("kwak_2002", N_("Kwak et al. (2002)"), "Kwak et al. (2002), ACI Struct. J. 99(4), 530-538")
def _kwak(
    *, b_mm: Array, d_mm: Array, rho_l: Array, a_d: Array, fc_mpa: Array, fibre_factor: Array
) -> Outcome:
    e, fsp, vb = arch(a_d, 3.4), splitting(fc_mpa, fibre_factor), pull_out(fibre_factor)
    stress = 3.7 * e.values * fsp.values ** (2 / 3) * np.cbrt(rho_l / a_d) + 0.8 * vb.values
    return from_stress("3.7 e f_{sp}^(2/3) (ρ d/a)^(1/3) + 0.8 v_{b}", stress, b_mm, d_mm, e, fsp, vb)


@expression(
    "arslan_2014",
    N_("Arslan (2014)"),
    "Arslan (2014), KSCE J. Civ. Eng. 18, 587-594",
    evidence=Evidence.PUBLISHED,
    source="Hinojosa (2018)",
    slender=True,
    options=[
        Option(
            "compression_zone",
            N_("Depth of the compression zone"),
            "solved",
            {"solved": N_("Solved"), "half": N_("Half the effective depth (Hinojosa 2018)")},
        )
    ],
)
def _arslan(
    *,
    b_mm: Array,
    d_mm: Array,
    rho_l: Array,
    a_d: Array,
    fc_mpa: Array,
    fibre_factor: Array,
    compression_zone: str,
) -> Outcome:
    m = 600 * rho_l / fc_mpa
    solved = ("(c/d)² + m c/d = m, m = 600 ρ/f_{c}", (np.sqrt(m**2 + 4 * m) - m) / 2)
    formula, zone = ("", 0.5) if compression_zone == "half" else solved
    bracket = 0.2 * fc_mpa ** (2 / 3) * zone + np.sqrt(rho_l * (1 + 4 * fibre_factor) * fc_mpa)
    return from_stress(
        "[0.2 f_{c}^(2/3) c/d + √(ρ (1 + 4 F) f_{c})] (3 d/a)^(1/3)",
        bracket * np.cbrt(3 / a_d),
        b_mm,
        d_mm,
        Step("c/d", formula, zone, label=N_("Depth of the compression zone")),
    )


@expression(
    "sarveghadi_2019",
    N_("Sarveghadi et al. (2019)"),
    "Sarveghadi et al. (2019), Neural Comput. Appl. 31(7), 2085-2094",
)
def _sarveghadi(
    *, b_mm: Array, d_mm: Array, rho_l: Array, a_d: Array, fc_mpa: Array, fibre_factor: Array
) -> Outcome:
    vb = pull_out(fibre_factor)
    ft = Step("f_{t}", "0.79 √f_{c}", 0.79 * np.sqrt(fc_mpa), "MPa", N_("Splitting strength"))
    bracket = rho_l * ft.values * (rho_l + 2) * (ft.values * a_d - 3 / vb.values) / a_d + ft.values
    formula = "ρ + ρ/v_{b} + (d/a) [ρ f_{t} (ρ + 2)(f_{t} a/d − 3/v_{b}) d/a + f_{t}] + v_{b}"
    result = from_stress(formula, rho_l + rho_l / vb.values + bracket / a_d + vb.values, b_mm, d_mm, vb, ft)
    plain = Flag(fibre_factor == 0, note("no_fibres", "The model is undefined without fibres."))
    return Outcome(result.values, result.steps, refusals=[plain])
