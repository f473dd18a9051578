"""Writes the rows of a campaign table as JSON, Parquet or a workbook."""

import io
import json
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import IO, Any

import pyarrow as pa
import pyarrow.parquet as pq

from labdata.exchange.formats.xlsx_writer import write_xlsx
from labdata.records.table.frame import Row


def cells(columns: Sequence[str], rows: Iterable[Row]) -> Iterator[list[Any]]:
    return ([row.values.get(key) for key in columns] for row in rows)


def as_objects(columns: Sequence[str], rows: Iterable[Row]) -> Iterator[dict[str, Any]]:
    for row in rows:
        origins = {key: row.origins[key] for key in columns if key in row.origins}
        yield {key: row.values.get(key) for key in columns} | {"origins": origins}


def as_json(columns: Sequence[str], rows: Iterable[Row]) -> Iterator[str]:
    """The only page of a list."""
    objects, comma = as_objects(columns, rows), ""
    yield '{"results":['
    while batch := list(islice(objects, 200)):
        yield comma + json.dumps(batch, separators=(",", ":"), allow_nan=False)[1:-1]
        comma = ","
    yield '],"next":null}'


def as_parquet(columns: Sequence[str], rows: Sequence[Row]) -> IO[bytes]:
    """A column with any text in it is all text."""
    arrays = {}
    for key in columns:
        values = [row.values.get(key) for row in rows]
        if any(isinstance(value, str) for value in values):
            arrays[key] = pa.array([None if value is None else str(value) for value in values], pa.string())
        else:
            arrays[key] = pa.array(
                [None if value is None else float(value) for value in values], pa.float64()
            )
    file = io.BytesIO()
    pq.write_table(pa.table(arrays), file, compression="zstd")
    file.seek(0)
    return file


def as_xlsx(columns: Sequence[str], rows: Iterable[Row]) -> IO[bytes]:
    """A temporary file, which goes when it is closed."""
    file = tempfile.TemporaryFile()  # noqa: SIM115
    try:
        write_xlsx(file, "table", columns, cells(columns, rows))
    except Exception:
        file.close()
        raise
    file.seek(0)
    return file
