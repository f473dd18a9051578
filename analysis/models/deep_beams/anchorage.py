"""Lengths that anchor a ribbed bar in tension at its yield stress. Coefficients are from kgf/cm²."""

import numpy as np

from analysis.models.deep_beams._basis import LOZANO
from analysis.models.registry import Array, Evidence, Flag, Outcome, Step
from analysis.models.scope import register_checked, steel_bars
from analysis.notes import N_, note
from analysis.options import Option

_OUTPUTS = ("anchorage_mm", "hook_anchorage_mm")
_TOP_BAR = Option("top_bar", N_("Over 300 mm of concrete is cast below the bar"), False)
_CAVEAT = N_(
    "For single, uncoated bars in normal-weight concrete, with specified strengths. Published values confirm "
    "the basic lengths; the least lengths and the factors that lengthen them are recalled."
)


def _lengths(
    straight: Step,
    hooked: Step,
    diameter: Array,
    top_bar: bool,
    *steps: Step,
    warnings: tuple[Flag, ...] = (),
) -> Outcome:
    """Both codes have the same factor for top bars and the same least lengths."""
    position = 1.3 if top_bar else 1.0
    bar = np.maximum(position * straight.values, 300)
    hook = np.maximum(hooked.values, np.maximum(8 * diameter, 150))
    return Outcome(
        {"anchorage_mm": bar, "hook_anchorage_mm": hook},
        (
            *steps,
            straight,
            Step("ψ_{t}", "", position, "", N_("Factor for the bar's position")),
            Step("l_{d}", "ψ_{t}·l_{db} ≥ 300", bar, "mm", N_("Anchorage length of a straight bar")),
            hooked,
            Step("l_{dh}", "max(l_{hb}, 8·φ, 150)", hook, "mm", N_("Anchorage length with a standard hook")),
        ),
        warnings,
    )


@register_checked(
    "anchorage_aci318",
    title=N_("ACI 318-11 anchorage lengths"),
    family="deep_beam",
    outputs=_OUTPUTS,
    citation=f"ACI 318-11, 12.2.2 and 12.5, as applied by {LOZANO}",
    evidence=Evidence.PUBLISHED,
    checks=[steel_bars],
    optional=("clear_cover_mm", "bar_spacing_mm"),
    options=(
        _TOP_BAR,
        Option("enclosed", N_("At least the minimum stirrups enclose the straight bars"), False),
        Option("hook_cover", N_("The hook has 65 mm of side cover and 50 mm beyond it"), False),
    ),
    validity={"fc_mpa": (17, None), "fy_mpa": (None, 550), "bar_diameter_mm": (None, 36)},
    caveat=_CAVEAT,
)
def _aci(
    *,
    bar_diameter_mm: Array,
    fy_mpa: Array,
    fc_mpa: Array,
    clear_cover_mm: Array,
    bar_spacing_mm: Array,
    top_bar: bool,
    enclosed: bool,
    hook_cover: bool,
) -> Outcome:
    """The rule for large bars serves all sizes; the code allows a fifth less up to 19 mm."""
    basis = fy_mpa * bar_diameter_mm / np.minimum(np.sqrt(fc_mpa), 8.3)
    least_gap = bar_diameter_mm * (1 if enclosed else 2)
    tight = (clear_cover_mm < bar_diameter_mm) | (bar_spacing_mm - bar_diameter_mm < least_gap)
    splitting, cover = np.where(tight, 1.5, 1.0), 0.7 if hook_cover else 1.0
    unchecked = note(
        "assumed",
        "The cover or the bar spacing is not given. A straight bar needs 1.5 times this length with less "
        "than one diameter of cover, or two between the bars (one within stirrups).",
    )
    root = "min(√f_{c}, 8.3)"
    return _lengths(
        Step("l_{db}", f"k·f_{{y}}·φ/(1.660·{root})", splitting * basis / 1.660, "mm", N_("Basic length")),
        Step(
            "l_{hb}", f"{cover:g}·0.2395·f_{{y}}·φ/{root}", cover * 0.2395 * basis, "mm", N_("Basic length")
        ),
        bar_diameter_mm,
        top_bar,
        Step("k", "", splitting, "", N_("Factor for little cover or close bars")),
        warnings=(Flag(~tight & np.isnan(clear_cover_mm + bar_spacing_mm), unchecked),),
    )


@register_checked(
    "anchorage_ntc",
    title=N_("NTC-2004 anchorage lengths"),
    family="deep_beam",
    outputs=_OUTPUTS,
    citation=f"NTC-2004 (Mexico City), 5.1.2, as applied by {LOZANO}",
    evidence=Evidence.PUBLISHED,
    checks=[steel_bars],
    options=(
        _TOP_BAR,
        Option("ktr_mm", N_("Transverse steel index K_{tr}"), 0.0, unit="mm"),
        Option("hook_confined", N_("Stirrups confine the hook, at most 3 diameters apart"), False),
    ),
    validity={"fy_mpa": (None, 412), "bar_diameter_mm": (None, 35)},
    caveat=_CAVEAT,
)
def _ntc(
    *,
    bar_diameter_mm: Array,
    fy_mpa: Array,
    fc_mpa: Array,
    clear_cover_mm: Array,
    bar_spacing_mm: Array,
    top_bar: bool,
    ktr_mm: float,
    hook_confined: bool,
) -> Outcome:
    basis = fy_mpa * bar_diameter_mm / np.sqrt(fc_mpa)
    around = np.minimum(clear_cover_mm, bar_spacing_mm / 2)
    straight = basis * np.maximum(np.pi * bar_diameter_mm / 4 / (0.9395 * (around + ktr_mm)), 0.3513)
    formula = "A_{b}·f_{y}/(0.9395·(c_{c} + K_{tr})·√f_{c}) ≥ 0.3513·f_{y}·φ/√f_{c}"
    confined = 0.8 if hook_confined else 1.0
    hook = confined * 0.2427 * basis
    return _lengths(
        Step("l_{db}", formula, straight, "mm", N_("Basic length")),
        Step("l_{hb}", f"{confined:g}·0.2427·f_{{y}}·φ/√f_{{c}}", hook, "mm", N_("Basic length")),
        bar_diameter_mm,
        top_bar,
        Step("c_{c}", "min(c, s_{b}/2)", around, "mm", N_("Cover")),
    )
