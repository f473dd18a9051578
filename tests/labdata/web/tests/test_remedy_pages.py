"""A synthetic prism with 0.02 mm of seating: f_L is 3.60 MPa as logged, and 4.80 MPa in truth."""

import io

import pytest
from django.apps import apps
from reportlab.pdfgen.canvas import Canvas

from labdata.exchange.pdf.charts import ChartDrawing
from labdata.exchange.verification import Verification
from labdata.presentation.tests.curves import review_chart
from labdata.records import testing
from labdata.records.evaluation import stored_curve
from labdata.records.models import SavedMapping, Test
from labdata.storage.inventory import named_files
from labdata.web.shared.figures import plotly_figure
from tests.support.sources import ROOT


def measured(lab, file):
    series = lab.upload((ROOT / "tests/reference/logs" / file).read_bytes()).series.get()
    return lab.save(
        Test, specimen=lab.specimen(), kind="en14651", series=series, mapping=series.proposed_mapping
    )


@pytest.fixture
def seated(lab):
    return measured(lab, "seating_toe.csv")


@pytest.fixture
def outdated(lab):
    """Approved with what version 0.1.0 made of a gauge that was taken off."""
    test = measured(lab, "gauge_removed_after_unloading.csv")
    testing.approve(lab.manager, test)
    Test.objects.update(results=test.results | {"fr4_mpa": 0.0096}, warnings=[], software_version="0.1.0")
    return Test.objects.get()


def verified():
    return list(map(str, Verification(named_files(apps.get_models()), analyses=False).findings()))


def press(client, test, action, **fields):
    page = client.post(test.url(action), {"version": test.version, **fields}, follow=True)
    test.refresh_from_db()
    return page.content.decode()


def test_one_click_takes_off_the_toe_and_another_puts_it_back(client, lab, seated):
    client.force_login(lab.technician)
    assert 'name="remedy" value="remove_toe">Take off the toe' in client.get(seated.get_absolute_url()).text
    page = press(client, seated, "remedy", remedy="remove_toe")
    assert (seated.results["fl_mpa"], seated.mapping["remedies"]) == (pytest.approx(4.8), ["remove_toe"])
    assert ('name="remedy"' in page, "evaluation differs" in page) == (False, False)
    assert "Take off the toe" in client.get(seated.url("history")).text
    assert "remedies" not in SavedMapping.objects.get().mapping
    press(client, seated, "remedy", undo="remove_toe")
    assert (seated.results["fl_mpa"], "remedies" in seated.mapping) == (pytest.approx(3.6), False)


def test_a_step_back_can_be_dismissed_and_the_page_still_names_it(client, lab):
    test = measured(lab, "gauge_rezeroed_mid_test.csv")
    client.force_login(lab.technician)
    page = client.get(test.get_absolute_url()).text
    assert ('name="remedy" value="keep_step"' in page, "A warning below has a remedy" in page) == (True, True)
    assert test.results["fr2_mpa"] is None
    page = press(client, test, "remedy", remedy="keep_step")
    assert ("was kept as a real movement" in page, test.results["fr2_mpa"] is None) == (True, False)


def test_a_stale_page_an_unknown_remedy_and_a_locked_test_change_nothing(client, lab, seated):
    client.force_login(lab.technician)
    press(client, seated, "remedy", remedy="remove_toe", version=seated.version + 1)
    assert "must be a list of these" in press(client, seated, "remedy", remedy="smooth")
    testing.approve(lab.manager, seated)
    assert "locked" in press(client, seated, "remedy", remedy="remove_toe")
    assert seated.results["fl_mpa"] == pytest.approx(3.6)


def test_the_api_offers_a_remedy_and_takes_it(api, lab, seated):
    api.force_authenticate(lab.technician)
    url = f"/api/v1/tests/{seated.pk}/"
    (warning,) = api.get(url).json()["warnings"]
    assert warning["values"] == {
        "toe": pytest.approx(0.02),
        "remedy": "remove_toe",
        "first_row": 1,
        "last_row": 5,
    }
    assert [shade["label"] for shade in api.get(f"{url}curve/").json()["shades"]] == ["Seating"]
    answer = api.post(f"{url}remedy/", {"remedy": "remove_toe"}, format="json").json()
    assert answer["results"]["fl_mpa"] == pytest.approx(4.8)
    assert answer["resolved_mapping"]["remedies"] == ["remove_toe"]
    wrong = api.patch(url, {"mapping": answer["mapping"] | {"remedies": "tare"}}, format="json")
    assert wrong.status_code == 400


def test_a_finding_is_shaded_on_pages_and_in_reports(lab):
    test = measured(lab, "gauge_removed_after_unloading.csv")
    chart = review_chart(test, stored_curve(test))
    layout = plotly_figure(chart)["layout"]
    assert [(shape["type"], shape["x0"], shape["x1"]) for shape in layout["shapes"]] == [("rect", 3, 4.95)]
    assert (max(chart.traces[0].x), layout["annotations"][0]["text"]) == (3, "After the test")
    file = io.BytesIO()
    canvas = Canvas(file, pageCompression=0)
    ChartDrawing(chart, 400).drawOn(canvas, 0, 0)
    canvas.save()
    assert b" re B" in file.getvalue()


def test_a_stored_result_stays_until_a_manager_takes_todays(client, api, lab, outdated):
    said = "\n".join(verified())
    for part in (
        "fr4_mpa is stored as 0.0096, but comes out as null",
        "taken off",
        outdated.get_absolute_url(),
    ):
        assert part in said
    api.force_authenticate(lab.viewer)
    found = api.get(f"/api/v1/tests/{outdated.pk}/differences/").json()
    assert found["results"] == [{"key": "fr4_mpa", "stored": 0.0096, "today": None}]
    assert [finding["code"] for finding in found["findings"]] == ["after_unloading"]

    client.force_login(lab.technician)
    page = client.get(outdated.get_absolute_url()).text
    assert ("evaluation differs" in page, "Reopen and re-evaluate" in page) == (True, False)
    press(client, outdated, "renew")
    assert (outdated.status, outdated.results["fr4_mpa"]) == ("approved", 0.0096)

    client.force_login(lab.manager)
    assert "evaluation differs" not in press(client, outdated, "renew")
    assert (outdated.status, outdated.results["fr4_mpa"], verified()) == ("draft", None, [])
