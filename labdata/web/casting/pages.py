"""The pages that a batch leads to before its specimens are tested."""

from io import BytesIO

from django.contrib import messages
from django.db import transaction
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import path, reverse
from django.utils.translation import gettext as _

from labdata.accounts.models import Role
from labdata.display.blocks import Text
from labdata.exchange.exports import labels
from labdata.exchange.models import Export
from labdata.exchange.services import site_url_of
from labdata.presentation.batches.making import weighing_blocks
from labdata.records.access import may_write, require_role, require_writer
from labdata.records.casting.specimens import MouldSet, cast, copy_casting, record_notching
from labdata.records.locks import lock_campaign
from labdata.records.models import Batch
from labdata.records.services import save_record
from labdata.web.casting.forms import CastForm, CopyCastingForm, FurtherSets, NotchingForm, WeighingForm
from labdata.web.shared.forms import refusal_on
from labdata.web.shared.listing import Action
from labdata.web.shared.requests import find


def _writable(request: HttpRequest, pk: int) -> Batch:
    batch = find(request, Batch, pk=pk)
    require_writer(request.user, batch)
    return batch


def _frame(batch: Batch, kicker: str) -> dict[str, object]:
    return {"title": batch.code, "kicker": kicker, "back": batch.get_absolute_url()}


def _cast(request: HttpRequest, pk: int) -> HttpResponse:
    batch, data = _writable(request, pk), request.POST or None
    form, further = CastForm(data, batch), FurtherSets(data, prefix="sets")
    if all([form.is_valid(), further.is_valid()]):
        sets = [*form.sets(), *(MouldSet(**row) for row in further.cleaned_data if row)]
        with refusal_on(form), transaction.atomic():
            lock_campaign(batch.campaign_id)
            if batch.specimens.count() != form.cleaned_data["seen"]:
                stale = _("The batch got its specimens after this form was opened, so no more were added.")
                messages.info(request, stale)
                return redirect(batch)
            if day := form.cleaned_data.get("cast_on"):
                batch.cast_on = day
                save_record(request.user, batch)
            made = cast(request.user, batch, sets)
            messages.success(request, _("Specimens cast: {count}.").format(count=len(made)))
            return redirect(batch)
    single = Action(_("New specimen"), f"{reverse('specimen-new', args=[batch.campaign.slug])}?batch={pk}")
    context = {"form": form, "parts": [(_("Other moulds or ages"), further)], "actions": [single]}
    context |= {"submit": _("Cast specimens"), **_frame(batch, _("Cast specimens"))}
    return render(request, "records/form.html", context)


def _copy(request: HttpRequest, pk: int) -> HttpResponse:
    batch = _writable(request, pk)
    form = CopyCastingForm(request.POST or None)
    if form.is_valid():
        with refusal_on(form):
            return redirect(copy_casting(request.user, batch, **form.cleaned_data))
    about = Text(
        _("The new batch gets the same mix, curing, moulds and test ages. No measurement is copied.")
    )
    context = {"form": form, "blocks": [about], **_frame(batch, _("Copy the casting"))}
    return render(request, "records/form.html", context)


def _notching(request: HttpRequest, pk: int) -> HttpResponse:
    batch = _writable(request, pk)
    form = NotchingForm(request.POST or None, batch)
    if form.is_valid():
        with refusal_on(form):
            record_notching(request.user, form.cleaned_data["prisms"], form.cleaned_data["notched_on"])
            messages.success(request, _("Saved: {record}").format(record=batch))
            return redirect(batch)
    return render(request, "records/form.html", {"form": form, **_frame(batch, _("Notching"))})


def _weighing(request: HttpRequest, pk: int) -> HttpResponse:
    batch = find(request, Batch, pk=pk)
    form = WeighingForm(request.POST or None, batch)
    if form.is_bound:
        require_writer(request.user, batch)
    if form.is_valid():
        with refusal_on(form):
            wanted = (form.cleaned_data["waste_pct"], form.water)
            if wanted != (batch.waste_pct, batch.aggregate_water):
                batch.waste_pct, batch.aggregate_water = wanted
                batch.version = form.cleaned_data["version"]
                save_record(request.user, batch)
            return redirect(request.path)
    # While a figure is refused, masses from the earlier ones would pass for the new.
    context = {"blocks": [] if form.errors else weighing_blocks(batch), **_frame(batch, _("Weighing sheet"))}
    context["form"] = form if may_write(request.user, batch) else None
    return render(request, "casting/weighing.html", context)


def _labels(request: HttpRequest, pk: int) -> HttpResponseBase:
    """At once, on the stock that this person last chose. The export offers the choices."""
    batch = find(request, Batch, pk=pk)
    user = require_role(request.user, batch.campaign, Role.VIEWER)
    ids = list(batch.specimens.values_list("pk", flat=True)[: labels.MOST_LABELS + 1])
    if not 0 < len(ids) <= labels.MOST_LABELS:
        return redirect(f"{reverse('export-new', args=[batch.campaign.slug])}?export=labels&batch={pk}")
    last = Export.objects.filter(kind=labels.KIND.key, job__user=user).order_by("pk").last()
    asked = {"specimens": ids, "stock": last.parameters["stock"] if last else labels.USUAL_STOCK, "start": 1}
    file = BytesIO()
    labels.KIND.write(Export(parameters=asked, site_url=site_url_of(request)), file, lambda done: None)
    file.seek(0)
    return FileResponse(file, content_type=labels.KIND.content_type, filename=f"labels-{pk}.pdf")


urlpatterns = [
    path("batches/<int:pk>/cast/", _cast, name="batch-cast"),
    path("batches/<int:pk>/copy/", _copy, name="batch-copy"),
    path("batches/<int:pk>/notching/", _notching, name="batch-notching"),
    path("batches/<int:pk>/weighing/", _weighing, name="batch-weighing"),
    path("batches/<int:pk>/labels/", _labels, name="batch-labels"),
]
