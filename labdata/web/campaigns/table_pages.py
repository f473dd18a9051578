"""The campaign table as a page."""

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path, reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.quantities import Origin
from labdata.display.blocks import Cell, Table
from labdata.display.text import ORIGIN_LABELS, heading, label, shown
from labdata.records.models import Campaign, Specimen
from labdata.records.table import CampaignTable, campaign_table
from labdata.records.table.frame import Row
from labdata.web.shared.downloads import csv_query
from labdata.web.shared.listing import Action
from labdata.web.shared.requests import find, paged

_MARKS = {Origin.ESTIMATED.value: "\u00a0≈", Origin.ASSUMED.value: "\u00a0*"}


class TableFilter(forms.Form):
    kind = forms.ChoiceField(
        label=_("Kind"), choices=[("", _("all")), *Specimen.Kind.choices], required=False
    )


def table_block(table: CampaignTable, columns: list[str] | None = None) -> Table:
    """Rows of a campaign table, with each value's origin."""
    columns = table.columns if columns is None else columns
    return Table(
        [Cell(heading(key), hint=f"{label(key)}: {key}") for key in columns],
        [[_cell(name, row, key) for key in columns] for name, row in table.rows.items()],
        caption=gettext(
            "≈ estimated, * assumed. Point at a value for its origin, and at a heading for its key."
        ),
    )


def _cell(name: str, row: Row, key: str) -> Cell:
    if key == "specimen":
        return Cell(name, reverse("specimen-detail", args=[row.id]))
    if key == "kind":
        return Cell(str(Specimen.Kind(row.values[key]).label))
    origin = row.origins.get(key, "")
    hint = str(ORIGIN_LABELS[Origin(origin)]) if origin else ""
    return Cell(shown(row.values.get(key), key) + _MARKS.get(origin, ""), hint=hint)


def table_page(request: HttpRequest, slug: str) -> HttpResponse:
    table = campaign_table(find(request, Campaign, slug=slug))
    filters = TableFilter(request.GET)
    kind = filters.cleaned_data["kind"] if filters.is_valid() else ""
    table = table.of_kind(kind) if kind else table
    page = paged(request, list(table.rows.items()))
    download = f"{reverse('api:campaign-table', args=[slug])}?{f'kind={kind}&' if kind else ''}"
    context = {
        "title": gettext("Campaign table"),
        "actions": [Action("CSV", download + csv_query()), Action("Excel", download + "format=xlsx")],
        "filters": filters,
        "filtered": bool(kind),
        "page": page,
        "blocks": [table_block(CampaignTable(dict(page.items)))] if page.items else [],
        "empty": gettext("The table has a row for each specimen. There are none yet."),
    }
    return render(request, "records/table.html", context)


urlpatterns = [path("campaigns/<slug:slug>/table/", table_page, name="table")]
