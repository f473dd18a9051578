"""Starts, makes, serves and deletes exports."""

import re
import tempfile
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.core.files.base import File
from django.core.files.storage import default_storage
from django.db import transaction
from django.http import FileResponse, Http404, HttpRequest
from django.utils import translation
from django.utils.translation import gettext as _

from labdata.accounts.models import Actor, Role
from labdata.exchange.models import Export
from labdata.exchange.registry import export_kind
from labdata.jobs import runner
from labdata.jobs.models import Job
from labdata.records.access import require_role
from labdata.records.columns.naming import named_as_in
from labdata.records.errors import as_validation_error
from labdata.records.models import Campaign
from labdata.storage.files import store_derived
from labdata.studies.analyses import checked_parameters, require_author_or_manager

JOB = "export"
_STEM_BYTES = 150


def site_url_of(request: HttpRequest) -> str:
    return (settings.LABDATA_PUBLIC_URL or request.build_absolute_uri("/")).rstrip("/")


def start_export(
    actor: Actor, campaign: Campaign, kind: str, parameters: Any, *, site_url: str = ""
) -> Export:
    """Check the parameters and queue the export, in the language that is active."""
    user = require_role(actor, campaign, Role.VIEWER)
    with as_validation_error():
        chosen = export_kind(kind)
    clean = checked_parameters(chosen.parameters, parameters, user, campaign)
    with transaction.atomic():
        export = Export.objects.create(
            campaign=campaign,
            kind=kind,
            parameters=clean,
            language=translation.get_language() or settings.LANGUAGE_CODE,
            site_url=site_url,
            file_name=_file_stem(f"{campaign.slug} {chosen.subject(campaign, clean)}") + chosen.suffix,
            job=runner.enqueue(JOB, user),
        )
        export.sources.set([campaign, *chosen.sources(user, campaign, clean)])
    export.refresh_from_db()
    return export


def make_export(job: Job, progress: runner.Progress) -> Callable[[], None]:
    export = Export.objects.select_related("campaign", "job__user").get(job=job)
    kind = export_kind(export.kind)
    with translation.override(export.language), tempfile.TemporaryFile() as file:
        # Rights and records can change while the job waits.
        require_role(job.user, export.campaign, Role.VIEWER)
        checked_parameters(kind.parameters, export.parameters, job.user, export.campaign)
        with named_as_in([export.campaign]):
            kind.write(export, file, progress)
        sources = list(kind.sources(job.user, export.campaign, export.parameters))
        file.seek(0)
        name = store_derived("exports", kind.suffix, File(file))

    def write() -> None:
        export.sources.add(*sources)
        export.file = name
        export.save(update_fields=["file"])

    return write


@transaction.atomic
def delete_export(actor: Actor, export: Export) -> None:
    require_author_or_manager(actor, export)
    runner.cancel(export.job)
    # The job may have ended since the row was read.
    name = Export.objects.filter(pk=export.pk).values_list("file", flat=True).first()
    export.delete()
    if name:
        transaction.on_commit(lambda: default_storage.delete(name))


def export_response(export: Export) -> FileResponse:
    if not export.file:
        raise Http404(_("There is no file until the status is “done”."))
    return FileResponse(
        export.file.open("rb"),
        as_attachment=True,
        filename=export.file_name,
        content_type=export_kind(export.kind).content_type,
        headers={"X-Content-Type-Options": "nosniff", "Cache-Control": "private"},
    )


def _file_stem(words: str) -> str:
    """Letters and digits of any script, so that no user's text makes a path, a suffix or a header."""
    return re.sub(r"\W+", "-", words).encode()[:_STEM_BYTES].decode(errors="ignore").strip("-")
