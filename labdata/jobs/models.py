from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from labdata.records.models import Campaign
from labdata.records.models.base import InCampaign


class Job(models.Model):
    """The truth about a piece of background work. A Celery message only says to look at it."""

    class Status(models.TextChoices):
        QUEUED = "queued", _("queued")
        RUNNING = "running", _("running")
        DONE = "done", _("done")
        FAILED = "failed", _("failed")

    kind = models.CharField(max_length=30)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT)
    status = models.CharField(
        _("status"), max_length=10, choices=Status, default=Status.QUEUED, db_index=True
    )
    progress = models.FloatField(default=0)
    attempts = models.PositiveSmallIntegerField(default=0)
    error = models.JSONField(null=True, blank=True)
    created_at = models.DateTimeField(auto_now_add=True)
    # When the job was last announced to the workers or, while it runs, last heard of.
    seen_at = models.DateTimeField(auto_now_add=True)
    finished_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        # Its table and migrations are those of the application that it was released in.
        app_label = "studies"

    def __str__(self) -> str:
        return f"{self.kind} {self.pk}"

    @property
    def is_open(self) -> bool:
        return self.status in (self.Status.QUEUED, self.Status.RUNNING)


class Work(models.Model):
    """Something that a user asked for in a campaign, and the job that carries it out."""

    campaign = models.ForeignKey(Campaign, models.PROTECT)
    job = models.OneToOneField(Job, models.PROTECT)
    created_at = models.DateTimeField(_("created"), auto_now_add=True)

    objects = InCampaign.as_manager()

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        return self.url("detail")

    def url(self, action: str) -> str:
        return reverse(f"{self._meta.model_name}-{action}", args=[self.pk])


class Presence(models.Model):
    """When a process last said that it serves a queue, or keeps the schedule."""

    duty = models.CharField(max_length=30)
    host = models.CharField(max_length=255)
    pid = models.BigIntegerField()
    seen_at = models.DateTimeField()

    class Meta:
        # Its table and migrations are those of the application that it was released in.
        app_label = "studies"

    def __str__(self) -> str:
        return f"{self.duty} on {self.host}"
