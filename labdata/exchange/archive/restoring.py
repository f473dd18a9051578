"""Makes a new campaign from an archive: all of it, or nothing."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import count
from typing import IO, Any

from django.db import transaction
from django.utils import timezone

from analysis.notes import N_, InputError, Note, note
from analysis.options import clean_options
from analysis.standards.registry import get_test_kind
from labdata.accounts.models import User
from labdata.exchange.archive.analyses import check_analyses, restore_analyses
from labdata.exchange.archive.reading import Contents, Entry, refusing
from labdata.exchange.archive.results import derive_results, table_differences
from labdata.exchange.archive.staging import Staging, stage_files
from labdata.exchange.archive.tables import TABLES
from labdata.intake.logs import uploads
from labdata.intake.models import Upload
from labdata.jobs.models import Job
from labdata.jobs.runner import Progress
from labdata.presentation.designs import run_sheet, runs_table
from labdata.records import models as records
from labdata.records.checks.impossible import taken_as_found
from labdata.records.evaluation import changed_inputs
from labdata.records.services import save_record
from labdata.records.testing import store_as_found
from labdata.records.writing import mark_changed, store

REASON = N_("Imported from an archive")
Restored = tuple[records.Campaign, list[Note]]


def prepare_restore(user: User, file: IO[bytes], slug: str, progress: Progress) -> Callable[[], Restored]:
    """Does the slow part, and returns the function that writes the records. A blank slug is the archive's."""
    contents, staging = Contents(file, lambda done: progress(0.2 * done)), Staging()
    with staging.dropped_on_failure():
        notes = stage_files(contents, staging, lambda done: progress(0.2 + 0.4 * done))
        notes += derive_results(contents, staging, lambda done: progress(0.6 + 0.2 * done))
        check_analyses(contents, user, lambda done: progress(0.8 + 0.1 * done))

    def write() -> Restored:
        with staging.dropped_on_failure(), transaction.atomic(), taken_as_found():
            written = _Restorer(contents, user).write(slug)
            with refusing(contents.of(records.Campaign)[0].place):
                differences = list(table_differences(contents))
            restore_analyses(contents, user, staging)
            _restore_dates(contents)
        return contents.campaign, [*written, *differences, *notes]

    return write


def require_free(slug: str) -> None:
    if records.Campaign.objects.filter(slug=slug).exists():
        raise InputError("slug_taken", "There is a campaign “{slug}” already.", field="slug", slug=slug)


