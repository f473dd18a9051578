"""Rankings on the 317 beams of Quishpe (2020), Annex 1. Values were worked separately from its equations."""

import json
from dataclasses import asdict

import pandas as pd
import pytest

from analysis.notes import InputError
from analysis.stats.ranking import rank_models
from analysis.stats.ratios import fit_distribution, outlier_fences, ratio_statistics
from tests.support.sources import published

BEAMS = published("quishpe-2020/shear_beams.csv").set_index("beam_id")
PRINTED = published("quishpe-2020/expected_model_predictions.csv").set_index("beam_id")
LOZANO = published("lozano-2012/shear_database.csv").rename(index=str)

# Mean and CoV on all beams, and on the 229 with a/d ≥ 2.5.
TABLE = {
    "sharma_1986": (1.180, 0.349, 1.105, 0.315),
    "mansur_1986": (1.517, 0.414, 1.315, 0.293),
    "narayanan_darwish_1987": (1.121, 0.274, 1.117, 0.280),
    "ashour_1992_aci": (0.997, 0.318, 1.038, 0.319),
    "ashour_1992_zsutty": (1.273, 0.277, 1.317, 0.263),
    "shin_1994": (1.143, 0.299, 1.131, 0.308),
    "imam_1994": (1.151, 0.383, 1.265, 0.339),
    "imam_1997": (0.999, 0.337, 1.076, 0.298),
    "khuntia_1999": (1.517, 0.312, 1.438, 0.302),
    "padmarajaiah_2001": (1.320, 0.382, 1.337, 0.398),
    "kwak_2002": (0.992, 0.273, 1.025, 0.273),
    "greenough_nehdi_2008": (1.342, 0.349, 1.205, 0.295),
    "dinh_2011_simplified": (1.071, 0.428, 0.929, 0.299),
    "yakoub_2011_fracture": (1.390, 0.269, 1.424, 0.268),
    "arslan_2014": (1.171, 0.332, 1.042, 0.240),
    "lee_2017_simplified": (2.600, 0.400, 2.336, 0.322),
    "sarveghadi_2019": (0.965, 0.270, 0.954, 0.266),
    "mc2010_frc": (1.246, 0.425, 1.060, 0.268),
}


def summary(statistics):
    return statistics.n, statistics.mean, statistics.cov


@pytest.mark.parametrize(
    ("beams", "n", "column", "best"),
    [(BEAMS, 317, 0, "yakoub_2011_fracture"), (BEAMS.query("a_d >= 2.5"), 229, 2, "arslan_2014")],
)
def test_the_models_on_the_database(beams, n, column, best):
    ranking = rank_models(beams, list(TABLE))
    for result in ranking.models:
        expected = (n, *TABLE[result.model][column : column + 2])
        assert summary(result.shared.unfiltered) == pytest.approx(expected, abs=0.001), result.model
    assert ranking.models[0].model == best
    assert [result.rank for result in ranking.models] == list(range(1, 19))


def test_error_of_the_plastic_model():
    beams = BEAMS.assign(fftu_mpa=PRINTED["fftu_mpa"])
    result = rank_models(beams, ["plastic_frc"]).models[0]
    assert summary(result.error) == pytest.approx((288, 1.4260, 0.2701), abs=1e-4)
    assert summary(result.own.unfiltered) == pytest.approx((317, 1.6704, 0.5703), abs=1e-4)
    assert result.own.fences[1] == pytest.approx(2.6454, abs=1e-4)
    assert sum(point.outlier for point in result.points) == 29
    assert rank_models(beams, ["plastic_frc"], filter_outliers=False).models[0].error == result.own.unfiltered
    stronger = rank_models(beams.assign(fy_mpa=550), ["plastic_frc"]).models[0]
    assert summary(stronger.error) == pytest.approx((291, 1.3574, 0.3219), abs=1e-4)
    no_bars = rank_models(beams, ["coccia_2015"]).models[0]
    assert summary(no_bars.error) == pytest.approx((305, 7.108, 0.348), abs=1e-3)


def test_the_estimated_residual_strength_gives_the_error_of_table_4_2():
    result = rank_models(BEAMS, ["plastic_frc"]).models[0]
    assert (result.error.mean, result.error.cov) == pytest.approx((1.425, 0.267), abs=0.005)
    assert {"fftu_estimated", "assumed", "no_factors"} <= {item.note.code for item in result.warnings}
    assert "fftu_mpa" in [trend.key for trend in result.trends]


