"""What SQLite and PostgreSQL would do differently. CI runs this on both."""

import json
import math

import pytest
from django.core.exceptions import ValidationError
from django.db import DatabaseError, transaction

from labdata.jobs.models import Job
from labdata.records.models import Mix


def test_json_comes_back_exactly_as_it_was_written(lab):
    written = {"zeta": {"bb": 1, "a": 2}, "b": [1e22, 1.0, -0.0, 5e-324], "a\0": "µ\0"}
    job = Job.objects.create(user=lab.admin, error=written)
    assert json.dumps(Job.objects.get(pk=job.pk).error) == json.dumps(written)
    job.error = {"y": 1, "x": 2}
    Job.objects.bulk_update([job], ["error"])
    assert list(Job.objects.values_list("error", flat=True).distinct().get()) == ["y", "x"]


@pytest.mark.parametrize("number", [math.nan, math.inf])
def test_json_refuses_what_is_no_number(lab, number):
    with pytest.raises(DatabaseError), transaction.atomic():
        Job.objects.create(user=lab.admin, error={"x": number})


def test_a_nul_in_a_record_is_refused_at_its_field(lab):
    with pytest.raises(ValidationError, match="NUL") as refusal:
        lab.save(Mix, code="M\0")
    assert list(refusal.value.message_dict) == ["code"]


def test_a_nul_in_an_address_is_refused(api, browse):
    assert api.get("/api/v1/specimens/?campaign=%00").status_code == 400
    assert browse.get("/explore/?campaigns=%00").status_code == 400
