"""What every crack model does first and last: the convention, the section, and mean from characteristic."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from analysis.models.concrete import MEAN_MARGIN_MPA, mean_tensile_strength
from analysis.models.cracking._beam import Beam
from analysis.models.cracking.options import CHARACTERISTIC_OVER_MEAN
from analysis.models.cracking.section import CrackedSection, cracking_moment, effective_tension_depth
from analysis.models.registry import Array, Flag, Outcome, Step, Text
from analysis.notes import N_, Note, note

_THESIS_BAR_STRAIN = 0.00125


class Calculation:
    """One model's work on a table of beams. It gathers steps, warnings and refusals in order."""

    x: Array
    bar_stress: Array
    section: CrackedSection
    rho: Array

    def __init__(self, beam: Beam, *, edition_2023: bool = False) -> None:
        self.beam = beam
        self.by_code = beam.convention == "code"
        self._steps: list[Step] = []
        self._warnings: list[Flag] = []
        self._refusals: list[Flag] = []
        self._refused = np.zeros(len(beam.b_mm), bool)
        self._values: dict[str, Any] = {}
        self._over_mean: tuple[str, Any] = ("1.7", CHARACTERISTIC_OVER_MEAN)
        self._check_beam()
        self.cover = self._cover()
        self.fctm = self._tensile_strength(edition_2023)
        self.modular_ratio = self.step(
            "α_{e}", "E_{s}/E_{c}", beam.es_mpa / beam.ec_mpa, "", N_("Modular ratio")
        )
        self.cracking_moment = cracking_moment(b=beam.b_mm, h=beam.h_mm, fctm=self.fctm)
        self.step("M_{cr}", "f_{ctm} b h²/6", self.cracking_moment / 1e6, "kNm", N_("Cracking moment"))
        self.refuse(
            beam.moment_knm * 1e6 < self.cracking_moment,
            note("uncracked", "The section is uncracked: the moment is below the cracking moment."),
        )

    def step(self, symbol: str, formula: str, values: Any, unit: str, label: str) -> Any:
        # A refused row keeps the steps that led to its refusal, but none after.
        shown = np.where(self._refused, np.nan, values)
        self._steps.append(Step(symbol, formula, shown, unit, label))
        return values

    def add(self, steps: Iterable[Step], warnings: Iterable[Flag]) -> None:
        for step in steps:
            self.step(step.symbol, step.formula, step.values, step.unit, step.label)
        self._warnings += warnings

    def warn(self, rows: Any, message: Note) -> None:
        self._warnings.append(Flag(rows, message))

    def refuse(self, rows: Any, reason: Note) -> None:
        self._refusals.append(Flag(rows, reason))
        self._refused |= rows

    def service_fibre_stress(self, fr1: Array) -> Array:
        return self.step("f_{Fts}", "0.45 f_{R1}", 0.45 * fr1, "MPa", N_("Fibre stress in service"))

    def warn_unless_steel_fibres(self, fibre_stress: Array, material: Text) -> None:
        other = note("not_steel_fibres", "The model is for steel fibres, and these are not known to be.")
        self.warn((fibre_stress > 0) & (material != "steel"), other)

    def section_with(self, fibre_stress: Any) -> CrackedSection:
        beam = self.beam
        return CrackedSection(
            b=beam.b_mm,
            h=beam.h_mm,
            d=beam.d_mm,
            bar_area=beam.as_mm2,
            modular_ratio=self.modular_ratio,
            fibre_stress=fibre_stress,
        )

    def solve_section(self, fibre_stress: Any = None, symbol: str = "f_{Fts}") -> None:
        """Sets x and the bar stress; a model with no fibre term gives no fibre stress."""
        beam = self.beam
        self.section = self.section_with(0.0 if fibre_stress is None else fibre_stress)
        state = self.section.at_moment(beam.moment_knm * 1e6)
        force, moment = "", "M"
        if fibre_stress is not None:
            force, moment = f" + {symbol} b (h − x)", f"[M − {symbol} b (h − x)(h/2 + x/6)]"
        stress_formula = f"{moment}/[A_{{s}} (d − x/3)]"
        if not self.by_code:
            state = self.section.at_bar_stress(beam.es_mpa * self._thesis_strain(state.bar_stress))
            stress_formula = "E_{s} ε_{sm}"
        self.x, self.bar_stress = state.x, state.bar_stress
        self.step("x", f"σ_{{c}} b x/2 = A_{{s}} σ_{{s}}{force}", self.x, "mm", N_("Neutral axis depth"))
        self.step("σ_{s}", stress_formula, self.bar_stress, "MPa", N_("Bar stress at a crack"))
        self.step(
            "σ_{c}", "σ_{s} x/[α_{e} (d − x)]", state.concrete_stress, "MPa", N_("Largest concrete stress")
        )
        self._values.update(x_service_mm=self.x, sigma_s_mpa=self.bar_stress)
        self._check_stresses(state.concrete_stress)

    def usual_tension_depth(self) -> Array:
        h, d = self.beam.h_mm, self.beam.d_mm
        if self.by_code:
            depth = effective_tension_depth(h=h, d=d, x=self.x)
            return self.tension_depth("min[2.5 (h − d), (h − x)/3]", depth)
        return self.tension_depth("2.5 (h − d)", 2.5 * (h - d))

    def tension_depth(self, formula: str, depth: Array) -> Array:
        self.warn(
            self.beam.outer_layer + self.beam.layer_spread > depth,
            note("bars_outside", "Some bars lie outside the effective tension depth, yet all are counted."),
        )
        return self.step("h_{c,ef}", formula, depth, "mm", N_("Effective tension depth"))

    def reinforcement_ratio(self, depth: Array, width: Array | None = None) -> Array:
        formula = "A_{s}/(b h_{c,ef})" if width is None else "A_{s}/(b_{c,ef} h_{c,ef})"
        self.rho = self.beam.as_mm2 / (depth * (self.beam.b_mm if width is None else width))
        self._values["rho_s_ef"] = self.rho
        return self.step("ρ_{s,ef}", formula, self.rho, "", N_("Effective reinforcement ratio"))

    def share_left_to_bond(self, fibre_stress: Array, symbol: str) -> Array:
        """The part of the cracking force that bond, not the fibres, must pass to the concrete."""
        share = np.maximum(1 - fibre_stress / self.fctm, 0)
        formula = f"1 − {symbol}/f_{{ctm}} ≥ 0"
        return self.step("k_{F}", formula, share, "", N_("Effect of the fibres on the spacing"))

    def largest_over_mean(self, symbol: str, formula: str, factor: Array) -> None:
        """For a model whose factor from mean to characteristic is not always 1.7. It precedes the spacing."""
        self._over_mean = symbol, self.step(symbol, formula, factor, "", N_("Largest over mean spacing"))

    def largest_spacing(self, formula: str, spacing: Array) -> None:
        """For a model that gives the largest spacing; the mean follows."""
        self._spacing("s_max_mm", formula, spacing)
        symbol, factor = self._over_mean
        self._spacing("s_rm_mm", f"s_{{r,max}}/{symbol}", spacing / factor)

    def mean_spacing(self, formula: str, spacing: Array) -> None:
        """For a model that gives the mean spacing; the largest follows."""
        self._spacing("s_rm_mm", formula, spacing)
        symbol, factor = self._over_mean
        self._spacing("s_max_mm", f"{symbol} s_{{rm}}", spacing * factor)

    def widths(self, strain: Array, width_at: str) -> None:
        width, formula = self._values["s_max_mm"] * strain, "s_{r,max} Δε"
        if width_at == "face":
            growth = (self.beam.h_mm - self.x) / (self.beam.d_mm - self.x)
            self.step("k_{1/r}", "(h − x)/(d − x)", growth, "", N_("Widening from the bars to the face"))
            width, formula = growth * width, f"k_{{1/r}} {formula}"
        symbol, factor = self._over_mean
        mean = width / factor
        self._values["w_k_mm"] = self.step("w_{k}", formula, width, "mm", N_("Characteristic crack width"))
        self._values["w_m_mm"] = self.step("w_{m}", f"w_{{k}}/{symbol}", mean, "mm", N_("Mean crack width"))

    def outcome(self) -> Outcome:
        return Outcome(self._values, self._steps, self._warnings, self._refusals)

    def _spacing(self, key: str, formula: str, spacing: Array) -> None:
        if key == "s_rm_mm":
            self._values[key] = self.step("s_{rm}", formula, spacing, "mm", N_("Mean crack spacing"))
        else:
            self._values[key] = self.step("s_{r,max}", formula, spacing, "mm", N_("Largest crack spacing"))

    def _check_beam(self) -> None:
        beam = self.beam
        self.refuse(beam.bar_material != "steel", note("not_steel_bars", "The model is for steel bars only."))
        self.refuse(beam.as_mm2 == 0, note("no_bars", "The model needs tension bars."))
        self.refuse(
            beam.d_mm >= beam.h_mm,
            note("impossible_input", "The effective depth d_mm must be less than the depth h_mm."),
        )
        self.warn(
            beam.outer_layer > beam.h_mm - beam.d_mm + 2,
            note("cover_mismatch", "The cover and half a bar are more than h − d: check these sizes."),
        )

    def _cover(self) -> Array:
        if self.by_code:
            return self.step("c", "", self.beam.clear_cover_mm, "mm", N_("Clear cover to the main bars"))
        self.refuse(
            pd.isna(self.beam.cover_mm),
            note("missing_input", "This convention needs the cover to the stirrup (cover_mm)."),
        )
        return self.step("c", "c_{st}", self.beam.cover_mm, "mm", N_("Cover to the outermost bar"))

    def _tensile_strength(self, edition_2023: bool) -> Array:
        fc, given = self.beam.fc_mpa, self.beam.fctm_mpa
        fck = fc - MEAN_MARGIN_MPA
        if not self.by_code:
            formula, estimate = "0.3 f_{c}^(2/3)", 0.3 * fc ** (2 / 3)
        elif edition_2023:
            formula = "f_{c} ≤ 58: 0.3 (f_{c} − 8)^(2/3); f_{c} > 58: 1.1 (f_{c} − 8)^(1/3)"
            estimate = np.where(fck <= 50, mean_tensile_strength(fck), 1.1 * np.cbrt(fck))
        else:
            formula = "f_{c} ≤ 58: 0.3 (f_{c} − 8)^(2/3); f_{c} > 58: 2.12 ln(1 + 0.1 f_{c})"
            estimate = mean_tensile_strength(fck)
        fctm = np.where(np.isnan(given), estimate, given)
        self.warn(~np.isnan(given), note("given_fctm", "The given f_{{ctm}} is used, not the formula."))
        self.refuse(~(fctm > 0), note("too_weak", "f_{{c}} must be above 8 MPa to estimate f_{{ctm}}."))
        formula = formula if np.isnan(given).any() else ""
        return self.step("f_{ctm}", formula, fctm, "MPa", N_("Mean tensile strength"))

    def _thesis_strain(self, stress_at_moment: Array) -> Array:
        measured = self.beam.bar_strain
        assumed = np.isnan(measured)
        self.warn(assumed, note("assumed", "No bar strain was measured: 1.25 ‰ was assumed."))
        self.warn(
            assumed & (abs(stress_at_moment / (self.beam.es_mpa * _THESIS_BAR_STRAIN) - 1) > 0.25),
            note("strain_mismatch", "At this moment the bar strain is over 25 % from the assumed 1.25 ‰."),
        )
        strain = np.where(assumed, _THESIS_BAR_STRAIN, measured)
        return self.step("ε_{sm}", "", strain, "", N_("Mean bar strain"))

    def _check_stresses(self, concrete_stress: Array) -> None:
        fy = self.beam.fy_mpa
        self.refuse(~(self.bar_stress > 0), note("bars_unloaded", "The bars are not in tension."))
        self.warn(
            self.bar_stress > fy,
            note("bars_yield", "The bar stress is above the yield stress: cracks are wider than predicted."),
        )
        self.warn(
            np.isnan(fy) & (self.bar_stress > 400),
            note("bars_may_yield", "The bar stress is above 400 MPa and f_{{y}} is not given: check yield."),
        )
        self.warn(
            concrete_stress > 0.6 * self.beam.fc_mpa,
            note("concrete_not_linear", "The concrete stress is above 0.6 f_{{c}}, yet is taken as linear."),
        )
