"""Worked by hand from fib Model Code 2010, 5.6.3 and 5.6.4."""

import pytest

from analysis.notes import InputError
from analysis.standards.mc2010_class import classify, linear_law, rigid_plastic_law


@pytest.mark.parametrize(
    ("flk", "fr1k", "fr3k", "name", "structural", "codes"),
    [
        (3.727, 3.289, 3.143, "3c", True, []),
        (4, 3.0, 3.3, "3d", True, []),
        (4, 2.99, 2.1, "2.5b", True, []),
        (6, 9.7, 13, "9e", True, []),
        (4, 2.0, 1.0, "2a", False, ["low_fr3_over_fr1"]),
        (4, 2.0, 0.9, None, False, ["low_fr3_over_fr1"]),
        (4, 1.6, 1.6, "1.5c", False, ["low_fr1_over_fl"]),
        (4.452, 0.309, 2.292, None, False, ["below_lowest_class", "low_fr1_over_fl"]),
        (4, -0.2, -0.3, None, False, ["below_lowest_class", "low_fr1_over_fl"]),
        (None, 3, 3, "3c", False, ["no_characteristic_values"]),
        (4, 3, float("nan"), None, False, ["no_characteristic_values"]),
    ],
)
def test_classes(flk, fr1k, fr3k, name, structural, codes):
    found = classify(flk_mpa=flk, fr1k_mpa=fr1k, fr3k_mpa=fr3k)
    assert (found.name, found.structural, [note.code for note in found.notes]) == (name, structural, codes)


@pytest.mark.parametrize(("fr3", "wu", "fftu"), [(3, 2.5, 0.7), (3, 1.5, 1.14), (1, 2.5, 0)])
def test_linear_law(fr3, wu, fftu):
    law = linear_law(fr1_mpa=4, fr3_mpa=fr3, wu_mm=wu)
    assert (law.ffts_mpa, law.fftu_mpa) == pytest.approx((1.8, fftu))
    assert (law.stress_mpa(wu / 2), law.stress_mpa(2.6)) == pytest.approx(((1.8 + fftu) / 2, 0))


def test_rigid_plastic_law():
    law = rigid_plastic_law(fr3_mpa=4.5)
    assert (law.stress_mpa(1), law.ultimate_strain(lcs_mm=125)) == pytest.approx((1.5, 0.02))


@pytest.mark.parametrize(("fr3", "wu", "field"), [(3, 3, "wu_mm"), (-1, 2, "fr3_mpa")])
def test_laws_refuse(fr3, wu, field):
    with pytest.raises(InputError) as error:
        linear_law(fr1_mpa=4, fr3_mpa=fr3, wu_mm=wu)
    assert error.value.field == field


def test_the_example_of_frachinge():
    linear = linear_law(fr1_mpa=4, fr3_mpa=3.6)
    assert classify(flk_mpa=4, fr1k_mpa=4, fr3k_mpa=3.6).name == "4c"
    found = (linear.ffts_mpa, linear.fftu_mpa, rigid_plastic_law(fr3_mpa=3.6).fftu_mpa)
    assert found == pytest.approx((1.8, 1.0, 1.2))
