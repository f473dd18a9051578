"""The columns of a series, as a Parquet file."""

from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import TemporaryUploadedFile
from numpy.typing import NDArray

from labdata.storage.files import store_derived

_ROW_GROUP = 2**17
# Several times quicker to write and to read than zstd, at twice the size.
_ENCODING = {"compression": "lz4", "use_byte_stream_split": True, "use_dictionary": False}


def write_columns(values: Iterable[NDArray[np.float64]]) -> str:
    # Named by number, because the names in a log may repeat or be missing.
    columns = {str(number): column for number, column in enumerate(values, 1)}
    # Storage on disk moves this kind of file instead of copying it.
    with TemporaryUploadedFile("series", None, 0, None) as file:
        pq.write_table(pa.table(columns), file.file, _ROW_GROUP, **_ENCODING)
        file.flush()
        file.size = file.tell()
        return store_derived("series", ".parquet", file)


def read_column(name: str, column: int) -> NDArray[np.float64]:
    """Counted from zero."""
    with default_storage.open(name) as file:
        return pq.ParquetFile(file).read(columns=[str(column + 1)]).column(0).to_numpy()
