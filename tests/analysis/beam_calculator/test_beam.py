"""Printed values are from Montesdeoca López (2022), chapter 4; the rest is worked here from the codes."""

import json
import math
from dataclasses import asdict, replace

import pytest
from structuralcodes.codes import ec2_2004

from analysis.beam_calculator import MONTESDEOCA_2022, Given, Mix, Rules, VariableLoad, check_beam
from analysis.notes import InputError
from tests.analysis.beam_calculator.tank_roof import DUCTILE, LOADING, MIXES, SCATTERED, SECTION, codes, step
from tests.analysis.models.cracking.crack_references import library_section

PLAIN = MIXES["REF"]
FCTM = 0.3 * 50 ** (2 / 3)


def check(mix=PLAIN, section=SECTION, loading=LOADING, rules=None, given=None):
    return check_beam(mix=mix, section=section, loading=loading, rules=rules, given=given)


def test_printed_actions_and_limits():
    beam = check(rules=MONTESDEOCA_2022)
    found = (
        beam.check("bending").demand,
        beam.check("shear").demand,
        step(beam.check("crack_width"), "M_{qp}"),
        beam.check("minimum_steel").demand,
        beam.check("maximum_steel").capacity,
        step(beam.check("minimum_stirrups"), "s"),
    )
    assert found == pytest.approx((94.85, 77.4, 44.1, 468.2, 9600, 222), rel=0.001)


def test_own_weight_and_the_worst_leading_load():
    variable = (
        VariableLoad(load_kn_m=5, psi_0=0.7, psi_2=0.3),
        VariableLoad(load_kn_m=4, psi_0=0.5, psi_2=0),
    )
    beam = check(loading=replace(LOADING, variable=variable, self_weight=True))
    assert step(beam, "p_{d}") == pytest.approx(1.35 * (14.7 + 6) + 1.5 * (4 + 0.7 * 5))
    assert step(beam, "p_{qp}") == pytest.approx(14.7 + 6 + 0.3 * 5)


@pytest.mark.parametrize(
    ("mix", "stress", "rho", "width"),
    [
        ("REF", 105.6, 0.010560, 0.171),
        ("BC-5", 103.4, 0.010559, 0.152),
        ("4D-30", 96.6, 0.010975, 0.091),
        ("4D-60", 91.0, 0.011559, 0.053),
    ],
)
def test_crack_widths_from_the_printed_stresses(mix, stress, rho, width):
    given = Given(sigma_s_mpa=stress, rho_s_ef=rho)
    crack = check(MIXES[mix], rules=MONTESDEOCA_2022, given=given).check("crack_width")
    assert round(crack.demand, 3) == width
    assert (crack.capacity, crack.passes) == (0.2, True)
    assert "given_state" in codes(crack)


def test_the_roof_is_uncracked_unless_told_otherwise():
    beam = check()
    crack = beam.check("crack_width")
    assert (beam.cracked, crack.demand, codes(crack)) == (False, 0, {"uncracked"})
    assert step(crack, "M_{cr}") == pytest.approx(97.7, abs=0.05)
    crack = check(rules=MONTESDEOCA_2022).check("crack_width")
    expected = library_section(b=400, h=600, d=524, area=802.5, ec=32902, moment=14.7 * 4900**2 / 8)
    assert (step(crack, "x"), step(crack, "σ_{s}")) == pytest.approx(expected)
    assert expected == pytest.approx((101.5, 112.1), rel=0.001)


def test_a_crack_made_by_the_characteristic_load_stays_and_fibres_do_not_close_it():
    # At 6 m, M_k = 101.4 kNm passes M_cr = 97.7 kNm, and M_qp = 66.15 kNm.
    crack = check(DUCTILE, loading=replace(LOADING, span_mm=6000)).check("crack_width")
    cracking = FCTM * 400 * 600**2 / 6
    _, stress = library_section(
        b=400, h=600, d=524, area=802.5, ec=32902, moment=cracking, fibre_stress=0.45 * 3.289
    )
    assert step(crack, "σ_{s}") == pytest.approx(stress * 66.15e6 / cracking, rel=1e-4)
    assert "cracked_before" in codes(crack)


