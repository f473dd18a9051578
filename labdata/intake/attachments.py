"""Photos and other files of a test. A browser is shown only decoded images; the rest is a download."""

from pathlib import PureWindowsPath
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files.base import File
from django.db import transaction
from django.http import FileResponse
from django.utils.translation import gettext as _

from labdata.accounts.models import Actor
from labdata.intake.photos.uploads import MAX_PHOTO_BYTES, verified_type
from labdata.records.access import require_writer
from labdata.records.locks import lock_campaign
from labdata.records.models import Attachment, Test
from labdata.records.raw_files import store_raw
from labdata.records.services import delete_record, save_record
from labdata.records.testing import require_draft


def attach(actor: Actor, test: Test, content: "File[Any]", *, caption: str = "") -> Attachment:
    """The same file again gives the attachment that has it. A locked test may gain evidence."""
    attachment = Attachment(campaign=test.campaign, test=test, caption=caption)
    require_writer(actor, attachment)
    attachment.file_name = PureWindowsPath(content.name or "file").name[-255:]
    if not 0 < content.size <= MAX_PHOTO_BYTES:
        problem = _("{file} is empty, or larger than {megabytes} MB.")
        raise ValidationError(
            {"file": problem.format(file=attachment.file_name, megabytes=MAX_PHOTO_BYTES // 2**20)}
        )
    attachment.media_type = image_type(content)
    attachment.clean_fields(exclude=["raw_file"])
    attachment.raw_file = store_raw(content)
    with transaction.atomic():
        lock_campaign(test.campaign_id)
        return test.attachments.filter(raw_file=attachment.raw_file).first() or save_record(actor, attachment)


@transaction.atomic
def detach(actor: Actor, attachment: Attachment) -> None:
    require_writer(actor, attachment)
    lock_campaign(attachment.campaign_id)
    require_draft(Test.objects.get(pk=attachment.test_id))
    delete_record(actor, attachment)


def image_type(content: "File[Any]") -> str:
    try:
        return verified_type(content, "")
    except ValidationError:
        return ""


def attachment_response(attachment: Attachment) -> FileResponse:
    response = FileResponse(
        attachment.raw_file.file.open("rb"),
        content_type=attachment.media_type or "application/octet-stream",
        as_attachment=not attachment.media_type,
        filename=attachment.file_name,
    )
    response["X-Content-Type-Options"] = "nosniff"
    response["Content-Security-Policy"] = "default-src 'none'; style-src 'unsafe-inline'; sandbox"
    response["Cache-Control"] = "private, max-age=3600"
    return response
