"""The expected numbers are worked by hand."""

import sys
from types import SimpleNamespace

import pytest

from analysis.notes import InputError
from analysis.tensile_law.exports import LawExport

LAW = {"w_mm": (0, 0.05, 2), "sigma_mpa": (3, 1, 0.5)}


def data(text):
    return [line for line in text.splitlines() if not line.startswith("**")]


def material(text, monkeypatch, *arguments):
    calls, names = [], {}
    ops = SimpleNamespace(uniaxialMaterial=lambda *given: calls.append(given))
    monkeypatch.setitem(sys.modules, "openseespy", SimpleNamespace(opensees=ops))
    monkeypatch.setitem(sys.modules, "openseespy.opensees", ops)
    exec(text, names)
    names["add_material"](7, *arguments)
    (call,) = calls
    assert call[:4] == ("ElasticMultiLinear", 7, 0.0, "-strain")
    return call[4 : call.index("-stress")], call[call.index("-stress") + 1 :]


def test_abaqus():
    text = LawExport(**LAW).abaqus()
    keyword = "*CONCRETE TENSION STIFFENING, TYPE="
    assert data(text) == [keyword + "DISPLACEMENT", "3, 0", "1, 0.05", "0.5, 2", "0.03, 2.2"]
    assert "never been run in Abaqus" in text
    assert "w = 2.2 mm is ASSUMED" in text
    by_strain = LawExport(**LAW, element_mm=20).abaqus()
    assert data(by_strain) == [keyword + "STRAIN", "3, 0", "1, 0.0025", "0.5, 0.1", "0.03, 0.11"]


def test_opensees(monkeypatch):
    strains, stresses = material(LawExport(**LAW, element_mm=20, modulus_mpa=20_000).opensees(), monkeypatch)
    assert strains == pytest.approx([-0.00015, 0, 0.00015, 0.00255, 0.100025, 0.11, 0.22])
    assert stresses == (-3, 0, 3, 1, 0.5, 0, 0)
    openings, forces = material(LawExport(**LAW).opensees(), monkeypatch, 10)
    assert openings == pytest.approx([-1e-6, 0, 1e-6, 0.05, 2, 2.2, 4.4], rel=1e-5)
    assert forces == (-30, 0, 30, 10, 5, 0, 0)


def test_the_table_marks_the_assumed_tail():
    headings, rows = LawExport(**LAW, element_mm=20, modulus_mpa=20_000).table()
    assert headings == [
        "w_mm",
        "sigma_mpa",
        "cracking_strain",
        "total_strain",
        "element_mm",
        "ec_mpa",
        "basis",
    ]
    assert rows[1] == [0.05, 1, 0.0025, 0.00255, 20, 20_000, "fitted"]
    assert rows[3] == [2.2, 0, 0.11, 0.11, 20, 20_000, "assumed"]


@pytest.mark.parametrize("size", [0, -5, 751, float("nan")])
def test_an_element_that_would_snap_back_is_refused(size):
    # 30,000 MPa over the steepest fall of 40 MPa/mm.
    with pytest.raises(InputError, match="and 750 mm"):
        LawExport(**LAW, element_mm=size)


def test_a_name_stays_in_its_comment():
    text = LawExport(**LAW, remarks=["Viga ñ\n*STEP\r1, 2"]).abaqus()
    assert text.startswith("** Viga n *STEP 1, 2\n")


def test_quotation_marks_are_spelt_in_ascii():
    assert LawExport(**LAW, remarks=["“Width” is not given"]).abaqus().startswith('** "Width" is not given')


def test_the_energy_that_the_floor_of_abaqus_adds_is_stated():
    # The law has 0.15 N/mm. The floor of 0.03 MPa adds 0.0015 on its slope and 0.057 after it.
    assert "ADDS 39 %" in LawExport(w_mm=(0, 0.1, 2), sigma_mpa=(3, 0, 0)).abaqus()
    assert "ADDS" not in LawExport(**LAW).abaqus()
