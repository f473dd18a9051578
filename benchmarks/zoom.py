"""Zooming into a synthetic curve of 10 million rows, against the same request on 100,000 rows.

Run `python -m benchmarks.zoom`. Each request goes through Django as a signed-in user's page sends it.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from django.core.files.base import ContentFile

from analysis.curves import Floats
from benchmarks import scratch
from benchmarks.measuring import at_most, medians, seconds
from labdata.readers import Channel, LogSeries
from labdata.records.curves.series import write_parquet
from labdata.records.models import Series, Specimen, Test
from labdata.records.raw_files import store_raw
from labdata.records.services import save_record

SIZES = (100_000, 10_000_000)
ROUNDS = 15
# As shares of the curve's range of x.
WINDOWS = ((0, 1), (0.05, 0.95), (0.3, 0.6), (0.4, 0.5), (0.45, 0.46), (0.45, 0.451), (0.45, 0.45001))
REACH_MM = 40


def with_loops(rows: int) -> tuple[Floats, Floats]:
    """Three unloadings, and a gauge whose noise steps backwards at every other row."""
    t, random = np.linspace(0, 1, rows), np.random.default_rng(0)
    x = np.interp(t, np.linspace(0, 1, 8), [0, 12, 6, 22, 12, 32, 17, REACH_MM])
    load = np.interp(t, np.linspace(0, 1, 8), [0, 70, 5, 95, 5, 110, 5, 100])
    return x + random.normal(0, 0.005, rows), load + random.normal(0, 0.05, rows)


def fatigue(rows: int) -> tuple[Floats, Floats]:
    """A cycle every 100 rows, so that every stretch of the record crosses every window."""
    t, cycle = np.linspace(0, 1, rows), (1 - np.cos(np.arange(rows) * (2 * np.pi / 100))) / 2
    return cycle * (REACH_MM - 4) + 4 * t, cycle * (100 - 10 * t)


def stored_test(user: Any, campaign: Any, x: Floats, load: Floats) -> Any:
    """From the readings on, as an upload stores them. Writing and parsing a text log would add nothing."""
    code = f"B{Specimen.objects.count()}"
    channels = (Channel("Load", "kN", "load", load, "kN"), Channel("Deflection", "mm", "deflection", x, "mm"))
    series = Series(
        campaign=campaign,
        raw_file=store_raw(ContentFile(code.encode())),
        file_name=code,
        name=code,
        rows=len(x),
        data=write_parquet(LogSeries(code, len(x), channels)),
        columns=[vars(channel.info) for channel in channels],
        signature="synthetic",
        software_version="0",
    )
    beam = save_record(user, Specimen(campaign=campaign, code=code, kind="beam"))
    mapping = {"channels": {"load_kn": {"columns": 1}, "deflection_mm": {"columns": 2, "zero": "none"}}}
    test = Test(
        campaign=campaign, specimen=beam, kind="beam", series=save_record(user, series), mapping=mapping
    )
    return save_record(user, test)


def compare(client: Any, user: Any, campaign: Any, shape: Callable[[int], tuple[Floats, Floats]]) -> float:
    curves = [shape(rows) for rows in SIZES]
    urls = [stored_test(user, campaign, *curve).url("curve") for curve in curves]
    worst = 0.0
    for low, high in REACH_MM * np.array(WINDOWS):
        requests = [partial(client.get, url, {"from": low, "to": high}) for url in urls]
        counts = []
        for request, (x, y) in zip(requests, curves, strict=True):
            got_x, got_y = map(np.array, request().json().values())
            true, got = y[(x >= low) & (x <= high)], got_y[(got_x >= low) & (got_x <= high)]
            assert len(got_x) <= 4000
            assert not len(true) or (got.max(), got.min()) == (true.max(), true.min())
            counts.append(len(got_x))
        small, large = medians([partial(seconds, request) for request in requests], ROUNDS)
        worst = max(worst, large / small)
        print(
            f"{shape.__name__:10} {low:7.4f} to {high:7.4f} mm {counts[0]:5} and {counts[1]:4} points "
            f"{small * 1e3:6.1f} and {large * 1e3:5.1f} ms {large / small:5.2f} ×"
        )
    return worst


def main() -> None:
    user, campaign = scratch.new_campaign()
    client = scratch.client_of(user)
    worst = max(compare(client, user, campaign, shape) for shape in (with_loops, fatigue))
    at_most(3, worst, "The worst zoom window of 10 million rows, against 100,000")


if __name__ == "__main__":
    main()
