"""What the Eurocode models, old and new, their fibre variants and Model Code 2020 share."""

import numpy as np

from analysis.models.cracking._calculation import Calculation
from analysis.models.registry import Array
from analysis.notes import N_, note

_DURATION_FACTORS = {"short": 0.6, "long": 0.4}
_BOND_FACTORS = {"good": 0.9, "poor": 1.2}
_SURFACE_FACTORS = {"ribbed": 0.8, "plain": 1.6}
FIBRES_REACH_FCTM = note("fibres_exceed_fctm", "The fibre stress reaches f_{{ctm}}: k_{{F}} is held at 0.")


def strain_difference(work: Calculation, duration: str, *, edition_2023: bool = False) -> Array:
    """EN 1992-1-1:2004, equation 7.9, and :2023, equation 9.11. They differ in their lower limit."""
    kt = work.step("k_{t}", "", _DURATION_FACTORS[duration], "", N_("Tension stiffening factor"))
    cracking_stress = work.fctm * (1 + work.modular_ratio * work.rho) / work.rho
    formula = "f_{ctm} (1 + α_{e} ρ_{s,ef})/ρ_{s,ef}"
    work.step("σ_{sr}", formula, cracking_stress, "MPa", N_("Bar stress when a crack forms"))
    floor, floor_text = (1 - kt, "(1 − k_{t})") if edition_2023 else (0.6, "0.6")
    strain = np.maximum(work.bar_stress - kt * cracking_stress, floor * work.bar_stress) / work.beam.es_mpa
    formula = f"max[σ_{{s}} − k_{{t}} σ_{{sr}}, {floor_text} σ_{{s}}]/E_{{s}}"
    return work.step("Δε", formula, strain, "", N_("Strain of the bars less that of the concrete"))


def bond_and_bending_factors(work: Calculation, bar_surface: str) -> float:
    """The product k1 k2 of equation 7.11."""
    k1 = work.step("k_{1}", "", _SURFACE_FACTORS[bar_surface], "", N_("Bar surface factor"))
    return k1 * work.step("k_{2}", "", 0.5, "", N_("Factor for bending"))


def tension_area_2023(work: Calculation, bar_spacing: Array, edition: str) -> Array:
    """Sets the reinforcement ratio by Figure 9.3, and returns the effective depth."""
    if edition == "2004" or not work.by_code:
        depth = work.usual_tension_depth()
        work.reinforcement_ratio(depth)
        return depth
    beam = work.beam
    diameter, outer = beam.bar_diameter_mm, beam.outer_layer
    work.step("a_{y}", "c + φ/2", outer, "mm", N_("Tension face to the nearest bars' centre"))
    one_layer = np.minimum.reduce([outer + 5 * diameter, 10 * diameter, 3.5 * outer])
    depth = work.tension_depth(
        "min(a_{y} + 5 φ, 10 φ, 3.5 a_{y}) + 2 (h − d − a_{y}) ≤ h − x",
        np.minimum(one_layer + beam.layer_spread, beam.h_mm - work.x),
    )
    warn_of_unknown_spacing(work, bar_spacing)
    width = beam.b_mm * np.fmin(1, 10 * diameter / bar_spacing)
    work.step("b_{c,ef}", "b min(1, 10 φ/s_{b})", width, "mm", N_("Effective tension width"))
    work.reinforcement_ratio(depth, width)
    return depth


def bond_term_2023(work: Calculation, depth: Array, bond_conditions: str) -> Array:
    """k_fl k_b φ/ρ_s,ef, for a rectangle in bending with the effective tension depth `depth`."""
    bending = np.maximum(1 - depth / work.beam.h_mm, 0.5)
    work.step("k_{fl}", "(h − h_{c,ef})/h ≥ 0.5", bending, "", N_("Factor for bending"))
    bond = work.step("k_{b}", "", _BOND_FACTORS[bond_conditions], "", N_("Factor for bond conditions"))
    return bending * bond * work.beam.bar_diameter_mm / work.rho


def warn_of_unknown_spacing(work: Calculation, bar_spacing: Array) -> None:
    unknown = note("assumed", "The bar spacing is not given: the bars were assumed to lie close together.")
    work.warn(np.isnan(bar_spacing), unknown)


def warn_of_ignored_fibres(work: Calculation, fr1: Array) -> None:
    work.warn(fr1 > 0, note("fibres_ignored", "The model has no fibre term: the fibres are left out."))
