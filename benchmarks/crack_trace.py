"""A crack traced across a synthetic picture of 12 megapixels, against scikit-image's ridge filter and route.

Run `python -m benchmarks.crack_trace`. Both sides get the same five clicks and the same boxes to search.
"""

import time
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from PIL import Image, ImageDraw
from scipy.spatial import KDTree
from skimage.filters import sato
from skimage.graph import route_through_array

from analysis.photos import trace_crack
from benchmarks.measuring import at_least, at_most

WIDTH, HEIGHT = 4272, 2848
ALLOWED_S = 2


def synthetic_photo() -> tuple[Any, Any]:
    x = np.arange(100.0, WIDTH - 100)
    line = np.c_[x, 300 + x / 2 + 90 * np.sin(x / 170) + 12 * np.sin(x / 23)]
    picture = Image.new("L", (WIDTH, HEIGHT), 170)
    ImageDraw.Draw(picture).line(line.ravel().tolist(), fill=70, width=2)
    grain = np.random.default_rng(0).integers(-20, 20, (HEIGHT, WIDTH), dtype=np.int16)
    return (np.asarray(picture) + grain).astype(np.uint8), line


def library_trace(grey: Any, clicks: Any) -> Any:
    legs = []
    for ends in pairwise(clicks[:, ::-1].astype(int)):
        margin = int(0.3 * np.hypot(*(ends[1] - ends[0])))
        low, high = np.maximum(np.minimum(*ends) - margin, 0), np.maximum(*ends) + margin
        ridge = sato(grey[low[0] : high[0], low[1] : high[1]].astype(np.float32), sigmas=(1, 2, 4))
        cost = 1 / (1 + ridge / ridge.std()) ** 2
        legs.append(route_through_array(cost, ends[0] - low, ends[1] - low)[0] + low)
    return np.concatenate(legs)[:, ::-1]


def main() -> None:
    grey, line = synthetic_photo()
    clicks = line[np.linspace(0, len(line) - 1, 5).astype(int)]
    sides: dict[str, Callable[[Any, Any], Any]] = {"labdata": trace_crack, "scikit-image": library_trace}
    taken = {}
    for name, trace in sides.items():
        start = time.process_time()
        path = trace(grey, clicks)
        taken[name] = time.process_time() - start
        on_line = np.mean(KDTree(line).query(path)[0] <= 4)
        print(f"{name:13} {taken[name]:6.2f} s  {len(path)} points, {on_line:.1%} within 4 px of the crack")
        if on_line < 0.95:
            raise SystemExit(f"{name} lost the crack.")
    at_least(3, taken["scikit-image"] / taken["labdata"], "Crack trace, faster than scikit-image")
    at_most(1, taken["labdata"] / ALLOWED_S, f"Crack trace on 12 megapixels, of the {ALLOWED_S} s allowed")


if __name__ == "__main__":
    main()
