from typing import Self

from django.core.validators import MaxLengthValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from labdata.accounts.models import Actor
from labdata.jobs.models import Job, Work
from labdata.records.models import Campaign
from labdata.records.models.readers import ReadsCampaigns, WithVisibleSources


class ExportQuerySet(WithVisibleSources["Export"]):
    def visible_to(self, user: Actor) -> Self:
        """Not for the public, since it names people; and every campaign that it shows must be visible."""
        if not user.is_authenticated:
            return self.none()
        return super().visible_to(user)


class Export(Work, ReadsCampaigns):
    """A file that a worker makes on request: a report, labels, a workbook or an archive."""

    kind = models.CharField(_("kind"), max_length=30)
    parameters = models.JSONField(_("parameters"), default=dict, blank=True)
    language = models.CharField(_("language"), max_length=10)
    # Where this server is reached, for links that leave it. It has no closing slash.
    site_url = models.CharField(max_length=300, blank=True)
    sources = models.ManyToManyField(Campaign, related_name="shown_by")
    file = models.FileField(max_length=200, blank=True)
    file_name = models.CharField(_("file"), max_length=255)

    objects = ExportQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        verbose_name = _("report")
        verbose_name_plural = _("reports")
        ordering = ["id"]

    def __str__(self) -> str:
        return self.file_name


class ArchiveImportQuerySet(models.QuerySet["ArchiveImport"]):
    def visible_to(self, user: Actor) -> Self:
        """Its sender's alone until it has made a campaign, and then part of that. Not for the public."""
        if not user.is_authenticated:
            return self.none()
        own = models.Q(campaign=None, job__user=user)
        return self.filter(own | models.Q(campaign__in=Campaign.objects.visible_to(user)))


class ArchiveImport(models.Model):
    """An .eln file that was handed in. `notes` say where the campaign differs from what the file states."""

    job = models.OneToOneField(Job, models.PROTECT)
    created_at = models.DateTimeField(_("created"), auto_now_add=True)
    file = models.FileField(max_length=200, blank=True)
    file_name = models.CharField(_("file"), max_length=255)
    slug = models.SlugField(_("short name"), max_length=80, blank=True, db_index=False)
    language = models.CharField(_("language"), max_length=10)
    campaign = models.OneToOneField(Campaign, models.SET_NULL, null=True, blank=True)
    notes = models.JSONField(default=list, blank=True)

    objects = ArchiveImportQuerySet.as_manager()

    class Meta:
        verbose_name = _("imported archive")
        verbose_name_plural = _("imported archives")
        ordering = ["id"]

    def __str__(self) -> str:
        return self.file_name

    def get_absolute_url(self) -> str:
        return reverse("archiveimport-detail", args=[self.pk])


class Laboratory(models.Model):
    """The one row that heads every report. `logo` is a PNG."""

    name = models.CharField(_("name"), max_length=200, blank=True)
    address = models.TextField(_("address"), blank=True, validators=[MaxLengthValidator(400)])
    logo = models.BinaryField(_("logo"), blank=True, default=b"")

    def __str__(self) -> str:
        return self.name
