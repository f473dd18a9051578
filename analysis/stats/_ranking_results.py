"""What a ranking of models returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from analysis.notes import Note
from analysis.stats._order import OrderUncertainty
from analysis.stats._strength_tests import RowNote
from analysis.stats.own_models import OwnModel
from analysis.stats.ratios import DistributionFit, RatioStatistics


@dataclass(frozen=True)
class Sample:
    """Measured over predicted on a set of rows: all of them, and those inside the outlier fences."""

    unfiltered: RatioStatistics
    filtered: RatioStatistics
    fences: tuple[float, float]


@dataclass(frozen=True)
class Point:
    specimen: str
    measured: float
    predicted: float
    ratio: float
    outlier: bool
    shared: bool
    outside_validity: bool


@dataclass(frozen=True)
class Trend:
    """The least-squares line of the ratio on one quantity."""

    key: str
    n: int
    slope: float
    intercept: float
    r: float
    p: float


@dataclass(frozen=True)
class DoubtfulInput:
    """A quantity whose `origin` is "estimated" or "assumed" in `n` of a model's tests."""

    key: str
    origin: str
    n: int


@dataclass(frozen=True)
class Assumption:
    """A value of `fill`, and the tests in whose prediction some model used it."""

    key: str
    value: float | str
    specimens: tuple[str, ...]


@dataclass(frozen=True)
class RankedModel:
    """`own` covers every row that the model predicts. `error`, `fit`, `r2` and `trends` are on those
    rows, filtered if the ranking says so; `error` is what a calibration takes."""

    model: str
    title: str
    evidence: str
    caveat: str
    rank: int | None
    options: Mapping[str, Any]
    own: Sample | None
    shared: Sample | None
    error: RatioStatistics | None
    fit: DistributionFit | None
    r2: float | None
    trends: tuple[Trend, ...]
    not_measured: tuple[DoubtfulInput, ...]
    points: tuple[Point, ...]
    skipped: tuple[RowNote, ...]
    warnings: tuple[RowNote, ...]


@dataclass(frozen=True)
class Ranking:
    """`models` run from the least CoV on the shared rows, unfiltered. `left_out` holds for every model."""

    output: str
    measured: str
    rows: int
    shared_rows: int
    filter_outliers: bool
    models: tuple[RankedModel, ...]
    left_out: tuple[RowNote, ...]
    assumed: tuple[Assumption, ...]
    notes: tuple[Note, ...]
    uncertainty: OrderUncertainty | None = None
    own_models: tuple[OwnModel, ...] = ()
