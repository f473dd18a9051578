"""fib Model Code 2010, 7.6.4.4, with fibres by 7.7.4.2; and the early Annex L draft, built on it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.derive import Rule
from analysis.models.cracking._beam import Beam, crack_model, estimated_modulus
from analysis.models.cracking._calculation import Calculation
from analysis.models.cracking.options import DURATION, ORIENTATION, SHRINKAGE, STRAIN_FLOOR, WIDTH_AT
from analysis.models.registry import Array, Evidence, Flag, Outcome, Step, Text
from analysis.notes import N_, InputError, note
from analysis.quantities import Origin

_LARGEST_SHRINKAGE_PER_MILLE = 3
RESIDUAL_OVER_MEAN = 0.7  # f_Ftsk/f_Ftsm, Eq. 7.7-22


def concrete_modulus(fc_mpa: Any) -> Any:
    """Equation 5.1-21, from the mean cylinder strength, for quartzite aggregate."""
    return 21500 * np.cbrt(fc_mpa / 10)


MODULUS = estimated_modulus("21500 (f_{c}/10)^(1/3)", concrete_modulus)
# A characteristic value of zero comes of scatter, and says nothing of the mean.
_MEAN_RESIDUAL = Rule(
    "fr1_mpa",
    lambda fr1k_mpa: np.where(fr1k_mpa > 0, fr1k_mpa / RESIDUAL_OVER_MEAN, np.nan),
    Origin.ESTIMATED,
    note("estimated", "f_{{R1}} is not given and was estimated as f_{{R1k}}/0.7."),
)


@dataclass(frozen=True)
class BondTransfer:
    """The width at bar level is 2 × `length` × `strain`."""

    length: Any
    strain: Any
    length_steps: tuple[Step, ...]
    strain_steps: tuple[Step, ...]
    warnings: tuple[Flag, ...]
    bond_stress: Any = None
    forming: Any = None


def bond_transfer(
    *,
    cover: Any,
    bar_diameter: Any,
    rho_ef: Any,
    bar_stress: Any,
    fctm: Any,
    fibre_stress: Any,
    es: Any,
    modular_ratio: Any,
    duration: str = "short",
    shrinkage_per_mille: float = 0.0,
    strain_floor: str = "mc2010",
    fibre_symbol: str = "f_{Fts}",
) -> BondTransfer:
    """Transfer length l_s,max and strain difference, with the factors of Table 7.6-2.

    `fibre_stress` is a mean. A model with no fibre term gives an empty `fibre_symbol`.
    """
    long_term = DURATION.clean(duration) == "long"
    if not 0 <= shrinkage_per_mille <= _LARGEST_SHRINKAGE_PER_MILLE:
        raise InputError(
            "bad_shrinkage",
            "The shrinkage strain is in ‰ and must be from 0 to {high}, not {value:g}.",
            field=SHRINKAGE.key,
            high=_LARGEST_SHRINKAGE_PER_MILLE,
            value=shrinkage_per_mille,
        )
    left_to_bond = np.maximum(fctm - fibre_stress, 0)
    cracking_stress = left_to_bond * (1 + modular_ratio * rho_ef) / rho_ef
    forming = np.less(bar_stress, cracking_stress)
    settled = long_term & ~forming
    bond = np.where(long_term & forming, 1.35, 1.8) * fctm
    beta = np.where(settled, 0.4, 0.6)
    shrinkage = np.where(settled, shrinkage_per_mille / 1000, 0.0)
    length = cover + left_to_bond * bar_diameter / (4 * bond * rho_ef)
    floor, floor_text = (
        (0.6, "0.6") if STRAIN_FLOOR.clean(strain_floor) == "en1992" else (1 - beta, "(1 − β)")
    )
    strain = np.maximum(bar_stress - beta * cracking_stress, floor * bar_stress) / es + shrinkage

    bond_text = "σ_{s} < σ_{sr}: 1.35 f_{ctm}; σ_{s} ≥ σ_{sr}: 1.8 f_{ctm}" if long_term else "1.8 f_{ctm}"
    beta_text = "σ_{s} < σ_{sr}: 0.6; σ_{s} ≥ σ_{sr}: 0.4" if long_term else "0.6"
    left_text = f"(f_{{ctm}} − {fibre_symbol})" if fibre_symbol else "f_{ctm}"
    stress_text = f"{left_text} (1 + α_{{e}} ρ_{{s,ef}})/ρ_{{s,ef}}"
    length_text = f"c + {left_text} φ/(4 τ_{{bms}} ρ_{{s,ef}})"
    strain_text = f"max[σ_{{s}} − β σ_{{sr}}, {floor_text} σ_{{s}}]/E_{{s}} + η_{{r}} ε_{{sh}}"
    hardening = note(
        "fibres_exceed_fctm", "The fibre stress reaches f_{{ctm}}: their difference is held at 0."
    )
    no_shrinkage = note("shrinkage_ignored", "Shrinkage counts only in stabilised, long-term cracking.")
    return BondTransfer(
        length=length,
        strain=strain,
        bond_stress=bond,
        forming=forming,
        strain_steps=(
            Step("σ_{sr}", stress_text, cracking_stress, "MPa", N_("Bar stress when a crack forms")),
            Step("β", beta_text, beta, "", N_("Tension stiffening factor")),
            Step("η_{r} ε_{sh}", "", shrinkage, "", N_("Shrinkage strain that counts")),
            Step("Δε", strain_text, strain, "", N_("Strain of the bars less that of the concrete")),
        ),
        length_steps=(
            Step("τ_{bms}", bond_text, bond, "MPa", N_("Mean bond stress")),
            Step("l_{s,max}", length_text, length, "mm", N_("Transfer length")),
        ),
        warnings=(
            Flag(
                forming, note("crack_formation", "Cracks are still forming, so they may lie further apart.")
            ),
            Flag(left_to_bond == 0, hardening),
            Flag(~settled & (shrinkage_per_mille > 0), no_shrinkage),
        ),
    )


def _transfer(
    work: Calculation, fibre_stress: Array, duration: str, shrinkage_per_mille: float, strain_floor: str
) -> BondTransfer:
    work.solve_section(fibre_stress)
    transfer = bond_transfer(
        cover=work.cover,
        bar_diameter=work.beam.bar_diameter_mm,
        rho_ef=work.reinforcement_ratio(work.usual_tension_depth()),
        bar_stress=work.bar_stress,
        fctm=work.fctm,
        fibre_stress=fibre_stress,
        es=work.beam.es_mpa,
        modular_ratio=work.modular_ratio,
        duration=duration,
        shrinkage_per_mille=shrinkage_per_mille,
        strain_floor=strain_floor,
    )
    work.add(transfer.strain_steps, transfer.warnings)
    return transfer


@crack_model(
    "mc2010",
    title=N_("fib Model Code 2010"),
    citation="fib Model Code for Concrete Structures 2010, 7.6.4.4 and 7.7.4.2",
    evidence=Evidence.PUBLISHED,
    modulus=MODULUS,
    options=(DURATION, SHRINKAGE, STRAIN_FLOOR, WIDTH_AT),
    rules=(_MEAN_RESIDUAL,),
    validity={"fc_mpa": (20, 128), "clear_cover_mm": (None, 75)},
)
def _mc2010(
    beam: Beam, *, fr1_mpa: Array, duration: str, shrinkage_per_mille: float, strain_floor: str, width_at: str
) -> Outcome:
    work = Calculation(beam)
    fibre_stress = work.service_fibre_stress(fr1_mpa)
    transfer = _transfer(work, fibre_stress, duration, shrinkage_per_mille, strain_floor)
    work.add(transfer.length_steps, ())
    work.largest_spacing("2 l_{s,max}", 2 * transfer.length)
    work.widths(transfer.strain, width_at)
    return work.outcome()


@crack_model(
    "annex_l_early_draft",
    title=N_("EN 1992-1-1 Annex L, early draft"),
    citation="prEN 1992-1-1, Annex L, as quoted by Montesdeoca López (2022)",
    evidence=Evidence.UNCONFIRMED,
    modulus=MODULUS,
    options=(DURATION, SHRINKAGE, STRAIN_FLOOR, WIDTH_AT, ORIENTATION),
    optional=("fibre_material",),
    caveat=N_("Based on a superseded draft, as a thesis quotes it. Not for design."),
)
def _annex_l_early(
    beam: Beam,
    *,
    fr1_mpa: Array,
    fibre_material: Text,
    duration: str,
    shrinkage_per_mille: float,
    strain_floor: str,
    width_at: str,
    orientation_factor: float,
) -> Outcome:
    work = Calculation(beam)
    fibre_stress = 0.45 * orientation_factor * fr1_mpa
    work.step("f_{Fts}", "0.45 κ_{O} f_{R1}", fibre_stress, "MPa", N_("Fibre stress in service"))
    work.warn_unless_steel_fibres(fibre_stress, fibre_material)
    transfer = _transfer(work, fibre_stress, duration, shrinkage_per_mille, strain_floor)
    share = work.share_left_to_bond(fibre_stress, "f_{Fts}")
    work.refuse(share == 0, note("no_spacing", "The fibre stress reaches f_{{ctm}}: the spacing would be 0."))
    spacing = (2 * work.cover + 0.28 * beam.bar_diameter_mm / work.rho) * share
    work.largest_spacing("(2 c + 0.28 φ/ρ_{s,ef}) k_{F}", spacing)
    work.widths(transfer.strain, width_at)
    return work.outcome()
