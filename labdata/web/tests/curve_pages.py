"""Tests' curves: zooming, any channel against any other, and several tests together."""

from functools import partial
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path, reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from analysis.notes import plain
from labdata.display.text import title
from labdata.presentation.tests.channels import overlay_blocks
from labdata.records.curves.readings import ROW, readings_of_test
from labdata.records.evaluation import curve_window, stored_curve
from labdata.records.models import Campaign, Test
from labdata.web.shared.downloads import csv_query
from labdata.web.shared.listing import Action
from labdata.web.shared.plotting import channel_plot, channel_window, zoom_response
from labdata.web.shared.requests import find, refusal_as_message
from labdata.web.tests.ticked_tests import ticked_tests


def _zoom(request: HttpRequest, pk: int) -> HttpResponse:
    test = find(request, Test, pk=pk)
    if "x" in request.GET or "y" in request.GET:
        return zoom_response(
            request, lambda low, high: channel_window(request, readings_of_test(test), low, high)
        )
    return zoom_response(request, partial(curve_window, test))


def _channels(request: HttpRequest, pk: int) -> HttpResponse:
    test = find(request, Test, pk=pk)
    with refusal_as_message(request):
        readings, curve = readings_of_test(test), stored_curve(test)
        data = reverse("api:test-data", args=[pk])
        actions = [
            Action(_("Download CSV"), f"{data}?{csv_query()}"),
            Action(_("Download Parquet"), f"{data}?format=parquet"),
            Action(_("Back to the test"), test.get_absolute_url()),
        ]
        usual = (curve.x_key, curve.y_key) if curve else (ROW, "load_kn")
        context = channel_plot(request, readings, usual, test.url("curve"))
        context |= {"title": str(test), "kicker": _("Channels and data"), "actions": actions}
        return render(request, "tests/channels.html", context)
    return redirect(test)


def _overlay(request: HttpRequest, slug: str) -> HttpResponse:
    """The list posts its ticks here, and is sent on to an address that can be shared."""
    campaign, back = find(request, Campaign, slug=slug), reverse("test-list", args=[slug])
    with refusal_as_message(request):
        tests = ticked_tests(campaign, (request.POST or request.GET).getlist("test"))
        if not tests:
            raise ValidationError(_("Tick the tests whose curves you want to see together."))
        if request.method == "POST":
            return redirect(f"{request.path}?{urlencode({'test': [test.pk for test in tests]}, doseq=True)}")
        curves = [(test, stored_curve(test)) for test in tests]
        axes = _axes_form(request.GET, [key for _test, curve in curves if curve for key in curve.channels])
        chosen = axes.cleaned_data if axes.is_valid() else {"x": "", "y": ""}
        context = {"title": _("Curves together"), "actions": [Action(_("Back to the tests"), back)]}
        blocks = overlay_blocks(curves, chosen["x"], chosen["y"])
        return render(
            request, "tests/overlay.html", context | {"axes": axes, "tests": tests, "blocks": blocks}
        )
    return redirect(back)


def _axes_form(data: Any, keys: list[str]) -> forms.Form:
    choices = {"": _("As in each test"), **{key: plain(title(key)) for key in keys}}
    form = forms.Form(data)
    for name, label in (("x", _("Horizontal axis")), ("y", _("Vertical axis"))):
        form.fields[name] = forms.ChoiceField(label=label, choices=choices, required=False)
    return form


urlpatterns = [
    path("tests/<int:pk>/curve/", _zoom, name="test-curve"),
    path("tests/<int:pk>/channels/", _channels, name="test-channels"),
    path("campaigns/<slug:slug>/tests/overlay/", _overlay, name="test-overlay"),
]
