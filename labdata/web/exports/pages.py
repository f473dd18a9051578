"""Reports, labels and other exports: what can be made, what was made, and its download."""

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.template.defaultfilters import filesizeformat
from django.urls import path, reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labdata.accounts.models import Role
from labdata.display.blocks import Block, Cell, Fact, Facts, Notices, Text, notices
from labdata.display.text import message, shown
from labdata.exchange import services
from labdata.exchange.filters import ExportFilter
from labdata.exchange.models import Export
from labdata.exchange.registry import export_kind, export_kinds
from labdata.presentation.analyses.common import job_status
from labdata.records.access import has_role, require_role
from labdata.records.models import Campaign
from labdata.web.analyses.pages import progress_of
from labdata.web.exports.forms import FORMS, ExportForm
from labdata.web.shared.forms import refusal_on
from labdata.web.shared.listing import Action, Column, list_page
from labdata.web.shared.requests import find


def listing(request: HttpRequest, slug: str) -> HttpResponse:
    campaign = find(request, Campaign, slug=slug)
    require_role(request.user, campaign, Role.VIEWER)
    found = Export.objects.visible_to(request.user).filter(campaign=campaign)
    columns = [
        Column(_("file"), lambda export: Cell(export.file_name, export.get_absolute_url())),
        Column(_("kind"), lambda export: _(export_kind(export.kind).title)),
        Column(_("status"), lambda export: job_status(export.job)),
        Column(_("asked for by"), lambda export: export.job.user),
        Column(_("created"), lambda export: export.created_at),
        Column("", lambda export: Cell(_("Download"), export.url("file")) if export.file else None),
    ]
    kinds = [(kind.key, _(kind.title), _(kind.summary)) for kind in export_kinds().values()]
    return list_page(
        request,
        found.select_related("job__user").order_by("-id"),
        filterset=ExportFilter,
        columns=columns,
        empty=_("Nothing has been made yet. Choose a kind above."),
        template="exports/list.html",
        context={"kinds": kinds},
    )


def new(request: HttpRequest, slug: str) -> HttpResponse:
    """`?export=` chooses the kind. A button on a record's page posts with the record in the query string."""
    campaign = find(request, Campaign, slug=slug)
    user = require_role(request.user, campaign, Role.VIEWER)
    back = reverse("export-list", args=[slug])
    kind = export_kinds().get(request.GET.get("export", ""))
    if kind is None:
        return redirect(back)
    data = request.GET.copy()
    for name, values in request.POST.lists():
        data.setlist(name, values)
    form = FORMS.get(kind.key, ExportForm)(
        data if request.method == "POST" else None, user=user, campaign=campaign, query=request.GET
    )
    site_url = services.site_url_of(request)
    if form.is_valid():
        with refusal_on(form):
            return redirect(
                services.start_export(user, campaign, kind.key, form.parameters(), site_url=site_url)
            )
    context = {"title": _(kind.title), "form": form, "submit": _("Make the file"), "back": back}
    context["blocks"] = [Text(_(kind.summary)), notices(kind.warnings(site_url))]
    return render(request, "records/form.html", context)


def detail(request: HttpRequest, pk: int) -> HttpResponse:
    export = find(request, Export, pk=pk)
    job, kind = export.job, export_kind(export.kind)
    facts = [
        Fact(_("Status"), job_status(job)),
        Fact(_("Asked for by"), str(job.user), shown(export.created_at)),
    ]
    blocks: list[Block] = [Notices([message(job.error)] if job.error else [], "bad")]
    blocks += [notices(kind.warnings(export.site_url)), Facts(facts)]
    actions = []
    if export.file:
        facts.append(Fact(_("Size"), filesizeformat(export.file.size)))
        blocks.append(Text(_("The file shows the data as they were when it was made."), "small"))
        actions.append(Action(_("Download"), export.url("file"), primary=True))
    if job.user == request.user or has_role(request.user, export.campaign, Role.MANAGER):
        actions.append(Action(_("Delete"), export.url("delete"), post=True, confirm=_("Delete this file?")))
    context = {"title": export.file_name, "kicker": _(kind.title), "actions": actions}
    return render(request, "exports/detail.html", context | {"export": export, "blocks": blocks})


def progress(request: HttpRequest, pk: int) -> HttpResponse:
    return progress_of(request, find(request, Export, pk=pk).job)


def download(request: HttpRequest, pk: int) -> HttpResponseBase:
    return services.export_response(find(request, Export, pk=pk))


@require_POST
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    export = find(request, Export, pk=pk)
    services.delete_export(request.user, export)
    return redirect("export-list", export.campaign.slug)


urlpatterns = [
    path("campaigns/<slug:slug>/reports/", listing, name="export-list"),
    path("campaigns/<slug:slug>/reports/new/", new, name="export-new"),
    path("reports/<int:pk>/", detail, name="export-detail"),
    path("reports/<int:pk>/progress/", progress, name="export-progress"),
    path("reports/<int:pk>/file/", download, name="export-file"),
    path("reports/<int:pk>/delete/", delete, name="export-delete"),
]
