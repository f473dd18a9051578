from dataclasses import astuple

import pytest

from analysis.notes import InputError
from analysis.standards.series import fractile_factor, summarise
from tests.support.sources import published

PRISMS = published("montesdeoca-2022/en14651_prisms.csv")
PRINTED = published("montesdeoca-2022/expected_en14651_statistics.csv").set_index(["mix", "statistic"])


# EN 1990:2002, Table D1, V_X unknown.
@pytest.mark.parametrize(("n", "factor"), [(3, 3.37), (4, 2.63), (5, 2.33), (6, 2.18), (10, 1.92)])
def test_fractile_factor(n, factor):
    assert fractile_factor(n) == pytest.approx(factor, abs=0.006)


def test_two_results_have_no_fractile():
    with pytest.raises(InputError, match="at least 3"):
        fractile_factor(2)


@pytest.mark.parametrize("mix", PRISMS.mix.unique())
def test_statistics_of_montesdeoca_2022_annex_1_2(mix):
    # Both the prisms' values and their statistics are printed to 0.1 MPa.
    for key in PRINTED.columns:
        summary = summarise(PRISMS[PRISMS.mix == mix][key])
        assert summary.mean == pytest.approx(PRINTED.loc[(mix, "mean"), key], abs=0.1)
        assert summary.sd == pytest.approx(PRINTED.loc[(mix, "sd"), key], abs=0.1)


# Worked separately from the equations of EN 1990, Annex D.
@pytest.mark.parametrize(
    ("mix", "key", "n", "normal", "lognormal"),
    [
        ("3D-60", "fl_mpa", 6, 3.727, 3.807),
        ("3D-60", "fr1_mpa", 6, 3.289, 3.494),
        ("3D-60", "fr3_mpa", 6, 3.143, 3.252),
        ("4D-30", "fl_mpa", 5, 4.452, 4.489),
        ("4D-30", "fr1_mpa", 5, 0.309, 1.908),
        ("4D-30", "fr3_mpa", 5, 2.292, 2.689),
    ],
)
def test_characteristic_values(mix, key, n, normal, lognormal):
    summary = summarise(PRISMS[PRISMS.mix == mix][key])
    assert (summary.n, summary.normal, summary.lognormal) == pytest.approx((n, normal, lognormal), abs=6e-4)


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([], (0, None, None, None, None, None)),
        ([None, 4, float("nan")], (1, 4, None, None, None, None)),
        ([1, 3], (2, 2, 1.4142, 0.7071, None, None)),
        ([0, 1, 2], (3, 1, 1, 1, -2.3717, None)),
        ([0, 0, 0], (3, 0, 0, None, 0, None)),
    ],
)
def test_what_is_undefined_is_none(values, expected):
    assert astuple(summarise(values)) == pytest.approx(expected, abs=1e-4)


def test_the_factor_of_tiberti_beside_k_n():
    # Synthetic prisms with the mean 4.64 and CoV 0.20 of series S2 in Tiberti et al. (2017). That prints
    # 3.14; the CoV's rounding allows 0.04 either way. EN 1990, Table D1, has 2.18 for six.
    summary = summarise([4.64 + sign * 0.928 * (5 / 6) ** 0.5 for sign in (1, -1) * 3])
    assert summary.normal_164 == pytest.approx(3.14, abs=0.04)
    assert (summary.k_n, summary.normal) == pytest.approx((2.18, 2.62), abs=0.005)
    assert (summarise([4, 5]).k_n, summarise([4, 5]).normal_164) == (None, None)
