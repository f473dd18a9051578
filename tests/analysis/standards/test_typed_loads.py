"""Synthetic loads. Each strength is worked out by hand beside it."""

import pytest

from analysis.options import clean_options
from analysis.standards.registry import get_test_kind
from analysis.standards.typed_loads import with_strengths

CYLINDER = {"kind": "cylinder", "diameter_mm": 150, "length_mm": 300}
PRISM = {"b_mm": 150, "h_mm": 150, "hsp_mm": 125, "span_mm": 500}


def complete(key, reported, specimen):
    kind = get_test_kind(key)
    return with_strengths(kind, reported, specimen, clean_options(kind.options, {}))


@pytest.mark.parametrize(
    ("kind", "loads", "specimen", "expected"),
    [
        # 3 × 500 / (2 × 150 × 125²) is 0.32 MPa for each kN.
        (
            "en14651",
            {"fl_kn": 14.0, "fr1_kn": 8.1, "fr2_kn": 6.2, "fr3_kn": 4.9, "fr4_kn": 0},
            PRISM,
            {"fl_mpa": 4.48, "fr1_mpa": 2.592, "fr2_mpa": 1.984, "fr3_mpa": 1.568, "fr4_mpa": 0},
        ),
        # 450 / 150³ is 0.1333 MPa for each kN.
        (
            "astm_c1609",
            {"first_peak_kn": 30, "p150_kn": 15},
            {"b_mm": 150, "h_mm": 150, "span_mm": 450},
            {"first_peak_mpa": 4, "f150_mpa": 2},
        ),
        # On 17671 mm², on 22500 mm², and on π × 150 × 300 / 2 = 70686 mm².
        ("compression", {"failure_load_kn": 835.1}, CYLINDER, {"fc_mpa": 47.257}),
        (
            "compression",
            {"failure_load_kn": 900},
            {"kind": "cube", "b_mm": 150, "h_mm": 150},
            {"fcube_mpa": 40},
        ),
        ("splitting", {"failure_load_kn": 212.06}, CYLINDER, {"fsp_mpa": 3}),
        ("bar_tension", {"failure_load_kn": 60}, {"as_mm2": 100}, {"fu_mpa": 600}),
        # Half the load at each support, 0.6 m from its load.
        (
            "beam",
            {"p_test_kn": 200, "p_crack_kn": 50},
            {"setup": "four_point", "span_mm": 2000, "a_mm": 600},
            {"v_test_kn": 100, "m_test_knm": 60, "m_crack_knm": 15},
        ),
    ],
)
def test_a_load_with_sizes_gives_its_strength(kind, loads, specimen, expected):
    found = complete(kind, loads, specimen)
    assert found.values == pytest.approx(loads | expected, rel=1e-4)
    assert not found.warnings


def test_a_strength_that_disagrees_with_its_load_stands_with_a_warning():
    found = complete("compression", {"failure_load_kn": 835.1, "fc_mpa": 74.3}, CYLINDER)
    assert found.values["fc_mpa"] == 74.3
    assert "gives 47.3 MPa" in str(*found.warnings)
    assert not complete("compression", {"failure_load_kn": 835.1, "fc_mpa": 47.5}, CYLINDER).warnings


def test_a_load_without_sizes_says_what_is_missing():
    found = complete("compression", {"failure_load_kn": 835.1}, {"kind": "cylinder"})
    assert found.values == {"failure_load_kn": 835.1}
    assert "diameter_mm" in str(*found.warnings)


def test_a_nominal_size_is_named():
    found = complete("en14651", {"fl_kn": 14}, {"b_mm": 150, "hsp_mm": 125})
    assert [warning.code for warning in found.warnings] == ["nominal_size"]
