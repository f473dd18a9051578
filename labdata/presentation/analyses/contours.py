"""Contour lines as ordinary traces, so that every renderer of charts draws them."""

import math

import numpy as np

from labdata.display.charts import Trace
from labdata.display.text import number

# From dark to light, so that the order also reads in greyscale.
_RAMP = ("#2A1A5E", "#39428C", "#2F6497", "#23849A", "#22A08B", "#4CB86B", "#8FC645", "#C9C227")
_MOST_LEVELS = len(_RAMP)


def contour_traces(x: np.ndarray, y: np.ndarray, z: np.ndarray) -> list[Trace]:
    """`z` has a row for each `y`. Each line is labelled with its value."""
    from contourpy import contour_generator

    generator, levels, traces = contour_generator(x, y, z), round_levels(float(z.min()), float(z.max())), []
    for place, level in enumerate(levels):
        xs: list[float | None] = []
        ys: list[float | None] = []
        labels: list[str] = []
        for line in map(np.asarray, generator.lines(level)):
            xs += [*line[:, 0].tolist(), None]
            ys += [*line[:, 1].tolist(), None]
            labels += [f"{number(level)}" if i == len(line) // 2 else "" for i in range(len(line) + 1)]
        colour = _RAMP[round(place * (_MOST_LEVELS - 1) / max(len(levels) - 1, 1))]
        traces.append(Trace("line", xs, ys, colour=colour, labels=labels, hover=[number(level)] * len(xs)))
    return traces


def round_levels(low: float, high: float) -> list[float]:
    if not (math.isfinite(high - low) and high - low > 1e-9 * max(abs(low), abs(high))):
        return []
    decade = 10 ** math.floor(math.log10((high - low) / _MOST_LEVELS))
    step = next(m * decade for m in (1, 2, 2.5, 5, 10) if (high - low) / (m * decade) <= _MOST_LEVELS)
    return [i * step for i in range(math.floor(low / step) + 1, math.ceil(high / step))]
