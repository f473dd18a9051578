from django.db import models
from django.utils.translation import gettext_lazy as _

from labdata.jobs.models import Work
from labdata.records.models import RawFile, Series, Specimen


class Upload(Work):
    """A log as it was handed in. With `test`, the fields of a Test, the worker also makes that test."""

    raw_file = models.ForeignKey(RawFile, models.PROTECT, related_name="uploads")
    file_name = models.CharField(_("file"), max_length=255)
    specimen = models.ForeignKey(Specimen, models.SET_NULL, null=True, blank=True)
    read_options = models.JSONField(default=dict, blank=True)
    test = models.JSONField(null=True, blank=True)

    class Meta:
        # Its table and migrations are those of the application that it was released in.
        app_label = "studies"
        verbose_name = _("upload")
        verbose_name_plural = _("uploads")
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["campaign", "raw_file"], name="uploaded_once")]

    def __str__(self) -> str:
        return self.file_name

    @property
    def series(self) -> models.QuerySet[Series]:
        found = Series.objects.filter(campaign=self.campaign_id, raw_file=self.raw_file_id, superseded=False)
        return found.order_by("index")
