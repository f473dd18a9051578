"""Logs: dropping them, their list, and what the reader saw in each."""

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import prefetch_related_objects
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import filesizeformat
from django.urls import path, reverse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from labdata.accounts.models import Role
from labdata.display.blocks import Block, Cell, Details, Fact, Facts, Heading, Notices, notices
from labdata.display.text import message, shown
from labdata.exchange.demo.samples import sample_file, sample_sets
from labdata.intake.logs import uploads
from labdata.intake.logs.filters import UploadFilter
from labdata.intake.logs.suggestions import counted_test
from labdata.intake.models import Upload
from labdata.jobs.models import Job
from labdata.presentation.analyses.common import job_status
from labdata.presentation.logs.preview import columns_table, hint_facts
from labdata.presentation.properties import field_facts
from labdata.readers import MAX_FILE_BYTES
from labdata.records.access import has_role, require_role
from labdata.records.models import Campaign, Series, Specimen
from labdata.web.analyses.pages import progress_of
from labdata.web.logs.confirm_pages import drop_url
from labdata.web.shared.forms import refusal_on
from labdata.web.shared.listing import Action, Column, link, list_page
from labdata.web.shared.requests import find

_WITH_TESTS = "raw_file__series__tests__specimen"
_CODES_SHOWN = 6
_MARKS = {
    "tab": _("tab"),
    "semicolon": _("semicolon"),
    "comma": _("comma"),
    "space": _("spaces"),
    "pipe": _("vertical bar"),
    "point": _("point"),
}
_ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": _("Windows, Western European"),
    "cp1250": _("Windows, Central European"),
    "iso8859-2": _("ISO, Central European"),
    "cp850": _("DOS, Western European"),
    "cp852": _("DOS, Central European"),
    "mac-roman": _("Macintosh"),
}


def _override(label: object, choices: dict[str, object]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, required=False, choices={"": _("Find it out"), **choices})  # type: ignore[arg-type]


class ReadAgainForm(forms.Form):
    encoding = _override(_("Encoding"), {**_ENCODINGS})
    delimiter = _override(_("Delimiter"), {key: name for key, name in _MARKS.items() if key != "point"})
    decimal = _override(_("Decimal mark"), {key: _MARKS[key] for key in ("point", "comma")})
    join = forms.BooleanField(
        label=_("Join the parts"),
        required=False,
        help_text=_("For one test that was paused, and that was read as several specimens."),
    )


def _state(upload: Upload) -> Cell:
    if upload.job.status != Job.Status.DONE:
        return job_status(upload.job)
    found = uploads.series_of(upload)
    if not all(series.tests.all() for series in found):
        return Cell(gettext("to confirm"), tone="warning")
    if any(map(counted_test, found)):
        return Cell(gettext("confirmed"), tone="good")
    return Cell(gettext("not used"), tone="muted")


def _why_it_waits(upload: Upload) -> list[str]:
    waits = not all(series.tests.all() for series in uploads.series_of(upload))
    return [message(reason) for reason in upload.held_back] if waits else []


def _outcome(upload: Upload) -> Cell | str:
    if upload.job.error:
        return message(upload.job.error)
    tests = [test for series in uploads.series_of(upload) if (test := counted_test(series))]
    if reasons := _why_it_waits(upload):
        return " ".join(reasons[:_CODES_SHOWN])
    if len(tests) == 1:
        return Cell(str(tests[0]), tests[0].get_absolute_url())
    return ", ".join(t.specimen.code for t in tests[:_CODES_SHOWN]) + (", …" * (len(tests) > _CODES_SHOWN))


_COLUMNS = [
    Column(_("file"), link),
    Column(_("state"), _state),
    Column(_("outcome"), _outcome),
    Column(_("size"), lambda upload: filesizeformat(upload.raw_file.size)),
    Column(_("uploaded"), lambda upload: upload.created_at),
]


def listing(request: HttpRequest, slug: str) -> HttpResponse:
    campaign = find(request, Campaign, slug=slug)
    actions = [
        Action(_("Data series"), reverse("series-list", args=[slug])),
        Action(_("Saved mappings"), reverse("savedmapping-list", args=[slug])),
    ]
    if has_role(request.user, campaign, Role.TECHNICIAN):
        if count := uploads.waiting_series(campaign).count():
            waiting = ngettext("Confirm {count} waiting log", "Confirm {count} waiting logs", count)
            actions.append(Action(waiting.format(count=count), drop_url(campaign)))
        actions.append(Action(_("Upload logs"), reverse("upload-new", args=[slug]), primary=True))
    found = Upload.objects.visible_to(request.user).filter(campaign=campaign).order_by("-id")
    return list_page(
        request,
        found.select_related("job", "raw_file").prefetch_related(_WITH_TESTS),
        filterset=UploadFilter,
        columns=_COLUMNS,
        empty=_("No logs yet. Upload the files as they come from the machine, a whole series at once."),
        actions=actions,
        context={"title": _("Logs")},
    )


def new(request: HttpRequest, slug: str) -> HttpResponse:
    """The page's script sends the files one by one and asks for JSON; without it they come together."""
    campaign = find(request, Campaign, slug=slug)
    require_role(request.user, campaign, Role.TECHNICIAN)
    preset = request.GET.get("specimen", "")
    if preset and not (preset.isdecimal() and len(preset) < 18):
        raise Http404
    specimen = find(request, Specimen, pk=preset, campaign=campaign) if preset else None
    problems: list[str] = []
    if request.method == "POST":
        received, problems = _receive(request, campaign, specimen)
        if request.headers.get("Accept") == "application/json":
            return JsonResponse({"uploads": [upload.pk for upload in received], "problems": problems})
        if received:
            for problem in problems:
                messages.error(request, problem)
            return redirect(drop_url(campaign, received))
    context = {
        "title": _("Upload a log for {specimen}").format(specimen=specimen) if specimen else _("Upload logs"),
        "kicker": _("Logs"),
        "problems": problems,
        "limit": MAX_FILE_BYTES,
        "samples": sample_sets(campaign),
    }
    return render(request, "uploads/new.html", context)


