"""A Taguchi analysis's prediction at any levels, and the judgement of a confirmation run."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from analysis.notes import InputError
from labdata.display.blocks import Block, Notices
from labdata.display.terms import in_words, worded
from labdata.presentation.analyses.taguchi.optimum import prediction_blocks
from labdata.presentation.levels import level_text
from labdata.studies.kinds.taguchi import factor_levels, predict_levels
from labdata.studies.models import Analysis
from labdata.studies.registry import as_json
from labdata.web.analyses.form_parts.tables import read_list
from labdata.web.analyses.regression_pages import predictor_response
from labdata.web.shared.requests import find


class LevelsForm(forms.Form):
    """A level is sent as its place in the list, which is the same in every language."""

    def __init__(self, data: Any, levels: Mapping[str, list[Any]], best: Mapping[str, Any]) -> None:
        super().__init__(data)
        self.levels = levels
        for name, own in levels.items():
            self.fields[f"level-{name}"] = forms.TypedChoiceField(
                label=capfirst(in_words(name)),
                choices=list(enumerate(map(level_text, own))),
                coerce=int,
                initial=own.index(best[name]),
            )
        self.fields["confirmation"] = forms.CharField(
            label=_("Results of a confirmation run"),
            required=False,
            max_length=2000,
            help_text=_("One for each new specimen at these levels, with semicolons between them."),
        )

    def clean_confirmation(self) -> list[Any]:
        return read_list("", self.cleaned_data["confirmation"])

    def chosen(self) -> dict[str, Any]:
        return {name: own[self.cleaned_data[f"level-{name}"]] for name, own in self.levels.items()}


def at_levels(request: HttpRequest, pk: int) -> HttpResponse:
    analysis = find(request, Analysis, pk=pk)
    try:
        levels = factor_levels(analysis)
    except InputError:
        return redirect(analysis)
    result = analysis.result or {}
    form = LevelsForm(request.GET or None, levels, {best["factor"]: best["level"] for best in result["best"]})
    blocks: list[Block] = []
    if form.is_valid():
        try:
            found = predict_levels(analysis, form.chosen(), form.cleaned_data["confirmation"])
            blocks = prediction_blocks(result, as_json(found))
        except InputError as error:
            blocks = [Notices(worded([error.note.as_json()], in_words), "bad")]
    return predictor_response(request, analysis, form, blocks, _("Predict"), _("Predictor"))


urlpatterns = [path("analyses/<int:pk>/predict-levels/", at_levels, name="analysis-predict-levels")]
