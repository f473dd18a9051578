"""The top of a dashboard, on synthetic records."""

import re
from datetime import timedelta

from django.utils import timezone

from labdata.records.models import Batch, Campaign, Mix, Specimen
from labdata.records.services import save_record
from tests.support.lab import prism_log

PAGE = "/campaigns/trial/"


def next_step(browse):
    found = re.search(r'aria-current="step">\s*<h3>([^<]*)', browse.get(PAGE).text)
    return found and found[1]


def test_the_first_steps_follow_the_records_until_there_is_a_result(lab, browse):
    assert next_step(browse) == "Describe a mix"
    mix = lab.mix()
    assert next_step(browse) == "Record a batch"
    batch = lab.save(Batch, code="B", mix=mix)
    assert next_step(browse) == "Cast its specimens"
    prism = lab.specimen(batch=batch)
    assert next_step(browse) == "Test them"
    lab.reported(prism, fr1_mpa=4)
    assert next_step(browse) is None


def test_it_starts_with_this_campaign_s_due_specimens_and_waiting_work(lab, browse, client):
    cast_on = timezone.localdate() - timedelta(28)
    lab.specimen(code="HERE", batch=lab.save(Batch, code="B", mix=lab.mix(), cast_on=cast_on))
    other = save_record(lab.manager, Campaign(slug="other", title="Synthetic other"))
    mix = save_record(lab.manager, Mix(campaign=other, code="M"))
    batch = save_record(lab.manager, Batch(campaign=other, code="B", mix=mix, cast_on=cast_on))
    save_record(lab.manager, Specimen(campaign=other, code="THERE", kind="cube", batch=batch))
    lab.reported(lab.specimen(), fr1_mpa=4), lab.upload(prism_log()), lab.upload(prism_log(2))
    page = browse.get(PAGE).text
    order = [">HERE<", "1</strong> Tests to review", "2</strong> Logs to confirm", 'class="tiles"']
    assert sorted(order, key=page.index) == order
    assert ("THERE" in page, "THERE" in browse.get("/").text) == (False, True)
    client.force_login(lab.viewer, "django.contrib.auth.backends.ModelBackend")
    assert "Logs to confirm" not in client.get(PAGE).text
