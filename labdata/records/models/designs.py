from django.db import models
from django.utils.translation import gettext_lazy as _

from labdata.records.models.base import CampaignRecord, InCampaign


class Design(CampaignRecord):
    """A planned experiment. Each of `factors` has at least a `name` and its `levels`, in order."""

    name = models.CharField(_("name"), max_length=100)
    array = models.CharField(_("array"), max_length=60, blank=True)
    factors = models.JSONField(_("factors"), default=list)
    replicates = models.PositiveBigIntegerField(_("replicates"), default=1)
    seed = models.PositiveBigIntegerField(_("seed of the run order"), null=True, blank=True)
    notes = models.TextField(_("notes"), blank=True)

    class Meta:
        verbose_name = _("design")
        verbose_name_plural = _("designs")
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["campaign", "name"], name="design_name_once")]

    def __str__(self) -> str:
        return self.name


class Run(models.Model):
    """`levels` maps each factor to its level; `settings` to the actual value, where a level slides."""

    campaign = models.ForeignKey("records.Campaign", models.PROTECT)
    design = models.ForeignKey(Design, models.CASCADE, related_name="runs")
    number = models.PositiveIntegerField(_("run"))
    levels = models.JSONField(_("levels"))
    settings = models.JSONField(default=dict, blank=True)

    objects = InCampaign.as_manager()

    class Meta:
        ordering = ["design_id", "number"]
        constraints = [models.UniqueConstraint(fields=["design", "number"], name="run_number_once")]

    def __str__(self) -> str:
        return f"{self.design} · {self.number}"
