import pytest

from labdata.records.models import Specimen
from tests.support.sources import published


@pytest.fixture
def analyse(api):
    """Runs an analysis through the API, and gives what a client then fetches."""

    def run(campaign, kind, **parameters):
        body = {"campaign": campaign.slug, "kind": kind, "parameters": parameters}
        started = api.post("/api/v1/analyses/", body)
        assert started.status_code == 202, started.json()
        return api.get(f"/api/v1/analyses/{started.json()['id']}/").json()

    return run


@pytest.fixture
def printed_beams(lab):
    """The lab's campaign, holding Table 3.10 of Montesdeoca López (2022) as it is printed."""
    for row in published("montesdeoca-2022/regression_input.csv").to_dict("records"):
        sizes = {key: row.pop(key) for key in ("cover_mm", "stirrup_spacing_mm", "h_mm")}
        lab.save(Specimen, code=row.pop("beam"), kind="beam", values=row, **sizes)
    return lab.campaign
