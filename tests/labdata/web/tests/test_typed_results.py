"""Typing synthetic results, and approving them."""

from datetime import date, timedelta

import pytest

from labdata.records.models import Test
from labdata.records.services import save_record
from tests.support.forms import filled_form

CYLINDER = {"diameter_mm": 150, "length_mm": 300}


def test_the_load_has_one_field_and_is_held_against_a_typed_strength(lab, browse):
    address = (
        f"/campaigns/trial/tests/new/?specimen={lab.specimen('cylinder', **CYLINDER).pk}&kind=compression"
    )
    fields = filled_form(browse.get(address))
    assert [name for name in fields if "load" in name] == ["load_kn"]
    page = browse.post(address, fields | {"load_kn": "835.1", "result_fc_mpa": "74.3"}, follow=True)
    assert "gives 47.3 MPa" in page.text
    edit = Test.objects.get().url("edit")
    browse.post(edit, filled_form(browse.get(edit)) | {"result_fc_mpa": ""})
    # 835.1 kN on 17671 mm².
    assert Test.objects.get().results == pytest.approx({"failure_load_kn": 835.1, "fc_mpa": 47.257}, rel=1e-4)


def test_a_prism_s_strengths_follow_its_sizes(lab):
    test = lab.reported(lab.specimen(), fl_kn=14)
    test.specimen.b_mm = 160
    save_record(lab.manager, test.specimen)
    # 0.30 MPa for each kN at this width.
    assert Test.objects.get().results["fl_mpa"] == pytest.approx(4.2)


def test_loads_that_an_earlier_version_left_alone_can_be_evaluated(lab, browse):
    test = lab.reported(lab.specimen(), fl_kn=14)
    Test.objects.update(results={"fl_kn": 14}, inputs={})
    assert "loads but no strength" in browse.get(test.get_absolute_url()).text
    page = browse.post(test.url("reevaluate"), {"version": test.version}, follow=True)
    assert "loads but no strength" not in page.text
    assert Test.objects.get().results["fl_mpa"] == pytest.approx(4.48)


def test_a_sound_test_is_approved_at_once(lab, browse):
    test = lab.reported(lab.specimen(), tested_on=date(2020, 1, 29), fr1_mpa=3)
    browse.post(test.url("approve"), {"version": test.version})
    assert Test.objects.get().status == "approved"


def test_approval_shows_the_warnings_and_asks_for_the_date(lab, browse):
    test = lab.reported(
        lab.specimen("cylinder", **CYLINDER), "compression", failure_load_kn=835.1, fc_mpa=74.3
    )
    page = browse.post(test.url("approve"), {"version": test.version})
    assert "gives 47.3 MPa" in page.text
    assert "The date of the test is missing" in page.text

    page = browse.post(test.url("approve"), filled_form(page) | {"tested_on": date.today() + timedelta(30)})
    assert "lies in the future" in page.text
    assert Test.objects.values_list("status", "tested_on").get() == ("draft", None)

    browse.post(test.url("approve"), filled_form(page) | {"tested_on": "2020-01-29"})
    assert Test.objects.values_list("status", "tested_on").get() == ("approved", date(2020, 1, 29))


def test_ticked_tests_are_asked_about_together_and_may_stay_undated(lab, browse):
    tests = [lab.reported(lab.specimen(), fr1_mpa=3) for _ in range(2)]
    address = "/campaigns/trial/tests/approve/"
    page = browse.post(address, {"test": [f"{test.pk}:{test.version}" for test in tests]})
    assert not Test.objects.filter(status="approved").exists()
    browse.post(address, filled_form(page, repeats=True))
    assert Test.objects.filter(status="approved", tested_on=None).count() == 2
