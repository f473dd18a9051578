"""Cracks on photographs: the scale of a face, a crack's path between clicks, and its width.

`grey` is an array of rows × columns with levels from 0 to 255. A point is (x, y) in pixels, with (0, 0)
at the centre of the top left pixel.
"""

from analysis.photos.paths import depth_and_position, simplified
from analysis.photos.pictures import read_grey
from analysis.photos.plane import Plane, fit_plane
from analysis.photos.tracing import trace_crack
from analysis.photos.widths import crack_edges, crack_width_px

__all__ = [
    "Plane",
    "crack_edges",
    "crack_width_px",
    "depth_and_position",
    "fit_plane",
    "read_grey",
    "simplified",
    "trace_crack",
]