def test_a_width_that_rests_on_the_fibres_is_flagged():
    weak, strong = (check(MIXES[name], rules=MONTESDEOCA_2022) for name in ("BC-5", "4D-60"))
    assert "rests_on_fibres" not in codes(weak.check("crack_width"))
    assert "rests_on_fibres" in codes(strong.check("crack_width"))


def test_long_term_crack_width_with_characteristic_values():
    rules = Rules(shrinkage_per_mille=0.2)
    crack = check(DUCTILE, loading=replace(LOADING, span_mm=10500), rules=rules).check("crack_width")
    fibres = 0.45 * 3.289
    x, stress = library_section(
        b=400, h=600, d=524, area=802.5, ec=32902, moment=14.7 * 10500**2 / 8, fibre_stress=fibres
    )
    rho = 802.5 / (400 * (600 - x) / 3)
    at_cracking = (FCTM - fibres / 0.7) * (1 + 200000 / 32902 * rho) / rho
    length = 68 + (FCTM - fibres / 0.7) * 16 / (4 * 1.8 * FCTM * rho)
    assert crack.demand == pytest.approx(2 * length * ((stress - 0.4 * at_cracking) / 2e5 + 2e-4), rel=1e-4)
    assert not crack.passes


def test_strength_uses_characteristic_values_and_partial_factors_by_default():
    beam = check(replace(DUCTILE, fr1_mpa=5.2, fr3_mpa=4.6))
    bars, fibres = 802.5 * 500 / 1.15, 400 * 3.143 / 3 / 1.5
    x = (bars + fibres * 600) / (0.8 * 400 * 50 / 1.5 + fibres)
    moment = bars * (524 - 0.4 * x) + fibres * (600 - x) * (300 + 0.1 * x)
    gain = 1 + 7.5 * (0.06 * 3.289 + 0.3 * 3.143) / (0.7 * FCTM)
    shear = 0.12 * (1 + math.sqrt(200 / 524)) * (100 * 802.5 / (400 * 524) * gain * 50) ** (1 / 3) * 400 * 524
    assert beam.check("bending").capacity == pytest.approx(moment / 1e6)
    assert beam.check("shear").capacity == pytest.approx(shear / 1000)
    assert beam.check("bending").utilisation == pytest.approx(94.85e6 / moment, rel=1e-4)
    assert beam.passes


def test_shear_without_fibres_agrees_with_structuralcodes():
    expected = ec2_2004.VRdc(fck=50, d=524, Asl=802.5, bw=400, NEd=0, Ac=240000, fcd=50 / 1.5)
    assert check().check("shear").capacity == pytest.approx(expected / 1000)


def test_fibres_never_lower_the_shear_strength_of_a_beam_with_stirrups():
    section = replace(SECTION, stirrup_spacing_mm=100)
    truss = 2 * math.pi * 16 / 100 * 0.9 * 524 * 500 / 1.15 * 2.5 / 1000
    assert check(DUCTILE, section).check("shear").capacity == pytest.approx(truss)


def test_a_mix_unfit_for_structural_use_gets_no_strength_from_its_fibres():
    beam = check(SCATTERED)
    bars = 802.5 * 500 / 1.15
    assert beam.check("bending").capacity == pytest.approx(bars * (524 - bars / (2 * 400 * 50 / 1.5)) / 1e6)
    assert {"low_fr1_over_fl", "not_structural"} <= codes(beam)
    assert not beam.check("minimum_stirrups").passes


@pytest.mark.parametrize(
    ("changes", "failing"),
    [
        ({"stirrup_spacing_mm": 222}, set()),
        ({"stirrup_spacing_mm": 223}, {"minimum_stirrups"}),
        ({"stirrup_spacing_mm": None}, {"minimum_stirrups"}),
        ({"stirrup_spacing_mm": 400, "stirrup_legs": 4}, {"stirrup_spacing"}),
        ({"stirrup_spacing_mm": 200, "as_mm2": 450}, {"minimum_steel"}),
        ({"stirrup_spacing_mm": 200, "as_mm2": 420}, {"minimum_steel", "bending"}),
        ({"stirrup_spacing_mm": 200, "as_mm2": 9700}, {"maximum_steel"}),
    ],
)
def test_verdicts(changes, failing):
    beam = check(section=replace(SECTION, **changes))
    assert {result.key for result in beam.checks if not result.passes} == failing
    assert beam.passes == (not failing)


