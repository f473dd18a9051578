"""Shear to the interim guidance of the Institution of Structural Engineers (1999)."""

import numpy as np

from analysis.derive import Rule
from analysis.models.frp._basis import (
    HINOSTROZA,
    STEEL_MODULUS_MPA,
)
from analysis.models.frp._shear_parts import OPTIONAL, OUTPUTS, RULES, VALIDITY, frp_stirrups, total
from analysis.models.reduction import REDUCTION
from analysis.models.registry import Array, Evidence, Outcome, Step, Text, register
from analysis.notes import N_, note
from analysis.quantities import Origin

_CUBE_STRENGTH = Rule(
    "fcube_mpa",
    lambda fc_mpa: fc_mpa / 0.8,
    Origin.ESTIMATED,
    note("estimated", "The cube strength is not given and was estimated as f_{{c}}/0.8."),
)


@register(
    "shear_bise_99",
    title=N_("BISE (1999) shear"),
    family="frp",
    outputs=OUTPUTS,
    citation=f"Institution of Structural Engineers (1999), as applied by {HINOSTROZA}, section 4.3.2.4",
    evidence=Evidence.PUBLISHED,
    optional=(*OPTIONAL, "stirrup_e_mpa"),
    options=(REDUCTION,),
    rules=(*RULES, _CUBE_STRENGTH),
    validity=VALIDITY,
    caveat=N_(
        "The nominal strength is 14 % above the tests of six beams without stirrups. That it takes the cube "
        "strength is recalled. Design divides by 1.25, which is confirmed for the concrete term only."
    ),
)
def shear_bise_99(
    *,
    b_mm: Array,
    d_mm: Array,
    fcube_mpa: Array,
    as_mm2: Array,
    ef_mpa: Array,
    bar_material: Text,
    has_stirrups: Array,
    asw_mm2: Array,
    stirrup_spacing_mm: Array,
    stirrup_material: Text,
    stirrup_e_mpa: Array,
    factors: str = "none",
) -> Outcome:
    needs = {"stirrup_e_mpa": stirrup_e_mpa}
    web = frp_stirrups(has_stirrups, asw_mm2, stirrup_spacing_mm, stirrup_material, needs=needs)
    as_steel = 100 * as_mm2 / (b_mm * d_mm) * ef_mpa / STEEL_MODULUS_MPA
    stress = 0.79 * np.cbrt(as_steel * fcube_mpa / 25) * (400 / d_mm) ** 0.25
    vc = stress * b_mm * d_mm / 1000
    vf = web.where_present(0.0025 * stirrup_e_mpa * web.area_per_mm * d_mm / 1000)
    return total(
        vc_kn=vc,
        vf_kn=vf,
        web=web,
        as_mm2=as_mm2,
        bar_material=bar_material,
        factors=factors,
        in_design=(1 / 1.25, 1 / 1.25),
        steps=(
            Step("p", "100·ρ_{l}·E_{f}/200000", as_steel, "%", N_("Steel ratio of the same stiffness")),
            Step("v_{c}", "0.79·p^(1/3)·(400/d)^(1/4)·(f_{c,cube}/25)^(1/3)", stress, "MPa"),
            Step("V_{c}", "v_{c}·b·d", vc, "kN", N_("Concrete")),
            Step("V_{f}", "0.0025·E_{w}·A_{sw}·d/s_{t}", vf, "kN", N_("Stirrups")),
        ),
    )
