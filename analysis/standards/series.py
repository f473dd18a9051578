"""Statistics of a series of specimens, with characteristic values by EN 1990:2002, Annex D."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from analysis.notes import InputError

_FEWEST_FOR_FRACTILE = 3
_KNOWN_POPULATION_FACTOR = 1.64


@dataclass(frozen=True)
class Summary:
    """`cov` is a ratio. `normal` and `lognormal` are 5 % fractiles; `normal` can fall below zero."""

    n: int
    mean: float | None
    sd: float | None
    cov: float | None
    normal: float | None
    lognormal: float | None

    @property
    def k_n(self) -> float | None:
        """The factor of both fractiles."""
        return None if self.normal is None else fractile_factor(self.n)

    @property
    def normal_164(self) -> float | None:
        """Mean − 1.64 s, as many papers print it. It makes no allowance for a small series."""
        if self.normal is None or self.mean is None or self.sd is None:
            return None
        return self.mean - _KNOWN_POPULATION_FACTOR * self.sd


def fractile_factor(n: int) -> float:
    """k_n = t(0.95, n − 1) √(1 + 1/n): the 5 % fractile with the variance unknown (Table D1)."""
    if n < _FEWEST_FOR_FRACTILE:
        raise InputError(
            "too_few_results", "A characteristic value needs at least 3 results, not {n}.", field="n", n=n
        )
    from scipy.special import stdtrit  # slow to import

    return float(stdtrit(n - 1, 0.95)) * math.sqrt(1 + 1 / n)


def _mean_and_sd(values: Sequence[float]) -> tuple[float, float]:
    mean = math.fsum(values) / len(values)
    return mean, math.sqrt(math.fsum((value - mean) ** 2 for value in values) / (len(values) - 1))


def summarise(values: Iterable[float | None]) -> Summary:
    """Statistics of the values that are present. The log-normal fractile needs all of them above zero."""
    present = [float(value) for value in values if value is not None and math.isfinite(value)]
    n = len(present)
    if n < 2:
        return Summary(n, present[0] if present else None, None, None, None, None)
    mean, sd = _mean_and_sd(present)
    normal = lognormal = None
    if n >= _FEWEST_FOR_FRACTILE:
        factor = fractile_factor(n)
        normal = mean - factor * sd
        if min(present) > 0:
            log_mean, log_sd = _mean_and_sd([math.log(value) for value in present])
            lognormal = math.exp(log_mean - factor * log_sd)
    return Summary(n, mean, sd, sd / abs(mean) if mean else None, normal, lognormal)
