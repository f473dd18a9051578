"""Midspan deflection from an effective inertia, and the load-deflection curve up to it."""

import numpy as np
import pandas as pd

from analysis.models.drawings import Drawing, Line, Point, Style, draws, row_of
from analysis.models.factors import missing
from analysis.models.frp._basis import CONCRETE_MODULUS, no_bars, not_frp, steel_or_frp
from analysis.models.frp._loading import LOAD_RULES
from analysis.models.frp.effective_inertia import EXPRESSIONS, Expression, Stiffness
from analysis.models.frp.elastic_section import cracked_section, cracking_moment_nmm
from analysis.models.frp.flexure import balanced_ratio, balanced_step
from analysis.models.load_setup import flexibility_mm3, moment_arm_mm, setup_refusals
from analysis.models.prediction import Prediction, predict
from analysis.models.registry import Array, Flag, Outcome, Step, Text, register
from analysis.models.variants import variant
from analysis.notes import N_, note, phrase
from analysis.options import Option

_LONG_TERM = Option(
    "long_term_factor",
    N_("Long-term factor λ"),
    None,
    help=N_(
        "Multiplies the deflection under the sustained load. Leave blank for 1.2 with FRP and 2 with steel."
    ),
)
_CURVE_POINTS = 60


def _deflection(
    *,
    b_mm: Array,
    h_mm: Array,
    d_mm: Array,
    fc_mpa: Array,
    ec_mpa: Array,
    as_mm2: Array,
    bar_material: Text,
    ef_mpa: Array,
    fu_mpa: Array,
    es_mpa: Array,
    fy_mpa: Array,
    setup: Text,
    span_mm: Array,
    a_mm: Array,
    load_kn: Array,
    sustained_load_kn: Array,
    long_term_factor: float | None,
    expression: Expression,
) -> Outcome:
    """One inertia, taken at the largest moment, serves the whole beam and every part of the load."""
    bars = steel_or_frp(bar_material=bar_material, ef_mpa=ef_mpa, fu_mpa=fu_mpa, es_mpa=es_mpa, fy_mpa=fy_mpa)
    section = cracked_section(b_mm=b_mm, d_mm=d_mm, as_mm2=as_mm2, n=bars.modulus / ec_mpa)
    gross = b_mm * h_mm**3 / 12
    m_cr = cracking_moment_nmm(b_mm=b_mm, h_mm=h_mm, fc_mpa=fc_mpa)
    moment = 1000 * load_kn * moment_arm_mm(setup=setup, span_mm=span_mm, a_mm=a_mm)
    is_cracked = moment > m_cr
    m = np.minimum(m_cr / moment, 1)
    rho_balanced = balanced_ratio(fc_mpa=fc_mpa, ef_mpa=ef_mpa, fu_mpa=fu_mpa)
    stiffness = Stiffness(m, gross, section.inertia_mm4, as_mm2 / (b_mm * d_mm) / rho_balanced, bars.modulus)
    inertia = np.where(is_cracked, np.minimum(expression.inertia(stiffness), gross), gross)
    flexibility = flexibility_mm3(setup=setup, span_mm=span_mm, a_mm=a_mm)
    mm_per_kn = 1000 * flexibility / (ec_mpa * inertia)
    creep = np.where(bars.steel, 2.0, 1.2) if long_term_factor is None else long_term_factor
    deflection, added = load_kn * mm_per_kn, creep * sustained_load_kn * mm_per_kn

    inelastic = (section.bar_stress(moment) > bars.strength) | (section.concrete_stress(moment) > fc_mpa)
    return Outcome(
        values={
            "deflection_mm": deflection,
            "ie_mm4": inertia,
            "m_cr_knm": m_cr / 1e6,
            "long_term_deflection_mm": added,
        },
        steps=(
            Step("I_{g}", "b·h³/12", gross, "mm⁴", N_("Gross inertia")),
            Step("M_{cr}", "0.62·√f_{c}·I_{g}/(h/2)", m_cr / 1e6, "kNm", N_("Cracking moment")),
            *section.steps(),
            Step(
                "M_{a}", "F·a/2  |  F·l/8", moment / 1e6, "kNm", N_("Moment of point loads | a uniform load")
            ),
            Step("m", "M_{cr}/M_{a} ≤ 1", m),
            *([balanced_step(rho_balanced)] if expression.needs_strength else []),
            Step("I_{e}", expression.formula, inertia, "mm⁴", N_("Effective inertia; I_{g} before cracking")),
            Step(
                "C",
                "a·(3·l² − 4·a²)/48  |  a·l²/16  |  5·l³/384",
                flexibility,
                "mm³",
                N_("For loads in the span | on overhangs | a uniform load"),
            ),
            Step("δ", "C·F/(E_{c}·I_{e})", deflection, "mm", N_("Deflection at midspan")),
            Step("λ", "", creep, "", N_("Long-term factor")),
            Step("δ_{lt}", "λ·δ·F_{sus}/F", added, "mm", N_("Deflection added over time")),
        ),
        warnings=(
            bars.warning,
            Flag(
                is_cracked & inelastic,
                note("not_elastic", "The section is no longer elastic at this load: expect more deflection."),
            ),
            Flag(
                ~bars.steel & ("frp" not in expression.bars),
                note("made_for_steel", "The expression is for steel bars and is too stiff for FRP."),
            ),
            Flag(
                setup == "overhangs",
                note("overhangs", "This is the movement of midspan against the loads, not that of the tips."),
            ),
        ),
        refusals=(
            no_bars(as_mm2),
            not_frp(bars.steel & ("steel" not in expression.bars)),
            bars.refusal,
            missing(np.isnan(fu_mpa) & expression.needs_strength, "fu_mpa"),
            *setup_refusals(setup=setup, span_mm=span_mm, a_mm=a_mm),
            missing((setup != "uniform") & np.isnan(a_mm), "a_mm"),
            Flag(
                sustained_load_kn > load_kn,
                note("impossible_input", "The sustained part of the load is more than the whole load."),
            ),
        ),
    )


