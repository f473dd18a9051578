"""Importing an archive: the form, the progress and the report."""

from django import forms
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path, reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labdata.accounts.models import Role
from labdata.accounts.services import signed_in
from labdata.display.blocks import Block, Fact, Facts, Notices, Text, notices
from labdata.display.text import message, shown
from labdata.exchange.archive.importing import archive_response, start_import
from labdata.exchange.models import ArchiveImport
from labdata.presentation.analyses.common import job_status
from labdata.presentation.campaigns import count_tiles
from labdata.records.access import has_role
from labdata.web.analyses.pages import progress_of
from labdata.web.shared.forms import refusal_on
from labdata.web.shared.listing import Action, Column, link, table_of
from labdata.web.shared.requests import find

_RECENT = 10
_NOTES_SHOWN = 200


class ArchiveForm(forms.Form):
    file = forms.FileField(label=_("Archive"), widget=forms.FileInput(attrs={"accept": ".eln"}))
    slug = forms.SlugField(
        label=_("Short name"),
        max_length=80,
        required=False,
        help_text=_("Blank: the archive's own, with a number added if that is taken."),
    )


def new(request: HttpRequest) -> HttpResponse:
    user = signed_in(request.user)
    form = ArchiveForm(request.POST, request.FILES) if request.method == "POST" else ArchiveForm()
    if form.is_valid():
        with refusal_on(form):
            return redirect(start_import(user, form.cleaned_data["file"], slug=form.cleaned_data["slug"]))
    earlier = ArchiveImport.objects.visible_to(user).filter(job__user=user).select_related("job", "campaign")
    columns = [
        Column(_("file"), link),
        Column(_("status"), lambda asked: job_status(asked.job)),
        Column(_("campaign"), lambda asked: link(asked.campaign)),
        Column(_("created"), lambda asked: asked.created_at),
    ]
    about = gettext(
        "An .eln file that labdata exported becomes a new, private campaign that you manage. "
        "Nothing that is here already is changed. Its fibres and bars join the laboratory's catalogue."
    )
    context = {
        "title": gettext("Import an archive"),
        "blocks": [Text(about)],
        "form": form,
        "submit": gettext("Import"),
        "back": reverse("campaign-list"),
        "earlier": [table_of(list(earlier.order_by("-id")[:_RECENT]), columns, gettext("Your imports"))],
    }
    return render(request, "archives/new.html", context)


def detail(request: HttpRequest, pk: int) -> HttpResponse:
    asked = find(request, ArchiveImport, pk=pk)
    actions = [Action(_("Import another"), reverse("archiveimport-new"))] if asked.job.error else []
    if asked.campaign:
        if has_role(request.user, asked.campaign, Role.MANAGER):
            actions.append(Action(_("Download the archive"), reverse("archiveimport-file", args=[pk])))
        actions.append(Action(_("Open the campaign"), asked.campaign.get_absolute_url(), primary=True))
    context = {"title": asked.file_name, "kicker": _("Import report"), "actions": actions, "job": asked.job}
    context |= {"poll": reverse("archiveimport-progress", args=[pk]), "blocks": _report(asked)}
    return render(request, "archives/detail.html", context)


def _report(asked: ArchiveImport) -> list[Block]:
    if asked.job.error:
        return [Text(gettext("Nothing was imported."), "lead"), Notices([message(asked.job.error)], "bad")]
    if asked.campaign is None:
        return [Text(gettext("The campaign that this archive made has been deleted."))]
    same = gettext("Imported. The test results and the campaign table are as the archive states them.")
    differs = gettext("Imported, with remarks: {count}.").format(count=len(asked.notes))
    cut = gettext("The first {count} are shown.").format(count=_NOTES_SHOWN)
    limits = gettext(
        "Results from logs and typed loads were worked out again. Reported values, approvals and the results "
        "of analyses are taken on the archive's word. The history before the import is in the archive."
    )
    return [
        Text(differs if asked.notes else same, "lead"),
        notices(asked.notes[:_NOTES_SHOWN]),
        Text(cut if len(asked.notes) > _NOTES_SHOWN else "", "small"),
        count_tiles(asked.campaign),
        Facts([Fact(gettext("Imported by"), str(asked.job.user), shown(asked.job.finished_at))]),
        Text(limits, "small"),
    ]


def progress(request: HttpRequest, pk: int) -> HttpResponse:
    return progress_of(request, find(request, ArchiveImport, pk=pk).job)


def file(request: HttpRequest, pk: int) -> FileResponse:
    return archive_response(request.user, find(request, ArchiveImport, pk=pk))


urlpatterns = [
    path("import-archive/", new, name="archiveimport-new"),
    path("archive-imports/<int:pk>/", detail, name="archiveimport-detail"),
    path("archive-imports/<int:pk>/progress/", progress, name="archiveimport-progress"),
    path("archive-imports/<int:pk>/file/", file, name="archiveimport-file"),
]
