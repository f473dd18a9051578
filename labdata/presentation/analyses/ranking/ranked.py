"""One model of a stored ranking, with the tests that it was compared with."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from django.urls import reverse
from django.utils.http import urlencode

from analysis.models import Prediction
from analysis.models.assumptions import predict_assuming
from analysis.models.registry import Array
from analysis.notes import InputError
from analysis.stats.ranking import trend_columns
from labdata.records.table import CampaignTable
from labdata.studies.analyses import table_read_by
from labdata.studies.kinds.own_models import model_in
from labdata.studies.models import Analysis


class Ranked:
    """Its predictions are worked again only when asked for, from the table that the ranking stored."""

    def __init__(self, analysis: Analysis, entry: Mapping[str, Any]) -> None:
        self.ranking: Mapping[str, Any] = analysis.result or {}
        self.analysis, self.entry, self.model = analysis, entry, model_in(self.ranking, entry["model"])
        self._calculations = reverse("analysis-ranked-test", args=[analysis.pk])

    @classmethod
    def all_of(cls, analysis: Analysis) -> list["Ranked"]:
        if analysis.kind != "ranking" or analysis.result is None:
            raise InputError("not_a_ranking", "This analysis is not a ranking that is done.")
        return [cls(analysis, entry) for entry in analysis.result["models"]]

    @classmethod
    def one_of(cls, analysis: Analysis, key: str | None) -> "Ranked":
        """Without a key, the first in the ranking."""
        for ranked in cls.all_of(analysis):
            if not key or ranked.model.key == key:
                return ranked
        raise InputError("not_ranked", "The ranking has no model “{key}”.", field="model", key=key)

    @property
    def url(self) -> str:
        return f"{reverse('analysis-ranked-model', args=[self.analysis.pk])}?model={self.model.key}"

    def calculation_url(self, row: str) -> str:
        return f"{self._calculations}?{urlencode({'model': self.model.key, 'row': row})}"

    def is_counted(self, point: Mapping[str, Any]) -> bool:
        """Whether the point is part of the model's error, fit and trends."""
        return not (point["outlier"] and self.ranking["filter_outliers"])

    @cached_property
    def table(self) -> CampaignTable:
        return table_read_by(self.analysis)

    def predict(self, table: CampaignTable, row: str | None = None) -> Prediction:
        """A fitted own model has other constants for each `row` that was left out."""
        model, fill = model_in(self.ranking, self.model.key, row), self.analysis.parameters["fill"]
        return predict_assuming(model, table.frame(), self.entry["options"], fill)

    def calculation(self, row: str) -> Prediction:
        if row not in self.table.rows:
            raise InputError("not_ranked", "The ranking has no test “{row}”.", field="row", row=row)
        return self.predict(CampaignTable({row: self.table.rows[row]}), row)

    @cached_property
    def quantities(self) -> dict[str, Array]:
        """What the trends are drawn against, in the order of the points."""
        tests = CampaignTable({p["specimen"]: self.table.rows[p["specimen"]] for p in self.entry["points"]})
        return trend_columns(tests.frame(), self.predict(tests).inputs)
