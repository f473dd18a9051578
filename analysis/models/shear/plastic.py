"""Plastic shear-bending models: shear uses up part of the residual tension, and the rest works in bending."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.derive import assume
from analysis.models import scope
from analysis.models.concrete import ultimate_strain
from analysis.models.factors import FACTORS, GAMMA_C, GAMMA_F, GAMMA_S, Calculation, strength_keys
from analysis.models.fibres import RIGID_PLASTIC_FFTU
from analysis.models.registry import Array, Evidence, Flag, Outcome
from analysis.models.shear._expression import TESTED_RANGE
from analysis.notes import N_, note

_STRENGTHS = strength_keys("fc_mpa", "fftu_mpa")
_RANGE = {"fc_mpa": (9.8, 100), "fck_mpa": (None, 100), "a_d": (2.5, 6), "axial_kn": (0, 0)}
_STEEL_MODULUS_MPA = 200_000


@dataclass(frozen=True)
class _Concrete:
    """`compression` is the block's force per mm of x, and `tension` that of the fibres per mm of depth."""

    grade: Array
    depth: Array
    compression: Array
    tension: Array


def _concrete(
    work: Calculation, b_mm: Array, fc: Array, fck_mpa: Array, fftu: Array, gamma_c: float, gamma_f: float
) -> _Concrete:
    grade, depth, eta = work.block(fc, fck_mpa)
    work.refusals.append(
        Flag(fftu == 0, note("no_fibres", "The model has no concrete term, so it needs fibres."))
    )
    return _Concrete(grade, depth, eta * depth * b_mm * fc / gamma_c, b_mm * fftu / gamma_f)


def _neutral_axis(share: Any, h: Array, compression: Array, tension: Array, bars: Array) -> Array:
    left = tension * (1 - share**2)
    return (left * h + bars) / (compression + left)


def _spare_moment(
    share: Any, h: Array, compression: Array, tension: Array, bars: Array, d: Array, a: Array, depth: Array
) -> Array:
    """M(V) − a V about mid-depth, at V = share × V_cap."""
    x = _neutral_axis(share, h, compression, tension, bars)
    fibres = tension * (1 - share**2) * (h - x) * x / 2
    return compression * x * (h - depth * x) / 2 + fibres + bars * (d - h / 2) - a * share * tension * h


def _strength(work: Calculation, concrete: _Concrete, h: Array, d: Array, a: Array, bars: Array) -> Outcome:
    from scipy.optimize.elementwise import find_root

    section = (h, concrete.compression, concrete.tension, bars)
    arguments = (*section, d, a, concrete.depth)
    capped = _spare_moment(1.0, *arguments) >= 0
    share = np.ones_like(h)
    if not capped.all():
        root = find_root(
            _spare_moment, (0.0, 1.0), args=tuple(v[~capped] for v in arguments), tolerances={"xrtol": 1e-12}
        )
        share[~capped] = np.where(root.success, root.x, np.nan)

    cap = work.step("V_{cap}", "b h f_{Ftu}/γ_{F}", concrete.tension * h / 1000, "kN", N_("Fibres in shear"))
    work.step("f_{red}/f_{Ftu}", "1 − (V/V_{cap})²", 1 - share**2, label=N_("Share left for bending"))
    formula = "(f_{red} b h + T)/(η λ f_{c} b + f_{red} b)"
    x = work.step("x", formula, _neutral_axis(share, *section), "mm", N_("Depth of the neutral axis"))
    shear = work.step("V", "M(V) = a V, V ≤ V_{cap}", share * cap, "kN", N_("Shear strength"))
    return work.outcome(
        {
            "v_kn": shear,
            "shear_mode": np.array(["interaction", "cap"], dtype=object)[capped.astype(int)],
            "neutral_axis_mm": x,
        }
    )


