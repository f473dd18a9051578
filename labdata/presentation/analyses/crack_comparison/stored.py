"""A finished comparison, as its pages and charts look things up in it."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from django.utils.translation import gettext as _

from analysis.models import Model
from analysis.notes import InputError
from labdata.display.blocks import Notices
from labdata.presentation.models.calculations import caveats_of
from labdata.records.table.colours import mix_colours
from labdata.studies.kinds.crack_comparison.schema import KEY
from labdata.studies.kinds.own_models import model_in
from labdata.studies.models import Analysis

Entry = Mapping[str, Any]


class Comparison:
    def __init__(self, analysis: Analysis) -> None:
        if analysis.kind != KEY or analysis.result is None:
            raise InputError("no_comparison", "This analysis is not a finished comparison of crack models.")
        self.analysis = analysis
        self.result: Entry = analysis.result
        self.models: dict[str, Entry] = {model["key"]: model for model in self.result["models"]}
        self._calculation_url = analysis.url("calculation")

    @cached_property
    def colours(self) -> dict[str, str]:
        return mix_colours(self.analysis.campaign)

    @cached_property
    def computed(self) -> list[str]:
        """The models that have any result: Model Code 2010 first, as the one that a lab expects to see."""
        found = dict.fromkeys(row["model"] for row in self.result["rows"])
        return sorted(found, key=lambda key: key != "mc2010")

    @property
    def main_model(self) -> str:
        return (self.computed or list(self.models))[0]

    def model(self, key: str) -> Entry:
        if key not in self.models:
            raise InputError(
                "model_not_compared",
                "“{key}” is not among the models of this comparison: {known}.",
                field="model",
                key=key,
                known=", ".join(self.models),
            )
        return self.models[key]

    def definition(self, key: str, row: str | None = None) -> Model:
        """A fitted own model has other constants for each `row` that was left out."""
        return model_in(self.result, key, row)

    def title(self, model: str) -> str:
        return _(self.models[model]["title"])

    def rows(self, model: str) -> list[Entry]:
        return [row for row in self.result["rows"] if row["model"] == model]

    def ranking(self, quantity: str, step: int | None = None) -> Entry | None:
        return next(
            (r for r in self.result["rankings"] if (r["quantity"], r["step"]) == (quantity, step)), None
        )

    def score(self, model: str, quantity: str) -> Entry | None:
        ranking = self.ranking(quantity)
        return next((s for s in ranking["scores"] if s["model"] == model), None) if ranking else None

    def link(self, row: str, model: str) -> str:
        """To the calculation of one row."""
        return f"{self._calculation_url}?{urlencode({'row': row, 'model': model})}"

    def caveats(self, models: Iterable[str]) -> Notices:
        found = {self.title(key): caveats_of(self.definition(key)) for key in models}
        return Notices([f"{title}: {' '.join(doubts)}" for title, doubts in found.items() if doubts])
