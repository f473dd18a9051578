"""What a comparison of crack models leads to: a beam's calculation, and ratios of the reader's choice."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path, reverse
from django.utils.translation import gettext as _

from analysis.notes import InputError, plain
from labdata.display.blocks import Block, Notices, notices
from labdata.display.text import message
from labdata.presentation.analyses.crack_comparison import calculation, ratios
from labdata.presentation.analyses.crack_comparison.stored import Comparison
from labdata.records.models import Specimen
from labdata.studies.analyses import title_of
from labdata.studies.models import Analysis
from labdata.web.shared.listing import Action
from labdata.web.shared.requests import find

_REGRESSION = "regression:"


class RatiosForm(forms.Form):
    def __init__(self, request: HttpRequest, comparison: Comparison) -> None:
        super().__init__(request.GET if "against" in request.GET else None)
        fits = ratios.regressions_for(request.user, comparison).defer("result").order_by("-id")
        groups = {
            _("Fitted values of a regression"): {
                f"{_REGRESSION}{f.pk}": f"{title_of(f)} ({f.pk})" for f in fits
            },
            _("Quantities"): ratios.quantity_choices(comparison),
        }
        choices = [
            (name, [(k, plain(text)) for k, text in own.items()]) for name, own in groups.items() if own
        ]
        self.fields["against"] = forms.ChoiceField(
            label=_("Plot the ratio against"), choices=[("", _("Choose…")), *choices], required=False
        )
        self.fields["model"] = forms.ChoiceField(
            label=_("Model"),
            choices=[(key, comparison.title(key)) for key in comparison.computed],
            required=False,
        )


def _of_comparison(view: Callable[[HttpRequest, Comparison], HttpResponse]) -> Callable[..., HttpResponse]:
    def page(request: HttpRequest, pk: int) -> HttpResponse:
        analysis = find(request, Analysis, pk=pk)
        try:
            comparison = Comparison(analysis)
        except InputError:
            return redirect(analysis)
        try:
            return view(request, comparison)
        except InputError as error:
            context = _frame(comparison) | {"title": _("Not found"), "blocks": [notices([error.note], "bad")]}
            return render(request, "page.html", context, status=404)

    return page


def _frame(comparison: Comparison) -> dict[str, Any]:
    analysis = comparison.analysis
    back = Action(_("Back to the comparison"), analysis.get_absolute_url())
    return {"kicker": title_of(analysis), "analysis": analysis, "actions": [back]}


@_of_comparison
def calculation_page(request: HttpRequest, comparison: Comparison) -> HttpResponse:
    found = calculation.calculate(
        comparison, row=request.GET.get("row", ""), model=request.GET.get("model", "")
    )
    model, values = found.prediction.model.key, found.row.values
    name = _("{beam}, step {step}: {model}") if "step" in values else _("{beam}: {model}")
    context = _frame(comparison) | {
        "title": name.format(beam=values["specimen"], step=values.get("step"), model=comparison.title(model)),
        "blocks": calculation.blocks_of(comparison, found),
        "others": [
            (comparison.title(k), comparison.link(found.name, k)) for k in comparison.models if k != model
        ],
    }
    if Specimen.objects.filter(pk=found.row.id, campaign=comparison.analysis.campaign).exists():
        context["actions"].append(Action(_("Open the beam"), reverse("specimen-detail", args=[found.row.id])))
    return render(request, "analyses/crack_calculation.html", context)


@_of_comparison
def ratios_page(request: HttpRequest, comparison: Comparison) -> HttpResponse:
    """A page of its own, and for htmx the part that the result page holds."""
    form = RatiosForm(request, comparison)
    blocks = _ratio_blocks(request, comparison, form.cleaned_data) if form.is_valid() else []
    context = _frame(comparison) | {"title": _("Where the model errs"), "form": form, "blocks": blocks}
    part = "HX-Request" in request.headers
    return render(
        request, "analyses/crack_ratios_part.html" if part else "analyses/crack_ratios.html", context
    )


def _ratio_blocks(request: HttpRequest, comparison: Comparison, chosen: dict[str, str]) -> list[Block]:
    against, model = chosen["against"], chosen["model"] or comparison.main_model
    if not against:
        return []
    try:
        if against.startswith(_REGRESSION):
            pk = int(against.removeprefix(_REGRESSION))
            found = ratios.against_regression(request.user, comparison, model=model, regression=pk)
            return ratios.regression_blocks(comparison, found)
        return ratios.quantity_blocks(
            comparison, ratios.against_quantity(comparison, model=model, column=against)
        )
    except InputError as error:
        return [Notices([message(error.note)], "bad")]


urlpatterns = [
    path("analyses/<int:pk>/calculation/", calculation_page, name="analysis-calculation"),
    path("analyses/<int:pk>/ratios/", ratios_page, name="analysis-ratios"),
]
