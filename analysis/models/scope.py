"""Checks that a member is one that a model covers, so that stirrups or FRP bars are never overlooked.

A check is a function of columns that returns warnings and refusals. `register_checked` adds its
parameters to a model's inputs, as optional ones unless the model needs them itself.
"""

from collections.abc import Callable, Mapping, Sequence
from inspect import Parameter, Signature, signature
from typing import Any

import numpy as np
import pandas as pd

from analysis.derive import Rule
from analysis.models import fibres
from analysis.models.factors import missing
from analysis.models.registry import Array, Evidence, Flag, Mask, Outcome, Step, Text, register
from analysis.notes import N_, note
from analysis.options import Option
from analysis.quantities import Origin

Function = Callable[..., Outcome]

STEEL_MODULUS = Rule("es_mpa", lambda: 200_000.0, Origin.ASSUMED)
NO_YIELD = note("bars_elastic", "The bars do not yield, but the model supposes so: the result is too high.")

# Here ACI 318-19's size factor has fallen to 0.82. docs/methods/shear-models.md has the tests.
_DEEP_FROM_MM = 500


def size_effect_warning(depth_mm: Array, *, unless: Any = False) -> Flag:
    """For a model whose shear stress does not fall with depth. `unless` are rows that stirrups protect."""
    remark = note(
        "no_size_effect",
        "The model has no size effect, and the member is over {depth} mm deep. Deep members fail at a "
        "lower shear stress: the result can be twice the true strength.",
        depth=_DEEP_FROM_MM,
    )
    return Flag((depth_mm > _DEEP_FROM_MM) & np.logical_not(unless), remark)


def is_not_steel(material: Text) -> Mask:
    """A blank counts as steel."""
    return pd.notna(material) & (material != "steel")


def with_stirrups(asw_mm2: Array, stirrup_spacing_mm: Array, has_stirrups: Array) -> Mask:
    """Any sign of stirrups counts, except a spacing beside an explicit area of zero."""
    return (has_stirrups > 0) | (asw_mm2 > 0) | (np.isnan(asw_mm2) & (stirrup_spacing_mm > 0))


def steel_bars(*, bar_material: Text, ef_mpa: Array) -> Outcome:
    frp = is_not_steel(bar_material) | (pd.isna(bar_material) & (ef_mpa > 0))
    return Outcome({}, refusals=[Flag(frp, note("not_steel_bars", "The model is for steel bars only."))])


def with_bars(*, rho_l: Array) -> Outcome:
    return Outcome({}, refusals=[Flag(rho_l == 0, note("no_bars", "The model needs longitudinal bars."))])


def no_stirrups(*, asw_mm2: Array, stirrup_spacing_mm: Array, has_stirrups: Array) -> Outcome:
    reason = note("has_stirrups", "The model is for members without stirrups.")
    return Outcome({}, refusals=[Flag(with_stirrups(asw_mm2, stirrup_spacing_mm, has_stirrups), reason)])


def no_size_effect(*, d_mm: Array) -> Outcome:
    return Outcome({}, warnings=[size_effect_warning(d_mm)])


def steel_fibres(*, fibre_material: Text, vf_pct: Array) -> Outcome:
    reason = note("not_steel_fibres", "The model is for steel fibres only.")
    return Outcome({}, refusals=[Flag(is_not_steel(fibre_material) & (vf_pct != 0), reason)])


def fibres_ignored(*, vf_pct: Array) -> Outcome:
    return Outcome({}, warnings=[Flag(vf_pct > 0, note("fibres_ignored", "The model ignores the fibres."))])


def bars_ignored(*, as_mm2: Array) -> Outcome:
    return Outcome({}, warnings=[Flag(as_mm2 > 0, note("bars_ignored", "The model ignores the bars."))])


def known_fibres(*, vf_pct: Array, lf_df: Array, fibre_type: Text) -> Outcome:
    """Gives the fibre factor, which a model receives through a parameter named `fibre_factor`."""
    factor = fibres.fibre_factor(vf_pct=vf_pct, lf_df=lf_df, fibre_type=fibre_type)
    unknown = note(
        "unknown_fibre_type",
        "The fibre shape (fibre_type) must be one of: {shapes}.",
        shapes=", ".join(fibres.BOND_FACTORS),
    )
    blend = note("fibre_blend", "The fibres are a blend: all count as the best anchored shape.")
    blends = [shape for shape in pd.unique(fibre_type) if shape and "+" in shape]
    return Outcome(
        {"fibre_factor": factor},
        steps=[Step("F", "V_{f} (l_{f}/d_{f}) ρ_{f}", factor, label=N_("Fibre factor"))],
        warnings=[Flag(np.isin(fibre_type, blends), blend)],
        refusals=[
            missing(np.isnan(vf_pct), "vf_pct"),
            missing((vf_pct > 0) & ~(lf_df > 0), "lf_df"),
            Flag(np.isnan(factor), unknown),
        ],
    )


def register_checked(
    key: str,
    *,
    title: str,
    family: str,
    outputs: Sequence[str],
    citation: str,
    evidence: Evidence,
    checks: Sequence[Function],
    optional: Sequence[str] = (),
    options: Sequence[Option] = (),
    rules: Sequence[Rule] = (),
    validity: Mapping[str, tuple[float | None, float | None]] | None = None,
    caveat: str = "",
) -> Callable[[Function], Function]:
    """`register`, with `checks` run before the model. A main output of zero or less is refused."""

    def add(function: Function) -> Function:
        own = signature(function).parameters
        needed = [name for name in own if name != "fibre_factor"]
        parts = [*checks, function]
        if "fibre_factor" in own:
            needed += ["vf_pct", "lf_df"]
            parts.insert(-1, known_fibres)
        calls = [(part, tuple(signature(part).parameters)) for part in parts]
        names = dict.fromkeys([*needed, *(name for _, names in calls[-2::-1] for name in names)])

        def checked(**columns: Any) -> Outcome:
            results = []
            for part, parameters in calls:
                results.append(part(**{name: columns[name] for name in parameters}))
                columns.update(results[-1].values)
            values = results[-1].values
            nothing = Flag(values[outputs[0]] <= 0, note("no_strength", "The model gives no strength here."))
            return Outcome(
                values,
                [step for result in results for step in result.steps],
                [flag for result in results for flag in result.warnings],
                [*(flag for result in results for flag in result.refusals), nothing],
            )

        parameters = [Parameter(name, Parameter.KEYWORD_ONLY) for name in names]
        checked.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
        checked.__doc__ = function.__doc__
        register(
            key,
            title=title,
            family=family,
            outputs=outputs,
            citation=citation,
            evidence=evidence,
            optional=[*optional, *(name for name in names if name not in needed)],
            options=options,
            rules=rules,
            validity=validity,
            caveat=caveat,
        )(checked)
        return function

    return add
