"""Shear to ACI 440.1R-06, chapter 9."""

import numpy as np

from analysis.models.frp._basis import (
    CONCRETE_MODULUS,
    ENVIRONMENT,
    HINOSTROZA,
    environmental_factor,
)
from analysis.models.frp._shear_parts import OPTIONAL, OUTPUTS, RULES, VALIDITY, bend, frp_stirrups, total
from analysis.models.frp.elastic_section import cracked_section
from analysis.models.reduction import REDUCTION
from analysis.models.registry import Array, Evidence, Flag, Outcome, Step, Text, register
from analysis.models.scope import size_effect_warning
from analysis.notes import N_


@register(
    "shear_aci440_06",
    title=N_("ACI 440.1R-06 shear"),
    family="frp",
    outputs=OUTPUTS,
    citation=f"ACI 440.1R-06, as applied by {HINOSTROZA}, section 4.3.2.1",
    evidence=Evidence.PUBLISHED,
    optional=(*OPTIONAL, "stirrup_e_mpa", "stirrup_fu_mpa", "bend_ratio"),
    options=(REDUCTION, ENVIRONMENT),
    rules=(*RULES, CONCRETE_MODULUS),
    validity=VALIDITY,
)
def shear_aci440_06(
    *,
    b_mm: Array,
    d_mm: Array,
    fc_mpa: Array,
    ec_mpa: Array,
    as_mm2: Array,
    ef_mpa: Array,
    bar_material: Text,
    has_stirrups: Array,
    asw_mm2: Array,
    stirrup_spacing_mm: Array,
    stirrup_material: Text,
    stirrup_e_mpa: Array,
    stirrup_fu_mpa: Array,
    bend_ratio: Array,
    factors: str,
    ce: float | None,
) -> Outcome:
    environment, no_environment = environmental_factor(ce, factors)
    needs = {"stirrup_e_mpa": stirrup_e_mpa, "stirrup_fu_mpa": stirrup_fu_mpa}
    web = frp_stirrups(has_stirrups, asw_mm2, stirrup_spacing_mm, stirrup_material, needs=needs)
    section = cracked_section(b_mm=b_mm, d_mm=d_mm, as_mm2=as_mm2, n=ef_mpa / ec_mpa)
    vc = 0.4 * np.sqrt(fc_mpa) * b_mm * section.k * d_mm / 1000
    bent = bend(web, strength_mpa=environment * stirrup_fu_mpa, bend_ratio=bend_ratio)
    stress = np.minimum(0.004 * stirrup_e_mpa, bent.strength_mpa)
    vf = web.where_present(web.area_per_mm * stress * d_mm / 1000)
    return total(
        vc_kn=vc,
        vf_kn=vf,
        web=web,
        as_mm2=as_mm2,
        bar_material=bar_material,
        factors=factors,
        in_design=(0.75, 0.75),
        steps=(
            *section.axis_steps(),
            Step("V_{c}", "0.4·√f_{c}·b·k·d", vc, "kN", N_("Concrete")),
            Step("C_{E}", "", environment, "", N_("Environmental factor on the stirrups' strength")),
            bent.step,
            Step("f_{fv}", "min(0.004·E_{w}, f_{fb})", stress, "MPa", N_("Stress in the stirrups")),
            Step("V_{f}", "A_{sw}·f_{fv}·d/s_{t}", vf, "kN", N_("Stirrups")),
        ),
        warnings=(
            bent.warning,
            Flag(web.present & no_environment.rows, no_environment.note),
            size_effect_warning(d_mm, unless=web.present),
        ),
    )
