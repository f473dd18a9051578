"""Every reading of a long curve, kept beside the reduced one for zooming."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import TemporaryUploadedFile

from analysis.curves import Floats
from labdata.storage.zoom_index import Pyramid, RemotePyramid, is_cyclic, pack

_IN_ORDER, _BY_X = ".detail", ".by-x"


def store_detail(curve_file: str, x: Floats, y: Floats) -> None:
    reach = _write(curve_file + _IN_ORDER, pack(x, y))
    if is_cyclic(reach):
        _write(curve_file + _BY_X, pack(x, y, np.argsort(x)))


def stored_window(curve_file: str, low: float, high: float, limit: int) -> tuple[Floats, Floats] | None:
    """None where no detail is stored. Thousands of cycles come in the order of x, as the band they fill."""
    pyramid = _open(curve_file + _IN_ORDER)
    if pyramid and pyramid.is_slow(low, high):
        pyramid = _open(curve_file + _BY_X) or pyramid
    return pyramid.window(low, high, limit) if pyramid else None


def detail_agrees(curve_file: str, x: Floats, y: Floats) -> bool:
    """Whether any stored detail is that of this curve."""
    for ending in (_IN_ORDER, _BY_X):
        if default_storage.exists(curve_file + ending):
            with default_storage.open(curve_file + ending) as file:
                for piece in pack(x, y, np.argsort(x) if ending == _BY_X else None):
                    stored = file.read(piece.nbytes)
                    if len(stored) < piece.nbytes or not np.allclose(
                        np.frombuffer(stored, "<f8"), piece, 1e-9, 1e-12
                    ):
                        return False
    return True


def drop_detail(curve_files: Iterable[str | None]) -> None:
    """For curves that no test shows any more. Their detail is as large as the log."""
    for curve_file in filter(None, curve_files):
        default_storage.delete(curve_file + _IN_ORDER)
        default_storage.delete(curve_file + _BY_X)


def _write(name: str, pieces: Iterable[Floats]) -> Floats:
    """Returns the last piece. Storage on disk moves this kind of file instead of copying it."""
    with TemporaryUploadedFile(Path(name).name, None, 0, None) as file:
        for piece in pieces:
            file.write(piece.data)
        file.flush()
        file.size = file.tell()
        default_storage.save(name, file)
    return piece


def _open(name: str) -> Pyramid | None:
    try:
        try:
            return Pyramid(np.asarray(np.memmap(default_storage.path(name), "<f8", "r")))
        except NotImplementedError:
            return RemotePyramid(default_storage.open(name))
    except FileNotFoundError:
        return None
