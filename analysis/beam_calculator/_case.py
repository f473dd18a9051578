"""One mix in one beam, in design values. Steel, span and stirrup spacing may be arrays of trials."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.beam_calculator.inputs import Given, Loading, Mix, Rules, Section
from analysis.beam_calculator.results import Check, first_row
from analysis.models.concrete import MEAN_MARGIN_MPA, mean_tensile_strength
from analysis.models.cracking.mc2010 import RESIDUAL_OVER_MEAN, concrete_modulus
from analysis.models.registry import Flag, Step
from analysis.notes import N_, InputError, Note, note
from analysis.standards.mc2010_class import classify

SHORTEST_SPAN_OVER_DEPTH = 3
_UNIT_WEIGHT_KN_M3 = 25


@dataclass(frozen=True)
class Concrete:
    """`fr1` and `fr3` are mean or characteristic, as the rules ask. `structural`: they count at failure.

    `fr1_mean` is the mean that spaces the cracks.
    """

    fck: float
    fctm: float
    ec: float
    fr1: float
    fr3: float
    structural: bool
    steps: tuple[Step, ...]
    notes: tuple[Note, ...]
    fr1_mean: float = 0.0


@dataclass(frozen=True)
class LineLoads:
    """The combinations of EN 1990 (6.10, 6.14 and 6.16) in kN/m, which is N/mm."""

    design: float
    characteristic: float
    quasi_permanent: float
    steps: tuple[Step, ...]


@dataclass(frozen=True)
class Case:
    concrete: Concrete
    loads: LineLoads
    section: Section
    rules: Rules
    given: Given
    bar_area: Any
    span: Any
    stirrup_spacing: Any

    def moment(self, load: float) -> Any:
        return load * self.span**2 / 8


@dataclass(frozen=True)
class Trials:
    """One check, for every trial of a case."""

    key: str
    title: str
    demand: Any
    capacity: Any
    unit: str
    steps: Sequence[Step] = ()
    flags: Sequence[Flag] = ()

    @property
    def passes(self) -> Any:
        return np.less_equal(self.demand, self.capacity)

    def first(self) -> Check:
        demand, capacity = (float(np.ravel(values)[0]) for values in (self.demand, self.capacity))
        return Check(
            key=self.key,
            title=self.title,
            demand=demand if math.isfinite(demand) else None,
            capacity=capacity if math.isfinite(capacity) else None,
            unit=self.unit,
            passes=demand <= capacity,
            steps=first_row(self.steps),
            notes=tuple(flag.note for flag in self.flags if np.ravel(flag.rows)[0]),
        )


def make_case(mix: Mix, section: Section, loading: Loading, rules: Rules, given: Given | None = None) -> Case:
    check_span(section, loading)
    return Case(
        concrete=_concrete(mix, rules),
        loads=_line_loads(section, loading, rules),
        section=section,
        rules=rules,
        given=given or Given(),
        bar_area=np.float64(section.as_mm2),
        span=loading.span_mm,
        stirrup_spacing=section.stirrup_spacing_mm or math.inf,
    )


def check_span(section: Section, loading: Loading) -> None:
    if loading.span_mm < SHORTEST_SPAN_OVER_DEPTH * section.h_mm:
        raise InputError(
            "deep_beam", "A span of less than 3 h makes a deep beam: use a deep-beam model.", field="span_mm"
        )


def _concrete(mix: Mix, rules: Rules) -> Concrete:
    if mix.fck_mpa is not None:
        fck, fck_formula = mix.fck_mpa, ""
    elif mix.fc_mpa is not None:
        fck, fck_formula = mix.fc_mpa - MEAN_MARGIN_MPA, "f_{c} − 8"
    else:
        raise InputError("missing_input", "The mix needs f_{{ck}} or the mean f_{{c}}.", field="fck_mpa")
    fctm = mix.fctm_mpa or float(mean_tensile_strength(fck))
    ec = mix.ec_mpa or float(concrete_modulus(fck + MEAN_MARGIN_MPA))
    fctm_formula = "0.3 f_{ck}^(2/3)" if fck <= 50 else "2.12 ln[1 + 0.1 (f_{ck} + 8)]"
    ec_formula = "" if mix.ec_mpa else "21500 [(f_{ck} + 8)/10]^(1/3)"
    steps = (
        Step("f_{ck}", fck_formula, fck, "MPa", N_("Characteristic cylinder strength")),
        Step("f_{ctm}", "" if mix.fctm_mpa else fctm_formula, fctm, "MPa", N_("Mean tensile strength")),
        Step("E_{c}", ec_formula, ec, "MPa", N_("Modulus of the concrete")),
    )
    if not mix.has_fibres:
        return Concrete(fck, fctm, ec, 0.0, 0.0, False, steps, ())
    keys = ("fr1_mpa", "fr3_mpa") if rules.residual_strengths == "mean" else ("fr1k_mpa", "fr3k_mpa")
    for key in keys:
        if getattr(mix, key) is None:
            raise InputError("missing_input", "The mix has fibres, so it needs {key}.", field=key, key=key)
    structural, notes = _structural_use(mix, rules)
    if mix.fibre_material.strip().lower() not in ("", "steel"):
        notes += (
            note("fibre_creep", "Fibres other than steel may creep: their prism values are short term."),
        )
    fr1, fr3 = (getattr(mix, key) for key in keys)
    # Prisms with little scatter have a mean below the code's f_R1k/0.7, and then that mean holds.
    fr1_mean = min(fr1 / RESIDUAL_OVER_MEAN, math.inf if mix.fr1_mpa is None else mix.fr1_mpa)
    return Concrete(fck, fctm, ec, fr1, fr3, structural, steps, notes, fr1_mean)


def _structural_use(mix: Mix, rules: Rules) -> tuple[bool, tuple[Note, ...]]:
    """Model Code 2010, 5.6.3: a mix that is too brittle may not replace bars at failure."""
    if rules.residual_strengths == "mean":
        return True, (note("mean_residual", "Mean residual strengths are used: this is not a design."),)
    found = classify(flk_mpa=mix.flk_mpa, fr1k_mpa=mix.fr1k_mpa, fr3k_mpa=mix.fr3k_mpa)
    too_brittle = {"low_fr1_over_fl", "low_fr3_over_fr1"} & {remark.code for remark in found.notes}
    if too_brittle or not (mix.fr1k_mpa and mix.fr3k_mpa):
        left_out = note(
            "not_structural", "The fibres count in service only, not in bending or shear strength."
        )
        return False, (*found.notes, left_out)
    return True, found.notes


def _line_loads(section: Section, loading: Loading, rules: Rules) -> LineLoads:
    own = _UNIT_WEIGHT_KN_M3 * section.b_mm * section.h_mm / 1e6 if loading.self_weight else 0.0
    permanent = loading.permanent_kn_m + own
    # Each variable load leads in turn, and the worst counts.
    variable = sum(load.psi_0 * load.load_kn_m for load in loading.variable)
    variable += max(((1 - load.psi_0) * load.load_kn_m for load in loading.variable), default=0)
    design = rules.gamma_g * permanent + rules.gamma_q * variable
    lasting = permanent + sum(load.psi_2 * load.load_kn_m for load in loading.variable)
    steps = (
        Step("G", "g + 25 b h" if loading.self_weight else "g", permanent, "kN/m", N_("Permanent load")),
        Step("Q", "q_{1} + Σ ψ_{0} q_{i}", variable, "kN/m", N_("Variable loads, combined")),
        Step("p_{d}", f"{rules.gamma_g:g} G + {rules.gamma_q:g} Q", design, "kN/m", N_("Design load")),
        Step("p_{k}", "G + Q", permanent + variable, "kN/m", N_("Characteristic load")),
        Step("p_{qp}", "G + Σ ψ_{2} q_{i}", lasting, "kN/m", N_("Quasi-permanent load")),
    )
    return LineLoads(design, permanent + variable, lasting, steps)
