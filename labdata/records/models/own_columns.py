from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.derive import ALIASES
from analysis.formulas import parse_formula
from analysis.quantities import QUANTITIES
from labdata.records.errors import as_validation_error
from labdata.records.models.base import CampaignRecord
from labdata.records.models.specimens import problem_with_key


class OwnColumn(CampaignRecord):
    """What a campaign calls a column that is not in the vocabulary.

    Its values are in `Specimen.values` under `key`, or follow from `formula`. Values need no such record.
    """

    key = models.CharField(_("key"), max_length=60, help_text=_("Its name in formulas and in the API."))
    heading = models.CharField(_("heading"), max_length=200, help_text=_("Without the unit."))
    unit = models.CharField(_("unit"), max_length=40, blank=True)
    formula = models.TextField(_("formula"), blank=True)
    proposed_key = models.CharField(_("proposed meaning"), max_length=60, blank=True)
    proposed_unit = models.CharField(_("proposed unit"), max_length=40, blank=True)

    class Meta:
        verbose_name = _("own column")
        verbose_name_plural = _("own columns")
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["campaign", "key"], name="own_column_key_once")]

    def __str__(self) -> str:
        return self.heading

    def clean(self) -> None:
        if self.key in QUANTITIES or self.key in ALIASES:
            problem = gettext("“{key}” is a quantity that labdata knows. Choose another key.")
            raise ValidationError({"key": problem.format(key=self.key)})
        if self.key and (unfit := problem_with_key(self.key)):
            raise ValidationError({"key": unfit})
        if self.formula:
            with as_validation_error("formula"):
                parse_formula(self.formula)
