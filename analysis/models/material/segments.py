"""The partial factor that keeps a tunnel segment with fibres alone ductile when it cracks."""

import numpy as np

from analysis.models.registry import Array, Evidence, Flag, Outcome, Step, register
from analysis.notes import N_, note


@register(
    "cugat_2020_segment",
    title=N_("Partial factor for tunnel segments with fibres alone (Cugat et al. 2020)"),
    family="material",
    outputs=["gamma_fr3k", "fr3k_needed_mpa"],
    citation="Cugat et al. (2020), Tunn. Undergr. Space Technol. 103, 103500, after Quishpe (2020)",
    evidence=Evidence.PUBLISHED,
    optional=["h_mm", "fctm_mpa"],
    validity={"cov_fr3": (0.1, 0.3), "beta_target": (1.5, 5), "h_mm": (200, 400)},
    caveat=N_(
        "A fitted formula, quoted and not recalibrated: the variables that the secondary source lists give "
        "less reliability than it promises. It holds only where the design moment is below the cracking "
        "moment."
    ),
)
def _cugat(*, cov_fr3: Array, beta_target: Array, h_mm: Array, fctm_mpa: Array) -> Outcome:
    gamma = np.maximum(0.8 * np.exp(0.56 * beta_target * cov_fr3**0.27), 1)
    needed = gamma * fctm_mpa * np.maximum(1.6 - h_mm / 1000, 1)
    in_per_cent = note("impossible_input", "cov_fr3 is a fraction: give 0.2 for 20 %.")
    return Outcome(
        {"gamma_fr3k": gamma, "fr3k_needed_mpa": needed},
        [
            Step("γ_{fR3}", "0.80 exp(0.56 β_{t} V_{fR3}^0.27) ≥ 1", gamma, label=N_("Partial factor")),
            Step(
                "f_{R3k,min}",
                "γ_{fR3} f_{ctm} max(1.6 − h/1000, 1)",
                needed,
                "MPa",
                N_("Least f_{R3k} for a ductile segment"),
            ),
        ],
        refusals=[Flag(cov_fr3 > 1, in_per_cent)],
    )
