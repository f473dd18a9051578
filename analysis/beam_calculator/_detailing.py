"""Limits on bars and stirrups that hold whatever the load."""

import math

import numpy as np

from analysis.beam_calculator._case import Case, Trials
from analysis.models.registry import Flag, Step
from analysis.notes import N_, note

_LEAST_GAP_MM = 20


def minimum_steel(case: Case) -> Trials:
    """The bars alone must carry the moment that cracks the section; fibres are not counted."""
    section = case.section
    flexural = max(1.6 - section.h_mm / 1000, 1) * case.concrete.fctm
    fyd = section.fyk_mpa / case.rules.gamma_s
    least = section.b_mm * section.h_mm**2 / 6 / (0.8 * section.h_mm) * flexural / fyd
    steps = (
        Step("f_{ctm,fl}", "max(1.6 − h/1000, 1) f_{ctm}", flexural, "MPa", N_("Flexural strength")),
        Step("f_{yd}", "f_{yk}/γ_{s}", fyd, "MPa", N_("Design yield stress")),
        Step("A_{s,min}", "(b h²/6)/(0.8 h) f_{ctm,fl}/f_{yd}", least, "mm²", N_("Minimum steel")),
    )
    return Trials("minimum_steel", N_("Minimum steel"), least, case.bar_area, "mm²", steps)


def maximum_steel(case: Case) -> Trials:
    """EN 1992-1-1:2004, 9.2.1.1 (3)."""
    section = case.section
    most = 0.04 * section.b_mm * section.h_mm
    diameter = section.bar_diameter_mm
    gap = max(diameter, _LEAST_GAP_MM)
    one_layer = (section.inner_width_mm + gap) // (diameter + gap) * math.pi * diameter**2 / 4
    crowded = note("bars_do_not_fit", "The bars do not fit in one layer: give d, or take thicker bars.")
    step = Step("A_{s,max}", "0.04 b h", most, "mm²", N_("Maximum steel"))
    flag = Flag(section.d_mm is None and case.bar_area > 1.01 * one_layer, crowded)
    return Trials("maximum_steel", N_("Maximum steel"), case.bar_area, most, "mm²", [step], [flag])


def minimum_stirrups(case: Case) -> Trials:
    """EN 1992-1-1:2004, 9.2.2 (5); Model Code 2010, 7.7.3.2, lets fibres take their place."""
    section, concrete = case.section, case.concrete
    threshold = 0.08 * math.sqrt(concrete.fck)
    fibres = concrete.fr3 / 3 if concrete.structural else 0.0
    waived = fibres >= threshold
    least = 0.0 if waived else 1000 * threshold / section.fyk_mpa * section.b_mm
    residual = "f_{R3}" if case.rules.residual_strengths == "mean" else "f_{R3k}"
    steps = [
        Step("f_{Ftu}", f"{residual}/3", fibres, "MPa", N_("Ultimate residual tensile strength")),
        Step("f_{Ftu,min}", "0.08 √f_{ck}", threshold, "MPa", N_("Fibre strength that replaces them")),
    ]
    if not waived:
        steps += [
            Step("(A_{sw}/s)_{min}", "0.08 √f_{ck} b/f_{yk}", least, "mm²/m", N_("Minimum stirrups")),
            Step("s", "A_{sw}/(A_{sw}/s)_{min}", 1000 * section.asw_mm2 / least, "mm", N_("Their spacing")),
        ]
    flag = Flag(waived, note("stirrups_waived", "The fibres take the place of the minimum stirrups."))
    provided = 1000 * section.asw_mm2 / case.stirrup_spacing
    return Trials("minimum_stirrups", N_("Minimum stirrups"), least, provided, "mm²/m", steps, [flag])


def stirrup_spacing(case: Case) -> Trials:
    """EN 1992-1-1:2004, 9.2.2 (6)."""
    widest = 0.75 * case.section.effective_depth_mm
    step = Step("s_{max}", "0.75 d", widest, "mm", N_("Widest stirrup spacing"))
    return Trials(
        "stirrup_spacing", N_("Stirrup spacing"), np.asarray(case.stirrup_spacing), widest, "mm", [step]
    )
