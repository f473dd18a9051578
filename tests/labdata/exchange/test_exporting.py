import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.storage import default_storage
from django.utils import translation

from labdata.exchange.models import Export
from labdata.exchange.services import delete_export, start_export
from labdata.jobs import runner
from labdata.records.models import Campaign
from labdata.records.services import delete_record, save_record
from labdata.studies.analyses import start_analysis
from tests.support.pdfs import Pdf

URL = "/api/v1/exports/"


@pytest.fixture
def beam(lab):
    return lab.specimen("beam", "V1", b_mm=200, values={"fc_mpa": 41.5})


@pytest.fixture
def no_worker(monkeypatch):
    monkeypatch.setattr(runner, "_announce", lambda job: None)


def ask(api, beam, **changes):
    body = {"campaign": "trial", "kind": "beam_report", "parameters": {"specimen": beam.pk}}
    return api.post(URL, body | changes)


def test_ask_poll_download(api, beam, no_worker):
    asked = ask(api, beam)
    assert (asked.status_code, asked.json()["status"]) == (202, "queued")
    one = f"{URL}{asked.json()['id']}/"
    early = api.get(f"{one}file/", HTTP_ACCEPT="application/pdf")
    assert (early.status_code, early["Content-Type"]) == (404, "application/json")
    runner.run_job(Export.objects.get().job_id)
    assert api.get(one).json()["status"] == "done"
    file = api.get(f"{one}file/", HTTP_ACCEPT="application/pdf")
    assert (file["Content-Type"], file["X-Content-Type-Options"]) == ("application/pdf", "nosniff")
    assert file["Content-Disposition"] == 'attachment; filename="trial-V1.pdf"'
    assert "Beam V1" in Pdf(file.getvalue()).text
    assert [len(api.get(URL, {"kind": k}).json()["results"]) for k in ("beam_report", "labels")] == [1, 0]


def test_a_refusal_names_its_field_and_leaves_nothing(lab, api, beam):
    prism = lab.specimen()
    other = save_record(lab.manager, Campaign(slug="other", title="Other"))
    for changes, words in (
        ({"kind": "poster"}, "The kinds are"),
        ({"parameters": {}}, "parameters.specimen"),
        ({"parameters": {"specimen": 10**30}}, "parameters.specimen"),
        ({"parameters": {"specimen": prism.pk}}, "not a beam"),
        ({"parameters": {"specimen": beam.pk, "colour": 1}}, "parameters.colour"),
        ({"campaign": other.slug}, "no such record"),
    ):
        refused = ask(api, beam, **changes)
        assert (refused.status_code, words in refused.text) == (400, True), refused.text
    assert not Export.objects.exists()


@pytest.mark.parametrize(
    ("code", "disposition"),
    [
        ('../a"\r\nSet-Cookie: b;.html', 'filename="trial-a-Set-Cookie-b-html.pdf"'),
        ("viga ñ\u202e", "filename*=utf-8''trial-viga-%C3%B1.pdf"),
        ("\u4e2d" * 80, f"filename*=utf-8''trial-{'%E4%B8%AD' * 48}.pdf"),
    ],
)
def test_a_users_text_makes_no_path_suffix_or_header(lab, browse, code, disposition):
    export = start_export(
        lab.viewer, lab.campaign, "beam_report", {"specimen": lab.specimen("beam", code).pk}
    )
    assert browse.get(export.url("file"))["Content-Disposition"] == f"attachment; {disposition}"


def test_the_worker_writes_in_the_askers_language(lab, beam, no_worker):
    with translation.override("es"):
        export = start_export(lab.viewer, lab.campaign, "beam_report", {"specimen": beam.pk})
    runner.run_job(export.job_id)
    export.refresh_from_db()
    with export.file.open("rb") as file:
        assert "41,5 MPa" in Pdf(file.read()).text


@pytest.mark.parametrize(("gone", "cause"), [("beam", "no such record"), ("membership", "needs the role")])
def test_what_is_gone_when_the_worker_starts_fails_the_export(lab, beam, no_worker, gone, cause):
    export = start_export(lab.viewer, lab.campaign, "beam_report", {"specimen": beam.pk})
    delete_record(lab.manager, beam if gone == "beam" else lab.campaign.membership_set.get(user=lab.viewer))
    runner.run_job(export.job_id)
    export = Export.objects.get()
    assert cause in export.job.error["message"]
    assert not export.file


def test_a_report_of_two_campaigns_is_for_those_who_see_both(lab, api):
    other = save_record(lab.manager, Campaign(slug="other", title="Other"))
    for number in range(6):
        sizes = {"d_mm": 250, "a_mm": 800, "rho_l": 0.015, "fc_mpa": 40, "v_test_kn": 70 + number}
        lab.specimen("beam", b_mm=200, a_mm=sizes.pop("a_mm"), values=sizes)
    parameters = {"campaigns": ["trial", other.slug], "models": ["sharma_1986"]}
    analysis = start_analysis(lab.manager, lab.campaign, "ranking", parameters)
    export = start_export(lab.manager, lab.campaign, "analysis_report", {"analysis": analysis.pk})
    assert api.get(f"{URL}{export.pk}/file/").status_code == 200
    api.force_authenticate(lab.viewer)
    body = {"campaign": "trial", "kind": "analysis_report", "parameters": {"analysis": analysis.pk}}
    assert "no such record" in api.post(URL, body).text
    analysis.delete()
    assert api.get(URL).json()["results"] == []
    assert api.get(f"{URL}{export.pk}/file/").status_code == 404


def test_the_public_sees_no_export_of_a_public_campaign(lab, beam, client):
    lab.campaign.refresh_from_db()
    lab.campaign.visibility = "public"
    save_record(lab.manager, lab.campaign)
    export = start_export(lab.outsider, lab.campaign, "beam_report", {"specimen": beam.pk})
    assert client.get(f"{URL}{export.pk}/file/").status_code == 404


@pytest.mark.parametrize("who", ["viewer", "manager"])
def test_its_owner_or_a_manager_deletes_an_export_with_its_file(lab, beam, who):
    export = start_export(lab.viewer, lab.campaign, "beam_report", {"specimen": beam.pk})
    with pytest.raises(PermissionDenied):
        delete_export(lab.technician, export)
    assert default_storage.exists(export.file.name)
    delete_export(getattr(lab, who), export)
    assert not Export.objects.exists()
    assert not default_storage.exists(export.file.name)