def _receive(
    request: HttpRequest, campaign: Campaign, specimen: Specimen | None
) -> tuple[list[Upload], list[str]]:
    files = request.FILES.getlist("files")
    received, problems = [], [] if files else [gettext("Choose at least one file.")]
    for file in files:
        name = uploads.safe_name(file.name)
        try:
            receipt = uploads.receive_upload(request.user, campaign, file, specimen=specimen)
        except ValidationError as error:
            problems.append(f"{name}: {' '.join(error.messages)}")
            continue
        received.append(receipt.upload)
        if receipt.repeated:
            said = gettext("“{name}” is the same file as “{earlier}”, uploaded {when}. It counts once.")
            when = shown(receipt.upload.created_at)
            messages.warning(request, said.format(name=name, earlier=receipt.upload, when=when))
    return received, problems


def detail(request: HttpRequest, pk: int) -> HttpResponse:
    upload = find(request, Upload, pk=pk)
    prefetch_related_objects([upload], _WITH_TESTS)
    form = ReadAgainForm(request.POST if request.method == "POST" else None, initial=upload.read_options)
    if form.is_valid():
        with refusal_on(form):
            uploads.read_again(request.user, upload, {k: v for k, v in form.cleaned_data.items() if v})
            return redirect(upload)
    found = uploads.series_of(upload) if upload.job.status == Job.Status.DONE else []
    may_write = has_role(request.user, upload.campaign, Role.TECHNICIAN)
    actions = [Action(_("Download the raw file"), upload.url("file"))]
    if may_write and not all(map(counted_test, found)):
        actions.append(Action(_("Confirm"), drop_url(upload.campaign, [upload]), primary=True))
    if may_write and not any(map(counted_test, found)):
        actions.append(Action(_("Remove"), upload.url("remove"), post=True, confirm=_("Remove this upload?")))
    context = {
        "title": upload.file_name,
        "kicker": _("Log"),
        "actions": actions,
        "upload": upload,
        "blocks": [*_file_blocks(upload, found), *(b for series in found for b in _series_blocks(series))],
        "form": form if may_write and (form.is_bound or not any(map(counted_test, found))) else None,
    }
    return render(request, "uploads/detail.html", context)


def _file_blocks(upload: Upload, found: list[Series]) -> list[Block]:
    dialect = found[0].dialect if found else {}
    names = {
        "format": gettext("Format"),
        "encoding": gettext("Encoding"),
        "delimiter": gettext("Delimiter"),
        "decimal": gettext("Decimal mark"),
    }
    facts = [
        Fact(gettext("State"), _state(upload)),
        Fact(gettext("Uploaded"), shown(upload.created_at)),
        *field_facts(upload, ["file_date"]).facts,
        Fact(gettext("Size"), filesizeformat(upload.raw_file.size)),
        *(Fact(name, str(_MARKS.get(dialect[k], dialect[k]))) for k, name in names.items() if dialect.get(k)),
        Fact("SHA-256", Cell(f"{upload.raw_file_id[:12]}…", hint=upload.raw_file_id)),
    ]
    kept = gettext("The file is stored as it came, and no test was made from it.")
    failure = Notices([message(upload.job.error), kept] if upload.job.error else [], "bad")
    return [failure, Notices(_why_it_waits(upload)), Facts(facts)]


def _series_blocks(series: Series) -> list[Block]:
    facts = list(hint_facts(series).facts)
    if test := counted_test(series):
        facts.insert(0, Fact(gettext("Test"), Cell(str(test), test.get_absolute_url())))
    left_out = [note for note in series.left_out if note not in series.warnings]
    count = sum(note["values"]["count"] for note in series.left_out)
    return [
        Heading(series.name, series.get_absolute_url()),
        Facts([*facts, Fact(gettext("Lines left out"), shown(count))]),
        notices(series.warnings),
        notices(left_out, "muted"),
        Details(gettext("Columns"), [columns_table(series)]),
    ]


def progress(request: HttpRequest, pk: int) -> HttpResponse:
    return progress_of(request, find(request, Upload, pk=pk).job)


def file(request: HttpRequest, pk: int) -> HttpResponseBase:
    return uploads.raw_download(find(request, Upload, pk=pk))


def sample(request: HttpRequest, slug: str) -> HttpResponse:
    campaign = find(request, Campaign, slug=slug)
    name = request.GET.get("name", "")
    content = sample_file(campaign, name)
    if content is None:
        return redirect("upload-list", slug)
    headers = {"Content-Disposition": content_disposition_header(True, name) or ""}
    return HttpResponse(content, content_type="application/octet-stream", headers=headers)


urlpatterns = [
    path("campaigns/<slug:slug>/uploads/", listing, name="upload-list"),
    path("campaigns/<slug:slug>/uploads/new/", new, name="upload-new"),
    path("campaigns/<slug:slug>/uploads/sample/", sample, name="upload-sample"),
    path("uploads/<int:pk>/", detail, name="upload-detail"),
    path("uploads/<int:pk>/progress/", progress, name="upload-progress"),
    path("uploads/<int:pk>/file/", file, name="upload-file"),
]