def _draw(prediction: Prediction, row: int) -> Drawing:
    beam = row_of(prediction, row)
    arm_mm = float(moment_arm_mm(setup=beam["setup"], span_mm=beam["span_mm"], a_mm=beam["a_mm"]))
    cracking, last = 1000 * beam["m_cr_knm"] / arm_mm, beam["load_kn"]
    cracks = cracking * (1 + 1e-9) < last
    # Some expressions jump at cracking, so the curve has a point on either side of it.
    after = np.geomspace(cracking * (1 + 1e-9), last, _CURVE_POINTS) if cracks else [last]
    loads = np.array([0, cracking * (1 - 1e-9), *after] if cracks else [0, *after])
    inputs = {key: beam[key] for key in prediction.model.inputs if key != "sustained_load_kn"}
    table = pd.DataFrame({**inputs, "load_kn": loads})
    deflections = predict(prediction.model, table, prediction.options).values["deflection_mm"].to_numpy()
    curve = Line.through(prediction.model.title, Style.CURVE, zip(deflections, loads, strict=True))
    points = (Point(phrase(N_("Cracking")), curve.x[1], curve.y[1]),) if cracks else ()
    return Drawing(N_("Predicted load-deflection curve"), "deflection_mm", "load_kn", (curve,), points)


def _register(key: str, expression: Expression) -> None:
    register(
        key,
        title=expression.title,
        family="frp",
        outputs=("deflection_mm", "ie_mm4", "m_cr_knm", "long_term_deflection_mm"),
        citation=f"{expression.source}, after {expression.quoted_by}",
        evidence=expression.evidence,
        optional=("bar_material", "ef_mpa", "fu_mpa", "es_mpa", "fy_mpa", "a_mm", "sustained_load_kn"),
        options=(_LONG_TERM,),
        rules=(CONCRETE_MODULUS, *LOAD_RULES),
        validity={"a_d": (2.5, None)},
        caveat=expression.caveat,
    )(variant(_deflection, expression=expression))
    draws(key)(_draw)


for _name, _expression in EXPRESSIONS.items():
    _register(f"deflection_{_name}", _expression)
