"""What a Taguchi analysis returns."""

from dataclasses import dataclass

from analysis.notes import Note
from analysis.stats._cells import Level
from analysis.stats._rows import Dropped
from analysis.stats.regression._predictor import Estimate
from analysis.stats.taguchi._anova import (
    AnovaRow,
    ErrorTerm,
    ParetoBar,
)
from analysis.stats.taguchi._response_tables import (
    Effect,
    Interaction,
)


@dataclass(frozen=True)
class RunResult:
    run: str
    levels: tuple[Level, ...]
    specimens: tuple[str, ...]
    mean: float
    sd: float | None
    sn_smaller_db: float | None
    sn_larger_db: float | None
    sn_nominal_db: float | None


@dataclass(frozen=True)
class SignalToNoise:
    """The response table of one ratio, in dB."""

    goal: str
    effects: tuple[Effect, ...]


@dataclass(frozen=True)
class BestLevel:
    """A `pooled` factor has no part in the prediction."""

    factor: str
    level: Level
    pooled: bool


@dataclass(frozen=True)
class Taguchi:
    """`anova` ends with the residual, which includes the `pooled` factors. `pareto` has every factor.

    `signal_to_noise` has a table for each ratio that exists in every run.
    """

    response: str
    goal: str
    n: int
    mean: float
    runs: tuple[RunResult, ...]
    missing_runs: tuple[str, ...]
    orthogonal: bool
    effects: tuple[Effect, ...]
    signal_to_noise: tuple[SignalToNoise, ...]
    anova: tuple[AnovaRow, ...]
    pooled: tuple[AnovaRow, ...]
    error: ErrorTerm
    lack_of_fit: AnovaRow | None
    pareto: tuple[ParetoBar, ...]
    interactions: tuple[Interaction, ...]
    best: tuple[BestLevel, ...]
    prediction: Estimate | None
    dropped: tuple[Dropped, ...]
    notes: tuple[Note, ...] = ()
