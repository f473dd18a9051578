"""A test's page, which is its review, and the steps taken from it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from analysis.models.registry import get_model
from analysis.standards.typed_loads import results_of_loads
from labdata.accounts.models import Actor, Role
from labdata.display.blocks import Details
from labdata.presentation.tensile_laws import prism_section
from labdata.presentation.tests.summary import circumstance_blocks, result_blocks, status_of
from labdata.presentation.tests.trace import trace_blocks
from labdata.records import review, testing
from labdata.records.access import require_role, role_of
from labdata.records.curves.beam_curves import is_load_deflection, model_curves
from labdata.records.evaluation import stored_curve
from labdata.records.models import Test
from labdata.records.writing import stored_version
from labdata.web.shared.forms import refusal_on
from labdata.web.shared.listing import Action
from labdata.web.shared.requests import as_seen, find, refusal_as_message
from labdata.web.tests.forms import ModelsForm, VoidForm, move_form, sizes_form
from labdata.web.tests.remedy_pages import remedy_context


@dataclass(frozen=True)
class _Step:
    """A step that needs a form. It is folded on the page of a draft."""

    title: Any
    explanation: Any
    button: Any
    done: Any
    form: Callable[[Test, Any], forms.Form]
    take: Callable[[Actor, Test, dict[str, Any]], Test]


def _move(actor: Actor, test: Test, typed: dict[str, Any]) -> Test:
    test.specimen = typed["code"]
    return testing.save_test(actor, test)


_STEPS = {
    "reevaluate": _Step(
        _("Correct the sizes and re-evaluate"),
        _("The sizes are saved on the specimen, and the results follow them."),
        _("Re-evaluate"),
        _("Re-evaluated."),
        sizes_form,
        review.reevaluate_with,
    ),
    "move": _Step(
        _("Move to another specimen"),
        _("For a test filed under the wrong code. It is evaluated with that specimen's sizes."),
        _("Move"),
        _("Moved."),
        move_form,
        _move,
    ),
    "void": _Step(
        _("Void this test"),
        _("It stays readable, but counts in no statistic."),
        _("Void"),
        _("Voided."),
        lambda test, data: VoidForm(data),
        lambda actor, test, typed: testing.void(actor, test, reason=typed["reason"]),
    ),
}


def _detail(request: HttpRequest, pk: int, refused: dict[str, forms.Form] | None = None) -> HttpResponse:
    test = find(request, Test, pk=pk)
    role, curve = role_of(request.user, test.campaign), stored_curve(test)
    may_change = bool(role and role.includes(Role.TECHNICIAN)) and test.status == Test.Status.DRAFT
    choice = ModelsForm(request.GET) if is_load_deflection(test, curve) else None
    keys = dict.fromkeys(choice.cleaned_data["model"] if choice and choice.is_valid() else ())
    models = model_curves(test, [get_model(key) for key in keys])
    has_loads = bool(results_of_loads(test.standard, test.reported))
    steps = [
        (step, test.url(name), (refused or {}).get(name) or step.form(test, None))
        for name, step in _STEPS.items()
        if may_change and (name != "reevaluate" or test.series_id or test.load_kn or has_loads)
    ]
    context = {
        "title": test.specimen.code,
        "kicker": gettext(test.standard.title),
        "status": status_of(test),
        "record": test,
        "actions": _actions(test, role, may_change),
        "blocks": result_blocks(test, curve, models=models, detail_url=test.url("curve")),
        "model_form": choice,
        "steps": steps,
        "may_attach": bool(role and role.includes(Role.TECHNICIAN)),
        **remedy_context(test, role),
        "evidence": [
            *prism_section(test, curve),
            *circumstance_blocks(test, with_approver=request.user.is_authenticated),
            Details(gettext("How the result was worked out"), trace_blocks(test)),
        ],
    }
    return render(request, "tests/detail.html", context)


def _actions(test: Test, role: Role | None, may_change: bool) -> list[Action]:
    actions = [Action(_("Channels and data"), test.url("channels"))] if test.series else []
    if role:
        actions.append(Action(_("History"), test.url("history")))
    if may_change and test.series:
        actions.append(Action(_("Change the mapping"), test.series.url("map")))
    if may_change:
        actions.append(Action(_("Edit"), test.url("edit")))
        question = _("Remove this draft? If the test was really made, void it instead.")
        actions.append(Action(_("Remove"), test.url("remove"), post=True, confirm=question))
    if role == Role.MANAGER and may_change:
        actions.append(Action(_("Approve"), test.url("approve"), primary=True, post=True))
    elif role == Role.MANAGER:
        actions.append(Action(_("Reopen"), test.url("reopen"), post=True))
    if role and (following := review.next_draft(test)):
        text = gettext("Next draft: {specimen}").format(specimen=following.specimen)
        actions.append(Action(text, following.get_absolute_url(), primary=not may_change))
    return actions


@require_POST
def _button(request: HttpRequest, pk: int, take: Callable[[Actor, Test], Test], done: Any) -> HttpResponse:
    test = find(request, Test, pk=pk)
    with refusal_as_message(request):
        take(request.user, as_seen(request, test))
        messages.success(request, done)
    return redirect(test)


@require_POST
def _step(request: HttpRequest, pk: int, name: str) -> HttpResponse:
    test, step = find(request, Test, pk=pk), _STEPS[name]
    require_role(request.user, test.campaign, Role.TECHNICIAN)
    form = step.form(test, request.POST)
    # A stale or locked test goes back to its page as it is now, without the form.
    with refusal_as_message(request):
        with transaction.atomic():
            stored_version(as_seen(request, test))
        testing.require_draft(test)
        if form.is_valid():
            with refusal_on(form):
                step.take(request.user, test, form.cleaned_data)
                messages.success(request, step.done)
        if form.errors:
            return _detail(request, pk, {name: form})
    return redirect(test)


urlpatterns = [
    path("tests/<int:pk>/", _detail, name="test-detail"),
    path("tests/<int:pk>/reopen/", _button, {"take": testing.reopen, "done": _("Reopened.")}, "test-reopen"),
    *(path(f"tests/<int:pk>/{name}/", _step, {"name": name}, f"test-{name}") for name in _STEPS),
]
