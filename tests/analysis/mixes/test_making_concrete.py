"""Expected values are worked by hand from synthetic samples."""

import pytest

from analysis.mixes.grading import blend, limits_for, sieve_analysis
from analysis.mixes.moisture import moist_aggregate
from analysis.mixes.target import against_target, cube_target, is_at_age

SAND = sieve_analysis(retained_g={4.75: 20, 2.36: 80, 1.18: 200, 0.6: 250, 0.3: 250, 0.15: 150}, pan_g=50)
GRAVEL = sieve_analysis(retained_g={19: 0, 9.5: 600, 4.75: 400}, pan_g=0)


def test_the_fineness_modulus_adds_what_the_standard_sieves_retain():
    assert SAND.passing_pct == pytest.approx((5, 20, 45, 70, 90, 98))
    assert SAND.fineness_modulus == pytest.approx((2 + 10 + 30 + 55 + 80 + 95) / 100)
    assert GRAVEL.fineness_modulus == pytest.approx((60 + 6 * 100) / 100)


def test_a_sieve_outside_the_series_does_not_count():
    assert sieve_analysis(retained_g={19: 0, 12.5: 300, 9.5: 300, 4.75: 400}, pan_g=0).fineness_modulus == 6.6


def test_sieves_that_do_not_cover_the_sample_give_no_modulus():
    assert sieve_analysis(retained_g={4.75: 500, 0.15: 500}, pan_g=0).fineness_modulus is None
    assert sieve_analysis(retained_g={19: 0, 4.75: 500}, pan_g=500).fineness_modulus is None


def test_a_blend_is_weighted_by_mass():
    together = blend([(800, SAND), (1200, GRAVEL)])
    assert together.passing(9.5) == pytest.approx(0.4 * 100 + 0.6 * 40)
    assert together.fineness_modulus == pytest.approx(0.4 * 2.72 + 0.6 * 6.6)


def test_the_limits_are_those_of_the_nearest_size():
    # Lozano García (2012), Table 3.3: 48 to 56 % pass 5 mm where the largest aggregate is 19 mm.
    limits = limits_for(da_mm=20)
    assert (limits.largest_mm, limits.least_pct[6], limits.most_pct[6]) == (19, 48, 56)


def test_wet_sand_is_weighed_heavier_and_brings_water():
    # 816 kg surface-dry at 2 % are 800 kg dry: at 5 % they weigh 840 kg, of which 24 kg are free water.
    found = moist_aggregate(mass_kg=816, moisture_pct=5, absorption_pct=2, dry=False)
    assert (found.weighed_kg, found.free_water_kg) == pytest.approx((840, 24))


@pytest.mark.parametrize(
    ("strengths", "verdict"),
    [
        ([34, 34, 34], "meets"),
        ([26, 38, 38], "meets"),
        ([33, 34, 34], "below"),
        ([25.9, 45, 45], "below"),
        ([50, 50], "too_few"),
        ([20], "below"),
    ],
)
def test_the_rule_for_30_mpa(strengths, verdict):
    assert against_target(strengths, fck_mpa=30) == verdict


def test_cubes_and_ages():
    assert (cube_target(fck_mpa=30), cube_target(fck_mpa=28)) == (37, None)
    assert [age for age in range(60) if is_at_age(age, 28)] == [26, 27, 28, 29, 30]
