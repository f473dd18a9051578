"""The strengths that follow from loads which were typed or published without their curve."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.notes import InputError, Note, note, phrase
from analysis.quantities import QUANTITIES
from analysis.standards import astm_c1609, en14651
from analysis.standards._inputs import implausible
from analysis.standards.beam import load_effects
from analysis.standards.registry import Evaluation, TestKind

Values = Mapping[str, Any]
# What each result is for one kN of its load.
_Factors = Callable[[TestKind, Values, Values, list[Note]], Mapping[str, float | None]]


@dataclass(frozen=True)
class _Conversion:
    """`loads` names each result's load. `tolerance` allows for rounding and for nominal sizes."""

    loads: Mapping[str, str]
    factors: _Factors
    tolerance: float = 0.025


def _notched(kind: TestKind, specimen: Values, options: Values, warnings: list[Note]) -> dict[str, float]:
    sizes = {key: specimen.get(key) for key in ("b_mm", "hsp_mm", "span_mm", "h_mm")}
    return dict.fromkeys(kind.results, en14651.prism_section(**sizes, warnings=warnings).mpa_per_kn)


def _unnotched(kind: TestKind, specimen: Values, options: Values, warnings: list[Note]) -> dict[str, float]:
    sizes = {key: specimen.get(key) for key in ("b_mm", "h_mm", "span_mm")}
    return dict.fromkeys(kind.results, astm_c1609.prism_section(**sizes, warnings=warnings).mpa_per_kn)


def _statics(kind: TestKind, specimen: Values, options: Values, warnings: list[Note]) -> dict[str, float]:
    effects = load_effects(**{key: specimen.get(key) for key in ("setup", "span_mm", "a_mm")})
    return {"v_test_kn": effects.shear_kn} | dict.fromkeys(("m_test_knm", "m_crack_knm"), effects.moment_knm)


def _one_kn(kind: TestKind, specimen: Values, options: Values, warnings: list[Note]) -> Values:
    found = kind.evaluate({"load_kn": np.ones(1)}, specimen, options)
    warnings += [remark for remark in found.warnings if remark.code not in ("implausible", "anchor_failed")]
    return found.values


_CONVERSIONS = {
    "en14651": _Conversion({f"{f}_mpa": f"{f}_kn" for f in ("fl", "fr1", "fr2", "fr3", "fr4")}, _notched),
    "astm_c1609": _Conversion(
        {
            **{f"{name}_mpa": f"{name}_kn" for name in ("first_peak", "flexural_peak")},
            **{f"f{share}_mpa": f"p{share}_kn" for share in (600, 300, 150)},
        },
        _unnotched,
    ),
    "compression": _Conversion(dict.fromkeys(("fc_mpa", "fcube_mpa"), "failure_load_kn"), _one_kn),
    "splitting": _Conversion({"fsp_mpa": "failure_load_kn"}, _one_kn),
    "bar_tension": _Conversion({"fu_mpa": "failure_load_kn"}, _one_kn),
    # Published moments and shears often include the beam's own weight.
    "beam": _Conversion(
        {"v_test_kn": "p_test_kn", "m_test_knm": "p_test_kn", "m_crack_knm": "p_crack_kn"}, _statics, 0.1
    ),
}


def peak_load_key(kind: TestKind) -> str | None:
    """The result that a typed peak load is, for the kinds that take one."""
    return next((key for key in ("failure_load_kn", "p_test_kn") if key in kind.results), None)


def results_of_loads(kind: TestKind, reported: Mapping[str, float]) -> dict[str, str]:
    """The results that the loads among `reported` bear on, each with the key of its load."""
    loads = _CONVERSIONS[kind.key].loads if kind.key in _CONVERSIONS else {}
    return {key: load for key, load in loads.items() if load in reported}


def with_strengths(
    kind: TestKind, reported: Mapping[str, float], specimen: Values, options: Values
) -> Evaluation:
    """The reported values, and what their loads give. A reported strength stands, and is compared."""
    loads = results_of_loads(kind, reported)
    if not loads:
        return Evaluation(dict(reported))
    conversion = _CONVERSIONS[kind.key]
    remarks: list[Note] = []
    try:
        factors = conversion.factors(kind, specimen, options, remarks)
    except InputError as error:
        alone = set(loads.values()) - {load for key, load in loads.items() if key in reported}
        blank = note("load_alone", "Nothing was worked out from the load. {cause}", cause=error.note)
        return Evaluation(dict(reported), (blank,) if alone else ())
    given = {key: reported[load] * factor for key, load in loads.items() if (factor := factors.get(key))}
    derived = {key: value for key, value in given.items() if key not in reported}
    warnings = implausible(derived) + [
        note(
            "load_disagrees",
            "“{label}” is given as {stated:.4g} {unit}, but the load of {load:g} kN gives {found:g} {unit}. "
            "Check both, and the sizes.",
            label=phrase(QUANTITIES[key].label),
            stated=float(reported[key]),
            unit=QUANTITIES[key].unit,
            load=float(reported[loads[key]]),
            found=round(value, QUANTITIES[key].decimals),
        )
        for key, value in given.items()
        # 0.05 is the rounding of a value with one decimal.
        if key in reported and abs(reported[key] - value) > max(conversion.tolerance * value, 0.05)
    ]
    return Evaluation({**reported, **derived}, (*warnings, *remarks) if derived or warnings else ())
