"""The photos and other files of a test."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import path
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labdata.intake.attachments import attach, attachment_response, detach
from labdata.records.access import require_writer
from labdata.records.models import Attachment, Test
from labdata.web.shared.requests import find, refusal_as_message


@require_POST
def _attach(request: HttpRequest, pk: int) -> HttpResponse:
    test = find(request, Test, pk=pk)
    require_writer(request.user, test)
    if not request.FILES.getlist("file"):
        messages.error(request, _("Choose a photo or a file first."))
    for content in request.FILES.getlist("file"):
        with refusal_as_message(request):
            attached = attach(request.user, test, content, caption=request.POST.get("caption", "").strip())
            messages.success(request, _("Saved: {record}").format(record=attached.file_name))
    return redirect(test)


def _file(request: HttpRequest, pk: int) -> HttpResponseBase:
    return attachment_response(find(request, Attachment, pk=pk))


@require_POST
def _delete(request: HttpRequest, pk: int) -> HttpResponse:
    attachment = find(request, Attachment, pk=pk)
    with refusal_as_message(request):
        detach(request.user, attachment)
    return redirect(attachment.test)


urlpatterns = [
    path("tests/<int:pk>/attach/", _attach, name="test-attach"),
    path("attachments/<int:pk>/", _file, name="attachment-detail"),
    path("attachments/<int:pk>/delete/", _delete, name="attachment-delete"),
]
