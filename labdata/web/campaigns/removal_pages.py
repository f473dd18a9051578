"""Removing a whole campaign, and the buttons that remove an upload or a draft from it."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labdata.accounts.models import Role
from labdata.display.blocks import Fact, Facts, Notices
from labdata.intake.models import Upload
from labdata.intake.removal.campaigns import contents, delete_campaign
from labdata.intake.removal.mistakes import remove_draft, remove_upload
from labdata.records.access import require_role
from labdata.records.models import Campaign, Test
from labdata.web.shared.forms import refusal_on
from labdata.web.shared.requests import as_seen, find, refusal_as_message


def remove(request: HttpRequest, slug: str) -> HttpResponse:
    campaign = find(request, Campaign, slug=slug)
    require_role(request.user, campaign, Role.MANAGER)
    form = forms.Form(request.POST if request.method == "POST" else None)
    form.fields["confirm"] = forms.CharField(
        label=_("Type the campaign's short name"),
        help_text=_("It is: {slug}").format(slug=slug),
        widget=forms.TextInput(attrs={"autocomplete": "off"}),
    )
    if form.is_valid():
        with refusal_on(form):
            delete_campaign(request.user, campaign, **form.cleaned_data)
            messages.success(request, _("Deleted: {record}").format(record=campaign))
            return redirect("campaign-list")
    warning = _(
        "This deletes the campaign with all its records, files and history. It cannot be undone. "
        "To keep a copy, first make an archive under Reports."
    )
    held = Facts([Fact(capfirst(kind), str(count)) for kind, count in contents(campaign)])
    context = {"title": campaign.title, "kicker": _("Delete the campaign"), "form": form}
    context |= {"submit": _("Delete everything"), "back": campaign.get_absolute_url()}
    return render(request, "records/form.html", context | {"blocks": [Notices([warning], "bad"), held]})


@require_POST
def upload_button(request: HttpRequest, pk: int) -> HttpResponse:
    upload = find(request, Upload, pk=pk)
    with refusal_as_message(request):
        remove_upload(request.user, upload)
        messages.success(request, _("Deleted: {record}").format(record=upload))
        return redirect("upload-list", upload.campaign.slug)
    return redirect(upload)


@require_POST
def draft_button(request: HttpRequest, pk: int) -> HttpResponse:
    test = as_seen(request, find(request, Test, pk=pk))
    with refusal_as_message(request):
        remove_draft(request.user, test)
        messages.success(request, _("Deleted: {record}").format(record=test))
        return redirect(test.specimen)
    return redirect("test-detail", pk)


urlpatterns = [
    path("campaigns/<slug:slug>/remove/", remove, name="campaign-remove"),
    path("uploads/<int:pk>/remove/", upload_button, name="upload-remove"),
    path("tests/<int:pk>/remove/", draft_button, name="test-remove"),
]
