"""What a finished ranking leads to: one model's error, and one test's calculation."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path, reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from analysis.notes import InputError
from labdata.display.blocks import notices
from labdata.presentation.analyses.ranking import model_error as blocks
from labdata.presentation.analyses.ranking.ranked import Ranked
from labdata.records.models import Specimen
from labdata.studies.analyses import changes_since, title_of
from labdata.studies.models import Analysis
from labdata.web.shared.listing import Action
from labdata.web.shared.requests import find, paged

Context = dict[str, Any]


def _of_ranked_model(view: Callable[[HttpRequest, Ranked], Context]) -> Callable[..., HttpResponse]:
    def page(request: HttpRequest, pk: int) -> HttpResponse:
        analysis = find(request, Analysis, pk=pk)
        if analysis.kind != "ranking" or analysis.result is None:
            return redirect(analysis)
        status = 200
        try:
            context = view(request, Ranked.one_of(analysis, request.GET.get("model")))
        except InputError as error:
            context, status = {"title": _("Not found"), "blocks": [notices([error.note], "bad")]}, 404
        context["actions"] = [
            *context.get("actions", ()),
            Action(_("Back to the ranking"), analysis.url("detail")),
        ]
        context |= {"kicker": title_of(analysis), "out_of_date": bool(changes_since(analysis))}
        return render(request, "analyses/ranked.html", context, status=status)

    return page


@_of_ranked_model
def model_page(request: HttpRequest, ranked: Ranked) -> Context:
    analysis, page = ranked.analysis, paged(request, blocks.tests_of(ranked))
    # Further pages are for the list of tests, which must not sit below the charts each time.
    shown = blocks.model_blocks(ranked, request.GET.get("against", "")) if page.number == 1 else []
    asked = urlencode({"kind": "calibration", "ranking": str(analysis.pk), "model": ranked.model.key})
    calibrate = f"{reverse('analysis-new', args=[analysis.campaign.slug])}?{asked}"
    return {
        "title": _(ranked.model.title),
        "actions": [Action(_("Calibrate"), calibrate, primary=True)] if ranked.entry["error"] else [],
        "blocks": [*shown, blocks.tests_table(ranked, page.items)],
        "page": page,
    }


@_of_ranked_model
def test_page(request: HttpRequest, ranked: Ranked) -> Context:
    row = request.GET.get("row", "")
    shown = blocks.calculation_of(ranked, row)
    beam = Specimen.objects.visible_to(request.user).filter(pk=ranked.table.rows[row].id).first()
    actions = [Action(_("Open the beam"), beam.get_absolute_url())] if beam else []
    return {
        "title": f"{row}: {_(ranked.model.title)}",
        "actions": [*actions, Action(_("All tests of this model"), ranked.url)],
        "blocks": shown,
    }


urlpatterns = [
    path("analyses/<int:pk>/ranked-model/", model_page, name="analysis-ranked-model"),
    path("analyses/<int:pk>/ranked-test/", test_page, name="analysis-ranked-test"),
]
