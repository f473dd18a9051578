"""The explorer's controls. They show a view, and what they send is turned into the next one's address."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _

from analysis.notes import plain
from analysis.stats import FILTER_OPERATORS
from labdata.display.text import title
from labdata.records.models import Campaign
from labdata.studies.explore.selection import Data
from labdata.studies.explore.view import BANDS, KINDS, MOST_Y, NO_COLOUR, PLOTS, TRENDS, View, filter_parts
from labdata.web.shared.forms import parse_number

FILTER_FIELDS = ("where", "op", "value")
_NOTHING = ("", "–")


class _Repeated(forms.Form):
    """One of several forms whose fields share their names, as a list's values do in a query string."""

    def __init__(self, place: str, fields: dict[str, forms.Field], values: Sequence[str]) -> None:
        super().__init__(auto_id=f"id_%s_{place}", initial=dict(zip(fields, values, strict=True)))
        self.fields = fields


class ExploreForm(forms.Form):
    """Never bound: the view was checked when it was read."""

    def __init__(self, view: View, data: Data, campaigns: Sequence[Campaign]) -> None:
        super().__init__(initial=vars(view))
        filters = list(map(filter_parts, view.filter))
        # What a stale link names stays on offer, so that the reader sees it and can take it out.
        named = {view.x, *view.y, view.colour, view.facet, *(parts[0] for parts in filters)} - {"", NO_COLOUR}
        keys = [*data.table.columns, *sorted(named.difference(data.table.columns))]
        columns = [(key, plain(title(key))) for key in keys]
        by_name = sorted(columns, key=lambda choice: choice[1].casefold())
        numbers = [choice for choice in by_name if choice[0] in data.numeric or choice[0] in view.y]
        self.fields = {
            "campaigns": _ticks(_("Campaigns"), [(campaign.slug, campaign.title) for campaign in campaigns]),
            "kind": _choice(_("Specimens"), [("", _("those that y is measured on")), *KINDS.items()]),
            "plot": _choice(_("Figure"), PLOTS.items()),
            "x": _choice("x", [_NOTHING, *by_name]),
            "colour": _choice(_("Colour"), [(NO_COLOUR, _NOTHING[1]), *by_name]),
            "facet": _choice(_("One figure for each"), [_NOTHING, *by_name]),
            "trend": _choice(_("Trend line"), TRENDS.items()),
            "band": _choice(_("Scatter band"), BANDS.items()),
            "log_x": forms.BooleanField(label=_("Logarithmic x"), required=False),
            "log_y": forms.BooleanField(label=_("Logarithmic y"), required=False),
            "columns": _ticks(_("With none ticked, those that the view uses"), columns),
        }
        self.ys = [
            _Repeated(
                str(place), {"y": _choice(_("Another y") if place else "y", [_NOTHING, *numbers])}, [key]
            )
            for place, key in enumerate([*view.y, ""][:MOST_Y])
        ]
        self.filters = [
            _Repeated(str(place), _filter_fields(by_name), parts)
            for place, parts in enumerate([*filters, ("", "eq", "")])
        ]


def _choice(label: str, choices: Any) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=list(choices), required=False)


def _ticks(label: str, choices: list[tuple[str, str]]) -> forms.MultipleChoiceField:
    return forms.MultipleChoiceField(
        label=label, choices=choices, required=False, widget=forms.CheckboxSelectMultiple
    )


def _filter_fields(columns: list[tuple[str, str]]) -> dict[str, forms.Field]:
    fields = (
        _choice(_("Keep rows where"), [_NOTHING, *columns]),
        _choice(_("Comparison"), [(key, _(text)) for key, text in FILTER_OPERATORS.items()]),
        forms.CharField(label=_("Value"), required=False),
    )
    return dict(zip(FILTER_FIELDS, fields, strict=True))


def typed_filters(sent: QueryDict, data: Data) -> list[str]:
    """The form's filter rows as the address writes them: numbers with a decimal point."""
    found = []
    for column, op, value in zip_longest(*map(sent.getlist, FILTER_FIELDS), fillvalue=""):
        if op in ("blank", "not_blank"):
            value = ""
        elif column in data.numeric and value.strip():
            value = ";".join(_with_point(part) for part in value.split(";"))
        found += [f"{column}:{op}:{value.strip()}".removesuffix("" if value else ":")] if column else []
    return found


def _with_point(text: str) -> str:
    return repr(parse_number(text)).removesuffix(".0")
