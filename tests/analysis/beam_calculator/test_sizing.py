"""Printed values are from Montesdeoca López (2022), chapter 4; the rest is worked here from the codes."""

import math
from dataclasses import replace

import pytest

from analysis.beam_calculator import (
    MONTESDEOCA_2022,
    Given,
    Rules,
    check_beam,
    compare_mixes,
    cost_per_m3,
    least_steel,
    longest_span,
)
from analysis.notes import InputError
from tests.analysis.beam_calculator.tank_roof import DUCTILE, LOADING, MIXES, PRICES, SECTION, codes, step

PLAIN = MIXES["REF"]
ROOF = {"section": SECTION, "loading": LOADING}


@pytest.fixture(scope="module")
def thesis():
    masses = {name: Given(bars_kg_m3=37.8, stirrups_kg_m3=0) for name in MIXES}
    masses["REF"] = Given(bars_kg_m3=44.4, stirrups_kg_m3=16.9)
    rows = compare_mixes(
        mixes=list(MIXES.values()), **ROOF, rules=MONTESDEOCA_2022, prices=PRICES, given=masses
    )
    return {row.name: row for row in rows}


# Steel and cost are as printed, except REF: 94.85 kNm needs 421.9 mm², not the printed 422.9. The printed
# x (17.2, 23.0, 28.7, 22.7) put the fibres over h − 0.8 x. Over h − x, by hand:
# x = (434.78 A_s + 80 000 f_R3)/(10 666.7 + 133.33 f_R3).
@pytest.mark.parametrize(
    ("mix", "steel", "x", "cost"),
    [
        ("REF", 421.9, 17.20, 229.0),
        ("3D-30", 226.3, 22.93, 217.3),
        ("BC-10", 32.1, 28.46, 211.3),
        ("BC-5", 236.6, 22.63, 196.3),
        ("4D-30", 0, None, 241.3),
        ("3D-60", 0, None, 253.3),
        ("4D-60", 0, None, 301.3),
    ],
)
def test_the_printed_bending_and_cost_tables(thesis, mix, steel, x, cost):
    row = thesis[mix]
    assert row.bending_steel_mm2 == pytest.approx(steel, abs=0.1)
    assert row.cost.total == pytest.approx(cost, abs=0.1)
    assert row.lightest.stirrup_spacing_mm == (222 if mix == "REF" else None)
    assert row.lightest_check.passes
    if x:
        section = replace(SECTION, as_mm2=row.bending_steel_mm2)
        beam = check_beam(mix=MIXES[mix], section=section, loading=LOADING, rules=MONTESDEOCA_2022)
        assert step(beam.check("bending"), "x") == pytest.approx(x, abs=0.01)


def test_an_uncracked_roof_needs_the_minimum_steel():
    steel = least_steel(mix=DUCTILE, **ROOF)
    assert (steel.value, steel.check) == (pytest.approx(468.2, abs=0.05), "minimum_steel")


def test_the_least_steel_meets_the_crack_limit_exactly(thesis):
    row = thesis["REF"]
    assert row.least_steel.check == "crack_width"
    assert row.lightest_check.check("crack_width").demand == pytest.approx(0.2, rel=1e-4)


def test_the_longest_span_in_bending():
    bars = 802.5 * 500 / 1.15
    strength = bars * (524 - bars / (2 * 400 * 50 / 1.5))
    section = replace(SECTION, stirrup_spacing_mm=200)
    span = longest_span(mix=PLAIN, section=section, loading=LOADING, rules=Rules(crack_limit_mm=1))
    assert (span.value, span.check) == (pytest.approx(math.sqrt(8 * strength / 31.605), abs=0.1), "bending")


def test_the_longest_span_in_shear():
    strength = 0.12 * (1 + math.sqrt(200 / 524)) * (100 * 1200 / (400 * 524) * 50) ** (1 / 3) * 400 * 524
    section = replace(SECTION, as_mm2=1200)
    span = longest_span(mix=PLAIN, section=section, loading=LOADING, rules=Rules(crack_limit_mm=1))
    assert (span.value, span.check) == (pytest.approx(2 * strength / 31.605, abs=0.1), "shear")


def test_the_longest_span_can_end_where_the_beam_cracks():
    span = longest_span(mix=PLAIN, **ROOF, rules=Rules(crack_limit_mm=0.1))
    cracking = 0.3 * 50 ** (2 / 3) * 400 * 600**2 / 6
    assert (span.value, span.check) == (
        pytest.approx(math.sqrt(8 * cracking / 22.54), abs=0.1),
        "crack_width",
    )


def test_a_beam_that_nothing_can_save_says_what_fails():
    crushing = replace(LOADING, permanent_kn_m=500)
    (row,) = compare_mixes(mixes=[PLAIN], section=SECTION, loading=crushing, prices=PRICES)
    assert (row.least_steel.value, row.least_steel.check, row.cost) == (None, "bending", None)
    assert (row.longest_span.value, row.longest_span.check) == (None, "bending")
    assert {"no_steel", "fails"} <= codes(row)


def test_stirrups_are_sized_for_the_shear():
    (row,) = compare_mixes(mixes=[PLAIN], section=SECTION, loading=replace(LOADING, permanent_kn_m=80))
    shear = (1.35 * 80 + 1.5 * 7.84) * 4900 / 2
    assert row.lightest.stirrup_spacing_mm == math.floor(32 * math.pi * 0.9 * 524 * 500 / 1.15 * 2.5 / shear)


def test_a_mix_that_lacks_values_keeps_its_row_and_spoils_no_other():
    lacking, unpriced, plain = compare_mixes(mixes=[MIXES["BC-5"], DUCTILE, PLAIN], **ROOF, prices=PRICES)
    assert (lacking.as_given, "fr1k_mpa" in str(lacking.notes[0])) == (None, True)
    assert (unpriced.cost, unpriced.as_given.passes, "missing_input" in codes(unpriced)) == (None, True, True)
    assert plain.cost.bars_kg_m3 == pytest.approx(468.2 / 240000 * 7850, rel=1e-3)


def test_values_given_for_an_unknown_mix_are_refused():
    with pytest.raises(InputError, match="no mix “RFE”"):
        compare_mixes(mixes=[PLAIN], **ROOF, given={"RFE": Given(bars_kg_m3=40)})


def test_masses_from_the_section():
    # A stirrup is 2 × 272 + 2 × 472 + 160 = 1648 mm of 8 mm bar at 0.3946 kg/m; a metre of beam is 0.24 m³.
    cost = cost_per_m3(mix=MIXES["3D-30"], section=replace(SECTION, stirrup_spacing_mm=200), prices=PRICES)
    bars, stirrups = 802.5e-6 * 7850 / 0.24, 5 * 1.648 * 0.3946 / 0.24
    assert (cost.bars_kg_m3, cost.stirrups_kg_m3) == pytest.approx((bars, stirrups), rel=1e-4)
    assert cost.total == pytest.approx(120.75 + 1.6 * bars + 2.2 * stirrups + 36, rel=1e-4)
