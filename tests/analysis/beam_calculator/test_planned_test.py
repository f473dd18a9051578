"""The beams that Hinojosa (2018) plans, with its printed shear loads and its moment of 10.895 kNm."""

import pytest

from analysis.beam_calculator import plan_test
from analysis.notes import InputError
from tests.analysis.beam_calculator.tank_roof import codes
from tests.support.sources import published

BEAMS = published("hinojosa-2018/design_beams.csv").set_index("beam_id")
FLEXURE_KN = 2 * 10.895 / 0.32333
SHEAR = ["mansur_1986", "dinh_2011_simplified", "yakoub_2011_fracture"]


def plan(beam="VF03", changes=None, **settings):
    usual = {"a_mm": 323.33, "shear_models": SHEAR, "flexure_models": ["aci318_flexure"]}
    return plan_test(beam=BEAMS.loc[beam].to_dict() | (changes or {}), **usual | settings)


def test_shear_comes_first_and_the_machine_is_enough():
    planned = plan(machine_kn=100)
    assert [load.load_kn for load in planned.loads] == pytest.approx([27.1, 34.0, 41.4, FLEXURE_KN], abs=0.1)
    assert (planned.first, planned.machine_enough) == ("shear", True)
    assert planned.failure_range_kn == pytest.approx((27.1, 41.4), abs=0.1)
    assert planned.machine_needed_kn == pytest.approx(1.25 * 41.35, abs=0.1)


@pytest.mark.parametrize(
    ("shear_models", "first"), [(["imam_1997"], "flexure"), (["imam_1997", *SHEAR], "either")]
)
def test_the_verdict_follows_the_chosen_models(shear_models, first):
    # Imam's expression gives 99.63 kN at 1.2 % of fibres.
    planned = plan("VF12", shear_models=shear_models)
    assert (planned.first, planned.machine_enough) == (first, None)
    assert planned.failure_range_kn[1] == pytest.approx(FLEXURE_KN, abs=0.1)


@pytest.mark.parametrize(
    ("machine", "enough", "remarks"), [(50, False, set()), (55, True, {"relies_on_shear"}), (70, True, set())]
)
def test_the_machine(machine, enough, remarks):
    planned = plan(machine_kn=machine)
    assert (planned.machine_enough, codes(planned)) == (enough, {"bars_elastic", *remarks})


def test_one_shear_span_serves_both_modes():
    planned = plan(changes={"a_mm": 900, "a_d": 9})
    assert planned.shear_range_kn == pytest.approx((27.1, 41.4), abs=0.1)
    assert planned.flexure_range_kn[0] == pytest.approx(FLEXURE_KN, abs=0.1)


def test_a_model_without_a_result_is_listed_with_its_reason():
    planned = plan(changes={"da_mm": None})
    assert (planned.loads[2].load_kn, "da_mm" in str(planned.loads[2].notes[0])) == (None, True)
    assert planned.shear_range_kn[1] == pytest.approx(34.0, abs=0.1)
    assert "model_left_out" in codes(planned)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"flexure_models": []}, "at least one"),
        ({"shear_models": ["aci318_flexure"]}, "does not predict v_kn"),
        ({"changes": {"fy_mpa": None}}, "fy_mpa"),
        ({"a_mm": 0.32}, "a_mm must be"),
        ({"machine_kn": -5}, "machine_kn must be"),
    ],
)
def test_bad_input(settings, message):
    with pytest.raises(InputError, match=message):
        plan(**settings)
