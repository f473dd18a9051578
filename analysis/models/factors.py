"""Which strengths and partial factors a code model uses: mean ones for tests, or those for design."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from analysis.models.concrete import MEAN_MARGIN_MPA, stress_block
from analysis.models.registry import Array, Flag, Outcome, Step
from analysis.notes import N_, Note, note
from analysis.options import Option
from analysis.quantities import QUANTITIES

# 5 % fractile over mean of a lognormal with a CoV of 0.20 (Quishpe 2020).
RESIDUAL_FRACTILE_RATIO = 0.708

# Each mean strength with its characteristic value.
CHARACTERISTIC = {
    "fc_mpa": "fck_mpa",
    "fftu_mpa": "fftuk_mpa",
    "fr1_mpa": "fr1k_mpa",
    "fr3_mpa": "fr3k_mpa",
    "fr4_mpa": "fr4k_mpa",
    "fcfl_l2_mpa": "fcflk_l2_mpa",
}

FACTORS = Option(
    "factors",
    N_("Safety format"),
    "none",
    {
        "none": N_("Mean strengths, no partial factors (to compare with tests)"),
        "design": N_("Characteristic strengths and partial factors (for design)"),
    },
)
_BLANK = N_("Leave blank for the code's value in design, and for 1 otherwise.")
GAMMA_C = Option("gamma_c", N_("Partial factor for concrete γ_{c}"), None, minimum=1, help=_BLANK)
GAMMA_S = Option("gamma_s", N_("Partial factor for steel γ_{s}"), None, minimum=1, help=_BLANK)
GAMMA_F = Option("gamma_f", N_("Partial factor for residual strength γ_{F}"), None, minimum=1, help=_BLANK)


def strength_keys(*means: str) -> tuple[str, ...]:
    """These mean strengths and their characteristic values. A row needs one of each pair."""
    return tuple(key for mean in means for key in (mean, CHARACTERISTIC[mean]))


def missing(rows: Any, *keys: str) -> Flag:
    """Refuses rows that lack an input which only some rows need, or of which any one will do."""
    return Flag(rows, note("missing_input", "This input is needed: {keys}.", keys=" / ".join(keys)))


@dataclass
class Calculation:
    """Collects the steps, warnings and refusals of one call of a model that has the option `factors`."""

    factors: str
    steps: list[Step] = field(default_factory=list)
    warnings: list[Flag] = field(default_factory=list)
    refusals: list[Flag] = field(default_factory=list)
    _factored: bool = False

    @property
    def design(self) -> bool:
        return self.factors == "design"

    def step(self, symbol: str, formula: str, values: Any, unit: str = "", label: str = "") -> Any:
        self.steps.append(Step(symbol, formula, values, unit, label))
        return values

    def gamma(self, symbol: str, given: float | None, in_design: float) -> float:
        value = given or (in_design if self.design else 1.0)
        self._factored |= value != 1
        return self.step(symbol, "", value, label=N_("Partial factor"))

    def strength(
        self, key: str, mean: Array, characteristic: Array, *, most_of_mean: float | None = None
    ) -> Array:
        """The strength that the safety format asks for, or with a warning one made from the other.

        `most_of_mean` is a code's own upper limit on the characteristic value over the mean.
        """
        partner = CHARACTERISTIC[key]
        names = {"mean": QUANTITIES[key].symbol, "characteristic": QUANTITIES[partner].symbol}
        if self.design and most_of_mean:
            value = np.fmin(characteristic, most_of_mean * mean)
            substituted = value != characteristic
            remark = note(
                "characteristic_limited",
                "{characteristic} was taken as {ratio:g} × {mean}, the most that the code allows. "
                "Tests with much scatter give less.",
                ratio=most_of_mean,
                **names,
            )
        elif self.design:
            estimate, remark = _characteristic_from_mean(key, mean, names)
            value = np.where(np.isnan(characteristic), estimate, characteristic)
            substituted = np.isnan(characteristic)
        else:
            value = np.where(np.isnan(mean), characteristic, mean)
            substituted = value == characteristic
            remark = note(
                "characteristic_as_mean", "{characteristic} stands in for the mean {mean}.", **names
            )
        self.warnings.append(Flag(substituted & (value > 0), remark))
        self.refusals.append(missing(np.isnan(value), key, partner))
        if key == "fc_mpa":
            too_weak = note("impossible_input", "A mean strength of 8 MPa or less leaves no f_{{ck}}.")
            self.refusals.append(Flag(value <= 0, too_weak))
        used = QUANTITIES[partner if self.design else key]
        return self.step(used.symbol, "", value, "MPa", used.label)

    def block(self, fc: Array, fck_mpa: Array) -> tuple[Array, Array, Array]:
        """The strength that sets the compression block, which is f_ck where given, and its λ and η."""
        grade = np.where(np.isnan(fck_mpa), fc, fck_mpa)
        depth, eta = stress_block(grade)
        self.step("λ", "", depth, label=N_("Depth factor of the block"))
        self.step("η", "", eta, label=N_("Strength factor of the block"))
        undefined = note("no_stress_block", "The stress block is undefined from 250 MPa.")
        self.refusals.append(Flag(eta <= 0, undefined))
        return grade, depth, eta

    def outcome(self, values: dict[str, Any]) -> Outcome:
        warnings = list(self.warnings)
        if not self.design:
            unfactored = note("no_factors", "Mean strengths and partial factors of 1: not a design value.")
            own = note("mean_strengths", "Mean strengths with your own partial factors: not a design value.")
            warnings.insert(0, Flag(True, own if self._factored else unfactored))
        return Outcome(values, self.steps, warnings, self.refusals)


def _characteristic_from_mean(key: str, mean: Array, names: dict[str, str]) -> tuple[Array, Note]:
    if key == "fc_mpa":
        remark = note("fck_estimated", "f_{{ck}} is not given and was taken as f_{{c}} − 8 MPa.")
        return mean - MEAN_MARGIN_MPA, remark
    remark = note(
        "characteristic_estimated",
        "{characteristic} is not given and was estimated as {ratio:.3f} × {mean}, which supposes a CoV of "
        "20 %. Design needs a value from tests.",
        ratio=RESIDUAL_FRACTILE_RATIO,
        **names,
    )
    return RESIDUAL_FRACTILE_RATIO * mean, remark
