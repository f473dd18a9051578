"""A crack's width: from the darkness of a narrow crack, and from the edges of a wide one's dark core."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage
from scipy.interpolate import CubicSpline
from scipy.optimize import least_squares
from scipy.special import ndtr

from analysis.curves import Floats
from analysis.notes import InputError
from analysis.photos.pictures import Grey, as_grey, points_on, reach_of_click
from analysis.photos.profiles import WIDE_PX, Dip, Section, find_dip

# The grey level of a crack that is fully dark (Benz and Rodehorst, 2021).
_BLACK = 20
_REACH_PX = 4


def crack_width_px(grey: ArrayLike, point: ArrayLike, along: ArrayLike) -> float | None:
    """The width in pixels at `point`, square to the crack's direction `along`, which is (dx, dy).

    None where no crack stands out from the surface within 4 pixels of the point.
    """
    levels = as_grey(grey)
    (place,) = points_on(levels.shape, [np.ravel(point)], "point")
    direction = np.asarray(along, dtype=float)
    if direction.shape != (2,) or not 0 < np.hypot(*direction) < math.inf:
        raise InputError("no_direction", "Give the crack's direction as two numbers, not both zero.")
    edges = _edges(Section(levels, place, direction / np.hypot(*direction)), _REACH_PX)
    return None if edges is None else math.dist(*edges)


def crack_edges(grey: ArrayLike, point: ArrayLike) -> Floats | None:
    """The two edges of the crack at a click, square across it, as a (2, 2) array. None without a crack."""
    levels = as_grey(grey)
    (click,) = points_on(levels.shape, [np.ravel(point)], "point")
    angles = np.arange(6) * math.pi / 6
    sections = [Section(levels, click, along) for along in np.c_[np.cos(angles), np.sin(angles)]]
    found = [(section, dip) for section in sections if (dip := find_dip(section, reach_of_click(levels)))]
    if not found:
        return None
    deepest = max(dip.depth for _section, dip in found)
    section, dip = min(
        (pair for pair in found if pair[1].depth > 0.7 * deepest),
        key=lambda pair: pair[1].width + abs(pair[1].centre),
    )
    centre = click + dip.centre * section.across
    return _edges(Section(levels, centre, _direction(levels, centre, dip.width)), _REACH_PX)


def _direction(grey: Grey, centre: Floats, width: float) -> Floats:
    """The direction in which the levels around the point change least, from their structure tensor."""
    step = max(int(width // 8), 1)
    radius = max(5, 0.9 * width)
    left, top = np.maximum(centre - 3 * radius, 0).astype(int)
    right, bottom = (centre + 3 * radius).astype(int)
    part = ndimage.uniform_filter(grey[top:bottom, left:right].astype(np.float32), step)[::step, ::step]
    dy, dx = (ndimage.gaussian_filter(part, 1, order=order) for order in ((1, 0), (0, 1)))
    rows, columns = np.indices(part.shape) * step
    weight = np.exp(-((columns + left - centre[0]) ** 2 + (rows + top - centre[1]) ** 2) / (2 * radius**2))
    across = math.atan2(2 * np.sum(weight * dx * dy), np.sum(weight * (dx**2 - dy**2))) / 2
    return np.array([-math.sin(across), math.cos(across)])


def _edges(section: Section, reach: float) -> Floats | None:
    dip = find_dip(section, reach)
    if dip is None:
        return None
    offsets, trust = np.zeros(2), 0.0
    if dip.width > 6:
        offsets, sharpness = _core_edges(section, dip)
        # Where a crack's floor shows, its edges count, whatever grey dust or glare has made that floor.
        shows = np.interp(dip.width, (6, 9), (0, 1)) * np.interp(sharpness, (3.8, 5), (0, 1))
        trust = float(shows * np.interp(dip.floor / dip.surface, (0.55, 0.7), (1, 0)))
        trust = max(trust, float(np.interp(dip.width, (WIDE_PX, 1.5 * WIDE_PX), (0, 1))))
    if trust < 1:
        offsets = trust * offsets + (1 - trust) * _fitted_edges(section, dip)
    return section.point + np.outer(offsets, section.across)


def _fitted_edges(section: Section, dip: Dip) -> Floats:
    """A black band seen through a blur. Blur spreads darkness and keeps its sum, even below one pixel."""
    offsets, levels = section.profile(dip.centre, max(7, 2 * dip.width), 5)
    black = min(_BLACK, dip.floor)

    def misfit(values: Floats) -> Floats:
        centre, width, blur, surface = values
        band = ndtr((offsets - centre + width / 2) / blur) - ndtr((offsets - centre - width / 2) / blur)
        return surface - (surface - black) * band - levels

    start = [dip.centre, dip.width * dip.depth / (dip.surface - black), 1, dip.surface]
    low, high = [dip.left - 1, 0, 0.3, -np.inf], [dip.right + 1, 2 * dip.width + 2, 1 + dip.width / 2, np.inf]
    centre, width = least_squares(misfit, start, bounds=(low, high)).x[:2]
    return centre + np.array([-width, width]) / 2


def _core_edges(section: Section, dip: Dip) -> tuple[Floats, float]:
    """The edges of the dark core, without grey lips or a shadow, and its width over the blur of an edge.

    The core ends at 15 % of the depth above the floor. Blur moves that point inwards on both sides, by as
    much as the sharper side needs from there to half depth, or with lips to the first steep rise.
    """
    offsets, levels = section.profile(dip.centre, dip.width + 8, max(5, dip.width / 6))
    smooth = ndimage.gaussian_filter1d(levels, max(0.3, dip.width / 80))
    inside = (offsets >= dip.left - 1) & (offsets <= dip.right + 1)
    limit = max(dip.floor, smooth[inside].min()) + 0.15 * dip.depth
    fine = np.arange(offsets[0], offsets[-1], 0.05)
    curve = CubicSpline(offsets, smooth)
    core = np.flatnonzero((fine >= dip.left - 1) & (fine <= dip.right + 1) & (curve(fine) <= limit))
    slope = curve(fine + 0.5) - curve(fine - 0.5)
    runs = [_to_steepest(rise) * 0.05 for rise in (-slope[core[0] :: -1], slope[core[-1] :])]
    to_half = min(fine[core[0]] - dip.left, dip.right - fine[core[-1]])
    blur = max(min(to_half, (min(runs) + float(np.mean(runs))) * 0.55), 0.05)
    edges = fine[core[[0, -1]]] + (-blur, blur)
    return edges, float(edges[1] - edges[0]) / blur


def _to_steepest(rise: Floats) -> float:
    """The steps to the middle of the first rise. It ends with a clear fall, and not with a ripple."""
    peak = np.maximum.accumulate(rise)
    fallen = np.flatnonzero((rise < 0.7 * peak) & (peak > 0))
    first = rise[: fallen[0]] if len(fallen) else rise
    top = np.flatnonzero(first >= first.max() - 0.1 * abs(first.max()))
    return float(top[0] + top[-1]) / 2 if top[0] else float(first.argmax())
