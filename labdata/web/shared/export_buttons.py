"""The buttons that lead from a record's page to its report or labels."""

from collections.abc import Mapping
from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from labdata.presentation.reports import series_choice
from labdata.records.models import Batch, Campaign, Mix, Specimen
from labdata.studies.models import Analysis
from labdata.web.shared.listing import Action


def series_report_button(request: HttpRequest, mix: Mix) -> list[Action]:
    if not mix.specimens.filter(tests__kind=series_choice.KIND).exists():
        return []
    return _button(request, mix.campaign, _("EN 14651 report"), "series_report", {"mix": mix.pk})


def compression_report_button(request: HttpRequest, record: Mix | Batch) -> list[Action]:
    if not record.specimens.filter(tests__kind="compression").exists():
        return []
    query = {"mix" if isinstance(record, Mix) else "batch": record.pk}
    return _button(request, record.campaign, _("Compression report"), "compression_report", query, post=True)


def beam_report_button(request: HttpRequest, specimen: Specimen) -> list[Action]:
    if specimen.kind != Specimen.Kind.BEAM:
        return []
    query = {"specimen": specimen.pk}
    return _button(request, specimen.campaign, _("PDF report"), "beam_report", query, post=True)


def analysis_report_button(request: HttpRequest, analysis: Analysis) -> list[Action]:
    if analysis.result is None:
        return []
    query = {"analysis": analysis.pk}
    return [
        *_button(request, analysis.campaign, _("PDF report"), "analysis_report", query, post=True),
        *_button(request, analysis.campaign, _("Rows and script"), "analysis_script", query, post=True),
    ]


def labels_button(request: HttpRequest, campaign: Campaign, filters: Mapping[str, Any]) -> list[Action]:
    return _button(request, campaign, _("Print labels"), "labels", filters)


def _button(
    request: HttpRequest,
    campaign: Campaign,
    label: str,
    kind: str,
    query: Mapping[str, Any],
    *,
    post: bool = False,
) -> list[Action]:
    # Whoever is signed in and sees a campaign is at least its viewer.
    url = f"{reverse('export-new', args=[campaign.slug])}?{urlencode({**query, 'export': kind})}"
    return [Action(label, url, post=post)] if request.user.is_authenticated else []
