"""What has read a campaign never becomes more visible than that campaign was. The data are synthetic."""

from importlib import import_module

import pytest
from django.apps import apps
from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied, ValidationError

from labdata.exchange.models import Export
from labdata.exchange.services import start_export
from labdata.jobs.models import Job
from labdata.records.models import Campaign
from labdata.records.services import delete_record, save_record
from labdata.studies import analyses, pins
from labdata.studies.models import Analysis, Pin

QUERY = "campaigns=trial&campaigns=secret-client&filter=mix:eq:Formula7"


def work(lab, model, sources, **fields):
    job = Job.objects.create(kind="analysis", user=lab.manager, status="done")
    made = model.objects.create(campaign=lab.campaign, job=job, **fields)
    made.sources.set(sources)
    return made


@pytest.fixture
def secret(lab):
    """A private campaign, read by an analysis, its report and a view in a public one."""
    Campaign.objects.update(visibility="public")
    secret = save_record(lab.manager, Campaign(slug="secret-client", title="Synthetic secret"))
    both = [lab.campaign, secret]
    ranking = work(lab, Analysis, both, kind="ranking", parameters={"campaigns": ["trial", secret.slug]})
    work(lab, Export, both, kind="analysis_report", parameters={"analysis": ranking.pk})
    pins.pin_view(lab.manager, lab.campaign, query=QUERY, title="A view")
    return secret


def seen_by(user):
    return [model.objects.visible_to(user).count() for model in (Analysis, Export, Pin)]


def test_a_pinned_view_does_not_name_a_private_campaign(lab, secret, client):
    for address in ("/campaigns/trial/", "/api/v1/pins/"):
        page = client.get(address)
        assert page.status_code == 200
        assert "secret-client" not in page.text
        assert "Formula7" not in page.text
    assert seen_by(lab.manager) == [1, 1, 1]


def test_only_administrators_see_what_read_a_deleted_campaign(lab, secret, client):
    delete_record(lab.manager, secret)
    assert seen_by(AnonymousUser()) == seen_by(lab.viewer) == [0, 0, 0]
    assert seen_by(lab.admin) == [1, 1, 1]
    analysis = Analysis.objects.get()
    assert client.get(f"/api/v1/analyses/{analysis.pk}/table/").status_code == 404
    with pytest.raises(ValidationError, match="has been deleted"):
        start_export(lab.admin, lab.campaign, "analysis_report", {"analysis": analysis.pk})


def test_a_public_campaign_leaves_its_readers_as_they_were(lab, secret):
    Campaign.objects.update(visibility="public")
    delete_record(lab.manager, secret)
    assert seen_by(lab.viewer) == [1, 1, 1]


def test_the_upgrade_withholds_what_had_lost_its_campaign_already(lab, secret):
    work(lab, Analysis, [lab.campaign], kind="ranking", parameters={"campaigns": ["trial"]})
    delete_record(lab.manager, secret)
    for model in (Analysis, Export, Pin):
        model.objects.update(source_gone=False)
    import_module("labdata.exchange.migrations.0003_withhold_what_lost_a_source").withhold(apps, None)
    assert seen_by(lab.viewer) == [1, 0, 0]


def test_a_viewer_can_neither_move_a_pin_nor_delete_what_is_pinned(lab):
    for depth, y in ((200, 1), (250, 3), (300, 2), (350, 4)):
        lab.specimen("beam", h_mm=depth, values={"y": y})
    first = analyses.start_analysis(
        lab.viewer, lab.campaign, "regression", {"response": "y", "terms": ["h_mm"]}
    )
    pins.pin_analysis(lab.technician, first)
    copy = analyses.rerun(lab.viewer, first)
    assert copy.result
    analyses.delete_analysis(lab.viewer, copy)
    with pytest.raises(PermissionDenied):
        analyses.delete_analysis(lab.viewer, first)
    assert Pin.objects.get().analysis == first
