import pytest

from analysis.models import predict
from tests.support.sources import published


def test_residual_strengths_of_quishpe_annex_1():
    estimated = predict("fftu_estimate", published("quishpe-2020/shear_beams.csv")).values["fftu_mpa"]
    error = (estimated - published("quishpe-2020/expected_model_predictions.csv")["fftu_mpa"]).abs()
    assert (error < 0.006).sum() == 314
    assert (error < 0.017).sum() == 317


def test_no_estimate_for_other_fibres():
    row = {"fc_mpa": 40, "vf_pct": 1, "lf_df": 60, "fibre_ft_mpa": 550, "fibre_material": "polymer"}
    assert predict("fftu_estimate", row).reason(0).code == "not_steel_fibres"


def test_splitting_strengths_of_hinojosa():
    printed = published("hinojosa-2018/expected_section_and_prism.csv")
    beams = printed[["vf_pct"]].merge(published("hinojosa-2018/design_beams.csv"))
    strengths = predict("thomas_2007", beams).values["fsp_mpa"]
    assert list(strengths) == pytest.approx(list(printed["f_split_mpa"]), abs=0.005)
