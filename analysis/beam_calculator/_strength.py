"""Bending and shear at failure, through the registry's models."""

from typing import Any

import numpy as np

from analysis.beam_calculator._case import Case, Trials
from analysis.models import Prediction, predict
from analysis.models.registry import Flag, Step
from analysis.notes import N_, note, phrase


def bending(case: Case) -> Trials:
    demand = case.moment(case.loads.design) / 1e6
    result = _predict("mc2010_flexure", case, {"gamma_f": case.rules.gamma_f})
    step = Step("M_{Ed}", "p_{d} l²/8", demand, "kNm", N_("Design moment"))
    capacity = result.values["m_knm"].to_numpy()
    return Trials("bending", N_("Bending"), demand, capacity, "kNm", (step, *result.steps), _flags(result))


def shear(case: Case) -> Trials:
    """The fibre formula has a 45° truss, so with many stirrups the plain one can give more."""
    demand = case.loads.design * case.span / 2000
    keys = ["en1992_2004_shear", "mc2010_frc"] if case.concrete.structural else ["en1992_2004_shear"]
    results = [_predict(key, case, {}) for key in keys]
    strengths = np.array([result.values["v_kn"] for result in results])
    capacity = np.fmax.reduce(strengths)
    shown = results[np.nan_to_num(strengths[:, 0]).argmax()]
    steps = (
        Step("V_{Ed}", "p_{d} l/2", demand, "kN", N_("Design shear at the support")),
        *shown.steps,
        Step("V_{Rd}", "", capacity, "kN", N_("Shear strength")),
    )
    return Trials("shear", N_("Shear"), demand, capacity, "kN", steps, _flags(shown))


def _predict(key: str, case: Case, own_options: dict[str, Any]) -> Prediction:
    section, concrete, rules = case.section, case.concrete, case.rules
    design = rules.residual_strengths == "characteristic"
    strengths = ("fck_mpa", "fr1k_mpa", "fr3k_mpa") if design else ("fc_mpa", "fr1_mpa", "fr3_mpa")
    residual = (concrete.fr1, concrete.fr3) if concrete.structural else (0.0, 0.0)
    area, spacing = np.broadcast_arrays(np.atleast_1d(case.bar_area), case.stirrup_spacing)
    beam = {
        **dict(zip(strengths, (concrete.fck, *residual), strict=True)),
        "b_mm": section.b_mm,
        "h_mm": section.h_mm,
        "d_mm": section.effective_depth_mm,
        "as_mm2": area,
        "fy_mpa": section.fyk_mpa,
        "es_mpa": section.es_mpa,
        "asw_mm2": np.where(np.isfinite(spacing), section.asw_mm2, 0.0),
        "stirrup_spacing_mm": np.where(np.isfinite(spacing), spacing, np.nan),
        "stirrup_fy_mpa": section.fyk_mpa,
    }
    options = {"factors": "design" if design else "none", "gamma_c": rules.gamma_c, "gamma_s": rules.gamma_s}
    return predict(key, beam, options | own_options)


def _flags(result: Prediction) -> list[Flag]:
    model = result.model
    remarks = [note("model", "Model: {title}.", title=phrase(model.title))]
    remarks += model.cautions
    reason = result.reason(0)
    remarks += [reason] if reason else result.warnings_of(0)
    return [Flag(True, remark) for remark in remarks]
