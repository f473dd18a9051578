"""What models know of fibres: the fibre factor, and the residual tensile strength where none is given."""

from typing import Any

import numpy as np
import pandas as pd

from analysis.derive import Rule, zero_without_fibres
from analysis.models.registry import Array, Text
from analysis.notes import note
from analysis.quantities import Origin

# Narayanan and Kareem-Palanjian (1984). A blend takes the first of these shapes that it names.
BOND_FACTORS = {"hooked": 1.0, "crimped": 0.75, "corrugated": 0.75, "straight": 0.5, "round": 0.5}


def bond_factor(fibre_type: Text) -> Array:
    """NaN for a blank or unknown shape."""
    codes, shapes = pd.factorize(fibre_type)
    known = [next((v for name, v in BOND_FACTORS.items() if name in shape), np.nan) for shape in shapes]
    return np.array([*known, np.nan])[codes]


def fibre_factor(*, vf_pct: Array, lf_df: Array, fibre_type: Text) -> Array:
    """F = V_f (l_f/d_f) ρ_f."""
    return np.where(vf_pct == 0, 0.0, vf_pct / 100 * lf_df * bond_factor(fibre_type))


def estimate_fftu(*, fc_mpa: Any, vf_pct: Any, lf_df: Any, fibre_ft_mpa: Any) -> Any:
    """f_Ftu of steel-fibre concrete, fitted to the estimates in Annex 1 of Quishpe (2020)."""
    with_fibres = np.sqrt(fc_mpa) * (0.0649 + 4.147e-4 * vf_pct / 100 * lf_df * fibre_ft_mpa)
    return np.where(vf_pct == 0, 0.0, with_fibres)


def _estimate_for_steel(
    fc_mpa: Array, vf_pct: Array, lf_df: Array, fibre_ft_mpa: Array, fibre_material: Text
) -> Array:
    estimate = estimate_fftu(fc_mpa=fc_mpa, vf_pct=vf_pct, lf_df=lf_df, fibre_ft_mpa=fibre_ft_mpa)
    usable = (fibre_material == "steel") & (vf_pct > 0) & (lf_df > 0) & (fibre_ft_mpa > 0)
    return np.where(usable, estimate, np.nan)


ESTIMATED_FFTU = (
    Rule("fibre_material", lambda: "steel", Origin.ASSUMED),
    Rule(
        "fftu_mpa",
        _estimate_for_steel,
        Origin.ESTIMATED,
        note("fftu_estimated", "f_{{Ftu}} is not measured: it was estimated from the steel-fibre content."),
    ),
)

# Model Code 2010, Eq. 5.6-4, and then the estimate.
RIGID_PLASTIC_FFTU = (
    zero_without_fibres("fftu_mpa"),
    zero_without_fibres("fftuk_mpa"),
    Rule(
        "fftu_mpa",
        lambda fr3_mpa: fr3_mpa / 3,
        remark=note("fftu_rigid_plastic", "f_{{Ftu}} is f_{{R3}}/3 (rigid-plastic law)."),
    ),
    Rule(
        "fftuk_mpa",
        lambda fr3k_mpa: fr3k_mpa / 3,
        remark=note("fftuk_rigid_plastic", "f_{{Ftuk}} is f_{{R3k}}/3 (rigid-plastic law)."),
    ),
    # A tested characteristic value goes before an estimate; `Calculation.strength` says so where it counts.
    Rule("fftu_mpa", lambda fftuk_mpa: fftuk_mpa, Origin.ASSUMED),
    *ESTIMATED_FFTU,
)

# Model Code 2010, Eq. 5.6-6 at w_u = 1.5 mm, and then the rules above.
LINEAR_FFTU = (
    *RIGID_PLASTIC_FFTU[:2],
    Rule(
        "fftu_mpa",
        lambda fr1_mpa, fr3_mpa: 0.06 * fr1_mpa + 0.3 * fr3_mpa,
        remark=note("fftu_linear", "f_{{Ftu}} is 0.06 f_{{R1}} + 0.3 f_{{R3}} (linear law at 1.5 mm)."),
    ),
    Rule(
        "fftuk_mpa",
        lambda fr1k_mpa, fr3k_mpa: 0.06 * fr1k_mpa + 0.3 * fr3k_mpa,
        remark=note("fftuk_linear", "f_{{Ftuk}} is 0.06 f_{{R1k}} + 0.3 f_{{R3k}} (linear law at 1.5 mm)."),
    ),
    *RIGID_PLASTIC_FFTU[2:],
)
