"""An archive's way in: stored at once, and made a campaign by the worker."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files import File
from django.core.files.storage import default_storage
from django.db import transaction
from django.http import FileResponse, Http404
from django.utils import translation
from django.utils.translation import gettext as _

from labdata.accounts.models import Actor, Role
from labdata.accounts.services import signed_in
from labdata.exchange.archive.container import MAX_ARCHIVE_BYTES
from labdata.exchange.archive.layout import MEDIA_TYPE
from labdata.exchange.archive.restoring import prepare_restore, require_free
from labdata.exchange.models import ArchiveImport
from labdata.intake.logs.uploads import safe_name
from labdata.jobs import runner
from labdata.jobs.models import Job
from labdata.records.access import require_role
from labdata.records.errors import as_validation_error
from labdata.storage.files import store_derived

JOB = "archive_import"


def start_import(actor: Actor, content: "File[Any]", *, slug: str = "") -> ArchiveImport:
    """Anyone signed in may start a campaign, and so import one. A blank slug is the archive's own."""
    user = signed_in(actor)
    language = translation.get_language() or settings.LANGUAGE_CODE
    asked = ArchiveImport(slug=slug, file_name=safe_name(content.name), language=language)
    asked.clean_fields(exclude=["job"])
    with as_validation_error():
        require_free(slug)
    if content.size > MAX_ARCHIVE_BYTES:
        problem = _("The file is larger than the limit of {limit} MB.")
        raise ValidationError({"file": problem.format(limit=MAX_ARCHIVE_BYTES // 2**20)})
    asked.file = store_derived("archives", ".eln", content)
    with transaction.atomic():
        asked.job = runner.enqueue(JOB, user)
        asked.save()
    return ArchiveImport.objects.select_related("job", "campaign").get(pk=asked.pk)


def run_import(job: Job, progress: runner.Progress) -> Callable[[], None]:
    asked = ArchiveImport.objects.get(job=job)
    if not job.user.is_active:
        raise PermissionDenied(_("The account is no longer active."))
    file = default_storage.open(asked.file.name or "")
    with _reading(asked, file, close=False):
        restore = prepare_restore(job.user, file, asked.slug, progress)

    def write() -> None:
        with _reading(asked, file, close=True):
            asked.campaign, notes = restore()
        asked.notes = [found.as_json() for found in notes]
        asked.save(update_fields=["campaign", "notes"])

    return write


def drop_archive(job: Job) -> None:
    """A refused archive is not kept. The row lets go of it first, so that none names a missing file."""
    asked = ArchiveImport.objects.filter(job=job)
    name = asked.get().file.name or ""
    asked.update(file="")
    transaction.on_commit(lambda: default_storage.delete(name), robust=True)


def archive_response(actor: Actor, asked: ArchiveImport) -> FileResponse:
    """The file as it came, which has the history from before the import."""
    if asked.campaign is None:
        raise Http404(_("The archive is kept only with the campaign that it made."))
    # It still holds whatever has been deleted from the campaign since.
    require_role(actor, asked.campaign, Role.MANAGER)
    file = asked.file.open("rb")
    return FileResponse(file, as_attachment=True, filename=asked.file_name, content_type=MEDIA_TYPE)


@contextmanager
def _reading(asked: ArchiveImport, file: "File[Any]", *, close: bool) -> Iterator[None]:
    try:
        with translation.override(asked.language):
            yield
    except Exception:
        file.close()
        raise
    if close:
        file.close()
