"""Bending strength and failure mode to ACI 440.1R-06, 8.2."""

import numpy as np

from analysis.models.concrete import ACI_ULTIMATE_STRAIN, beta1
from analysis.models.frp._basis import ENVIRONMENT, HINOSTROZA, environmental_factor, no_bars, not_frp
from analysis.models.reduction import REDUCTION, format_warning
from analysis.models.registry import Array, Evidence, Flag, Outcome, Step, Text, register
from analysis.notes import N_, note


def balanced_ratio(*, fc_mpa: Array, ef_mpa: Array, fu_mpa: Array) -> Array:
    """Eq. 8-3: the ratio at which the bars break as the concrete crushes."""
    at_crushing = ef_mpa * ACI_ULTIMATE_STRAIN
    return 0.85 * beta1(fc_mpa) * fc_mpa / fu_mpa * at_crushing / (at_crushing + fu_mpa)


def balanced_step(rho_balanced: Array) -> Step:
    formula = "0.85·β_{1}·(f_{c}/f_{fu})·0.003·E_{f}/(0.003·E_{f} + f_{fu})"
    return Step("ρ_{fb}", formula, rho_balanced, "", N_("Balanced reinforcement ratio"))


@register(
    "flexure_aci440_06",
    title=N_("ACI 440.1R-06 bending strength and failure mode"),
    family="frp",
    outputs=("m_knm", "predicted_failure", "rho_balanced", "bar_stress_mpa", "neutral_axis_mm"),
    citation=f"ACI 440.1R-06, 8.2, as applied by {HINOSTROZA}",
    evidence=Evidence.PUBLISHED,
    optional=("bar_material",),
    options=(REDUCTION, ENVIRONMENT),
    validity={"fc_mpa": (17, None)},
    caveat=N_(
        "Published values confirm concrete crushing, and an independent library bar rupture. The rules for "
        "φ below 0.65 and for the least area are recalled and were not checked against the guide."
    ),
)
def flexure_aci440_06(
    *,
    b_mm: Array,
    d_mm: Array,
    fc_mpa: Array,
    as_mm2: Array,
    ef_mpa: Array,
    fu_mpa: Array,
    bar_material: Text,
    factors: str,
    ce: float | None,
) -> Outcome:
    environment, no_environment = environmental_factor(ce, factors)
    ffu = environment * fu_mpa
    block = beta1(fc_mpa)
    rho = as_mm2 / (b_mm * d_mm)
    rho_balanced = balanced_ratio(fc_mpa=fc_mpa, ef_mpa=ef_mpa, fu_mpa=ffu)
    crushing = rho > rho_balanced
    at_crushing = ef_mpa * ACI_ULTIMATE_STRAIN
    elastic = np.sqrt(at_crushing**2 / 4 + 0.85 * block * fc_mpa * at_crushing / rho) - at_crushing / 2
    stress = np.minimum(elastic, ffu)
    # With f_f = f_fu this is the balanced depth c_b that the guide takes for bar rupture.
    axis = d_mm * at_crushing / (at_crushing + stress)
    nominal = as_mm2 * stress * (d_mm - block * axis / 2) / 1e6
    phi = np.clip(0.3 + 0.25 * rho / rho_balanced, 0.55, 0.65) if factors == "design" else 1.0
    least_area = np.maximum(0.41 * np.sqrt(fc_mpa), 2.3) * b_mm * d_mm / ffu
    return Outcome(
        values={
            "m_knm": phi * nominal,
            "predicted_failure": np.where(crushing, "concrete_crushing", "bar_rupture").astype(object),
            "rho_balanced": rho_balanced,
            "bar_stress_mpa": stress,
            "neutral_axis_mm": axis,
        },
        steps=(
            Step("f_{fu}", "C_{E}·f_{u}", ffu, "MPa", N_("Tensile strength of the bars")),
            Step("β_{1}", "0.65 ≤ 0.85 − 0.05·(f_{c} − 28)/7 ≤ 0.85", block),
            Step("ρ_{l}", "A_{s}/(b·d)", rho, "", N_("Reinforcement ratio")),
            balanced_step(rho_balanced),
            Step(
                "f_{f}",
                "√((0.003·E_{f})²/4 + 0.85·β_{1}·f_{c}·0.003·E_{f}/ρ_{l}) − 0.0015·E_{f} ≤ f_{fu}",
                stress,
                "MPa",
                N_("Stress in the bars"),
            ),
            Step("x", "d·0.003/(0.003 + f_{f}/E_{f})", axis, "mm", N_("Depth of the neutral axis")),
            Step("a_{b}", "β_{1}·x", block * axis, "mm", N_("Depth of the stress block")),
            Step("M_{n}", "A_{s}·f_{f}·(d − a_{b}/2)", nominal, "kNm", N_("Nominal bending strength")),
            Step(
                "φ", "1  |  0.55 ≤ 0.3 + 0.25·ρ_{l}/ρ_{fb} ≤ 0.65", phi, "", N_("Strength reduction factor")
            ),
            Step("M_{R}", "φ·M_{n}", phi * nominal, "kNm", N_("Bending strength")),
            Step(
                "A_{min}",
                "max(0.41·√f_{c}, 2.3)·b·d/f_{fu}",
                least_area,
                "mm²",
                N_("Least area where the bars break first"),
            ),
        ),
        warnings=(
            format_warning(factors),
            no_environment,
            Flag(
                ~crushing & (as_mm2 < least_area),
                note(
                    "below_least_area",
                    "The bars are below the least area: they may break as the beam cracks.",
                ),
            ),
        ),
        refusals=(not_frp(bar_material == "steel"), no_bars(as_mm2)),
    )
