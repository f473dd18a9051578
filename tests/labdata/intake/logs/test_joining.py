"""One synthetic test in two blocks, with the gauge zeroed in the pause, through the page and the API."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from labdata.records.models import Series
from tests.support.forms import filled_form

HEAD = "Time (s),Load (kN),CMOD (mm)\n"
BLOCKS = ("".join(f"{n},{n * scale},{n / 50}\n" for n in range(40)) for scale in (0.3, 0.2))
PAUSED = "".join(HEAD + block for block in BLOCKS).encode()


def rows():
    return list(Series.objects.values_list("rows", flat=True))


def test_a_logs_page_joins_the_parts_and_parts_them_again(client, lab):
    address = lab.upload(PAUSED).get_absolute_url()
    client.force_login(lab.technician)
    assert rows() == [40, 40]
    client.post(address, filled_form(client.get(address)) | {"join": "on"})
    assert rows() == [80]
    form = filled_form(client.get(address))
    assert form.pop("join")
    client.post(address, form)
    assert rows() == [40, 40]


@pytest.mark.parametrize(
    ("join", "first", "second"), [(True, [80], [40, 40]), (False, [40, 40], [80])], ids=["joined", "apart"]
)
def test_the_api_takes_join_on_upload_and_on_reading_again(api, lab, join, first, second):
    api.force_authenticate(lab.technician)
    body = {"file": SimpleUploadedFile("log.csv", PAUSED), "campaign": "trial", "join": join}
    upload = api.post("/api/v1/uploads/", body, format="multipart").json()
    assert rows() == first
    api.post(f"/api/v1/uploads/{upload['id']}/read-again/", {"join": not join}, format="json")
    assert rows() == second
