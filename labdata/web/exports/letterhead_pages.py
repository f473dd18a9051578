"""The letterhead of reports."""

from base64 import b64encode

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.translation import gettext_lazy as _

from labdata.accounts.services import require_administrator
from labdata.exchange.letterhead import save_laboratory, state_of, the_laboratory
from labdata.web.shared.forms import refusal_on


class LaboratoryForm(forms.Form):
    name = forms.CharField(label=_("Name"), required=False)
    address = forms.CharField(label=_("Address"), required=False, widget=forms.Textarea(attrs={"rows": 3}))
    logo = forms.FileField(label=_("New logo"), required=False, help_text=_("PNG, JPEG, WebP or GIF."))
    remove_logo = forms.BooleanField(label=_("Remove the logo"), required=False)
    seen = forms.CharField(widget=forms.HiddenInput, required=False)


def laboratory(request: HttpRequest) -> HttpResponse:
    require_administrator(request.user)
    stored = the_laboratory()
    form = LaboratoryForm(
        request.POST or None,
        request.FILES or None,
        initial={"name": stored.name, "address": stored.address, "seen": state_of(stored)},
    )
    if form.is_valid():
        changes = dict(form.cleaned_data)
        if not changes.pop("remove_logo") and not changes["logo"]:
            del changes["logo"]
        with refusal_on(form):
            save_laboratory(request.user, **changes)
            messages.success(request, _("Saved. Reports made from now on have this letterhead."))
            return redirect("laboratory")
    context = {"title": _("Laboratory"), "form": form, "logo": b64encode(stored.logo).decode()}
    return render(request, "exports/laboratory.html", context)


urlpatterns = [path("laboratory/", laboratory, name="laboratory")]
