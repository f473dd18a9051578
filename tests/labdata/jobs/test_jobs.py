"""Jobs, with synthetic handlers."""

import pytest
from django.db import transaction

from analysis.notes import InputError
from labdata.jobs import runner
from labdata.jobs.models import Job


@pytest.fixture
def start(lab, monkeypatch):
    def start(handler):
        monkeypatch.setitem(runner._KINDS, "synthetic", runner._JobKind(handler, "analyses"))
        with transaction.atomic():
            job = runner.enqueue("synthetic", lab.manager)
        return Job.objects.get(pk=job.pk)

    return start


def test_a_repeated_message_does_the_work_once(start):
    written = []
    job = start(lambda job, progress: lambda: written.append(job.pk))
    runner.run_job(job.pk)
    assert (job.status, written) == ("done", [job.pk])


@pytest.mark.parametrize(
    ("error", "code"),
    [
        (InputError("few_rows", "Too few rows."), "few_rows"),
        (OSError(28, "No space"), "storage_full"),
        (OSError(5, "Input/output error"), "storage"),
        (KeyError(), "internal"),
    ],
)
def test_a_failure_while_writing_leaves_nothing_and_says_why(start, lab, error, code):
    def write():
        lab.mix()
        raise error

    job = start(lambda job, progress: write)
    assert (job.status, job.error["code"], lab.campaign.mix_set.count()) == ("failed", code, 0)


def test_a_cancelled_job_stops_at_its_next_progress_report(start):
    reached = []

    def handler(job, progress):
        runner.cancel(job)
        progress(0.5)
        reached.append("the end")

    assert (start(handler).error["code"], reached) == ("cancelled", [])


def test_a_worker_that_lost_its_claim_writes_nothing(start):
    written = []

    def handler(job, progress):
        Job.objects.update(attempts=job.attempts + 1)
        return lambda: written.append(1)

    assert (start(handler).status, written) == ("running", [])


@pytest.mark.parametrize(("attempts", "ends"), [(1, "done"), (runner.MAX_ATTEMPTS, "failed")])
def test_a_dead_workers_job_is_run_again_or_given_up(start, attempts, ends):
    job = start(lambda job, progress: lambda: None)
    Job.objects.update(status="running", attempts=attempts)
    runner.recover_jobs()
    assert Job.objects.get().status == "running"
    runner.recover_jobs(silence_s=0)
    job.refresh_from_db()
    assert job.status == ends
