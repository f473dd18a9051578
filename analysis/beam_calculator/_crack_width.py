"""The crack width of Model Code 2010 under the quasi-permanent load."""

from typing import Any

import numpy as np

from analysis.beam_calculator._case import Case, Trials
from analysis.models.cracking.mc2010 import bond_transfer
from analysis.models.cracking.section import CrackedSection, cracking_moment, effective_tension_depth
from analysis.models.registry import Flag, Step
from analysis.notes import N_, note

_UNCRACKED = note("uncracked", "The loads do not crack the section. Restrained shrinkage or handling may.")
_CRACKED_BEFORE = note(
    "cracked_before",
    "M_{{qp}} is below M_{{cr}}, but the section is taken as cracked: its stresses are scaled down.",
)
_RESTS_ON_FIBRES = note(
    "rests_on_fibres",
    "The fibres carry over 75 % of the tension: a lower f_{{R1}} in the beam would widen the cracks a lot.",
)
_NO_TENSION_BARS = note("no_bars", "The crack width cannot be calculated without bars in tension.")


def is_cracked(case: Case) -> Any:
    """A crack that the characteristic load has made stays under the quasi-permanent one."""
    forced = case.rules.assume_cracked or case.given.sigma_s_mpa is not None
    return np.logical_or(forced, case.moment(case.loads.characteristic) >= _cracking_moment(case))


def crack_width(case: Case) -> Trials:
    lasting, cracking = case.moment(case.loads.quasi_permanent), _cracking_moment(case)
    cracked = is_cracked(case)
    with np.errstate(all="ignore"):
        width, steps, flags = _when_cracked(case, lasting, cracking)
    flags += [Flag(lasting < cracking, _CRACKED_BEFORE), Flag(np.isnan(width), _NO_TENSION_BARS)]
    characteristic = case.moment(case.loads.characteristic)
    moments = [
        Step("M_{k}", "p_{k} l²/8", characteristic / 1e6, "kNm", N_("Characteristic moment")),
        Step("M_{qp}", "p_{qp} l²/8", lasting / 1e6, "kNm", N_("Quasi-permanent moment")),
        Step("M_{cr}", "f_{ctm} b h²/6", cracking / 1e6, "kNm", N_("Cracking moment")),
    ]
    if not cracked.any():
        steps, flags = [], [Flag(True, _UNCRACKED)]
    demand, limit = np.where(cracked, width, 0.0), case.rules.crack_limit_mm
    return Trials("crack_width", N_("Crack width"), demand, limit, "mm", moments + steps, flags)


def _cracking_moment(case: Case) -> float:
    return cracking_moment(b=case.section.b_mm, h=case.section.h_mm, fctm=case.concrete.fctm)


def _when_cracked(case: Case, moment: Any, cracking: float) -> tuple[Any, list[Step], list[Flag]]:
    section, rules, given = case.section, case.rules, case.given
    b, h, d = section.b_mm, section.h_mm, section.effective_depth_mm
    fibres, modular_ratio = 0.45 * case.concrete.fr1, section.es_mpa / case.concrete.ec
    # Below M_cr a constant fibre stress would carry the whole moment, so the section unloads linearly.
    solved_at = np.maximum(moment, cracking)
    state = CrackedSection(
        b=b, h=h, d=d, bar_area=case.bar_area, modular_ratio=modular_ratio, fibre_stress=fibres
    ).at_moment(solved_at)
    usable = (case.bar_area > 0) & (state.x < d)
    stress: Any = np.where(usable, state.bar_stress * moment / solved_at, np.nan)
    rho = case.bar_area / (b * effective_tension_depth(h=h, d=d, x=state.x))
    stress_formula = "(M_{qp}/M) [M − f_{Fts} b (h − x)(h/2 + x/6)]/[A_{s} (d − x/3)]"
    rho_formula = "A_{s}/(b min[2.5 (h − d), (h − x)/3])"
    if given.sigma_s_mpa is not None:
        stress, stress_formula = np.float64(given.sigma_s_mpa), ""
    if given.rho_s_ef is not None:
        rho, rho_formula = np.float64(given.rho_s_ef), ""
    cover = section.clear_cover_mm if rules.crack_cover == "bars" else section.cover_mm
    mean_fibres = 0.45 * case.concrete.fr1_mean
    transfer = bond_transfer(
        cover=cover,
        bar_diameter=section.bar_diameter_mm,
        rho_ef=rho,
        bar_stress=stress,
        fctm=case.concrete.fctm,
        fibre_stress=mean_fibres,
        fibre_symbol="f_{Ftsm}",
        es=section.es_mpa,
        modular_ratio=modular_ratio,
        duration=rules.duration,
        shrinkage_per_mille=rules.shrinkage_per_mille,
        strain_floor=rules.strain_floor,
    )
    width = 2 * transfer.length * transfer.strain
    residual = "f_{R1}" if rules.residual_strengths == "mean" else "f_{R1k}"
    mean_formula = "f_{Fts}" if rules.residual_strengths == "mean" else "f_{Fts}/0.7 ≤ 0.45 f_{R1}"
    steps = [
        Step("M", "max(M_{qp}, M_{cr})", solved_at / 1e6, "kNm", N_("Moment on the cracked section")),
        Step("f_{Fts}", f"0.45 {residual}", fibres, "MPa", N_("Fibre stress in service")),
        Step("α_{e}", "E_{s}/E_{c}", modular_ratio, "", N_("Modular ratio")),
        Step("x", "σ_{c} b x/2 = A_{s} σ_{s} + f_{Fts} b (h − x)", state.x, "mm", N_("Neutral axis depth")),
        Step("σ_{s}", stress_formula, stress, "MPa", N_("Bar stress at a crack")),
        Step("ρ_{s,ef}", rho_formula, rho, "", N_("Effective reinforcement ratio")),
        Step("c", "", cover, "mm", N_("Cover")),
        Step("f_{Ftsm}", mean_formula, mean_fibres, "MPa", N_("Mean fibre stress in service")),
        *transfer.strain_steps,
        *transfer.length_steps,
        Step("w_{d}", "2 l_{s,max} Δε", width, "mm", N_("Design crack width at bar level")),
    ]
    replaced = note("given_state", "σ_{{s}} or ρ_{{s,ef}} was given, not calculated from this beam.")
    flags = [
        *transfer.warnings,
        Flag(not (stress_formula and rho_formula), replaced),
        Flag(stress > 0.8 * section.fyk_mpa, note("high_stress", "The bar stress is above 0.8 f_{{yk}}.")),
        Flag(fibres * b * (h - state.x) > 3 * case.bar_area * state.bar_stress, _RESTS_ON_FIBRES),
        Flag(cover > 75, note("thick_cover", "The formula is for a cover of up to 75 mm.")),
    ]
    return width, steps, flags
