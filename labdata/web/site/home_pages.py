"""The first page, and the specimens that are due for testing."""

from dataclasses import dataclass
from datetime import date

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path, reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from labdata.accounts.services import signed_in
from labdata.display.blocks import Cell, Tone
from labdata.records.due import DAYS_AHEAD, STATES, DueGroup, due_specimens, due_summary
from labdata.records.models import Campaign, Specimen
from labdata.web.shared.listing import Action, Column, link, table_of
from labdata.web.shared.requests import paged

_CAMPAIGNS_SHOWN = 12
_GROUPS_SHOWN = 4
_TONES: dict[str, Tone] = {"overdue": "bad", "today": "warning", "coming": "muted"}


@dataclass(frozen=True)
class _Line:
    codes: str
    url: str
    about: str
    campaign: str
    when: Cell


def _titles() -> dict[str, str]:
    coming = _("In the next {days} days").format(days=DAYS_AHEAD)
    return {"overdue": _("Overdue"), "today": _("Today"), "coming": coming}


def _when(due_on: date, state: str) -> Cell:
    days = abs((due_on - timezone.localdate()).days)
    if state == "today":
        text = _("today")
    elif state == "overdue":
        text = ngettext("{days} day late", "{days} days late", days)
    else:
        text = ngettext("in {days} day", "in {days} days", days)
    return Cell(text.format(days=days), tone=_TONES[state])


def _line(group: DueGroup, state: str) -> _Line:
    campaign = group.batch.campaign
    about = _("{count} × {kind} at {age} days")
    return _Line(
        group.first if group.count == 1 else f"{group.first} … {group.last}",
        f"{reverse('specimen-list', args=[campaign.slug])}?batch={group.batch.pk}&kind={group.kind}",
        about.format(count=group.count, kind=Specimen.Kind(group.kind).label, age=group.age_days),
        campaign.title,
        _when(group.due_on, state),
    )


def home(request: HttpRequest) -> HttpResponse:
    campaigns = list(Campaign.objects.visible_to(request.user)[: _CAMPAIGNS_SHOWN + 1])
    summaries = due_summary(request.user, groups=_GROUPS_SHOWN)
    due = [
        {
            "state": summary.state,
            "title": _titles()[summary.state],
            "count": summary.count,
            "lines": [_line(group, summary.state) for group in summary.groups],
            "more": summary.count - sum(group.count for group in summary.groups),
        }
        for summary in summaries
    ]
    context = {
        "title": _("Campaigns"),
        "campaigns": campaigns[:_CAMPAIGNS_SHOWN],
        "more": len(campaigns) > _CAMPAIGNS_SHOWN,
        "due": due if any(summary.count for summary in summaries) else [],
        "days_ahead": DAYS_AHEAD,
        "actions": [Action(_("New campaign"), reverse("campaign-new"), True)]
        if request.user.is_authenticated
        else [],
    }
    return render(request, "home.html", context)


def due_page(request: HttpRequest) -> HttpResponse:
    found = due_specimens(signed_in(request.user)).select_related("campaign", "batch")
    state = request.GET.get("state", "")
    state = state if state in STATES else ""
    found = found.filter(state=state) if state else found
    page = paged(request, found.order_by("-due_on" if state == "overdue" else "due_on", "id"))
    columns = [
        Column(_("specimen"), link),
        Column(_("Due on"), lambda specimen: specimen.due_on),
        Column("", lambda specimen: _when(specimen.due_on, specimen.state)),
        Column(_("Age (days)"), lambda specimen: specimen.due_age_days),
        Column(_("kind"), Specimen.get_kind_display),
        Column(_("batch"), lambda specimen: link(specimen.batch)),
        Column(_("campaign"), lambda specimen: link(specimen.campaign)),
    ]
    choices = {"": _("All"), **_titles()}
    context = {
        "title": _("Due for testing"),
        "actions": [
            Action(text, f"{request.path}?state={key}", key == state) for key, text in choices.items()
        ],
        "blocks": [table_of(page.items, columns)] if page.items else [],
        "page": page,
    }
    return render(request, "due.html", context)


urlpatterns = [path("", home, name="home"), path("due/", due_page, name="due")]
