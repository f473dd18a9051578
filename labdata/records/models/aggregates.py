from collections.abc import Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.mixes.grading import Grading, sieve_analysis
from labdata.records.models.base import CampaignRecord, Part, not_negative, optional_number, positive


class Aggregate(CampaignRecord):
    """A sand or a gravel. It describes the constituents of the campaign's mixes that have its name."""

    PARTS = ("sieves",)

    name = models.CharField(_("name"), max_length=100, help_text=_("As among the constituents of a mix."))
    absorption_pct = models.FloatField(
        _("absorption (%)"), null=True, blank=True, validators=[not_negative, MaxValueValidator(100)]
    )
    pan_g = optional_number(_("mass in the pan (g)"), zero=True)
    notes = models.TextField(_("notes"), blank=True)

    class Meta:
        verbose_name = _("aggregate")
        verbose_name_plural = _("aggregates")
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["campaign", "name"], name="aggregate_name_once")]

    def __str__(self) -> str:
        return self.name

    @property
    def grading(self) -> Grading | None:
        retained = {sieve.opening_mm: sieve.retained_g for sieve in self.sieves.all()}
        return sieve_analysis(retained_g=retained, pan_g=self.pan_g or 0) if retained else None

    @property
    def fineness_modulus(self) -> float | None:
        return grading.fineness_modulus if (grading := self.grading) else None

    def check_parts(self, parts: dict[str, Sequence[Any]]) -> None:
        sieves = parts["sieves"]
        if len({sieve.opening_mm for sieve in sieves}) < len(sieves):
            raise ValidationError({"sieves": gettext("Each sieve can be listed once.")})
        if sieves and self.pan_g is None:
            raise ValidationError({"pan_g": gettext("Give the mass in the pan, even if it is zero.")})
        if sieves and not self.pan_g and not any(sieve.retained_g for sieve in sieves):
            raise ValidationError({"sieves": gettext("The sample has no mass.")})


class Sieve(Part):
    aggregate = models.ForeignKey(Aggregate, models.CASCADE, related_name="sieves")
    opening_mm = models.FloatField(_("opening (mm)"), validators=[positive, MaxValueValidator(150)])
    retained_g = models.FloatField(
        _("retained on this sieve (g)"), validators=[not_negative, MaxValueValidator(1_000_000)]
    )

    class Meta(Part.Meta):
        verbose_name = _("sieve")
        verbose_name_plural = _("sieves")

    def __str__(self) -> str:
        return f"{self.opening_mm:g} mm"
