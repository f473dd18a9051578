"""Synthetic data; conversions are worked by hand."""

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from labdata.intake.meanings import accept_proposal, set_meaning
from labdata.records import testing
from labdata.records.history import versions
from labdata.records.models import Mix, OwnColumn, Specimen, Test
from labdata.records.table import campaign_table


def column_of(lab, key):
    return [row.values.get(key) for row in campaign_table(lab.campaign).rows.values()]


@pytest.mark.parametrize(
    ("proposed", "unit", "given", "key", "expected"),
    [
        ("slump_mm", "cm", 7.5, "slump_mm", 75),
        ("b_mm", "in", 8, "b_mm", 203.2),
        # 1 psi is 6894.757 Pa (NIST SP 811).
        ("fc_mpa", "psi", 5000, "fc_mpa", 34.473785),
        ("rho_l", "%", 1.5, "rho_l", 0.015),
        ("vf_pct", "-", 0.005, "vf_pct", 0.5),
        ("test_age_days", "", 28, "age_days", 28),
        ("age_days", "d", 0.75, "age_days", 0.75),
        ("programme", "", "Synthetic", "programme", "Synthetic"),
    ],
)
def test_a_proposal_is_converted_and_moved(lab, proposed, unit, given, key, expected):
    beam = lab.specimen("beam", values={"x": given, "other": 1})
    lab.specimen("beam")
    column = lab.save(OwnColumn, key="x", heading="X", proposed_key=proposed, proposed_unit=unit)
    moved = accept_proposal(lab.technician, column)
    assert (moved.quantity, moved.count, moved.warnings) == (key, 1, [])
    assert column_of(lab, key) == [pytest.approx(expected), None]
    assert (column_of(lab, "x"), column_of(lab, "other")) == ([None, None], [1, None])
    assert not OwnColumn.objects.exists()
    last = versions(lab.viewer, beam)[0]
    assert (last.user, last.reason) == ("technician", "An own column was given a meaning")
    assert ("values.x", given, None) in [(c.field, c.before, c.after) for c in last.changes]


@pytest.mark.parametrize(
    ("second", "quantity", "unit", "cause"),
    [
        ({"values": {"x": -3}}, "b_mm", "cm", "B: b_mm cannot be -30"),
        ({"values": {"x": "n/a"}}, "b_mm", "cm", "B: b_mm must be a number"),
        ({"values": {"x": 20}, "b_mm": 150}, "b_mm", "cm", "B: It has b_mm = 150"),
        ({"values": {"x": 2, "db_mm": 12}}, "bar_diameter_mm", "mm", "B: It has bar_diameter_mm = 12"),
        ({"values": {"x": 20}, "h_mm": 100}, "hsp_mm", "cm", "B: The depth above the notch"),
        ({}, "b_mm", "psi", "“psi” cannot be converted to mm"),
        ({}, "b_mm", "", "cannot be converted"),
        ({}, "b_mm", "m", "Most values would be unusual"),
        ({}, "v_kn", "kN", "not a quantity that a specimen can be given"),
        ({}, "mix", "", "not a quantity"),
    ],
)
def test_a_refusal_names_its_cause_and_changes_nothing(lab, second, quantity, unit, cause):
    lab.specimen("beam", "A", values={"x": 20})
    lab.specimen("beam", "B", **second)
    before = list(Specimen.objects.values())
    with pytest.raises(ValidationError, match=cause):
        set_meaning(lab.technician, lab.campaign, "x", quantity=quantity, unit=unit)
    assert list(Specimen.objects.values()) == before


def test_no_value_is_hidden_and_no_formula_broken(lab):
    lab.reported(lab.specimen(code="P", values={"x": 4, "y": 12}), fr1_mpa=3)
    with pytest.raises(ValidationError, match="P: Its test or its crack maps give another value"):
        set_meaning(lab.technician, lab.campaign, "x", quantity="fr1_mpa", unit="MPa")
    lab.save(OwnColumn, key="z", heading="Z", formula="2 * y")
    with pytest.raises(ValidationError, match="use “y”: z"):
        set_meaning(lab.technician, lab.campaign, "y", quantity="da_mm", unit="mm")
    with pytest.raises(PermissionDenied):
        set_meaning(lab.viewer, lab.campaign, "x", quantity="da_mm", unit="mm")
    assert (column_of(lab, "x"), column_of(lab, "z")) == ([4], [24])


def test_origins_stay_and_surprises_are_told(lab):
    from_mix = lab.save(Mix, code="M", da_mm=20)
    lab.specimen(
        "beam", "A", mix=from_mix, values={"x": 150, "w": 200}, origins={"x": "estimated", "w": "assumed"}
    )
    moved = set_meaning(lab.technician, lab.campaign, "x", quantity="da_mm", unit="mm", even_if_unusual=True)
    assert [warning.code for warning in moved.warnings] == ["unusual_values", "replaced"]
    set_meaning(lab.technician, lab.campaign, "w", quantity="b_mm", unit="mm")
    origins = campaign_table(lab.campaign).rows["A"].origins
    assert (origins["da_mm"], origins["b_mm"]) == ("estimated", "assumed")


def test_an_age_keeps_early_results_out_of_the_mean_and_a_cube_keeps_its_own_strength(lab):
    mix = lab.mix(kg_m3=0)
    for age, strength in [(7, 20), (28, 40)]:
        lab.reported(lab.specimen("cylinder", mix=mix, values={"d": age}), "compression", fc_mpa=strength)
    lab.specimen("beam", mix=mix)
    lab.specimen("cube", values={"strength": 50})
    set_meaning(lab.technician, lab.campaign, "d", quantity="age_days", unit="d")
    moved = set_meaning(lab.technician, lab.campaign, "strength", quantity="fc_mpa", unit="MPa")
    assert (column_of(lab, "fc_mpa"), column_of(lab, "fcube_mpa")[3]) == ([20, 40, 40, None], 50)
    assert [warning.code for warning in moved.warnings] == ["cube_strength"]


def test_a_draft_follows_a_moved_size_and_an_approved_test_refuses_it(lab):
    cube = lab.specimen("cube", "K", b_mm=100, values={"m": 10.2})
    test = lab.save(Test, specimen=cube, kind="compression", load_kn=400)
    testing.approve(lab.manager, test)
    with pytest.raises(ValidationError, match="K: This would change an approved result"):
        set_meaning(lab.technician, lab.campaign, "m", quantity="h_mm", unit="cm")
    testing.reopen(lab.manager, test)
    set_meaning(lab.technician, lab.campaign, "m", quantity="h_mm", unit="cm")
    assert Test.objects.get().results["fcube_mpa"] == pytest.approx(400_000 / (100 * 102))


def test_the_number_of_queries_does_not_grow_with_the_rows(lab, django_assert_max_num_queries):
    lab.campaign.specimen_set.bulk_create(
        Specimen(campaign=lab.campaign, code=str(number), kind="beam", values={"x": 20})
        for number in range(200)
    )
    with django_assert_max_num_queries(100):
        assert set_meaning(lab.technician, lab.campaign, "x", quantity="b_mm", unit="cm").count == 200
