"""Writing records. All data are synthetic."""

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from labdata.records import testing
from labdata.records.errors import Conflict
from labdata.records.history import versions
from labdata.records.models import Bar, BarLayer, Campaign, Dosage, Mix, Specimen, Test
from labdata.records.services import delete_record, save_record
from tests.support.lab import CURVE_RESULTS


def test_history_keeps_who_before_and_after_for_fields_and_parts(lab):
    mix = lab.mix(kg_m3=40)
    mix.code = "N"
    save_record(lab.technician, mix, parts={"dosages": [Dosage(fibre=mix.dosages.get().fibre, kg_m3=60)]})
    save_record(lab.technician, mix)
    latest, first = versions(lab.viewer, mix)
    changes = {change.field: (change.before, change.after) for change in latest.changes}
    assert (first.user, latest.user, changes.keys()) == ("manager", "technician", {"code", "dosages"})
    assert changes["code"] == ("M", "N")
    assert [rows[0]["kg_m3"] for rows in changes["dosages"]] == [40, 60]


def test_a_stale_edit_is_refused(lab):
    mine = lab.mix()
    theirs = Mix.objects.get(pk=mine.pk)
    theirs.code, mine.description = "theirs", "mine"
    save_record(lab.technician, theirs)
    with pytest.raises(Conflict):
        save_record(lab.manager, mine)
    assert Mix.objects.get().code == "theirs"


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        ({"code": "taken"}, "code"),
        ({"b_mm": -1}, "b_mm"),
        ({"b_mm": float("nan")}, "b_mm"),
        ({"hsp_mm": 160}, "hsp_mm"),
        ({"values": {"fc_mpa": "high"}}, "values"),
        ({"values": {"fc_mpa": -30}}, "values"),
        ({"values": {"b_mm": 100}}, "values"),
        ({"values": {"x": 1}, "origins": {"x": "guessed"}}, "values"),
    ],
)
def test_a_bad_specimen_is_refused_by_field(lab, fields, named):
    lab.specimen(code="taken")
    with pytest.raises(ValidationError) as refusal:
        lab.specimen(**fields)
    assert list(refusal.value.message_dict) == [named]


def test_records_of_two_campaigns_do_not_mix(lab):
    other = save_record(lab.manager, Campaign(slug="other", title="Other"))
    with pytest.raises(ValidationError, match="another campaign"):
        save_record(lab.manager, Specimen(campaign=other, code="1", kind="cube", mix=lab.mix()))


def test_a_corrected_size_changes_a_draft_and_is_refused_once_approved(lab):
    prism = lab.specimen()
    test = lab.measured(prism)
    assert {key: test.results[key] for key in CURVE_RESULTS} == pytest.approx(CURVE_RESULTS)
    prism.b_mm = 160
    save_record(lab.technician, prism)
    test.refresh_from_db()
    assert test.results["fr1_mpa"] == pytest.approx(4.0 * 150 / 160)

    testing.approve(lab.manager, test)
    prism.notes = "A note changes no result."
    save_record(lab.technician, prism)
    prism.b_mm = 150
    with pytest.raises(ValidationError, match="must reopen"):
        save_record(lab.technician, prism)
    assert Specimen.objects.get().b_mm == 160


def test_an_approved_test_is_locked_until_a_manager_reopens_it(lab):
    test = lab.reported(lab.specimen(), fr1_mpa=3)
    with pytest.raises(PermissionDenied):
        testing.approve(lab.technician, test)
    testing.approve(lab.manager, test)
    test.reported = {"fr1_mpa": 4}
    with pytest.raises(ValidationError, match="locked"):
        save_record(lab.manager, test)
    test.refresh_from_db()
    with pytest.raises(PermissionDenied):
        testing.reopen(lab.technician, test)
    assert testing.reopen(lab.manager, test).approved_by is None


def test_a_prism_and_a_series_count_once(lab):
    prism = lab.specimen()
    test = lab.measured(prism)
    with pytest.raises(ValidationError, match="already has a test"):
        lab.reported(prism, fr1_mpa=1)
    with pytest.raises(ValidationError, match="already the test of"):
        lab.save(Test, specimen=lab.specimen(), kind="en14651", series=test.series, mapping=test.mapping)
    testing.void(lab.technician, test, reason="Wrong file")
    lab.reported(prism, fr1_mpa=1)
    with pytest.raises(ValidationError, match="already has a test"):
        testing.reopen(lab.manager, test)


def test_a_cube_strength_cannot_be_reported_as_a_cylinder_strength(lab):
    with pytest.raises(ValidationError, match="fc_mpa is not a result"):
        lab.reported(lab.specimen("cube"), "compression", fc_mpa=50)


def test_nothing_in_use_is_deleted(lab):
    test = lab.reported(lab.specimen(mix=lab.mix()), fr1_mpa=3)
    for record, cause in (
        (test, "Void it"),
        (test.specimen.mix, "specimens"),
        (Campaign.objects.get(), "mixes"),
        (lab.campaign.membership_set.get(role="manager"), "at least one manager"),
    ):
        with pytest.raises(ValidationError, match=cause):
            delete_record(lab.manager, record)
    assert lab.campaign.membership_set.count() == 3


def test_a_product_in_use_is_changed_only_by_those_it_affects(lab):
    fibre = lab.mix().dosages.get().fibre
    fibre.length_mm = 60
    with pytest.raises(PermissionDenied):
        save_record(lab.viewer, fibre)
    assert save_record(lab.technician, fibre).version == 2


def test_a_bar_keeps_the_diameter_with_which_beams_use_it(lab):
    bar = save_record(lab.manager, Bar(name="Synthetic 12", diameter_mm=12))
    layer = BarLayer(count=2, diameter_mm=12, centre_to_face_mm=40, bar=bar)
    lab.specimen("beam", parts={"bar_layers": [layer]}, b_mm=200, h_mm=300)
    bar.diameter_mm = 16
    with pytest.raises(ValidationError, match="present diameter"):
        save_record(lab.manager, bar)


def test_a_link_to_a_deleted_record_is_refused_at_its_field(lab):
    mix = lab.mix()
    Mix.objects.filter(pk=mix.pk).delete()
    with pytest.raises(ValidationError) as refusal:
        lab.specimen(mix=mix)
    assert list(refusal.value.error_dict) == ["mix"]


def test_a_record_refused_for_its_code_is_saved_with_another(lab):
    lab.specimen(code="taken")
    other = lab.specimen(code="free")
    other.code = "taken"
    with pytest.raises(ValidationError) as refusal:
        save_record(lab.manager, other)
    assert list(refusal.value.error_dict) == ["code"]
    other.code = "new"
    assert save_record(lab.manager, other).version == 2
    assert [version.code for version in other.history.all()] == ["new", "free"]
