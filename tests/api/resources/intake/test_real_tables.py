"""Other people's tables go in unedited. Their manifest gives the rows, the means and the traps."""

import json
import re
from statistics import fmean

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from labdata.records.table import campaign_table
from tests.support.sources import real_tables

FILES = [
    *("frp-shear.xls", "frp-flexure.csv", "punching-de.xlsx", "bond.xlsx", "cylinders-de.xlsx"),
    *("infilled-frames.csv", "mixes-yeh.xls", "mixes-psi.csv", "mixes-uhpc.csv", "mortars-pt.xlsx"),
    *("mixes-alkali.csv", "pastes-geopolymer.csv"),
]


@pytest.mark.parametrize("name", FILES)
def test_a_real_table_goes_in_as_it_is(lab, api, name):
    manifest = json.loads((real_tables() / "MANIFEST.json").read_text(encoding="utf-8"))
    (about,) = (entry for entry in manifest if entry["file"] == name)
    data = {"campaign": "trial", "kind": "specimens", "specimen_kind": about["specimen_kind"]}
    data |= {"file": SimpleUploadedFile(name, (real_tables() / name).read_bytes())}
    sent = api.post(
        "/api/v1/imports/", data | ({"sheet": about["sheet"]} if about["sheet"] else {}), "multipart"
    )
    assert sent.status_code == 201, sent.json()

    lab.campaign.refresh_from_db()
    rows = [row.values for row in campaign_table(lab.campaign).rows.values()]
    assert len(rows) == about["rows"]
    means = {key: fmean([row[key] for row in rows if key in row] or [0]) for key in about["means"]}
    assert means == pytest.approx(about["means"], rel=1e-5)
    for heading, key in about["traps"].items():
        # A heading may come with the group above it, and the unit below it.
        pattern = rf"(.* )?{re.escape(heading)}( \(.*\))?( #\d)?"
        trapped = [column for column in sent.json()["columns"] if re.fullmatch(pattern, column["heading"])]
        assert trapped, heading
        assert key not in [column["key"] for column in trapped]