def test_a_check_that_cannot_be_made_fails_and_says_why():
    beam = check(section=replace(SECTION, as_mm2=0), rules=MONTESDEOCA_2022)
    for key, code in {"bending": "unreinforced", "shear": "no_bars", "crack_width": "no_bars"}.items():
        assert (beam.check(key).passes, beam.check(key).utilisation) == (False, None)
        assert code in codes(beam.check(key))


def test_too_many_bars_for_one_layer_are_flagged():
    # 264 mm between the stirrups holds seven 16 mm bars 20 mm apart: 1407 mm².
    flagged = [codes(check(section=replace(SECTION, as_mm2=a)).check("maximum_steel")) for a in (1407, 1608)]
    assert flagged == [set(), {"bars_do_not_fit"}]


def test_a_result_is_plain_data():
    beam = check(DUCTILE, replace(SECTION, stirrup_spacing_mm=200), rules=Rules(assume_cracked=True))
    stored = json.loads(json.dumps(asdict(beam), allow_nan=False))
    assert [len(result["steps"]) > 0 for result in stored["checks"]] == [True] * 7


@pytest.mark.parametrize(
    ("make", "field"),
    [
        (lambda: replace(LOADING, span_mm=4.9), "span_mm"),
        (lambda: check(loading=replace(LOADING, span_mm=1500)), "span_mm"),
        (lambda: replace(LOADING, permanent_kn_m=-1), "permanent_kn_m"),
        (lambda: replace(LOADING, self_weight="no"), "self_weight"),
        (lambda: replace(SECTION, b_mm="400"), "b_mm"),
        (lambda: replace(SECTION, as_mm2=math.nan), "as_mm2"),
        (lambda: replace(SECTION, d_mm=580), "d_mm"),
        (lambda: replace(SECTION, b_mm=140), "cover_mm"),
        (lambda: Mix(fck_mpa=50, ec_mpa=33), "ec_mpa"),
        (lambda: Rules(gamma_c=0.67), "gamma_c"),
        (lambda: Rules(duration="medium"), "duration"),
        (lambda: check(Mix()), "fck_mpa"),
        (lambda: check(MIXES["3D-60"]), "fr1k_mpa"),
        (lambda: check(Mix(fck_mpa=50, fibre_dosage_kg_m3=30)), "fr1k_mpa"),
    ],
)
def test_bad_input_names_its_field(make, field):
    with pytest.raises(InputError) as raised:
        make()
    assert raised.value.field == field


@pytest.mark.parametrize(("mean", "width"), [(None, 0.064), (6.5, 0.064), (4, 0.087)])
def test_cracks_are_spaced_by_the_mean_fibre_stress_but_no_more_than_was_tested(mean, width):
    """Eqs. 7.7-22 to 24 as FracHinge has them, with 0.45 f_R1k/0.7 and with 0.45 f_R1k."""
    mix = Mix(fck_mpa=30, ec_mpa=33000, flk_mpa=4, fr1k_mpa=4, fr3k_mpa=3.6, fr1_mpa=mean)
    section = replace(SECTION, b_mm=300, h_mm=500, d_mm=460, as_mm2=192 * math.pi, cover_mm=24)
    loading = replace(LOADING, span_mm=6000, permanent_kn_m=20, variable=())
    crack = check(mix, section, loading, Rules(duration="short")).check("crack_width")
    _, stress = library_section(
        b=300, h=500, d=460, area=192 * math.pi, ec=33000, moment=90e6, fibre_stress=1.8
    )
    assert step(crack, "σ_{s}") == pytest.approx(stress, rel=1e-4)
    assert crack.demand == pytest.approx(width, abs=0.0005)
