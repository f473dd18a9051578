from typing import Any, Self
from urllib.parse import parse_qs

from django.conf import settings
from django.db import models, transaction
from django.utils.translation import gettext_lazy as _

from analysis.forwarding import names_in
from labdata.accounts.models import Actor
from labdata.jobs.models import Work
from labdata.records.models import Campaign
from labdata.records.models.readers import ReadsCampaigns, WithVisibleSources

# Job, Presence and Upload were released here.
__getattr__ = names_in("labdata.jobs.models", "labdata.intake.models")


class AnalysisQuerySet(WithVisibleSources["Analysis"]):
    """An analysis shows the data of every campaign that it read, so all of them must be visible."""


class Analysis(Work, ReadsCampaigns):
    kind = models.CharField(_("kind"), max_length=30)
    title = models.CharField(_("title"), max_length=200, blank=True)
    parameters = models.JSONField(_("parameters"), default=dict, blank=True)
    sources = models.ManyToManyField(Campaign, related_name="read_by")
    table_file = models.FileField(max_length=200, blank=True)
    result = models.JSONField(null=True, blank=True)
    software_version = models.CharField(_("software version"), max_length=20, blank=True)
    rerun_of = models.ForeignKey("self", models.SET_NULL, null=True, blank=True, related_name="reruns")

    objects = AnalysisQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        verbose_name = _("analysis")
        verbose_name_plural = _("analyses")
        ordering = ["id"]

    def __str__(self) -> str:
        return self.title or self.kind


class PinQuerySet(WithVisibleSources["Pin"]):
    def visible_to(self, user: Actor) -> Self:
        readable = models.Q(analysis=None) | models.Q(analysis__in=Analysis.objects.visible_to(user))
        return super().visible_to(user).filter(readable)


class Pin(ReadsCampaigns):
    """An analysis, or a view of the explorer given by its query string, on a campaign's dashboard."""

    campaign = models.ForeignKey(Campaign, models.CASCADE)
    analysis = models.OneToOneField(Analysis, models.CASCADE, null=True, blank=True)
    query = models.TextField(blank=True)
    # Those that the query names. It shows their slugs, columns and values.
    sources = models.ManyToManyField(Campaign, related_name="viewed_by", blank=True)
    title = models.CharField(_("title"), max_length=200, blank=True)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT)

    objects = PinQuerySet.as_manager()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.title or str(self.analysis)

    def save(self, *args: Any, **options: Any) -> None:
        with transaction.atomic():
            super().save(*args, **options)
            if slugs := parse_qs(self.query.removeprefix("?")).get("campaigns"):
                self.sources.add(*Campaign.objects.filter(slug__in=slugs))
