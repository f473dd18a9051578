"""Puts an archive's files in storage, where no row names them yet, and checks them against its records."""

import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from django.core.files import File
from django.core.files.storage import default_storage
from django.utils.translation import gettext as _

from analysis.notes import InputError, Note, note
from labdata.exchange.archive import layout
from labdata.exchange.archive.reading import Contents, Entry, refusing
from labdata.intake.attachments import image_type
from labdata.intake.logs.uploads import safe_name
from labdata.intake.models import Upload
from labdata.intake.photos.uploads import verified_type
from labdata.jobs.runner import Progress
from labdata.readers import MAX_FILE_BYTES, LogSeries, ReadOptions, read_log
from labdata.readers.limits import MAX_VALUES, check_size, check_table
from labdata.records.curves.detail import drop_detail
from labdata.records.curves.series import column_values
from labdata.records.models import Attachment, Photo, RawFile, Series
from labdata.storage.files import store_derived, stored_sha256

SERIES_DIFFERS = "series_differs"


class Staging:
    """Remembers what it stored, so that a refused archive leaves nothing behind."""

    def __init__(self) -> None:
        self.names: list[str] = []
        self.curves: list[str] = []

    @contextmanager
    def dropped_on_failure(self) -> Iterator[None]:
        try:
            yield
        except Exception:
            with suppress(OSError):
                drop_detail(self.curves)
                for name in (*self.names, *self.curves):
                    default_storage.delete(name)
            raise

    def store(self, folder: str, suffix: str, source: Path) -> str:
        with source.open("rb") as file:
            self.names.append(store_derived(folder, suffix, File(file)))
        return self.names[-1]


def stage_files(contents: Contents, staging: Staging, progress: Progress) -> list[Note]:
    users: dict[str, list[Entry]] = defaultdict(list)
    for entry in (*contents.of(Upload), *contents.of(Series), *contents.of(Photo), *contents.of(Attachment)):
        entry.record.file_name = safe_name(entry.record.file_name)
        users[entry.values["raw_file"]].append(entry)
    notes: list[Note] = []
    for number, (sha256, entries) in enumerate(users.items()):
        progress(number / len(users))
        raw = contents.raw_files[sha256]
        with _unpacked(contents, raw.place) as source, refusing(raw.place):
            check_size(raw.record.size, MAX_FILE_BYTES)
            for photo in (entry.record for entry in entries if isinstance(entry.record, Photo)):
                with source.open("rb") as file:
                    photo.media_type = verified_type(File(file), photo.file_name)
            for attached in (entry.record for entry in entries if isinstance(entry.record, Attachment)):
                with source.open("rb") as file:
                    attached.media_type = image_type(File(file))
            notes += _stage_series(contents, staging, source, entries)
            known = RawFile.objects.filter(pk=sha256).first()
            if not known or stored_sha256(known.file.name or "") != sha256:
                raw.record.file = staging.store("raw", "", source)
    return notes


@contextmanager
def _unpacked(contents: Contents, path: str) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        source = Path(folder, "member")
        with source.open("wb") as file:
            file.writelines(contents.archive.pieces(path))
        yield source


def _stage_series(contents: Contents, staging: Staging, source: Path, entries: list[Entry]) -> Iterator[Note]:
    """The archived readings stand, since the reader may have changed; but they are held against the log."""
    found = [entry for entry in entries if isinstance(entry.record, Series)]
    for entry in found:
        path = layout.series_path(entry.id)
        with _unpacked(contents, path) as parquet, refusing(path):
            _check_parquet(entry.record, parquet, path)
            entry.record.data = staging.store("series", ".parquet", parquet)
    read_with = None
    tables: Sequence[LogSeries] = ()
    for series in (entry.record for entry in found):
        if series.read_options != read_with:
            read_with, tables = series.read_options, _tables_in(source, series)
        series.warnings = [warning for warning in series.warnings if warning["code"] != SERIES_DIFFERS]
        if series.index >= len(tables) or not _same_readings(series, tables[series.index]):
            differs = note(
                SERIES_DIFFERS,
                "The archived readings of {series} are not those that its raw file gives here.",
                series=series.name,
            )
            series.warnings.append(differs.as_json())
            yield differs


def _tables_in(source: Path, series: Series) -> Sequence[LogSeries]:
    try:
        return read_log(source, name=series.file_name, options=ReadOptions(**series.read_options)).series
    except InputError:
        return ()


def _check_parquet(series: Series, source: Path, path: str) -> None:
    check_table(series.rows, len(series.columns), MAX_VALUES)
    names = [str(number) for number in range(1, len(series.columns) + 1)]
    try:
        with pq.ParquetFile(source) as parquet:
            groups = (parquet.metadata.row_group(number) for number in range(parquet.num_row_groups))
            fits = (
                parquet.schema_arrow.equals(pa.schema([(name, pa.float64()) for name in names]))
                and sum(group.num_rows for group in groups) == series.rows > 0
                and sum(batch.num_rows for batch in parquet.iter_batches()) == series.rows
            )
    except (pa.ArrowException, OSError):
        fits = False
    if not fits:
        raise layout.invalid(path, _("This is not a Parquet file with the series' rows and columns."))


def _same_readings(series: Series, table: LogSeries) -> bool:
    if table.rows != series.rows or [c.unit for c in table.channels] != [c["unit"] for c in series.columns]:
        return False
    return all(
        np.allclose(column_values(series, place), channel.values, rtol=1e-12, atol=0, equal_nan=True)
        for place, channel in enumerate(table.channels)
    )
