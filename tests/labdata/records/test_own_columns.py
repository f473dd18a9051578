"""Synthetic data; expected numbers are worked by hand."""

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from labdata.display.terms import in_symbols, in_words
from labdata.display.text import heading, with_unit
from labdata.records.columns.naming import named_as_in
from labdata.records.columns.registering import register_columns
from labdata.records.models import Campaign, OwnColumn
from labdata.records.services import delete_record, save_record
from labdata.records.table import campaign_table

SHEAR = "v_test_kn * 1000 / (b_mm * d_mm * sqrt(fc_mpa))"


def test_a_formula_follows_its_inputs_and_leaves_blanks(lab):
    values = {"v_test_kn": 100, "d_mm": 250, "fc_mpa": 25}
    beam = lab.specimen("beam", "A", b_mm=200, values=values, origins={"fc_mpa": "assumed"})
    lab.specimen("beam", "B", b_mm=200, values={"v_test_kn": 100, "d_mm": 250})
    twice = lab.save(OwnColumn, key="twice", heading="Twice")
    lab.save(OwnColumn, key="nu", heading="Normalised shear", formula=SHEAR)
    twice.formula = "2 * nu"
    save_record(lab.technician, twice)
    rows = campaign_table(lab.campaign).rows
    assert (rows["A"].values["nu"], rows["A"].values["twice"]) == pytest.approx((0.4, 0.8))
    assert rows["A"].origins["twice"] == "assumed"
    assert not {"nu", "twice"} & rows["B"].values.keys()
    beam.b_mm = 100
    save_record(lab.technician, beam)
    assert campaign_table(lab.campaign).rows["A"].values["twice"] == pytest.approx(1.6)


def test_what_would_spoil_a_formula_is_refused(lab):
    specimen = lab.specimen(values={"slag": 10, "curing": "water"})
    first = lab.save(OwnColumn, key="a", heading="A", formula="slag + 1")
    lab.save(OwnColumn, key="b", heading="B", formula="a + 1")
    for fields, cause in [
        ({"formula": "slagg"}, "no column “slagg”. The nearest are: slag"),
        ({"formula": "2 * curing"}, "“curing” holds text"),
        ({"formula": "c + 1"}, "c → c"),
        ({"formula": "slag +"}, "ends too early"),
        ({"key": "slag", "formula": "1"}, "have values under “slag”"),
        ({"key": "fc_mpa"}, "a quantity that labdata knows"),
        ({"key": "air_pct", "formula": "1"}, "a quantity that labdata knows"),
        ({"key": "two words"}, "cannot name a column"),
        ({"key": "a"}, "already exists"),
    ]:
        with pytest.raises(ValidationError, match=cause):
            lab.save(OwnColumn, **{"key": "c", "heading": "C"} | fields)
    for change, cause in [
        ({"formula": "b"}, "on itself"),
        ({"formula": ""}, "use “a”: b"),
        ({"key": "z"}, "key stays"),
    ]:
        changed = OwnColumn.objects.get(pk=first.pk)
        vars(changed).update(change)
        with pytest.raises(ValidationError, match=cause):
            save_record(lab.technician, changed)
    with pytest.raises(ValidationError, match="use “a”: b"):
        delete_record(lab.technician, first)
    specimen.values["a"] = 5
    with pytest.raises(ValidationError, match="takes no values"):
        save_record(lab.technician, specimen)
    assert campaign_table(lab.campaign).rows[specimen.code].values["b"] == 12


def test_registering_keeps_names_and_refuses_another_unit(lab):
    def register(user=lab.technician, **fields):
        return register_columns(user, lab.campaign, [OwnColumn(**{"key": "flow"} | fields)])

    (made,) = register(heading=" Slump\nflow ", unit="cm")
    assert register(heading="Other", unit="cm") == []
    assert (OwnColumn.objects.get().heading, made.history.get().history_user) == (
        "Slump flow",
        lab.technician,
    )
    with pytest.raises(ValidationError, match="is in cm in this campaign, but these values are in mm"):
        register(heading="Flow", unit="mm")
    with pytest.raises(PermissionDenied):
        register(lab.viewer, heading="Flow")


def test_names_hold_only_for_their_campaigns(lab):
    for key, words in [("slag", "Furnace slag"), ("p1", "Load"), ("p2", "Load")]:
        lab.save(OwnColumn, key=key, heading=words, unit="kg")
    other = save_record(lab.manager, Campaign(slug="other", title="Synthetic"))
    save_record(lab.manager, OwnColumn(campaign=other, key="slag", heading="Slag", unit="lb"))
    with named_as_in([lab.campaign]):
        assert (heading("slag"), in_words("slag")) == ("Furnace slag (kg)", "Furnace slag")
        assert (in_symbols("slag²"), with_unit(2, "slag")) == ("(Furnace slag)²", "2\u00a0kg")
        assert (heading("p1"), heading("unnamed")) == ("Load [p1] (kg)", "unnamed")
    with named_as_in([lab.campaign, other]):
        assert heading("slag") == "Furnace slag (mixed units: kg, lb)"
    assert heading("slag") == "slag"
