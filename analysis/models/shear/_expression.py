"""What the research expressions for steel-fibre beams without stirrups have in common."""

from collections.abc import Callable, Sequence

import numpy as np

from analysis.derive import Rule
from analysis.models import scope
from analysis.models.registry import Array, Evidence, Outcome, Step
from analysis.notes import N_
from analysis.options import Option

BOND_STRESS_MPA = 4.15

# The 317 beams of Quishpe (2020). The authors of the expressions state almost no limits.
TESTED_RANGE: dict[str, tuple[float | None, float | None]] = {
    "d_mm": (102, 1118),
    "rho_l": (0.0037, 0.0561),
    "a_d": (0.9, 6),
    "fc_mpa": (9.8, 215),
    "vf_pct": (0.2, 3),
}


def expression(
    key: str,
    title: str,
    citation: str,
    *,
    evidence: Evidence = Evidence.UNCONFIRMED,
    source: str = "Quishpe (2020)",
    slender: bool = False,
    has_size_effect: bool = False,
    optional: Sequence[str] = (),
    options: Sequence[Option] = (),
    rules: Sequence[Rule] = (),
    caveat: str = "",
) -> Callable[[scope.Function], scope.Function]:
    """Register an expression as `source` quotes it. A `slender` one warns below a/d = 2.5."""
    checks: list[scope.Function] = [scope.steel_bars, scope.with_bars, scope.no_stirrups, scope.steel_fibres]
    return scope.register_checked(
        key,
        title=title,
        family="shear",
        outputs=["v_kn"],
        citation=f"{citation}, after {source}",
        evidence=evidence,
        checks=checks if has_size_effect else [*checks, scope.no_size_effect],
        optional=optional,
        options=options,
        rules=rules,
        validity={**TESTED_RANGE, "a_d": (2.5 if slender else 0.9, 6), "axial_kn": (0, 0)},
        caveat=caveat,
    )


def from_stress(formula: str, stress: Array, b_mm: Array, d_mm: Array, *steps: Step) -> Outcome:
    force = stress * b_mm * d_mm / 1000
    last = (
        Step("v", formula, stress, "MPa", N_("Shear stress at failure")),
        Step("V", "v b d", force, "kN", N_("Shear strength")),
    )
    return Outcome({"v_kn": force}, [*steps, *last])


def pull_out(fibre_factor: Array) -> Step:
    stress = 0.41 * BOND_STRESS_MPA * fibre_factor
    return Step("v_{b}", "0.41 τ F, τ = 4.15", stress, "MPa", N_("Pull-out stress of the fibres"))


def splitting(fc_mpa: Array, fibre_factor: Array) -> Step:
    root = np.sqrt(fibre_factor)
    strength = fc_mpa / 0.85 / (20 - root) + 0.7 + root
    return Step("f_{sp}", "(f_{c}/0.85)/(20 − √F) + 0.7 + √F", strength, "MPa", N_("Splitting strength"))


def size_effect(d_mm: Array, da_mm: Array) -> Step:
    return Step("ξ", "1/√(1 + d/(25 d_{a}))", 1 / np.sqrt(1 + d_mm / (25 * da_mm)), label=N_("Size factor"))


def arch(a_d: Array, limit: float) -> Step:
    return Step("e", f"max(1, {limit} d/a)", np.maximum(1, limit / a_d), label=N_("Arch factor"))
