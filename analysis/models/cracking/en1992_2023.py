"""EN 1992-1-1:2023, 9.2.3, and the May 2022 draft of its Annex L for steel fibres."""

from dataclasses import replace

import numpy as np

from analysis.models.cracking import _eurocode
from analysis.models.cracking._beam import Beam, crack_model, estimated_modulus
from analysis.models.cracking._calculation import Calculation
from analysis.models.cracking.options import (
    BOND_CONDITIONS,
    CHARACTERISTIC_OVER_MEAN,
    DURATION,
    ORIENTATION,
    TENSION_AREA,
    WIDTH_AT,
)
from analysis.models.material.annex_l import CITATION, DRAFT
from analysis.models.registry import Array, Evidence, Outcome, Text
from analysis.notes import N_, note

_MODULUS = estimated_modulus("9500 f_{c}^(1/3)", lambda fc_mpa: 9500 * np.cbrt(fc_mpa))
# This edition limits the width at the face.
_OPTIONS = (DURATION, replace(WIDTH_AT, default="face"), BOND_CONDITIONS, TENSION_AREA)
_FAR_APART = note(
    "bars_far_apart",
    "The bars are over 10 diameters apart: the mean spacing is h − x, and the largest 1.3 times that.",
)


def _spacing(
    work: Calculation, depth: Array, bond_conditions: str, fibre_stress: Array | None
) -> tuple[str, Array]:
    """The mean spacing by equations 9.15 and 9.16, with k_w = 1.7, and its formula."""
    beam = work.beam
    bond_term = _eurocode.bond_term_2023(work, depth, bond_conditions) / 7.2
    factors = "k_{fl} k_{b}"
    if fibre_stress is not None:
        share = work.share_left_to_bond(fibre_stress, "f_{Ft1,ef}")
        work.warn(share == 0, _eurocode.FIBRES_REACH_FCTM)
        bond_term, factors = share * bond_term, f"{factors} k_{{F}}"
    return (
        f"1.5 c + {factors} φ/(7.2 ρ_{{s,ef}}) ≤ 1.3 (h − x)/1.7",
        np.minimum(1.5 * work.cover + bond_term, 1.3 * (beam.h_mm - work.x) / CHARACTERISTIC_OVER_MEAN),
    )


@crack_model(
    "en1992_2023_crack",
    title=N_("EN 1992-1-1:2023"),
    citation="EN 1992-1-1:2023, 9.2.3",
    evidence=Evidence.LIBRARY,
    modulus=_MODULUS,
    options=_OPTIONS,
    optional=("bar_spacing_mm", "fr1_mpa"),
    validity={"fc_mpa": (20, 108)},
    caveat=N_("The effective tension area of this edition is recalled, not read from the standard."),
)
def _en1992_2023(
    beam: Beam,
    *,
    bar_spacing_mm: Array,
    fr1_mpa: Array,
    duration: str,
    width_at: str,
    bond_conditions: str,
    tension_area: str,
) -> Outcome:
    work = Calculation(beam, edition_2023=True)
    _eurocode.warn_of_ignored_fibres(work, fr1_mpa)
    work.solve_section()
    depth = _eurocode.tension_area_2023(work, bar_spacing_mm, tension_area)
    work.mean_spacing(*_spacing(work, depth, bond_conditions, None))
    work.widths(_eurocode.strain_difference(work, duration, edition_2023=True), width_at)
    return work.outcome()


@crack_model(
    "annex_l_2022_draft",
    title=N_("EN 1992-1-1 Annex L, draft of May 2022"),
    citation=CITATION,
    evidence=Evidence.UNCONFIRMED,
    modulus=_MODULUS,
    options=(*_OPTIONS, ORIENTATION),
    optional=("bar_spacing_mm", "fibre_material"),
    validity={"fc_mpa": (20, 108)},
    caveat=DRAFT,
)
def _annex_l_2022(
    beam: Beam,
    *,
    bar_spacing_mm: Array,
    fr1k_mpa: Array,
    fibre_material: Text,
    duration: str,
    width_at: str,
    bond_conditions: str,
    tension_area: str,
    orientation_factor: float,
) -> Outcome:
    work = Calculation(beam, edition_2023=True)
    area = beam.b_mm * (beam.h_mm - work.section_with(0.0).x_without_fibres) / 1e6
    work.step("A_{ct}", "b (h − x_{0})", area, "m²", N_("Tension zone of the section without fibres"))
    size = work.step("κ_{G}", "1 + 0.5 A_{ct} ≤ 1.5", np.minimum(1 + 0.5 * area, 1.5), "", N_("Size factor"))
    fibre_stress = 0.37 * orientation_factor * size * fr1k_mpa
    work.step("f_{Ft1,ef}", "0.37 κ_{O} κ_{G} f_{R1k}", fibre_stress, "MPa", N_("Fibre stress in service"))
    work.warn_unless_steel_fibres(fibre_stress, fibre_material)
    work.solve_section(fibre_stress, "f_{Ft1,ef}")
    depth = _eurocode.tension_area_2023(work, bar_spacing_mm, tension_area)
    formula, spacing = _spacing(work, depth, bond_conditions, fibre_stress)
    # L.28. Without fibres the annex does not apply, and the main text holds.
    far_apart = (bar_spacing_mm > 10 * beam.bar_diameter_mm) & (fibre_stress > 0)
    if far_apart.any():
        factor = np.where(far_apart, 1.3, CHARACTERISTIC_OVER_MEAN)
        work.largest_over_mean("k_{w}", "s_{b} ≤ 10 φ: 1.7; s_{b} > 10 φ: 1.3", factor)
        formula = f"s_{{b}} ≤ 10 φ: {formula}; s_{{b}} > 10 φ: h − x"
        spacing = np.where(far_apart, beam.h_mm - work.x, spacing)
    work.warn(far_apart, _FAR_APART)
    work.mean_spacing(formula, spacing)
    work.widths(_eurocode.strain_difference(work, duration, edition_2023=True), width_at)
    return work.outcome()
