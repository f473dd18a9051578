import pytest

from analysis.models import predict
from analysis.models.material.annex_l import draft_class
from tests.support.sources import published

MIX = {"fck_mpa": 30, "fr1k_mpa": 4.0, "fr3k_mpa": 3.6}


def test_the_example_of_frachinge():
    name, *strengths = predict("annex_l_2022_class", MIX).values.iloc[0]
    assert (name, strengths) == ("4c", pytest.approx([1.48, 1.19, 1.01], abs=0.005))


@pytest.mark.parametrize(("area", "kappa"), [(0.18, 0.8 * 1.09), (3, 0.8 * 1.5)])
def test_orientation_and_size(area, kappa):
    found = predict("annex_l_2022_class", MIX, {"orientation_factor": 0.8, "tension_zone_m2": area})
    assert found.values["fft1_ef_mpa"][0] == pytest.approx(1.48 * kappa)


@pytest.mark.parametrize(
    ("fr1k", "fr3k", "fck", "name", "codes"),
    [
        # The letter is for 3.2/3.5, where Model Code 2010 has 3.2/3.9 and class 3b.
        (3.9, 3.2, 30, "3.5c", []),
        (3.0, 3.3, 30, "3d", []),
        (11, 11, 30, "8e", []),
        (4.4, 2.0, 30, "4a", []),
        (4.4, 1.9, 30, None, ["no_annex_l_class"]),
        (0.9, 2.0, None, None, ["no_annex_l_class"]),
        # Half of 0.7 × 0.3 × 50^(2/3) is 1.43 MPa.
        (1.4, 1.4, 50, None, ["low_fr1_over_fctk"]),
        (1.45, 1.4, 50, "1e", []),
        (1.4, 1.4, None, "1e", ["ductility_unchecked"]),
    ],
)
def test_classes_by_hand(fr1k, fr3k, fck, name, codes):
    found = draft_class(fr1k_mpa=fr1k, fr3k_mpa=fr3k, fck_mpa=fck)
    assert (found.name, [remark.code for remark in found.notes]) == (name, codes)


def test_the_annex_is_for_steel_fibres():
    assert (
        predict("annex_l_2022_class", MIX | {"fibre_material": "polymer"}).reason(0).code
        == "not_steel_fibres"
    )


def test_the_segment_factors_that_quishpe_prints():
    printed = published("quishpe-2020/expected_segment_gamma.csv")
    found = predict("cugat_2020_segment", printed).values["gamma_fr3k"]
    assert list(found) == pytest.approx(list(printed["gamma_fr3k"]), abs=0.006)


def test_the_strength_that_a_segment_needs():
    row = {"cov_fr3": [0.12, 12], "beta_target": 2.3, "h_mm": 300, "fctm_mpa": 3.5}
    result = predict("cugat_2020_segment", row)
    assert result.values["fr3k_needed_mpa"][0] == pytest.approx(1.654 * 3.5 * 1.3, rel=1e-3)
    assert "fraction" in str(result.reason(1))
