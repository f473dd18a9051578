"""What a regression leads to: the profiler, and the specimens to test next."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from analysis.notes import InputError, plain
from analysis.stats import Predictor, reaches_zero
from analysis.stats.regression.surfaces import MOST_SUGGESTIONS, profiles, suggest_specimens
from labdata.display.blocks import Block, Fact, Facts, Notices, Text
from labdata.display.terms import in_symbols, worded
from labdata.display.text import decimal_mark, message, shown, title, with_unit
from labdata.presentation.analyses.regression import surfaces
from labdata.presentation.levels import interval_facts
from labdata.studies.analyses import title_of
from labdata.studies.kinds.regression import predict, predictor_of
from labdata.studies.models import Analysis
from labdata.studies.registry import as_json
from labdata.web.analyses.form_parts.statistics import tick_boxes
from labdata.web.shared.forms import NumberField
from labdata.web.shared.listing import Action
from labdata.web.shared.requests import find


class Slider(forms.TextInput):
    """A number field with a slider over the tested range. The field alone is sent, so it can go beyond."""

    def __init__(self, low: float, high: float) -> None:
        super().__init__({"inputmode": "decimal", "class": "number"})
        self.ends = repr(low), repr(high)

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        return format_html(
            '{}<input type="range" id="slider-{}" min="{}" max="{}" step="any" value="{}" data-slides="{}" '
            'data-mark="{}" aria-label="{}">',
            super().render(name, value, attrs, renderer),
            name,
            *self.ends,
            str(value or "").replace(",", "."),
            name,
            decimal_mark(),
            plain(title(name)),
        )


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
            slider = Slider(low, high)
            self.fields[key] = NumberField(label=title(key), help_text=tested, initial=start, widget=slider)


class SuggestionForm(forms.Form):
    count = forms.IntegerField(
        label=gettext_lazy("Specimens"), min_value=1, max_value=MOST_SUGGESTIONS, initial=4
    )

    def __init__(self, data: Any, predictor: Predictor) -> None:
        super().__init__(data)
        self.inputs = predictor.inputs
        for wanted in self.inputs:
            key, name = wanted.column, title(wanted.column)
            if wanted.levels:
                self.fields[f"levels-{key}"] = tick_boxes(name, [(level, level) for level in wanted.levels])
                self.initial[f"levels-{key}"] = list(wanted.levels)
                continue
            self.fields[f"low-{key}"] = NumberField(label=_("{quantity}, from").format(quantity=name))
            self.fields[f"high-{key}"] = NumberField(label=_("{quantity}, up to").format(quantity=name))
            self.initial.update({f"low-{key}": wanted.low, f"high-{key}": wanted.high})

    def bounds(self) -> dict[str, list[Any]]:
        given = self.cleaned_data
        return {
            i.column: given[f"levels-{i.column}"]
            if i.levels
            else [given[f"{end}-{i.column}"] for end in ("low", "high")]
            for i in self.inputs
        }


def _answer(analysis: Analysis, values: dict[str, Any]) -> list[Block]:
    try:
        found = as_json(predict(analysis, values))
        lines = profiles(predictor_of(analysis), values, confidence=found["confidence"])
    except InputError as error:
        return [Notices([message(error.note)], "bad")]
    key = analysis.parameters["response"]
    if predictor_of(analysis).always_positive and found["low"] <= 0 < found["value"]:
        found["notes"].append(reaches_zero().as_json())
    value = Fact(_("Predicted {quantity}").format(quantity=in_symbols(key)), with_unit(found["value"], key))
    return [
        Facts([value, *interval_facts(found, key)], tiles=True),
        Notices(worded(found["notes"], in_symbols)),
        surfaces.profile_charts(lines, values, found["value"], key),
        Text(
            _("Each curve holds the other values fixed. The outer marks bound the mean of many specimens."),
            "small",
        ),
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
    return predictor_response(request, analysis, form, blocks, _("Predict"), _("Predictor"))


def suggestions(request: HttpRequest, pk: int) -> HttpResponse:
    analysis = find(request, Analysis, pk=pk)
    try:
        fitted = predictor_of(analysis)
    except InputError:
        return redirect(analysis)
    form, blocks = SuggestionForm(request.GET or None, fitted), []
    if form.is_valid():
        settings = {"count": form.cleaned_data["count"], "confidence": analysis.parameters["confidence"]}
        try:
            blocks = surfaces.suggestions_table(
                suggest_specimens(fitted, bounds=form.bounds(), **settings), fitted.response
            )
        except InputError as error:
            blocks = [Notices(worded([error.note.as_json()], in_symbols), "bad")]
    return predictor_response(request, analysis, form, blocks, _("Suggest"), _("What to test next"))


def predictor_response(
    request: HttpRequest, analysis: Analysis, form: forms.Form, blocks: list[Block], submit: str, kicker: str
) -> HttpResponse:
    """A page of its own, and for htmx the part that the result page holds."""
    context = {"analysis": analysis, "form": form, "blocks": blocks, "submit": submit}
    if request.headers.get("HX-Request"):
        return render(request, "analyses/predictor_form.html", context)
    back = Action(_("Back"), analysis.get_absolute_url())
    frame = {"title": title_of(analysis), "kicker": kicker, "actions": [back]}
    return render(request, "analyses/predictor.html", context | frame)


urlpatterns = [
    path("analyses/<int:pk>/predict/", predictor, name="analysis-predict"),
    path("analyses/<int:pk>/suggest/", suggestions, name="analysis-suggest"),
]
