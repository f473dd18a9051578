"""How sure the order of ranked models is, by resampling whole programmes of tests."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from analysis.stats._cells import is_blank

RESAMPLES = 2000
CONFIDENCE = 0.95
# With fewer, resampling them gives too few different samples for an interval.
FEWEST_PROGRAMMES = 5
# Two variants of one formula can differ surely, and yet by nothing that matters.
NEGLIGIBLE = 0.02


@dataclass(frozen=True)
class ModelInterval:
    """Percentile intervals on the shared tests. `tied_with` has the models whose difference in CoV from
    this one has an interval that holds zero, or is under 2 % of the CoV."""

    model: str
    cov_low: float
    cov_high: float
    mean_low: float
    mean_high: float
    tied_with: tuple[str, ...]


@dataclass(frozen=True)
class OrderUncertainty:
    """`resampled` is "programmes", or "tests" where there are too few of those; `groups` counts them."""

    resampled: str
    groups: int
    resamples: int
    confidence: float
    models: tuple[ModelInterval, ...]


def programmes_of(table: pd.DataFrame) -> list[Any]:
    """Where several campaigns are read, one that names no programme counts as one."""
    named = table.reindex(columns=["programme", "campaign"]).astype(object)
    several = named.campaign.nunique() > 1
    return [campaign if several and is_blank(own) else own for own, campaign in named.to_numpy()]


def group_codes(names: Sequence[Any]) -> np.ndarray:
    """A number for each row's group. A row without a name is a group by itself."""
    keys = [(place,) if is_blank(name) else str(name) for place, name in enumerate(names)]
    return pd.factorize(pd.Series(keys, dtype=object))[0]


def order_uncertainty(
    ratios: Mapping[str, Sequence[float]], programmes: Sequence[Any]
) -> OrderUncertainty | None:
    """`ratios` has each model's measured over predicted, for the same tests as `programmes`."""
    if not ratios or len(programmes) < 3:
        return None
    groups = group_codes(programmes)
    by_programme = FEWEST_PROGRAMMES <= groups.max() + 1 < len(groups)
    groups = groups if by_programme else np.arange(len(groups))
    count, values = int(groups.max()) + 1, np.array(list(ratios.values()))
    sizes = np.bincount(groups)
    sums, squares = (np.array([np.bincount(groups, row**power) for row in values]).T for power in (1, 2))
    random, means, covs = np.random.default_rng(0), [], []
    for _ in range(RESAMPLES // 100):
        drawn = random.multinomial(count, np.full(count, 1 / count), size=100).astype(float)
        n = (drawn @ sizes)[:, None]
        mean = drawn @ sums / n
        means.append(mean)
        covs.append(np.sqrt(np.maximum(drawn @ squares - n * mean**2, 0) / (n - 1)) / mean)
    ends, cov = _percentiles(count), np.concatenate(covs)
    cov_ends, mean_ends = np.percentile(cov, ends, axis=0), np.percentile(np.concatenate(means), ends, axis=0)
    # Both models see the same resample, which makes their difference far surer than either CoV.
    low, high = np.percentile(cov[:, :, None] - cov[:, None, :], ends, axis=0)
    found = values.std(axis=1, ddof=1) / values.mean(axis=1)
    close = np.abs(found[:, None] - found) <= NEGLIGIBLE * np.minimum(found[:, None], found)
    tied = ((low <= 1e-7) & (high >= -1e-7)) | close
    models = tuple(
        ModelInterval(
            key,
            float(cov_ends[0, i]),
            float(cov_ends[1, i]),
            float(mean_ends[0, i]),
            float(mean_ends[1, i]),
            tuple(other for j, other in enumerate(ratios) if j != i and tied[i, j]),
        )
        for i, key in enumerate(ratios)
    )
    return OrderUncertainty("programmes" if by_programme else "tests", count, RESAMPLES, CONFIDENCE, models)


def _percentiles(groups: int) -> tuple[float, float]:
    """Plain percentiles are too narrow for few groups, so they are moved out as Student's t is."""
    from scipy.special import ndtr, stdtrit

    tail = float(ndtr(np.sqrt(groups / (groups - 1)) * stdtrit(groups - 1, (1 - CONFIDENCE) / 2)))
    return 100 * tail, 100 * (1 - tail)
