"""List, detail, create, edit, delete and history pages, from one description of a kind of record."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import URLPattern, path, reverse
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from django_filters import FilterSet

from labdata.display.blocks import Block, notices
from labdata.presentation.history import history_blocks
from labdata.records.access import may_write
from labdata.records.checks.unlikely import open_warnings
from labdata.records.models import Campaign, CampaignRecord, Record
from labdata.records.services import delete_record
from labdata.web.shared.editing import edit_page
from labdata.web.shared.forms import RecordForm
from labdata.web.shared.listing import Action, Column, list_page
from labdata.web.shared.requests import find, refusal_as_message

View = Callable[..., HttpResponse]


@dataclass(frozen=True)
class RecordPages:
    """
    path: the first part of the addresses, such as "mixes".
    new: the label of the button that creates one. empty: what to do when there are none.
    listed: adds ordering and the related rows that `columns` needs.
    detail: the blocks of a record's page. actions, list_actions: further buttons.
    copied: an unsaved record like the given one. With it, a record's page offers to copy it.
    """

    model: type[Any]
    path: str
    form: type[RecordForm]
    filterset: type[FilterSet]
    columns: Sequence[Column]
    new: Any
    empty: Any
    detail: Callable[[HttpRequest, Any], Sequence[Block]] = lambda request, record: ()
    parts: Mapping[str, type[RecordForm]] = field(default_factory=dict)
    listed: Callable[[QuerySet[Any]], QuerySet[Any]] = lambda records: records
    actions: Callable[[HttpRequest, Any], Sequence[Action]] = lambda request, record: ()
    list_actions: Callable[[HttpRequest, Any], Sequence[Action]] = lambda request, campaign: ()
    copied: Callable[[Any], Any] | None = None

    def urls(self, **replaced: View | None) -> list[URLPattern]:
        """The six routes. A view given under an action's name replaces that one; None leaves it out."""
        home = f"campaigns/<slug:slug>/{self.path}/" if self._in_campaign else f"{self.path}/"
        one = f"{self.path}/<slug:slug>/" if self.model is Campaign else f"{self.path}/<int:pk>/"
        routes: dict[str, tuple[str, View]] = {
            "list": (home, self.list_view),
            # Not below the list's address, where a campaign might be named "new".
            "new": ("new-campaign/" if self.model is Campaign else f"{home}new/", self.new_view),
            "detail": (one, self.detail_view),
            "edit": (f"{one}edit/", self.edit_view),
            "delete": (f"{one}delete/", require_POST(self.delete_view)),
            "history": (f"{one}history/", self.history_view),
        }
        return [
            path(route, chosen, name=f"{self.model._meta.model_name}-{action}")
            for action, (route, view) in routes.items()
            if (chosen := replaced.get(action, view))
        ]

    def list_view(self, request: HttpRequest, slug: str = "") -> HttpResponse:
        blank = self._blank(request, slug)
        campaign = getattr(blank, "campaign", None)
        records = self.model.objects.visible_to(request.user)
        actions = [*self.list_actions(request, campaign)]
        if self.new and may_write(request.user, blank):
            actions.append(Action(self.new, self._route("new", blank), primary=True))
        records = self.listed(records.filter(campaign=campaign) if campaign else records)
        return list_page(
            request,
            records,
            filterset=self.filterset,
            columns=self.columns,
            empty=self.empty,
            actions=actions,
        )

    def new_view(self, request: HttpRequest, slug: str = "") -> HttpResponse:
        blank = self._blank(request, slug)
        original, asked = None, request.GET.get("copy", "")
        if self.copied and asked.isdecimal() and len(asked) < 19:
            original = find(request, self.model, pk=asked, campaign=blank.campaign)
            blank = self.copied(original)
        back = self._route("list", blank)
        return edit_page(
            request, blank, self.form, title=self.new, back=back, parts=self.parts, parts_from=original
        )

    def edit_view(self, request: HttpRequest, **lookup: Any) -> HttpResponse:
        record = find(request, self.model, **lookup)
        title = _("Edit {record}").format(record=record)
        return edit_page(
            request, record, self.form, title=title, back=record.get_absolute_url(), parts=self.parts
        )

    def detail_view(self, request: HttpRequest, **lookup: Any) -> HttpResponse:
        record = find(request, self.model, **lookup)
        blocks = [notices(open_warnings([record])[0]), *self.detail(request, record)]
        context = {**self.frame(request, record), "blocks": blocks}
        return render(request, "page.html", context)

    def frame(self, request: HttpRequest, record: Record) -> dict[str, Any]:
        """The title and buttons of a record's page, for `page.html` or a template that extends it."""
        actions = [*self.actions(request, record)]
        if request.user.is_authenticated:
            actions.append(Action(_("History"), record.url("history")))
        if may_write(request.user, record):
            if self.copied:
                actions.append(Action(_("Copy"), f"{self._route('new', record)}?copy={record.pk}"))
            actions.append(Action(_("Edit"), record.url("edit")))
        return {
            "title": str(record),
            "kicker": capfirst(record._meta.verbose_name),
            "actions": actions,
            "record": record,
        }

    def history_view(self, request: HttpRequest, **lookup: Any) -> HttpResponse:
        record = find(request, self.model, **lookup)
        back = Action(_("Back"), record.get_absolute_url())
        context = {"title": str(record), "kicker": _("History"), "actions": [back]}
        return render(request, "page.html", context | {"blocks": history_blocks(request.user, record)})

    def delete_view(self, request: HttpRequest, **lookup: Any) -> HttpResponse:
        record = find(request, self.model, **lookup)
        name, here = str(record), record.get_absolute_url()
        with refusal_as_message(request):
            if request.POST.get("version") != str(record.version):
                raise ValidationError(_("The record has changed since you opened it, so it was not deleted."))
            delete_record(request.user, record)
            messages.success(request, _("Deleted: {record}").format(record=name))
            return redirect(self._route("list", record))
        return redirect(here)

    @property
    def _in_campaign(self) -> bool:
        return issubclass(self.model, CampaignRecord)

    def _blank(self, request: HttpRequest, slug: str) -> Any:
        return self.model(campaign=find(request, Campaign, slug=slug)) if self._in_campaign else self.model()

    def _route(self, action: str, record: Any) -> str:
        return reverse(
            f"{self.model._meta.model_name}-{action}",
            args=[record.campaign.slug] if self._in_campaign else [],
        )
