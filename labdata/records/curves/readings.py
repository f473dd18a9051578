"""The readings of a series or a test: by channel and window, whole or reduced, a batch at a time."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow.parquet as pq
from django.core.exceptions import ValidationError
from django.core.files.storage import default_storage
from django.utils.translation import gettext as _

from analysis.curves import Floats, peak_rows
from analysis.quantities import QUANTITIES
from labdata.display.text import title
from labdata.records.evaluation import CURVE_POINTS, as_evaluated
from labdata.records.models import Series, Test
from labdata.storage.zoom_index import Pyramid

ROW = "row"
_BATCH_CELLS = 2**19
Batch = dict[str, Floats]


@dataclass(frozen=True)
class Channel:
    """`origin` is "row", "mapped", "derived" or "column"; only the last has a `column`, counted from 1."""

    key: str
    name: str
    unit: str
    origin: str
    column: int | None = None

    @property
    def heading(self) -> str:
        """For files, the same in every language. It starts with the key, as a log's names may repeat."""
        if self.column is None:
            return self.key
        return " ".join(filter(None, (self.key, self.name, self.unit and f"[{self.unit}]")))

    @property
    def title(self) -> str:
        if self.column is None:
            return _("Row") if self.key == ROW else title(self.key)
        named = (
            f"{self.column}: {self.name}" if self.name else _("Column {number}").format(number=self.column)
        )
        return f"{named} ({self.unit})" if self.unit else named


@dataclass(frozen=True)
class Window:
    """Rows of the series, counted from 1, and a range of one channel. All ends are included."""

    first_row: int = 1
    last_row: int = 2**62
    along: Channel | None = None
    low: float = -np.inf
    high: float = np.inf


@dataclass(frozen=True)
class Readings:
    """`computed` holds a test's own channels, from `first_row` to `last_row` of its series."""

    series: Series
    channels: Mapping[str, Channel]
    first_row: int
    last_row: int
    computed: Mapping[str, Floats] = field(default_factory=dict)

    def find(self, word: str, field: str = "channel") -> Channel:
        """By key, by column number, or by the name in the log."""
        if found := self.channels.get(word) or self.channels.get(f"column_{word}"):
            return found
        named = [c for c in self.channels.values() if c.column and c.name.casefold() == word.casefold()]
        if len(named) == 1:
            return named[0]
        if named:
            problem = _("Several columns are named “{name}”. Give one of: {keys}.")
        else:
            problem = _("There is no channel “{name}”. The channels are: {keys}.")
        keys = [channel.key for channel in named or self.channels.values()]
        listed = ", ".join(keys if len(keys) <= 24 else [*keys[:20], "…", keys[-1]])
        raise ValidationError({field: problem.format(name=word[:60], keys=listed)})

    def batches(self, channels: Sequence[Channel], window: Window) -> Iterator[Batch]:
        """By channel key, always with `row`. Only the row groups that the window meets are read."""
        first, last = max(window.first_row, self.first_row), min(window.last_row, self.last_row)
        wanted = list(dict.fromkeys([*channels, *([window.along] if window.along else [])]))
        columns = {channel.key: str(channel.column) for channel in wanted if channel.column}
        size = max(_BATCH_CELLS // max(len(wanted), 1), 100)
        with default_storage.open(self.series.data.name or "") as file:
            parquet = pq.ParquetFile(file)
            for group, start in _row_groups(parquet, first, last, window):
                for read in parquet.iter_batches(size, [group], list(columns.values()) or ["1"]):
                    rows = np.arange(max(start, first), min(start + read.num_rows, last + 1))
                    if len(rows):
                        part = slice(rows[0] - start, rows[-1] + 1 - start)
                        batch = {k: read[n].to_numpy(zero_copy_only=False)[part] for k, n in columns.items()}
                        yield self._completed(batch, rows.astype(float), wanted, window)
                    start += read.num_rows

    def _completed(self, batch: Batch, rows: Floats, wanted: Sequence[Channel], window: Window) -> Batch:
        own = slice(int(rows[0]) - self.first_row, int(rows[-1]) + 1 - self.first_row)
        batch |= {c.key: self.computed[c.key][own] for c in wanted if c.key in self.computed} | {ROW: rows}
        if window.along is None:
            return batch
        along = batch[window.along.key]
        return _rows_of(batch, (along >= window.low) & (along <= window.high))

    def whole(self, channels: Sequence[Channel]) -> Batch:
        return _joined(list(self.batches(channels, Window())), channels)

    def reduced(self, channels: Sequence[Channel], window: Window, points: int) -> Batch:
        """At most `points` rows, among them each channel's highest and lowest."""
        keys = [channel.key for channel in channels if channel.key != ROW] or [ROW]
        if points < (fewest := 2 + 2 * len(keys)):
            problem = _("To keep the peaks of these channels, ask for at least {count} points.")
            raise ValidationError({"points": problem.format(count=fewest)})

        def thinned(batch: Batch, limit: int) -> Batch:
            return _rows_of(batch, peak_rows([batch[key] for key in keys], limit))

        parts = [thinned(batch, 4 * points) for batch in self.batches(channels, window)]
        return thinned(_joined(parts, channels), points)

    def curve(self, x: Channel, y: Channel, low: float, high: float) -> tuple[Floats, Floats]:
        """For zooming into any pair of channels. It reads both in full."""
        read = self.whole([x, y])
        return Pyramid.of(read[x.key], read[y.key]).window(low, high, CURVE_POINTS)


def _rows_of(batch: Batch, rows: np.ndarray) -> Batch:
    return {key: values[rows] for key, values in batch.items()}


def _joined(batches: Sequence[Batch], channels: Sequence[Channel]) -> Batch:
    keys = [ROW, *(channel.key for channel in channels)]
    return {key: np.concatenate([np.empty(0), *(batch[key] for batch in batches)]) for key in keys}


def _row_groups(parquet: pq.ParquetFile, first: int, last: int, window: Window) -> Iterator[tuple[int, int]]:
    """Each group that the window can meet, with its first row."""
    start = 1
    for index in range(parquet.num_row_groups):
        group = parquet.metadata.row_group(index)
        column = window.along and window.along.column
        known = group.column(column - 1).statistics if column else None
        apart = (
            known is not None and known.has_min_max and (known.max < window.low or known.min > window.high)
        )
        if start <= last and start + group.num_rows > first and not apart:
            yield index, start
        start += group.num_rows


def _own_channels(series: Series) -> dict[str, Channel]:
    columns = (
        Channel(f"column_{number}", column["name"], column["unit"] or column["source_unit"], "column", number)
        for number, column in enumerate(series.columns, 1)
    )
    return {ROW: Channel(ROW, "", "", ROW), **{channel.key: channel for channel in columns}}


def readings_of_series(series: Series) -> Readings:
    return Readings(series, _own_channels(series), 1, series.rows)


def readings_of_test(test: Test) -> Readings:
    """Mapped and derived channels, with the mapping and sizes of the stored result, and every column."""
    if test.series is None:
        raise ValidationError(_("This test has no log, so it has no channels."), code="no_series")
    computed, mapping = as_evaluated(test).channels, test.mapping
    channels = {
        key: Channel(
            key,
            QUANTITIES[key].label,
            QUANTITIES[key].unit,
            "mapped" if key in mapping["channels"] else "derived",
        )
        for key in computed
    }
    first, last = mapping.get("first_row") or 1, mapping.get("last_row") or test.series.rows
    return Readings(test.series, channels | _own_channels(test.series), first, last, computed)
