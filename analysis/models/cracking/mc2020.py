"""fib Model Code 2020, 30.5.2.4, as the unreleased draft of structuralcodes has it."""

from dataclasses import replace

import numpy as np

from analysis.models.cracking import _eurocode
from analysis.models.cracking._beam import Beam, crack_model
from analysis.models.cracking._calculation import Calculation
from analysis.models.cracking.mc2010 import MODULUS, bond_transfer
from analysis.models.cracking.options import BOND_CONDITIONS, CHARACTERISTIC_OVER_MEAN, DURATION, WIDTH_AT
from analysis.models.registry import Array, Evidence, Outcome
from analysis.notes import N_, note


@crack_model(
    "mc2020_crack",
    title=N_("fib Model Code 2020 (second-hand)"),
    citation="fib Model Code 2020, Eqs. 30.5-3 to 13, after structuralcodes (pull request 154)",
    evidence=Evidence.UNCONFIRMED,
    modulus=MODULUS,
    options=(DURATION, replace(WIDTH_AT, default="face"), BOND_CONDITIONS),
    optional=("bar_spacing_mm", "fr1_mpa"),
    validity={"fc_mpa": (20, 128)},
    caveat=N_(
        "Second-hand: taken from an unreleased library, not from the code. The bar diameter, which that "
        "omits, is restored. Estimates of f_{ctm} and E_{c} follow Model Code 2010."
    ),
)
def _mc2020(
    beam: Beam, *, bar_spacing_mm: Array, fr1_mpa: Array, duration: str, width_at: str, bond_conditions: str
) -> Outcome:
    """The strain and the bond stress are those of 2010; the tension area is that of EN 1992-1-1:2023."""
    work = Calculation(beam)
    _eurocode.warn_of_ignored_fibres(work, fr1_mpa)
    work.solve_section()
    depth = _eurocode.tension_area_2023(work, bar_spacing_mm, "2023")
    transfer = bond_transfer(
        cover=work.cover,
        bar_diameter=beam.bar_diameter_mm,
        rho_ef=work.rho,
        bar_stress=work.bar_stress,
        fctm=work.fctm,
        fibre_stress=0.0,
        fibre_symbol="",
        es=beam.es_mpa,
        modular_ratio=work.modular_ratio,
        duration=duration,
    )
    bond_step, _ = transfer.length_steps
    work.add((*transfer.strain_steps, bond_step), ())
    work.warn(
        transfer.forming,
        note(
            "crack_formation", "Cracks are still forming: the largest spacing is 2 times the mean, not 1.7."
        ),
    )
    bond_term = _eurocode.bond_term_2023(work, depth, bond_conditions) * work.fctm / transfer.bond_stress
    factor = np.where(transfer.forming, 2.0, CHARACTERISTIC_OVER_MEAN)
    work.largest_over_mean("β_{w}", "σ_{s} < σ_{sr}: 2; σ_{s} ≥ σ_{sr}: 1.7", factor)
    formula = "1.5 c + 0.25 k_{fl} k_{b} f_{ctm} φ/(τ_{bms} ρ_{s,ef})"
    work.mean_spacing(formula, 1.5 * work.cover + 0.25 * bond_term)
    work.widths(transfer.strain, width_at)
    return work.outcome()