class _Restorer:
    def __init__(self, contents: Contents, user: User) -> None:
        self.contents, self.user, self.campaign = contents, user, contents.campaign
        self.notes: list[Note] = []
        self.parts = self._parts_by_owner()
        # Companions that come before their beam.
        self.later: list[tuple[Entry, Entry]] = []

    def write(self, slug: str) -> list[Note]:
        require_free(slug)
        steps: dict[Any, Callable[[Entry], Any]] = {
            records.Campaign: lambda entry: self._campaign(slug),
            records.Fibre: self._product,
            records.Bar: self._product,
            records.Mix: self._record,
            records.Aggregate: self._record,
            records.Batch: self._record,
            records.Design: self._record,
            records.Run: self._run,
            records.Specimen: self._specimen,
            records.OwnColumn: self._record,
            records.RawFile: self._raw_file,
            Upload: self._upload,
            records.Series: self._record,
            records.SavedMapping: self._saved_mapping,
            records.Test: self._test,
            records.Attachment: self._record,
            records.CrackMap: self._record,
            records.Photo: self._record,
            records.Microscope: self._record,
        }
        for model, step in steps.items():
            for entry in self.contents.of(model):
                with refusing(entry.place):
                    step(entry)
        for entry, beam in self.later:
            with refusing(entry.place):
                entry.record.companion_of = beam.record
                store(self.user, entry.record, reason=REASON)
        for entry in self.contents.of(records.Design):
            with refusing(entry.place):
                # Its pages fail here instead.
                runs = list(entry.record.runs.all())
                runs_table(entry.record, runs, [])
                run_sheet(entry.record, runs, [])
        mark_changed(self.campaign)
        return self.notes

    def _parts_by_owner(self) -> dict[tuple[int, str], list[Entry]]:
        parts = defaultdict(list)
        for table in TABLES:
            for name in getattr(table.model, "PARTS", ()):
                relation = getattr(table.model, name).field
                for entry in self.contents.of(relation.model):
                    parts[id(entry.links[relation.name]), name].append(entry)
        return parts

    def _campaign(self, slug: str) -> None:
        archived = self.campaign.slug
        others = (f"{archived[:70]}-{number}" for number in count(2))
        self.campaign.slug = slug or archived
        while records.Campaign.objects.filter(slug=self.campaign.slug).exists():
            self.campaign.slug = next(others)
        if not slug and self.campaign.slug != archived:
            self.notes.append(
                note(
                    "campaign_renamed",
                    "There is a campaign “{slug}” already, so this one has the short name “{new}”.",
                    slug=archived,
                    new=self.campaign.slug,
                )
            )
        save_record(self.user, self.campaign, reason=REASON)

    def _product(self, entry: Entry) -> None:
        """The catalogue's product serves only where every value is the same."""
        product, archived = entry.record, entry.record.name
        values = {k: v for k, v in entry.values.items() if k not in ("id", "created_at", "name")}
        # Nor may it take the name of another product of the archive, which would make the two one.
        reserved = {other.values["name"] for other in self.contents.of(type(product)) if other is not entry}
        for name in _names(archived, self.contents.archived_slug):
            present = type(product).objects.filter(name=name).first()
            if name not in reserved and (
                not present or all(getattr(present, k) == v for k, v in values.items())
            ):
                break
        product.name = name
        entry.record = present or save_record(self.user, product, reason=REASON)
        if present:
            del entry.values["created_at"]
        if name != archived:
            self.notes.append(
                note(
                    "product_renamed",
                    "The catalogue has “{name}” with other values, so the archive's product is “{new}” here.",
                    name=archived,
                    new=name,
                )
            )

    def _own(self, entry: Entry) -> Any:
        entry.record.campaign = self.campaign
        return entry.linked()

    def _record(self, entry: Entry) -> None:
        record = self._own(entry)
        parts = {name: [part.linked() for part in self.parts[id(entry), name]] for name in record.PARTS}
        store(self.user, record, parts=parts, reason=REASON)

    def _run(self, entry: Entry) -> None:
        run = self._own(entry)
        run.full_clean()
        run.save()

    def _specimen(self, entry: Entry) -> None:
        if (beam := entry.links.get("companion_of")) and not beam.record.pk:
            self.later.append((entry, entry.links.pop("companion_of")))
        self._record(entry)

    def _raw_file(self, entry: Entry) -> None:
        raw = entry.record
        if raw.file:
            defaults = {"size": raw.size, "file": raw.file.name}
            entry.record = records.RawFile.objects.update_or_create(pk=raw.pk, defaults=defaults)[0]
        else:
            entry.record = records.RawFile.objects.filter(pk=raw.pk).first()

    def _upload(self, entry: Entry) -> None:
        upload, job = self._own(entry), Job(kind=uploads.JOB, user=self.user, finished_at=timezone.now())
        job.status, job.progress = Job.Status.DONE, 1
        if not entry.values["was_read"]:
            unread = note("not_read", "This file had not been read when it was archived. Read it again.")
            job.status, job.error = Job.Status.FAILED, unread.as_json()
        job.save()
        upload.job = job
        upload.full_clean()
        upload.save()

    def _saved_mapping(self, entry: Entry) -> None:
        clean_options(get_test_kind(entry.record.kind).options, entry.record.parameters)
        self._record(entry)

    def _test(self, entry: Entry) -> None:
        test = store_as_found(self.user, self._own(entry), reason=REASON)
        if test.status != records.Test.Status.VOID and (changed := changed_inputs(test)):
            self.notes.append(
                note(
                    "result_out_of_date",
                    "{specimen}: the result is out of date. The specimen now has other values of {keys}.",
                    specimen=test.specimen.code,
                    keys=", ".join(changed),
                )
            )


def _names(name: str, slug: str) -> Iterator[str]:
    yield name
    yield f"{name[:60]} ({slug[:30]})"
    for number in count(2):
        yield f"{name[:60]} ({slug[:30]} {number})"


def _restore_dates(contents: Contents) -> None:
    """Saving has set them to now."""
    for table in TABLES:
        dated = [entry for entry in contents.of(table.model) if "created_at" in entry.values]
        for entry in dated:
            entry.record.created_at = entry.values["created_at"]
        if dated:
            table.model.objects.bulk_update([entry.record for entry in dated], ["created_at"], batch_size=200)
