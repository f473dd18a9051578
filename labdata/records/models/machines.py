from datetime import date
from typing import Self

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labdata.accounts.models import Actor
from labdata.records.models.base import Part, Record


def machine_key(name: str) -> str:
    return " ".join(name.casefold().split())


class MachineQuerySet(models.QuerySet["Machine"]):
    def visible_to(self, user: Actor) -> Self:
        return self.all() if user.is_authenticated else self.none()


class Machine(Record):
    """A testing machine of the laboratory. A test was made on it if the test's `machine` is its name."""

    PARTS = ("calibrations",)

    name = models.CharField(
        _("name"), max_length=100, unique=True, help_text=_("As it is written in the tests.")
    )
    notes = models.TextField(_("notes"), blank=True)

    objects = MachineQuerySet.as_manager()

    class Meta:
        verbose_name = _("machine")
        verbose_name_plural = _("machines")
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        others = Machine.objects.exclude(pk=self.pk).values_list("name", flat=True)
        if machine_key(self.name) in map(machine_key, others):
            raise ValidationError({"name": gettext("There is a machine of this name already.")})

    def calibration_on(self, day: date) -> "Calibration | None":
        """The latest one up to that day, expired or not."""
        earlier = [found for found in self.calibrations.all() if found.calibrated_on <= day]
        return max(earlier, key=lambda found: (found.calibrated_on, found.valid_until), default=None)


class Calibration(Part):
    machine = models.ForeignKey(Machine, models.CASCADE, related_name="calibrations")
    calibrated_on = models.DateField(_("calibrated on"))
    valid_until = models.DateField(_("valid until"))
    certificate = models.CharField(_("certificate"), max_length=100, blank=True)

    class Meta(Part.Meta):
        verbose_name = _("machine calibration")
        verbose_name_plural = _("machine calibrations")

    def __str__(self) -> str:
        return str(self.calibrated_on)

    def clean(self) -> None:
        dates = (self.calibrated_on, self.valid_until)
        if all(isinstance(day, date) for day in dates) and self.valid_until < self.calibrated_on:
            raise ValidationError({"valid_until": gettext("This lies before the date of the calibration.")})
