"""The conditions under which the Model Codes let a design count on fibres in shear."""

import numpy as np

from analysis.models.factors import Calculation
from analysis.models.registry import Array, Flag
from analysis.notes import note

_TOO_WEAK = note(
    "least_stirrups_needed",
    "f_{{Ftuk}} is below 0.08 √f_{{ck}}: the fibres do not replace the minimum stirrups, "
    "and the member does not have them.",
)
_TOO_BRITTLE = note(
    "low_fr3_over_fr1",
    "f_{{R3}}/f_{{R1}} is 0.5 or less: the code does not let such fibres carry shear. "
    "This result counts them, so do not design with it.",
)


def model_code_ductility(
    work: Calculation,
    fck: Array,
    fftuk: Array,
    stirrups_mpa: Array,
    fr1: Array,
    fr1k: Array,
    fr3: Array,
    fr3k: Array,
) -> None:
    """Model Code 2010, Eqs. 7.7-14 and 5.6-3. `stirrups_mpa` is A_sw f_yk/(b s)."""
    if not work.design:
        return
    least = 0.08 * np.sqrt(fck)
    tested = np.isfinite(fr1k) & np.isfinite(fr3k)
    # Rounded as in the classes, so that a ratio of exactly 0.5 fails.
    ratio = np.round(np.where(tested, fr3k / fr1k, fr3 / fr1), 12)
    work.warnings += [
        Flag((fftuk < least) & (stirrups_mpa < least), _TOO_WEAK),
        Flag((fftuk > 0) & (ratio <= 0.5), _TOO_BRITTLE),
    ]
