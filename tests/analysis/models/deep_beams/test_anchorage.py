"""The main bar of Lozano García (2012), with its printed lengths; the variations are worked by hand."""

import pytest

from analysis.models import predict

BAR = {"bar_diameter_mm": 25.4, "fy_mpa": 411.88, "fc_mpa": 29.42, "clear_cover_mm": 30, "bar_spacing_mm": 80}
THIN = {"bar_diameter_mm": 6, "fc_mpa": 60}


@pytest.mark.parametrize(
    ("key", "change", "options", "straight", "hooked"),
    [
        ("anchorage_aci318", {}, {"hook_cover": True}, 1162, 323.4),
        ("anchorage_ntc", {}, {}, 1365, 468.1),
        ("anchorage_aci318", {}, {"top_bar": True}, 1.3 * 1162, 323.4 / 0.7),
        ("anchorage_aci318", {"bar_spacing_mm": 60}, {}, 1.5 * 1162, 323.4 / 0.7),
        ("anchorage_aci318", {"bar_spacing_mm": 60}, {"enclosed": True}, 1162, 323.4 / 0.7),
        ("anchorage_aci318", {"clear_cover_mm": 20}, {"enclosed": True}, 1.5 * 1162, 323.4 / 0.7),
        # √f_c counts up to 8.3.
        ("anchorage_aci318", {"fc_mpa": 100}, {}, 759.3, 301.9),
        ("anchorage_aci318", THIN, {}, 300, 150),
        ("anchorage_ntc", {"bar_spacing_mm": 50}, {"hook_confined": True}, 1365 * 30 / 25, 0.8 * 468.1),
        ("anchorage_ntc", {}, {"ktr_mm": 10}, 1365 * 30 / 40, 468.1),
        # 0.3513 f_y φ/√f_c governs.
        ("anchorage_ntc", {}, {"ktr_mm": 60}, 677.6, 468.1),
        ("anchorage_ntc", THIN, {}, 300, 150),
    ],
)
def test_lengths(key, change, options, straight, hooked):
    found = predict(key, BAR | change, options).values.iloc[0]
    assert list(found) == pytest.approx([straight, hooked], rel=0.001)


def test_what_is_not_known_or_not_covered_is_said():
    unknown = BAR | {"bar_spacing_mm": None}
    assert "1.5 times" in str(predict("anchorage_aci318", unknown).warnings_of(0)[0])
    assert "bar_spacing_mm" in str(predict("anchorage_ntc", unknown).reason(0))
    assert predict("anchorage_ntc", BAR | {"bar_material": "glass"}).reason(0).code == "not_steel_bars"
