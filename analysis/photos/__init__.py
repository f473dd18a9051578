"""Cracks on photographs: the scale of a face, a crack's path between clicks, and its width.

`grey` is an array of rows × columns with levels from 0 to 255. A point is (x, y) in pixels, with (0, 0)
at the centre of the top left pixel.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from analysis.photos.paths import depth_and_position, simplified
from analysis.photos.plane import Plane, fit_plane

if TYPE_CHECKING:
    from analysis.photos.pictures import read_grey
    from analysis.photos.tracing import share_on_crack, trace_crack
    from analysis.photos.widths import crack_edges, crack_width_px

__all__ = [
    "Plane",
    "crack_edges",
    "crack_width_px",
    "depth_and_position",
    "fit_plane",
    "read_grey",
    "share_on_crack",
    "simplified",
    "trace_crack",
]

# Drawing a stored path needs the geometry alone, and should not wait for SciPy and Pillow to load.
_ON_FIRST_USE = {
    "read_grey": "pictures",
    "share_on_crack": "tracing",
    "trace_crack": "tracing",
    "crack_edges": "widths",
    "crack_width_px": "widths",
}


def __getattr__(name: str) -> Any:
    if name not in _ON_FIRST_USE:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_ON_FIRST_USE[name]}"), name)
