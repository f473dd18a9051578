"""Following a crack between clicks: the cheapest route along a dark line."""

import math
from functools import partial, reduce
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import ndimage
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from analysis.curves import Floats
from analysis.notes import InputError
from analysis.photos.paths import spaced
from analysis.photos.pictures import Grey, as_grey, points_on, reach_of_click
from analysis.photos.profiles import Section, find_dip

_BLURS_PX = (1, 2, 4)
# The blurs find the middle of a crack up to this width. A wider one is traced on a reduced picture.
_WIDEST_PX = 8
_MOST_PIXELS, _MOST_NODES = 1_000_000, 150_000
# A line this many times stronger than the surface's grain is a crack, and draws a click no further.
_CLEAR_LINE = 12
# The cheapest route over a sound surface gathers about half of this.
_FAINT_LINE = 3
_STEPS = [(down, right) for down in (-1, 0, 1) for right in (-1, 0, 1) if down or right]

Cells = NDArray[np.intp]


def trace_crack(grey: ArrayLike, points: ArrayLike) -> Floats:
    """The crack's centre line through two or more clicks in order: (n, 2) of x, y, about a pixel apart.

    A click may miss by a few pixels. The line always joins the clicks, whether a crack is there or not.
    """
    levels = as_grey(grey)
    clicks = points_on(levels.shape, points, "points")
    if len(np.unique(clicks, axis=0)) < 2:
        raise InputError("few_clicks", "Click at least two different points of the crack.", field="points")
    widths = [_rough_width(levels, click) for click in clicks]
    reduction = round(np.median(widths) / 5) if np.median(widths) > _WIDEST_PX else 1
    stops = [_snapped(levels, click, reduction) for click in clicks]
    legs = [_leg(levels, start, end, reduction) for start, end in pairwise(stops)]
    path = spaced(reduce(partial(_joined, reach=2 * reach_of_click(levels)), legs))
    smooth = ndimage.gaussian_filter1d(path, reduction, axis=0, mode="nearest")
    return spaced(np.r_[path[:1], smooth[1:-1], path[-1:]])


def share_on_crack(grey: ArrayLike, path: ArrayLike) -> float:
    """How much of a path lies on a dark line, from 0 to 1, judged at 20 places along it."""
    levels = as_grey(grey)

    def is_on_line(point: Floats, reduction: int) -> bool:
        window = _Window(levels, point[None], 30 * reduction, reduction)
        row, column = window.cell(point)
        around = window.strength[max(row - 1, 0) : row + 2, max(column - 1, 0) : column + 2]
        return bool(around.max() >= _FAINT_LINE)

    places = spaced(points_on(levels.shape, path, "path"), 22)[1:-1]
    return float(np.mean([is_on_line(place, 1) or is_on_line(place, 4) for place in places]))


def _rough_width(grey: Grey, click: Floats) -> float:
    dips = (find_dip(Section(grey, click, along), reach_of_click(grey)) for along in np.eye(2))
    return min((dip.width for dip in dips if dip), default=0)


