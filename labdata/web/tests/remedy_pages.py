"""The buttons on a test's page that remedy a mishap, or take today's evaluation."""

from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from analysis.standards.examining.findings import REMEDIES
from labdata.accounts.models import Role
from labdata.presentation.tests.differences import difference_blocks
from labdata.records.curves import remedies
from labdata.records.models import Test
from labdata.web.shared.requests import as_seen, find, refusal_as_message


@dataclass(frozen=True)
class _Button:
    text: str
    url: str
    name: str = ""
    value: str = ""


def remedy_context(test: Test, role: Role | None) -> dict[str, Any]:
    is_draft = test.status == Test.Status.DRAFT
    differences, url = remedies.todays_differences(test), test.url("remedy")
    buttons, offered = [], []
    if role and role.includes(Role.TECHNICIAN if is_draft else Role.MANAGER) and differences:
        text = _("Re-evaluate") if is_draft else _("Reopen and re-evaluate")
        buttons.append(_Button(text, test.url("renew")))
    if role and role.includes(Role.TECHNICIAN) and is_draft:
        offered = remedies.open_remedies(test)
        buttons += [_Button(_(REMEDIES[key]), url, "remedy", key) for key in offered]
        buttons += [
            _Button(_("Take back: {remedy}").format(remedy=_(REMEDIES[key])), url, "undo", key)
            for key in remedies.applied_remedies(test)
        ]
    return {
        "differences": difference_blocks(test, differences),
        "remedies": buttons,
        "has_open_remedy": bool(offered),
    }


@require_POST
def _remedy(request: HttpRequest, pk: int) -> HttpResponse:
    test, undone = find(request, Test, pk=pk), request.POST.get("undo", "")
    with refusal_as_message(request):
        key = undone or request.POST.get("remedy", "")
        remedies.set_remedy(request.user, as_seen(request, test), key, undo=bool(undone))
        messages.success(request, _("Re-evaluated."))
    return redirect(test)


@require_POST
def _renew(request: HttpRequest, pk: int) -> HttpResponse:
    test = find(request, Test, pk=pk)
    with refusal_as_message(request):
        remedies.renew(request.user, as_seen(request, test))
        messages.success(request, _("Re-evaluated."))
    return redirect(test)


urlpatterns = [
    path("tests/<int:pk>/remedy/", _remedy, name="test-remedy"),
    path("tests/<int:pk>/renew/", _renew, name="test-renew"),
]