@scope.register_checked(
    "plastic_frc",
    title=N_("Plastic shear-bending model with bars (Quishpe 2020)"),
    family="shear",
    outputs=["v_kn", "shear_mode"],
    citation="Quishpe Chimarro (2020), Master's thesis, Universitat Politècnica de Catalunya",
    evidence=Evidence.PUBLISHED,
    checks=[scope.steel_bars, scope.no_stirrups, scope.no_size_effect],
    optional=_STRENGTHS,
    options=[FACTORS, GAMMA_C, GAMMA_S, GAMMA_F],
    rules=[*RIGID_PLASTIC_FFTU, assume("fy_mpa", 400)],
    validity={**TESTED_RANGE, **_RANGE},
)
def _plastic_frc(
    *,
    b_mm: Array,
    h_mm: Array,
    d_mm: Array,
    rho_l: Array,
    a_d: Array,
    fy_mpa: Array,
    fc_mpa: Array,
    fck_mpa: Array,
    fftu_mpa: Array,
    fftuk_mpa: Array,
    factors: str,
    gamma_c: float | None,
    gamma_s: float | None,
    gamma_f: float | None,
) -> Outcome:
    """One layer of yielding bars added to Coccia, Meda and Rinaldi (2015). λ and η follow f_ck if given."""
    work = Calculation(factors)
    fc = work.strength("fc_mpa", fc_mpa, fck_mpa)
    fftu = work.strength("fftu_mpa", fftu_mpa, fftuk_mpa)
    gammas = work.gamma("γ_{c}", gamma_c, 1.5), work.gamma("γ_{F}", gamma_f, 1.5)
    concrete = _concrete(work, b_mm, fc, fck_mpa, fftu, *gammas)
    fy = fy_mpa / work.gamma("γ_{s}", gamma_s, 1.15)
    bars = rho_l * b_mm * d_mm * fy
    work.step("T", "A_{s} f_{y}/γ_{s}", bars / 1000, "kN", N_("Force in the bars"))
    result = _strength(work, concrete, h_mm, d_mm, a_d * d_mm, bars)

    x = result.values["neutral_axis_mm"]
    elastic = ultimate_strain(concrete.grade) * (d_mm - x) / x < fy / _STEEL_MODULUS_MPA
    flag = Flag(elastic & (bars > 0) & (result.values["shear_mode"] == "interaction"), scope.NO_YIELD)
    return Outcome(result.values, result.steps, [*result.warnings, flag], result.refusals)


@scope.register_checked(
    "coccia_2015",
    title=N_("Plastic shear-bending model without bars (Coccia et al. 2015)"),
    family="shear",
    outputs=["v_kn", "shear_mode"],
    citation="Coccia, Meda and Rinaldi (2015), Structural Concrete 16(4), 518-523, after Quishpe (2020)",
    evidence=Evidence.UNCONFIRMED,
    checks=[scope.no_stirrups, scope.bars_ignored],
    optional=_STRENGTHS,
    options=[FACTORS, GAMMA_C, GAMMA_F],
    rules=RIGID_PLASTIC_FFTU,
    validity=_RANGE,
)
def _coccia_2015(
    *,
    b_mm: Array,
    h_mm: Array,
    a_mm: Array,
    fc_mpa: Array,
    fck_mpa: Array,
    fftu_mpa: Array,
    fftuk_mpa: Array,
    factors: str,
    gamma_c: float | None,
    gamma_f: float | None,
) -> Outcome:
    work = Calculation(factors)
    fc = work.strength("fc_mpa", fc_mpa, fck_mpa)
    fftu = work.strength("fftu_mpa", fftu_mpa, fftuk_mpa)
    gammas = work.gamma("γ_{c}", gamma_c, 1.5), work.gamma("γ_{F}", gamma_f, 1.5)
    concrete = _concrete(work, b_mm, fc, fck_mpa, fftu, *gammas)
    work.warnings.append(scope.size_effect_warning(h_mm))
    return _strength(work, concrete, h_mm, h_mm, a_mm, np.zeros_like(h_mm))
