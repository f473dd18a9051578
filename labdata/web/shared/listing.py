"""A list page: search, filters, one page of rows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django_filters import FilterSet

from labdata.display.blocks import Cell, Table
from labdata.display.text import shown
from labdata.web.shared.forms import DateField
from labdata.web.shared.menus import TYPED, bound_menus
from labdata.web.shared.requests import paged


@dataclass(frozen=True)
class Column:
    heading: Any
    value: Callable[[Any], Any]


@dataclass(frozen=True)
class Action:
    """A button at the top of a page: a link, or with `post` a form that asks `confirm` first."""

    label: Any
    url: str
    primary: bool = False
    post: bool = False
    confirm: Any = ""


def link(record: Any) -> Cell | None:
    return record and Cell(str(record), link=record.get_absolute_url())


def table_of(items: Sequence[Any], columns: Sequence[Column], title: str = "") -> Table:
    rows = [[column.value(item) for column in columns] for item in items]
    cells = [[value if isinstance(value, Cell) else shown(value) for value in row] for row in rows]
    return Table([capfirst(str(column.heading)) for column in columns], cells, title)


def list_page(
    request: HttpRequest,
    items: QuerySet[Any],
    *,
    filterset: type[FilterSet],
    columns: Sequence[Column],
    empty: Any,
    actions: Sequence[Action] = (),
    template: str = "records/list.html",
    context: dict[str, Any] | None = None,
    prepare: Callable[[list[Any]], None] = lambda items: None,
) -> HttpResponse:
    """`empty` says what to do next when there is nothing to list. `prepare` is given the page's items."""
    chosen = filterset(request.GET, items, request=request)
    for field in chosen.form.fields.values():
        if type(field) is forms.DateField:
            field.widget = DateField().widget
    bound_menus(chosen.form)
    typed = [name for name in chosen.filters if name + TYPED in request.GET]
    if typed and chosen.is_valid():
        # The page's buttons pass its filters on, and know a record only by its id.
        query = request.GET.copy()
        for name in typed:
            del query[name + TYPED]
            query[name] = chosen.form[name].data
        return redirect(f"{request.path}?{query.urlencode()}")
    page = paged(request, chosen.qs if chosen.is_valid() else items.none())
    prepare(page.items)
    filtered = bool(typed) or any(value for name, value in request.GET.items() if name in chosen.filters)
    shared = {
        "title": capfirst(items.model._meta.verbose_name_plural),
        "filters": chosen.form,
        "filtered": filtered,
        "page": page,
        "blocks": [table_of(page.items, columns)] if page.items else [],
        "empty": _("Nothing matches this search.") if filtered else empty,
        "actions": actions,
    }
    return render(request, template, shared | (context or {}))
