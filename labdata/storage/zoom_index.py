"""A long curve laid out so that any window of x is found without reading the rest.

One array of floats holds three levels: the readings in leaves of 256; each leaf's four extreme points;
and the range of x that each leaf reaches. A leaf inside the window can stand in by its extremes, and
one that crosses an edge is read in full, so x need not rise.
"""

import io
from collections.abc import Iterator
from typing import IO

import numpy as np

from analysis.curves import Floats, Rows, peak_rows

_LEAF = 256
_PER_LEAF = 2 * _LEAF + 2 * 4 + 2
# Leaves handled at a time, which bounds the memory.
_BATCH = 1024
# With more leaves inside a window, their extremes alone fill the screen.
_READ_IN_FULL = 400


def pack(x: Floats, y: Floats, order: Rows | None = None) -> Iterator[Floats]:
    """The pyramid's array, piece by piece. Rows that lack a reading are left out."""
    extremes, ends = [], []
    for start in range(0, len(x), _BATCH * _LEAF):
        rows = slice(start, start + _BATCH * _LEAF)
        leaves = _leaves(x[rows], y[rows]) if order is None else _leaves(x[order[rows]], y[order[rows]])
        places = np.sort(np.hstack([leaves.argmin(axis=2), leaves.argmax(axis=2)]))
        extremes.append(np.take_along_axis(leaves, places[:, None, :], axis=2))
        ends.append(leaves[:, 0, [0, -1]])
        yield leaves.ravel()
    points, (first, last) = np.concatenate(extremes), np.concatenate(ends).T
    # The steps to the neighbouring leaves count, since one step can cross a whole window.
    reach = np.column_stack([points[:, 0], np.append(first[:1], last[:-1]), np.append(first[1:], last[-1:])])
    yield points.ravel()
    yield np.concatenate([reach.min(axis=1), reach.max(axis=1)])


def _leaves(x: Floats, y: Floats) -> Floats:
    usable = np.isfinite(x) & np.isfinite(y)
    pair = [x, y] if usable.all() else [x[usable], y[usable]]
    if short := -len(pair[0]) % _LEAF:
        pair = [np.pad(values, (0, short), "edge") for values in pair]
    return np.stack([values.reshape(-1, _LEAF) for values in pair], axis=1).astype("<f8", copy=False)


def is_cyclic(reach: Floats) -> bool:
    """Whether so many leaves sweep across one x that a window's edge there would be slow to read."""
    low, high = reach.reshape(2, -1)
    if len(low) <= _BATCH:
        return False
    wide = high - low > 0.02 * (high.max() - low.min())
    starts, stops = np.sort(low[wide]), np.sort(high[wide])
    open_at_once = np.arange(1, len(starts) + 1) - np.searchsorted(stops, starts)
    return bool(open_at_once.max(initial=0) > _BATCH)


class Pyramid:
    def __init__(self, packed: Floats) -> None:
        count = len(packed) // _PER_LEAF
        leaves, extremes, reach = np.split(packed, [2 * _LEAF * count, (_PER_LEAF - 2) * count])
        self._leaves, self._extremes = leaves.reshape(count, 2, _LEAF), extremes.reshape(count, 2, 4)
        self._low, self._high = reach.reshape(2, count)

    @classmethod
    def of(cls, x: Floats, y: Floats) -> "Pyramid":
        return cls(np.concatenate(list(pack(x, y))))

    def is_slow(self, low: float, high: float) -> bool:
        return len(self._meeting(low, high)[1]) > _BATCH

    def window(self, low: float, high: float, limit: int) -> tuple[Floats, Floats]:
        """At most `limit` readings in their order: those from `low` to `high`, with their highest and
        lowest, and the nearest outside wherever the curve enters or leaves.
        """
        inside, crossing = self._meeting(low, high)
        if len(inside) <= _READ_IN_FULL:
            inside, crossing = inside[:0], np.sort(np.append(inside, crossing))
        parts = [(np.repeat(inside, 4), *_points(self._extremes, inside))]
        for start in range(0, len(crossing), _BATCH):
            batch = crossing[start : start + _BATCH]
            x, y = self._readings(batch)
            kept = _drawn(x, y, low, high, max(limit, 4 * len(batch)), ends=True)
            parts.append((batch[kept // _LEAF], x[kept], y[kept]))
        leaf, x, y = map(np.concatenate, zip(*parts, strict=True))
        order = np.argsort(leaf, kind="stable")
        x, y = x[order], y[order]
        kept = _drawn(x, y, low, high, limit, ends=False)
        return x[kept], y[kept]

    def _readings(self, leaves: Rows) -> tuple[Floats, Floats]:
        return _points(self._leaves, leaves)

    def _meeting(self, low: float, high: float) -> tuple[Rows, Rows]:
        inside = (self._low >= low) & (self._high <= high)
        return np.flatnonzero(inside), np.flatnonzero((self._high >= low) & (self._low <= high) & ~inside)


class RemotePyramid(Pyramid):
    """For a file that cannot be mapped: reads the upper levels, 2 % of it, and the leaves in need."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        count = file.seek(0, io.SEEK_END) // 8 // _PER_LEAF
        upper = self._read(2 * _LEAF * count, (_PER_LEAF - 2 * _LEAF) * count)
        self._extremes = upper[: -2 * count].reshape(count, 2, 4)
        self._low, self._high = upper[-2 * count :].reshape(2, count)

    def _readings(self, leaves: Rows) -> tuple[Floats, Floats]:
        runs = np.split(leaves, np.flatnonzero(np.diff(leaves) != 1) + 1)
        read = np.concatenate([self._read(2 * _LEAF * int(run[0]), 2 * _LEAF * len(run)) for run in runs])
        return _points(read.reshape(-1, 2, _LEAF), np.arange(len(leaves)))

    def _read(self, start: int, count: int) -> Floats:
        self._file.seek(8 * start)
        return np.frombuffer(self._file.read(8 * count), "<f8")


def _points(level: Floats, leaves: Rows) -> tuple[Floats, Floats]:
    return level[leaves, 0].ravel(), level[leaves, 1].ravel()


def _drawn(x: Floats, y: Floats, low: float, high: float, limit: int, *, ends: bool) -> Rows:
    """`ends` keeps the first and last point, through which a batch joins its neighbours."""
    if not len(x):
        return np.arange(0)
    side = (x > high).astype(np.int8) - (x < low)
    turns = side[1:] != side[:-1]
    at_edge = (side != 0) & (np.append(ends, turns) | np.append(turns, ends))
    is_new = np.append(True, (x[1:] != x[:-1]) | (y[1:] != y[:-1]))
    # Thinned apart, so that a higher point outside cannot displace the window's own peak.
    edges = _thinned(x, y, np.flatnonzero(at_edge), limit // 4)
    inside = _thinned(x, y, np.flatnonzero((side == 0) & is_new), limit - len(edges))
    return np.sort(np.append(edges, inside))


def _thinned(x: Floats, y: Floats, rows: Rows, limit: int) -> Rows:
    return rows[peak_rows([y[rows], x[rows]], limit)]
