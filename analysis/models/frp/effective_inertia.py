"""Expressions for the effective moment of inertia of a cracked beam."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from analysis.models.frp._basis import HINOSTROZA, STEEL_MODULUS_MPA
from analysis.models.registry import Array, Evidence
from analysis.notes import N_


@dataclass(frozen=True)
class Stiffness:
    """`m` is M_cr/M_a, below 1, and `rho_ratio` the reinforcement over the balanced one."""

    m: Array
    gross: Array
    cracked: Array
    rho_ratio: Array
    modulus_mpa: Array

    def blend(self, power: float, *, gross: Array | float = 1.0, cracked: Array | float = 1.0) -> Array:
        weight = self.m**power
        return weight * gross * self.gross + (1 - weight) * cracked * self.cracked

    @property
    def beta_d(self) -> Array:
        return np.minimum(0.2 * self.rho_ratio, 1)


@dataclass(frozen=True)
class Expression:
    """`bars` are the kinds that it was made for; `needs_strength` is whether it uses ρ/ρ_fb."""

    title: str
    source: str
    formula: str
    inertia: Callable[[Stiffness], Array]
    bars: tuple[str, ...]
    needs_strength: bool = False
    evidence: Evidence = Evidence.UNCONFIRMED
    caveat: str = N_("No published value confirms this expression as it is used here.")
    quoted_by: str = HINOSTROZA


def _rafi_nadjai(s: Stiffness) -> Array:
    g = (0.0017 * s.rho_ratio + 0.8541) * (1 + 0.5 * s.modulus_mpa / STEEL_MODULUS_MPA)
    return s.blend(3, gross=s.beta_d, cracked=1 / g)


_RECALLED = N_("The expression is recalled, and was not checked against its original or a published value.")
_BETA_D = "β_{d} = min(0.2·ρ_{l}/ρ_{fb}, 1)"

EXPRESSIONS = {
    "branson": Expression(
        N_("Deflection: Branson (ACI 318-11)"),
        "ACI 318-11, eq. 9-8",
        "m³·I_{g} + (1 − m³)·I_{cr}",
        lambda s: s.blend(3),
        ("steel",),
    ),
    "aci440_06": Expression(
        N_("Deflection: ACI 440.1R-06"),
        "ACI 440.1R-06, 8.3.2",
        f"m³·β_{{d}}·I_{{g}} + (1 − m³)·I_{{cr}};  {_BETA_D}",
        lambda s: s.blend(3, gross=s.beta_d),
        ("frp",),
        needs_strength=True,
    ),
    "aci440_15": Expression(
        N_("Deflection: ACI 440.1R-15"),
        "ACI 440.1R-15",
        "I_{cr}/(1 − γ·m²·(1 − I_{cr}/I_{g}));  γ = 1.72 − 0.72·m",
        lambda s: s.cracked / (1 - (1.72 - 0.72 * s.m) * s.m**2 * (1 - s.cracked / s.gross)),
        ("frp",),
        evidence=Evidence.LIBRARY,
        caveat=N_("An independent library confirms a uniform load. The long-term factor 1.2 is recalled."),
        quoted_by="bmcs_cross_section (BMCS group)",
    ),
    "alsayed_2000": Expression(
        N_("Deflection: Alsayed et al. (2000)"),
        "Alsayed et al. (2000)",
        "m^5.5·I_{g} + (1 − m^5.5)·I_{cr}",
        lambda s: s.blend(5.5),
        ("frp",),
    ),
    "bischoff_2005": Expression(
        N_("Deflection: Bischoff (2005)"),
        "Bischoff (2005, 2007)",
        "I_{cr}/(1 − (1 − I_{cr}/I_{g})·m²)",
        lambda s: s.cracked / (1 - (1 - s.cracked / s.gross) * s.m**2),
        ("frp", "steel"),
        caveat=_RECALLED,
    ),
    "isis_07": Expression(
        N_("Deflection: ISIS Canada (2007)"),
        "ISIS Canada Manual 3 (2007)",
        "I_{g}·I_{cr}/(I_{cr} + (1 − 0.5·m²)·(I_{g} − I_{cr}))",
        lambda s: s.gross * s.cracked / (s.cracked + (1 - 0.5 * s.m**2) * (s.gross - s.cracked)),
        ("frp", "steel"),
        evidence=Evidence.PUBLISHED,
        caveat=N_("Published values confirm a uniform load. The long-term factor 1.2 for FRP is recalled."),
    ),
    "rafi_nadjai_2009": Expression(
        N_("Deflection: Rafi and Nadjai (2009)"),
        "Rafi and Nadjai (2009)",
        f"m³·β_{{d}}·I_{{g}} + (1 − m³)·I_{{cr}}/g;  {_BETA_D};  "
        "g = (0.0017·ρ_{l}/ρ_{fb} + 0.8541)·(1 + 0.5·E_{f}/200000)",
        _rafi_nadjai,
        ("frp",),
        needs_strength=True,
        caveat=_RECALLED,
    ),
}
