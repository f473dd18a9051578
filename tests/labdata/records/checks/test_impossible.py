"""Synthetic records with values that cannot be."""

from datetime import date

import pytest
from django.core.exceptions import ValidationError

from labdata.records import testing
from labdata.records.checks.impossible import beyond_limits, impossible_values, taken_as_found
from labdata.records.models import Batch, Constituent, Dosage, Fibre, Mix, Specimen, Test
from labdata.records.services import save_record
from tests.support.forms import filled_form

CYLINDER = {"diameter_mm": 150, "length_mm": 300}


@pytest.mark.parametrize(
    ("key", "value"),
    [("fc_mpa", 0.5), ("fc_mpa", 250), ("fc_mpa", 800), ("h_mm", 3000), ("fr1_mpa", 0), ("own", 1e12)],
)
def test_the_unusual_is_possible(key, value):
    assert beyond_limits(key, value) is None


@pytest.mark.parametrize(
    ("record", "field"),
    [
        (Specimen(test_age_days=46100), "test_age_days"),
        (Specimen(run_order=2**31), "run_order"),
        (Specimen(b_mm=0.15), "b_mm"),
        (Specimen(values={"fc_mpa": 48722}), "values"),
        (Specimen(values={"vf_pct": 140}), "values"),
        (Mix(target_fck_mpa=30000), "target_fck_mpa"),
        (Batch(air_pct=101), "air_pct"),
        (Fibre(density_kg_m3=78500), "density_kg_m3"),
        (Test(reported={"fr1_mpa": 2590}), "reported"),
    ],
)
def test_the_impossible_is_named_by_its_field(record, field):
    assert list(impossible_values(record)) == [field]


@pytest.mark.parametrize("source", [{"load_kn": 300_000}, {"reported": {"fc_mpa": 48722}}])
def test_the_api_and_the_page_refuse_an_impossible_strength(lab, api, browse, source):
    specimen = lab.specimen("cylinder", **CYLINDER)
    refused = api.post("/api/v1/tests/", {"campaign": "trial", "specimen": specimen.pk, **source}).json()
    assert [(error["field"], error["code"]) for error in refused["errors"]] == [(*source, "impossible")]
    typed = {"load_kn": "300000"} if "load_kn" in source else {"result_fc_mpa": "48722"}
    page = browse.post(f"/campaigns/trial/tests/new/?specimen={specimen.pk}&kind=compression", typed)
    assert "the most that is possible is 1000" in page.text
    assert not Test.objects.exists()


def test_a_mix_cannot_hold_more_than_its_volume(lab):
    with pytest.raises(ValidationError, match="more than a cubic metre"):
        lab.save(Mix, {"constituents": [Constituent(kind="water", kg_m3=1750)]}, code="A")
    with pytest.raises(ValidationError, match="more than a cubic metre"):
        lab.save(Mix, {"dosages": [Dosage(fibre=lab.fibre(density_kg_m3=910), kg_m3=1000)]}, code="B")


def test_a_stored_impossible_value_opens_and_can_be_corrected_but_not_approved(lab, browse):
    batch = lab.save(Batch, mix=lab.mix(), code="B", cast_on=date(2020, 1, 1))
    with taken_as_found():
        specimen = lab.specimen("cylinder", batch=batch, test_age_days=2**40, values={"vf_pct": 500})
        test = lab.reported(specimen, "compression", fc_mpa=48722)
        lab.specimen("cube", batch=batch, test_age_days=2**40)
    for address in ("/", *(record.get_absolute_url() for record in (specimen, test, batch, batch.mix))):
        assert browse.get(address).status_code == 200
    with pytest.raises(ValidationError, match="cannot be 48722"):
        testing.approve(lab.manager, test)

    browse.post(specimen.url("edit"), filled_form(browse.get(specimen.url("edit"))) | {"test_age_days": "28"})
    specimen.refresh_from_db()
    assert (specimen.test_age_days, specimen.values) == (28, {"vf_pct": 500})
    test.reported = {"fc_mpa": 48.722}
    assert testing.approve(lab.manager, save_record(lab.manager, test)).results == {"fc_mpa": 48.722}


def test_an_approved_test_keeps_its_age(lab):
    mix = lab.mix()
    batch, other = (lab.save(Batch, mix=mix, code=str(day), cast_on=date(2020, 1, day)) for day in (1, 22))
    specimen = lab.specimen(batch=batch)
    test = testing.approve(lab.manager, lab.reported(specimen, tested_on=date(2020, 1, 29), fr1_mpa=3))
    batch.cast_on, specimen.batch = other.cast_on, other
    for record in (batch, specimen):
        with pytest.raises(ValidationError, match="age of an approved test"):
            save_record(lab.manager, record)
    test = Test.objects.get()
    assert test.age_days == 28
    testing.reopen(lab.manager, test)
    save_record(lab.manager, batch)
    assert Test.objects.get().age_days == 7
