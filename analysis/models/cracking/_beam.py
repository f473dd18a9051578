"""The inputs that all crack models share, and how a model that takes them is registered."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from inspect import Parameter, Signature, signature
from typing import Any

import numpy as np

from analysis.derive import Rule, assume
from analysis.models.cracking.options import CONVENTION
from analysis.models.registry import Array, Evidence, Outcome, Text, register
from analysis.notes import note
from analysis.options import Option
from analysis.quantities import Origin

STATE_OUTPUTS = ("x_service_mm", "sigma_s_mpa", "rho_s_ef")
ALL_OUTPUTS = ("s_rm_mm", "w_m_mm", "w_k_mm", "s_max_mm", *STATE_OUTPUTS)
_OPTIONAL = ("cover_mm", "fctm_mpa", "fy_mpa", "bar_strain")


@dataclass(frozen=True, kw_only=True)
class Beam:
    b_mm: Array
    h_mm: Array
    d_mm: Array
    as_mm2: Array
    bar_diameter_mm: Array
    clear_cover_mm: Array
    cover_mm: Array
    fc_mpa: Array
    fctm_mpa: Array
    ec_mpa: Array
    bar_material: Text
    es_mpa: Array
    fy_mpa: Array
    moment_knm: Array
    bar_strain: Array
    convention: str

    @property
    def outer_layer(self) -> Array:
        """From the tension face to the centre of the nearest bars."""
        return self.clear_cover_mm + self.bar_diameter_mm / 2

    @property
    def layer_spread(self) -> Array:
        """Between the centres of the outer and the inner layer, for equal layers evenly spaced."""
        return np.maximum(2 * (self.h_mm - self.d_mm - self.outer_layer), 0)


def _one_layer(h_mm: Array, d_mm: Array, clear_cover_mm: Array, bar_diameter_mm: Array) -> Array:
    return np.where(abs(h_mm - d_mm - clear_cover_mm - bar_diameter_mm / 2) < 2, 1.0, np.nan)


def _cover_of_one_layer(h_mm: Array, d_mm: Array, bar_diameter_mm: Array, layers: Array) -> Array:
    return np.where(layers == 1, h_mm - d_mm - bar_diameter_mm / 2, np.nan)


def _even_spacing(
    b_mm: Array, as_mm2: Array, bar_diameter_mm: Array, clear_cover_mm: Array, layers: Array
) -> Array:
    per_layer = as_mm2 / (np.pi * bar_diameter_mm**2 / 4) / layers
    spacing = (b_mm - 2 * clear_cover_mm - bar_diameter_mm) / (per_layer - 1)
    return np.where(per_layer < 1.5, b_mm, np.maximum(spacing, bar_diameter_mm))


_RULES = (
    Rule("layers", _one_layer),
    Rule("clear_cover_mm", _cover_of_one_layer),
    Rule(
        "bar_spacing_mm",
        _even_spacing,
        Origin.ESTIMATED,
        note("estimated", "The bar spacing is not given: the bars were spread evenly over the width."),
    ),
    Rule("bar_material", lambda ef_mpa: np.where(ef_mpa > 0, "frp", np.array(None))),
    Rule(
        "bar_material",
        lambda: "steel",
        Origin.ASSUMED,
        note("assumed", "The bar material is not given and was assumed to be steel."),
    ),
    assume("es_mpa", 200000),
)


def estimated_modulus(formula: str, function: Callable[..., Any]) -> Rule:
    remark = note("estimated", "E_{{c}} is not given and was estimated as {formula}.", formula=formula)
    return Rule("ec_mpa", function, Origin.ESTIMATED, remark)


def crack_model(
    key: str,
    *,
    title: str,
    citation: str,
    evidence: Evidence,
    modulus: Rule,
    options: Sequence[Option],
    optional: Sequence[str] = (),
    rules: Sequence[Rule] = (),
    outputs: Sequence[str] = ALL_OUTPUTS,
    validity: Mapping[str, tuple[float | None, float | None]] | None = None,
    caveat: str = "",
) -> Callable[[Callable[..., Outcome]], Callable[..., Outcome]]:
    """Register `function(beam, *, its own inputs and options)`, with the fields of Beam as inputs too."""

    def add(function: Callable[..., Outcome]) -> Callable[..., Outcome]:
        shared = [field.name for field in fields(Beam)]
        own = list(signature(function).parameters)[1:]

        def on_columns(**given: Any) -> Outcome:
            beam = Beam(**{name: given[name] for name in shared})
            return function(beam, **{name: given[name] for name in own})

        parameters = [Parameter(name, Parameter.KEYWORD_ONLY) for name in (*shared, *own)]
        on_columns.__dict__.update(__signature__=Signature(parameters))
        on_columns.__doc__ = function.__doc__
        return register(
            key,
            title=title,
            family="cracking",
            outputs=outputs,
            citation=citation,
            evidence=evidence,
            optional=(*_OPTIONAL, *optional),
            options=(CONVENTION, *options),
            rules=(*_RULES, modulus, *rules),
            validity=validity,
            caveat=caveat,
        )(on_columns)

    return add
