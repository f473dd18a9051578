"""The plane of a traced face, and its paths in millimetres."""

from collections.abc import Sequence

from analysis.curves import Floats
from analysis.photos.plane import Plane, fit_plane
from labdata.records.cracks.measurements import KnownPoint, TracedFace


def plane_of(known_points: Sequence[KnownPoint]) -> Plane:
    return fit_plane(
        [(point["x_px"], point["y_px"]) for point in known_points],
        [(point["x_mm"], point["y_mm"]) for point in known_points],
    )


def paths_mm(faces: Sequence[TracedFace]) -> dict[float, Floats]:
    """By the position of their cracks."""
    paths: dict[float, Floats] = {}
    for face in faces:
        plane = plane_of(face["known_points"])
        paths |= {crack["position_mm"]: plane.to_mm(crack["path"]) for crack in face["cracks"]}
    return paths
