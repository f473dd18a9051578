"""The terms that the European codes share. Stresses in MPa, forces in N."""

from typing import Any

import numpy as np

from analysis.models.concrete import size_factor
from analysis.models.factors import Calculation, missing
from analysis.models.registry import Array, Flag, Text
from analysis.models.scope import is_not_steel, with_stirrups
from analysis.notes import N_, note

SLENDER: dict[str, tuple[float | None, float | None]] = {"a_d": (2.5, None)}
STIRRUP_KEYS = ("asw_mm2", "stirrup_spacing_mm", "stirrup_fy_mpa", "stirrup_material", "has_stirrups")


def size_and_ratio(work: Calculation, d_mm: Array, rho_l: Array) -> tuple[Array, Array]:
    return (
        work.step("k", "min(2, 1 + √(200/d))", size_factor(d_mm), label=N_("Size factor")),
        work.step("ρ", "min(ρ_{l}, 0.02)", np.minimum(rho_l, 0.02), label=N_("Reinforcement ratio")),
    )


def minimum_stress(work: Calculation, k: Array, fc: Array) -> Array:
    """EN 1992-1-1:2004, Eq. 6.3N. It has no partial factor of its own."""
    least = 0.035 * k**1.5 * np.sqrt(fc)
    return work.step("v_{min}", "0.035 k^1.5 √f_{c}", least, "MPa", N_("Least shear strength"))


def axial_term(
    work: Calculation,
    axial_kn: Array,
    area_mm2: Array,
    fcd: Array,
    *,
    share: float = 0.2,
    most: float = np.inf,
) -> Array:
    """0.15 σ_cp, compression positive. σ_cp counts up to `share` of f_cd, and up to `most` MPa."""
    loaded = np.nan_to_num(axial_kn) != 0
    work.refusals.append(missing(loaded & np.isnan(area_mm2), "h_mm"))
    stress = np.where(loaded, np.minimum(1000 * axial_kn / area_mm2, np.minimum(share * fcd, most)), 0.0)
    limits = f"{share:g} f_{{c}}/γ_{{c}}" + (f", {most:g}" if np.isfinite(most) else "")
    return 0.15 * work.step("σ_{cp}", f"min(N/(b h), {limits})", stress, "MPa", N_("Axial stress"))


def eurocode_stress(work: Calculation, k: Array, rho: Array, fc: Array, gamma_c: float) -> Array:
    """EN 1992-1-1:2004, Eq. 6.2, without its axial term."""
    return np.maximum(0.18 / gamma_c * k * np.cbrt(100 * rho * fc), minimum_stress(work, k, fc))


def web_crushing(work: Calculation, b_mm: Array, z_mm: Array, fc: Array, gamma_c: float) -> Array:
    """Model Code 2010, 7.3.3.3, level I with struts at 45°, in kN."""
    strut = 0.55 * np.minimum(np.cbrt(30 / fc), 1) * fc / gamma_c * b_mm * z_mm / 2
    return force_step(work, "V_{max}", "0.55 η_{fc} f_{c}/γ_{c} b z/2", strut, N_("Crushing of the web"))


def stirrup_force_per_mm(
    work: Calculation, area: Array, spacing: Array, fy: Array, material: Text, stated: Array, gamma_s: float
) -> Array:
    """A_sw f_ywd / s of vertical steel stirrups; zero without stirrups."""
    present = with_stirrups(area, spacing, stated)
    not_steel = note("not_steel_stirrups", "The model is for steel stirrups only.")
    work.refusals.append(Flag(present & is_not_steel(material), not_steel))
    for key, column in zip(STIRRUP_KEYS[:3], (area, spacing, fy), strict=True):
        work.refusals.append(missing(present & ~(column > 0), key))
    return np.where(present, area / spacing * fy / gamma_s, 0.0)


def force_step(work: Calculation, symbol: str, formula: str, newtons: Any, label: str) -> Array:
    """Record a force and return it in kN."""
    return work.step(symbol, formula, newtons / 1000, "kN", label)