class _Window:
    """A part of the picture, reduced to at most a megapixel, with how much each cell looks like a crack."""

    def __init__(self, grey: Grey, points: Floats, margin: float, reduction: int) -> None:
        self.corner = np.maximum(points.min(axis=0) - margin, 0).astype(int)
        (left, top), (right, bottom) = self.corner, (points.max(axis=0) + margin + 1).astype(int)
        part = grey[top:bottom, left:right]
        self.step = max(reduction, math.ceil(math.sqrt(part.size / _MOST_PIXELS)))
        self.strength = _line_strength(_pooled(part.astype(np.float32), self.step, np.add) / self.step**2)

    def cell(self, point: Floats) -> Cells:
        return ((point - self.corner + 0.5) // self.step).astype(np.intp)[::-1]

    def points(self, cells: Cells) -> Floats:
        return self.corner + (cells[..., ::-1] + 0.5) * self.step - 0.5


def _pooled(values: Grey, step: int, combine: Any) -> Grey:
    if step == 1:
        return values
    whole = np.pad(values, [(0, -size % step) for size in values.shape], mode="edge")
    rows = combine.reduce(whole.reshape(-1, step, whole.shape[1]), axis=1)
    return combine.reduce([rows[:, start::step] for start in range(step)])


def _line_strength(grey: Grey) -> Grey:
    """A dark line curves the levels one way only, and a pore both ways. In units of the surface's grain."""
    if not np.isfinite(grey).all() or grey.min() < -9:
        raise InputError(
            "not_grey", "The picture must be rows × columns of grey levels from 0 to 255.", field="grey"
        )
    # The logarithm gives a crack in shadow the contrast of one in full light.
    levels, strength = np.log(grey + 10), np.zeros_like(grey)
    for blur in _BLURS_PX:
        smooth = np.pad(ndimage.gaussian_filter(levels, blur, truncate=3.5), 1, mode="edge")
        twice = 2 * smooth[1:-1, 1:-1]
        xx, yy = smooth[1:-1, 2:] + smooth[1:-1, :-2] - twice, smooth[2:, 1:-1] + smooth[:-2, 1:-1] - twice
        xy = (smooth[2:, 2:] + smooth[:-2, :-2] - smooth[2:, :-2] - smooth[:-2, 2:]) / 2
        total, spread = xx + yy, np.sqrt((xx - yy) ** 2 + xy**2)
        # The Hessian's eigenvalues are (total ± spread) / 2, so λ₁ − |λ₂| is the lesser of the two.
        grain = max(1.4826 * float(np.median(np.abs(total[::3, ::3]))), 5e-4 / blur**2)
        np.maximum(strength, np.minimum(total, spread) / grain, out=strength)
    return strength


def _snapped(grey: Grey, click: Floats, reduction: int) -> Floats:
    reach = max(reach_of_click(grey), 4 * reduction)
    window = _Window(grey, click[None], 40 * reduction + reach, reduction)
    cells = np.indices(window.strength.shape).reshape(2, -1).T
    places, strength = window.points(cells), window.strength.ravel()
    away = np.hypot(*(places - click).T)
    near = away <= reach
    best = strength[near].max()
    if best < _FAINT_LINE:
        return click
    # The nearest point that is clearly on a line, and from there the middle of that line.
    on_line = near & (strength >= min(0.6 * best, _CLEAR_LINE))
    nearest = places[on_line][away[on_line].argmin()]
    beside = np.hypot(*(places - nearest).T) / (3 * window.step)
    middle = places[(strength * np.exp(-(beside**2) / 2) * (beside < 2)).argmax()]
    return np.minimum(middle, np.array(grey.shape[::-1]) - 1)


def _leg(grey: Grey, start: Floats, end: Floats, reduction: int) -> Floats:
    margin = max(0.45 * math.dist(start, end), 40 * reduction)
    window = _Window(grey, np.array([start, end]), margin, reduction)
    cost, first, last = 1 / (1 + window.strength) ** 2, window.cell(start), window.cell(end)
    allowed = np.ones(cost.shape, dtype=bool)
    if (step := math.ceil(math.sqrt(cost.size / _MOST_NODES))) > 1:
        # A rough route first. Each block takes its best cell, so that a hairline is not averaged away.
        rough = _pooled(cost, step, np.minimum)
        corridor = np.zeros(rough.shape, dtype=bool)
        corridor[tuple(_cheapest(rough, ~corridor, first // step, last // step).T)] = True
        corridor = ndimage.maximum_filter(corridor, 11)
        allowed = corridor.repeat(step, axis=0).repeat(step, axis=1)[: cost.shape[0], : cost.shape[1]]
    between = window.points(_cheapest(cost, allowed, first, last))[1:-1]
    return np.r_[[start], np.minimum(between, np.array(grey.shape[::-1]) - 1), [end]]


def _joined(path: Floats, leg: Floats, reach: float) -> Floats:
    """A click beside the crack makes the line go there and back. That spur is cut off, up to `reach`."""
    tail, head = spaced(path), spaced(leg)
    most = min(round(reach), len(tail) // 2, len(head) // 2)
    apart = np.hypot(*(tail[::-1][: most + 1] - head[: most + 1]).T)
    shared = int(np.flatnonzero(apart <= 2)[-1])
    return np.r_[tail[: len(tail) - shared], head[shared:]]


def _cheapest(cost: Grey, allowed: NDArray[np.bool_], first: Cells, last: Cells) -> Cells:
    """The rows and columns of the cheapest 8-connected route."""
    rows, columns = np.nonzero(allowed)
    own = np.arange(len(rows), dtype=np.int32)
    numbers = np.full((cost.shape[0] + 2, cost.shape[1] + 2), -1, dtype=np.int32)
    numbers[rows + 1, columns + 1] = own
    neighbours = np.stack([numbers[rows + 1 + down, columns + 1 + right] for down, right in _STEPS], axis=1)
    # A step off the edge becomes a step on the spot, so that every cell has eight.
    neighbours = np.where(neighbours < 0, own[:, None], neighbours)
    costs = cost[rows, columns].astype(float)
    weights = (costs[:, None] + costs[neighbours]) * np.hypot(*np.transpose(_STEPS))
    starts = np.arange(0, neighbours.size + 1, len(_STEPS), dtype=np.int32)
    graph = csr_array((weights.ravel(), neighbours.ravel(), starts), shape=(len(own), len(own)))
    before = dijkstra(graph, indices=numbers[tuple(last + 1)], return_predecessors=True)[1]
    route = [numbers[tuple(first + 1)]]
    while before[route[-1]] >= 0:
        route.append(before[route[-1]])
    return np.c_[rows[route], columns[route]]
