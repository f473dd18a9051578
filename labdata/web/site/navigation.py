"""The links at the top of every page and of every campaign."""

from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

# Label, route, and the first words of the routes that count as being there.
_SITE = (
    (_("Campaigns"), "campaign-list", ()),
    (_("Explore"), "explore", ("explore",)),
    (_("Models"), "model-list", ("model",)),
    (_("Calculator"), "calculator", ("calculator",)),
    (_("Fibres"), "fibre-list", ("fibre",)),
    (_("Bars"), "bar-list", ("bar",)),
    (_("API"), "api:docs", ()),
)
_CAMPAIGN = (
    (_("Dashboard"), "campaign-detail", ("campaign",)),
    (_("Mixes"), "mix-list", ("mix",)),
    (_("Batches"), "batch-list", ("batch",)),
    (_("Specimens"), "specimen-list", ("specimen",)),
    (_("Tests"), "test-list", ("test",)),
    (_("Logs"), "upload-list", ("upload", "series", "savedmapping")),
    (_("Crack maps"), "crackmap-list", ("crackmap", "photo", "microscope")),
    (_("Plans"), "design-list", ("design",)),
    (_("Table"), "table", ("table", "owncolumn")),
    (_("Analyses"), "analysis-list", ("analysis",)),
    (_("Import"), "import-new", ("import", "tableimport")),
    (_("Reports"), "export-list", ("export",)),
    (_("Members"), "membership-list", ("membership",)),
)


@dataclass(frozen=True)
class Link:
    label: Any
    url: str
    current: bool


def site_links(request: HttpRequest) -> list[Link]:
    return _links(request, _SITE, [])


def campaign_links(request: HttpRequest, slug: str) -> list[Link]:
    for_members = () if request.user.is_authenticated else ("membership-list", "import-new", "export-list")
    return _links(request, [entry for entry in _CAMPAIGN if entry[1] not in for_members], [slug])


def other_languages() -> list[tuple[str, str]]:
    return [(code, name) for code, name in settings.LANGUAGES if code != get_language()]


def _links(request: HttpRequest, entries: Any, args: list[str]) -> list[Link]:
    here = (request.resolver_match.url_name or "" if request.resolver_match else "").split("-")[0]
    return [Link(label, reverse(route, args=args), here in subjects) for label, route, subjects in entries]
