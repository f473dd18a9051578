"""Sharma's fibre shear with stirrups, in the design form of ACI 544.4R."""

import numpy as np

from analysis.derive import Rule
from analysis.models.deep_beams._basis import LOZANO, STEEL_ONLY, STIRRUP_INPUTS, point_loads_only
from analysis.models.deep_beams.aci_shear import PHI
from analysis.models.load_setup import SETUP_RULES
from analysis.models.reduction import REDUCTION, format_warning
from analysis.models.registry import Array, Evidence, Flag, Outcome, Step, Text
from analysis.models.scope import register_checked, size_effect_warning
from analysis.models.web_bars import stirrups
from analysis.notes import N_, note
from analysis.quantities import Origin

_LEAST_STIRRUPS_MPA = 0.343  # A_sw f_yw/(b s), ACI 318-11, 11.4.6.3
_SPLITTING = Rule(
    "fsp_mpa",
    lambda fc_mpa: 0.3820 * np.sqrt(fc_mpa),
    Origin.ESTIMATED,
    note(
        "estimated", "The splitting strength was estimated as 0.382·√f_{{c}}, from one mix with 0.5 % fibres."
    ),
)


@register_checked(
    "sharma_stirrups",
    title=N_("Sharma (1986) with stirrups"),
    family="deep_beam",
    outputs=("v_kn", "vc_kn", "vs_kn"),
    citation=f"Sharma (1986) as in ACI 544.4R; {LOZANO}, eq. 4.7",
    evidence=Evidence.PUBLISHED,
    checks=STEEL_ONLY,
    optional=("vf_pct", "setup", *STIRRUP_INPUTS),
    options=(REDUCTION,),
    rules=(*SETUP_RULES, _SPLITTING),
    caveat=N_("The equation ignores arch action, and its source states no range of validity."),
)
def sharma_stirrups(
    *,
    b_mm: Array,
    d_mm: Array,
    a_d: Array,
    fsp_mpa: Array,
    vf_pct: Array,
    setup: Text,
    has_stirrups: Array,
    asw_mm2: Array,
    stirrup_spacing_mm: Array,
    stirrup_fy_mpa: Array,
    factors: str,
) -> Outcome:
    phi = PHI if factors == "design" else 1.0
    web = stirrups(
        has_stirrups=has_stirrups,
        asw_mm2=asw_mm2,
        stirrup_spacing_mm=stirrup_spacing_mm,
        needs={"stirrup_fy_mpa": stirrup_fy_mpa},
    )
    stress = 2 / 3 * fsp_mpa / a_d**0.25
    vc = phi * stress * b_mm * d_mm / 1000
    vs = phi * web.where_present(web.area_per_mm * stirrup_fy_mpa) * d_mm / 1000
    return Outcome(
        values={"v_kn": vc + vs, "vc_kn": vc, "vs_kn": vs},
        steps=(
            Step("v", "(2/3)·f_{ct,sp}·(d/a)^0.25", stress, "MPa", N_("Shear stress of the fibre concrete")),
            Step("φ", "", phi, "", N_("Strength reduction factor")),
            Step("V_{c}", "φ·v·b·d", vc, "kN", N_("Concrete")),
            Step("V_{s}", "φ·A_{sw}·f_{yw}·d/s_{t}", vs, "kN", N_("Stirrups")),
            Step("V", "V_{c} + V_{s}", vc + vs, "kN", N_("Shear strength")),
        ),
        warnings=(
            format_warning(factors),
            size_effect_warning(d_mm, unless=vs >= phi * _LEAST_STIRRUPS_MPA * b_mm * d_mm / 1000),
            Flag(vf_pct == 0, note("no_fibres", "The model is for fibre concrete; this has no fibres.")),
        ),
        refusals=(
            point_loads_only(setup),
            *web.refusals,
        ),
    )
