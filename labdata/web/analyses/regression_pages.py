"""The small predictor under a regression."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.translation import gettext as _

from analysis.notes import InputError
from analysis.stats import Predictor
from labdata.display.blocks import Block, Fact, Facts, Notices
from labdata.display.terms import in_symbols, worded
from labdata.display.text import message, shown, title, with_unit
from labdata.presentation.levels import interval_facts
from labdata.studies.analyses import title_of
from labdata.studies.kinds.regression import predict, predictor_of
from labdata.studies.models import Analysis
from labdata.studies.registry import as_json
from labdata.web.shared.forms import NumberField
from labdata.web.shared.listing import Action
from labdata.web.shared.requests import find


class PredictorForm(forms.Form):
    def __init__(self, data: Any, predictor: Predictor) -> None:
        super().__init__(data)
        for wanted in predictor.inputs:
            key = wanted.column
            if wanted.levels:
                choices = [(level, level) for level in wanted.levels]
                self.fields[key] = forms.ChoiceField(
                    label=title(key), choices=choices, initial=wanted.levels[0]
                )
                continue
            tested = _("Tested from {low} to {high}.").format(
                low=shown(wanted.low, key), high=shown(wanted.high, key)
            )
            low, high = wanted.low or 0, wanted.high or 0
            start = min(max(float(f"{wanted.mean:.3g}"), low), high)
            self.fields[key] = NumberField(label=title(key), help_text=tested, initial=start)


def _answer(analysis: Analysis, values: dict[str, Any]) -> list[Block]:
    try:
        found = as_json(predict(analysis, values))
    except InputError as error:
        return [Notices([message(error.note)], "bad")]
    key = analysis.parameters["response"]
    value = Fact(_("Predicted {quantity}").format(quantity=in_symbols(key)), with_unit(found["value"], key))
    return [
        Facts([value, *interval_facts(found, key)], tiles=True),
        Notices(worded(found["notes"], in_symbols)),
    ]


def predictor(request: HttpRequest, pk: int) -> HttpResponse:
    """Without values in the query string, it predicts for the average specimen."""
    analysis = find(request, Analysis, pk=pk)
    try:
        fitted = predictor_of(analysis)
    except InputError:
        return redirect(analysis)
    form = PredictorForm(request.GET or None, fitted)
    if not form.is_bound:
        blocks = _answer(analysis, {name: field.initial for name, field in form.fields.items()})
    else:
        blocks = _answer(analysis, form.cleaned_data) if form.is_valid() else []
    context = {"analysis": analysis, "form": form, "blocks": blocks}
    if request.headers.get("HX-Request"):
        return render(request, "analyses/predictor_form.html", context)
    back = Action(_("Back"), analysis.get_absolute_url())
    frame = {"title": title_of(analysis), "kicker": _("Predictor"), "actions": [back]}
    return render(request, "analyses/predictor.html", context | frame)


urlpatterns = [path("analyses/<int:pk>/predict/", predictor, name="analysis-predict")]
