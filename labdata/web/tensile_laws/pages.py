"""A prism's or a mix's tensile law, with its settings and its files."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext_lazy as _

from labdata.display.blocks import Block, Text
from labdata.exchange.formats.tensile_law import law_file
from labdata.presentation.tensile_laws import law_blocks, mix_law_blocks
from labdata.records.curves.laws import export_of_mix, export_of_test, law_of, laws_of
from labdata.records.evaluation import stored_curve
from labdata.records.models import Mix, Test
from labdata.web.shared.downloads import excel_form
from labdata.web.shared.forms import NumberField, refusal_on
from labdata.web.shared.listing import Action
from labdata.web.shared.requests import find

_FILES = {"abaqus": "Abaqus", "opensees": "OpenSees", "csv": "CSV"}


class ExportForm(forms.Form):
    element_mm = NumberField(
        label=_("Element size (mm)"),
        required=False,
        help_text=_("Give it to export strains. Leave it blank to export openings."),
    )
    modulus_mpa = NumberField(
        label=_("Modulus of the concrete (MPa)"),
        required=False,
        help_text=_("For the elastic part of a strain. If it is blank, 30000 MPa is assumed."),
    )
    download = forms.ChoiceField(choices=_FILES, required=False, widget=forms.HiddenInput)


class FitForm(ExportForm):
    field_order = ["ft_mpa", "hinge_mm"]
    ft_mpa = NumberField(
        label=_("Measured tensile strength (MPa)"),
        required=False,
        help_text=_("Leave it blank to find it from the curve."),
    )
    hinge_mm = NumberField(
        label=_("Hinge length (mm)"),
        required=False,
        help_text=_("If it is blank, half the depth above the notch is taken."),
    )


def _of_test(request: HttpRequest, pk: int) -> HttpResponse:
    test, form = find(request, Test, pk=pk), FitForm(request.GET)
    blocks: list[Block] = []
    if form.is_valid():
        asked = form.cleaned_data
        with refusal_on(form):
            law = law_of(test, ft_mpa=asked["ft_mpa"], hinge_mm=asked["hinge_mm"])
            curve = stored_curve(test)
            blocks = law_blocks(law, curve) if curve else []
            export = export_of_test(test, law, **_sizes(asked))
            if asked["download"]:
                return law_file(export, asked["download"], name=f"law-test-{pk}", excel=excel_form())
    return _page(
        request, test.specimen.code, Action(_("Back to the test"), test.get_absolute_url()), form, blocks
    )


def _of_mix(request: HttpRequest, pk: int) -> HttpResponse:
    mix, form = find(request, Mix, pk=pk), ExportForm(request.GET)
    laws = laws_of(mix)
    if form.is_valid():
        with refusal_on(form):
            export = export_of_mix(mix, laws, **_sizes(form.cleaned_data))
            if download := form.cleaned_data["download"]:
                return law_file(export, download, name=f"law-mix-{pk}", excel=excel_form())
    blocks = [*mix_law_blocks(laws), Text(str(_("The files hold the mean law.")), "small")]
    return _page(request, mix.code, Action(_("Back to the mix"), mix.get_absolute_url()), form, blocks)


def _sizes(asked: dict[str, Any]) -> dict[str, float | None]:
    return {key: asked[key] for key in ("element_mm", "modulus_mpa")}


def _page(
    request: HttpRequest, title: str, back: Action, form: ExportForm, blocks: list[Block]
) -> HttpResponse:
    # The pressed button gives it, and it must not be carried on to the next press.
    del form.fields["download"]
    context = {"title": title, "kicker": _("Tensile law"), "actions": [back], "form": form, "files": _FILES}
    return render(request, "tests/law.html", context | {"blocks": blocks})


urlpatterns = [
    path("tests/<int:pk>/law/", _of_test, name="test-law"),
    path("mixes/<int:pk>/law/", _of_mix, name="mix-law"),
]
