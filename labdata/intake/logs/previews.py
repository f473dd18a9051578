"""What a series would give as a test, worked out by the code that saves tests. Nothing is stored."""

from collections.abc import Iterable, Mapping
from typing import Any

import pyarrow.parquet as pq
from django.core.exceptions import ValidationError
from django.core.files.storage import default_storage
from django.utils.translation import gettext as _

from labdata.intake.logs.suggestions import hinted_sizes
from labdata.records.errors import as_validation_error
from labdata.records.evaluation import Measurement, measure
from labdata.records.models import Campaign, Series, Specimen, Test
from labdata.records.models.specimens import SIZES
from labdata.records.table import specimen_table
from labdata.records.table.mixes import mix_row
from labdata.records.table.reinforcement import piece_of


class Previewer:
    """Measures unsaved tests. The stored specimens among them are looked up together."""

    def __init__(self, campaign: Campaign, specimens: Iterable[Specimen | None]) -> None:
        ids = [specimen.pk for specimen in specimens if specimen and specimen.pk]
        rows = specimen_table(Specimen.objects.filter(pk__in=ids), campaign).rows.values() if ids else ()
        self._rows = {row.id: row.values for row in rows}
        self._fractile = campaign.fractile
        self._mixes: dict[int, Mapping[str, Any]] = {}

    def measure(self, test: Test, specimen: Specimen | None, *, file_sizes: bool = False) -> Measurement:
        """Without a specimen, or with `file_sizes`, the sizes that the file states are used."""
        assert test.series
        with as_validation_error("kind"):
            suited = test.standard.specimen_kinds
        if specimen and specimen.kind not in suited:
            problem = _("This kind of test is not made on a {kind}.")
            raise ValidationError({"kind": problem.format(kind=specimen.get_kind_display())})
        values = self._values_of(specimen) if specimen else {}
        return measure(test, values | (hinted_sizes(test.series) if file_sizes or not specimen else {}))

    def _values_of(self, specimen: Specimen) -> dict[str, Any]:
        if specimen.pk:
            return self._rows[specimen.pk]
        mix = specimen.mix or (specimen.batch.mix if specimen.batch else None)
        if mix and mix.pk not in self._mixes:
            self._mixes[mix.pk] = mix_row(mix, self._fractile).values
        sizes = {key: value for key in SIZES if (value := getattr(specimen, key))}
        listed = (
            {key: value for key, value in piece_of(specimen.bar).items() if value} if specimen.bar else {}
        )
        return {**(self._mixes[mix.pk] if mix else {}), **listed, "kind": specimen.kind, **sizes}


def lacks_only_a_size(error: ValidationError) -> bool:
    """Whether the mapping is sound, and the specimen's record is what falls short."""
    return error.update_error_dict({}).keys() <= set(SIZES)


def first_rows(series: Series, count: int) -> list[tuple[float, ...]]:
    """In the units that `series.columns` states."""
    with default_storage.open(series.data.name or "") as file:
        batch = next(pq.ParquetFile(file).iter_batches(count))
        return list(zip(*(column.to_pylist() for column in batch.columns), strict=True))
