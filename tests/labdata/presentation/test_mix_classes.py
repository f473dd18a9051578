"""The factor 1.64 and the draft Annex L beside the class. The prisms are synthetic."""

import pytest

from labdata.display.blocks import Facts, Table
from labdata.presentation.mixes import strength_blocks
from labdata.presentation.reports.series import series_report
from labdata.records.services import save_record


@pytest.fixture
def mix(lab):
    """Mean 5 and s = 1: 1.63 MPa with k_n = 3.37 (EN 1990, Table D1), and 3.36 with 1.64."""
    mix = lab.mix()
    for residual in (4, 5, 6):
        lab.reported(lab.specimen(mix=mix), fl_mpa=4, fr1_mpa=residual, fr3_mpa=residual + 0.1)
    return mix


@pytest.mark.parametrize("blocks_of", [strength_blocks, lambda mix: series_report(mix).blocks])
def test_the_page_and_the_report(mix, blocks_of):
    blocks = blocks_of(mix)
    facts = {f.label: f.value for block in blocks if isinstance(block, Facts) for f in block.facts}
    names = ("Class, fib Model Code 2010", "Class with the factor 1.64", "Class, draft Annex L")
    assert [facts[name] for name in names] == ["1.5c", "3c", "1.5d"]
    table = next(block for block in blocks if isinstance(block, Table) and "k_{n}" in block.headings)
    row = dict(zip(table.headings, table.rows[1], strict=True))
    assert [row[key] for key in ("k_{n}", "Characteristic, normal", "Mean − 1.64 s")] == [
        "3.37",
        "1.63",
        "3.36",
    ]


def test_the_api(api, lab, mix):
    address = f"/api/v1/mixes/{mix.pk}/statistics/"
    found = api.get(address).json()
    first = found["strengths"]["fr1_mpa"]
    assert (first["k_n"], first["normal_164"]) == pytest.approx((3.37, 3.36), abs=0.005)
    assert (found["class_164"]["name"], list(found["classes"])) == ("3c", ["normal", "lognormal"])
    draft = found["annex_l_class"]
    assert (draft["name"], [note["code"] for note in draft["notes"]]) == ("1.5d", ["ductility_unchecked"])

    # f_ck = 70 needs f_R1k ≥ 0.35 × 2.12 ln(8.8) = 1.61 MPa, and f_ck = 80 needs 1.69.
    lab.reported(lab.specimen("cylinder", mix=mix), "compression", fc_mpa=88)
    assert api.get(address).json()["annex_l_class"]["name"] is None
    fibre = mix.dosages.get().fibre
    fibre.material = "polymer"
    save_record(lab.manager, fibre)
    assert api.get(address).json()["annex_l_class"] is None
