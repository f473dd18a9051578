"""Writes readings as JSON, CSV or Parquet, a batch at a time."""

import io
import json
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq

from labdata.exchange.formats.csv_writer import csv_lines
from labdata.records.curves.readings import ROW, Batch, Channel


def as_json(channels: Sequence[Channel], batches: Iterable[Batch]) -> Iterator[bytes]:
    head = {"channels": [asdict(channel) for channel in channels], "columns": [c.heading for c in channels]}
    yield f'{json.dumps(head)[:-1]}, "data": ['.encode()
    comma = b""
    for batch in batches:
        if lines := _csv(channels, batch, blank="null"):
            yield comma + b"[" + lines[:-1].replace(b"\n", b"],[") + b"]"
            comma = b","
    yield b"]}"


def as_csv(channels: Sequence[Channel], batches: Iterable[Batch], *, excel: str = "") -> Iterator[bytes]:
    yield "".join(csv_lines([channel.heading for channel in channels], [], excel=excel)).encode()
    marks = bytes.maketrans(b",.", b";,") if excel == "comma" else None
    for batch in batches:
        yield _csv(channels, batch, blank="").translate(marks).replace(b"\n", b"\r\n")


def as_parquet(channels: Sequence[Channel], batches: Iterable[Batch]) -> Iterator[bytes]:
    schema = pa.schema([(c.heading, pa.int64() if c.key == ROW else pa.float64()) for c in channels])
    with tempfile.TemporaryFile() as file:
        with pq.ParquetWriter(file, schema, compression="zstd", use_dictionary=False) as writer:
            for batch in batches:
                writer.write_table(_table(channels, batch))
        file.seek(0)
        while piece := file.read(2**20):
            yield piece


def _table(channels: Sequence[Channel], batch: Batch) -> pa.Table:
    columns = (
        pa.array(
            batch[c.key].astype(np.int64) if c.key == ROW else batch[c.key], mask=~np.isfinite(batch[c.key])
        )
        for c in channels
    )
    return pa.table(list(columns), [channel.heading for channel in channels])


def _csv(channels: Sequence[Channel], batch: Batch, *, blank: str) -> bytes:
    text = io.BytesIO()
    options = pyarrow.csv.WriteOptions(include_header=False, null_string=blank)
    pyarrow.csv.write_csv(_table(channels, batch), text, options)
    return text.getvalue()
