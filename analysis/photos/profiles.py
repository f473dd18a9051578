"""Grey levels across a crack, and the dip that the crack makes in them."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from analysis.curves import Floats
from analysis.photos.pictures import Grey

# From this width on, a crack shows its floor and both its edges.
WIDE_PX = 12
_HALF_WINDOWS_PX = (12, 24, 48, 96, 192, 384, 768)


@dataclass(frozen=True)
class Section:
    """A line across a crack. `along` is the crack's direction, of length one."""

    grey: Grey
    point: Floats
    along: Floats

    @property
    def across(self) -> Floats:
        return self.along[::-1] * (-1, 1)

    def profile(self, centre: float, half: float, length: float, ahead: float = 0) -> tuple[Floats, Floats]:
        """Offsets across and their levels, averaged over `length` along. The picture's edge cuts it short."""
        offsets = round(centre) + np.arange(-round(half), round(half) + 1.0)
        lines = ahead + np.linspace(1 - length, length - 1, min(round(length), 15)) / 2
        places = self.point + offsets[:, None, None] * self.across + lines[:, None] * self.along
        levels = ndimage.map_coordinates(
            self.grey, [places[..., 1], places[..., 0]], output=float, order=1, cval=np.nan
        )
        counts = np.isfinite(levels).sum(axis=1)
        return offsets[counts > 0], np.nansum(levels, axis=1)[counts > 0] / counts[counts > 0]


@dataclass(frozen=True)
class Dip:
    """`left` and `right` are the offsets at half its depth. `half` is the window that holds it."""

    left: float
    right: float
    surface: float
    floor: float
    half: int

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def centre(self) -> float:
        return (self.left + self.right) / 2

    @property
    def depth(self) -> float:
        return self.surface - self.floor


def find_dip(section: Section, reach: float) -> Dip | None:
    """The crack within `reach` of the section's point, looked for in ever wider windows."""
    offsets, levels = section.profile(0, reach, 7)
    if not len(offsets):
        return None
    darkest = offsets[levels.argmin()]
    found = None
    for half in _HALF_WINDOWS_PX:
        dip = _dip_in(section, darkest, half)
        if dip and (found is None or _holds(dip, found)) and _goes_on(section, dip):
            found = dip
        if half > max(section.grey.shape) / 2 or (found and found.depth > 100):
            break
    return found


def _holds(wide: Dip, narrow: Dip) -> bool:
    """Whether the narrow dip is only the grain of a wide crack's floor, and not a hairline in a stain."""
    return wide.depth > 2 * narrow.depth and wide.floor < 0.4 * wide.surface


def _dip_in(section: Section, darkest: float, half: int) -> Dip | None:
    offsets, levels = section.profile(darkest, half, max(7, half / 6))
    if len(offsets) < 9:
        return None
    at = int(np.abs(offsets - darkest).argmin())
    quarter = len(levels) // 4
    # Near the picture's edge, one side's surface is only what is left of it.
    sides = levels[: max(min(quarter, at // 2), 1)], levels[-max(min(quarter, (len(levels) - at) // 2), 1) :]
    darker, brighter = sorted(float(np.median(side)) for side in sides)
    surface = (darker + brighter) / 2
    floor = float(levels[max(at - 2, 0) : at + 3].min())
    for _ in range(2):
        middle = (surface + floor) / 2
        before, after = np.flatnonzero(levels[:at] > middle), at + np.flatnonzero(levels[at:] > middle)
        if levels[at] >= middle or not len(before) or not len(after):
            return None
        first, last = before[-1], after[0]
        inside = levels[first + 1 : last]
        floor = float(np.percentile(inside, 10) if len(inside) > WIDE_PX else inside.min())
    left = np.interp(middle, levels[[first + 1, first]], offsets[[first + 1, first]])
    right = np.interp(middle, levels[[last - 1, last]], offsets[[last - 1, last]])
    dip = Dip(float(left), float(right), surface, floor, half)
    grain = 1.4826 * np.median(np.abs(np.concatenate([side - np.median(side) for side in sides])))
    is_dark = darker - floor > max(3.5 * grain, 0.05 * surface, 3, 0.5 * (brighter - floor))
    is_stain = dip.width > WIDE_PX and (floor > 0.62 * surface or not _is_steep(levels, first, last, dip))
    return dip if is_dark and half / 8 - 3 < dip.width < 0.7 * half and not is_stain else None


def _is_steep(levels: Floats, first: int, last: int, dip: Dip) -> bool:
    """A wide crack has an edge. A shadow or a stain fades over much of its width."""
    run = max(round(dip.width / 5), 4)
    part = levels[max(first - run, 0) : last + run + 1]
    return bool(np.abs(part[run:] - part[:-run]).max() > 0.36 * dip.depth)


def _goes_on(section: Section, dip: Dip) -> bool:
    """A crack goes on to one side at least, and a pore to neither."""
    distance, depths = 0.6 * dip.width + 4, []
    for ahead in (-distance, distance):
        offsets, levels = section.profile(dip.centre, dip.half, 5, ahead)
        near = np.abs(offsets - dip.centre) <= distance
        if near.any():
            depths.append(max(np.median(levels), np.median(levels[[0, -1]])) - levels[near].min())
    return not depths or max(depths) > 0.4 * dip.depth