def test_statistics_of_the_printed_predictions():
    ratios = BEAMS["v_test_kn"] / PRINTED["v_model_kn"]
    kept = ratios[ratios.between(*outlier_fences(ratios))]
    found, fit = ratio_statistics(kept), fit_distribution(kept)
    assert (*summary(found), found.fractile_5, found.unsafe) == pytest.approx(
        (287, 1.425, 0.267, 0.884, 39), abs=0.001
    )
    assert (fit.mu_ln, fit.sigma_ln) == pytest.approx((0.3197, 0.2624), abs=0.0005)
    assert (fit.better, fit.fits, fit.p_lognormal) == ("lognormal", True, pytest.approx(0.36, abs=0.005))


def test_trends_on_the_287_beams_that_the_source_keeps():
    beams = BEAMS.assign(fftu_mpa=PRINTED["fftu_mpa"])[PRINTED["kept_by_iqr"]]
    result = rank_models(beams, ["plastic_frc"], filter_outliers=False).models[0]
    trends = {trend.key: trend for trend in result.trends}
    # Worked from the printed predictions, which differ from the exact ones by up to 1 %.
    for key, slope, r in [
        ("vf_pct", -0.2826, -0.313),
        ("fftu_mpa", -0.0789, -0.270),
        ("a_d", -0.1136, -0.237),
    ]:
        assert (trends[key].slope, trends[key].r) == pytest.approx((slope, r), rel=0.03)
    assert result.trends[0].key == "vf_pct"
    assert not {"v_test_kn", "fy_mpa"} & set(trends)
    assert result.r2 == pytest.approx(0.890, abs=0.001)


def test_flexural_failures_stay_out_and_each_skipped_row_has_its_reason():
    ranking = rank_models(LOZANO, ["kwak_2002", "sarveghadi_2019", "rilem_2003"])
    assert [(item.note.code, len(item.specimens)) for item in ranking.left_out] == [("other_failure", 11)]
    assert rank_models(LOZANO, ["kwak_2002"], all_failure_modes=True).rows == 80
    for result in ranking.models:
        assert len(result.points) + sum(len(item.specimens) for item in result.skipped) == 69
    results = {result.model: result for result in ranking.models}
    assert [(item.note.code, len(item.specimens)) for item in results["sarveghadi_2019"].skipped] == [
        ("no_fibres", 20)
    ]
    assert results["kwak_2002"].own.unfiltered.n == 69
    json.dumps(asdict(ranking), allow_nan=False)


def test_shared_rows_ignore_a_model_that_predicts_nothing():
    ranking = rank_models(LOZANO, ["li_1992", "kwak_2002", "sarveghadi_2019"])
    assert [result.shared and result.shared.unfiltered.n for result in ranking.models] == [49, 49, None]
    assert ranking.models[-1].rank is None
    assert [item.code for item in ranking.notes] == ["no_predictions"]


def test_bending_models_meet_the_measured_moment():
    # Synthetic tests on the section of Lozano (2012), A.1, whose M_n is 1618.2 kNm.
    section = {"b_mm": 350, "d_mm": 1064.6, "fc_mpa": 29.42, "fy_mpa": 411.88, "as_mm2": 8 * 506.71}
    modes = ["flexure", "Diagonal tension", "odd", None]
    table = pd.DataFrame({**section, "m_test_knm": [1780.02, 900, 1618.2, None], "failure_mode": modes})
    ranking = rank_models(table, ["aci318_flexure"])
    assert [point.ratio for point in ranking.models[0].points] == pytest.approx([1.1, 1], abs=1e-4)
    assert [(item.note.code, item.specimens) for item in ranking.left_out] == [
        ("not_measured", ("3",)),
        ("other_failure", ("1",)),
    ]
    assert [item.code for item in ranking.notes] == ["few_shared", "unknown_failure_mode"]


@pytest.mark.parametrize(
    ("models", "options", "code"),
    [
        ([], None, "bad_models"),
        (["kwak_2002"] * 2, None, "bad_models"),
        (["thomas_2007"], None, "not_a_strength"),
        (["kwak_2002", "aci318_flexure"], None, "mixed_models"),
        (["aci318_flexure"], None, "no_tests"),
        (["kwak_2002"], {"arslan_2014": {}}, "unknown_key"),
        (["kwak_2002"], {"kwak_2002": "design"}, "bad_options"),
    ],
)
def test_bad_settings(models, options, code):
    with pytest.raises(InputError) as error:
        rank_models(BEAMS, models, options=options)
    assert error.value.note.code == code
