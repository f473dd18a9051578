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
from analysis.stats.taguchi._interactions import InteractionTerm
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
class Confirmation:
    """The mean of `n` new specimens, against the interval in which such a mean is expected.

    On a logarithmic scale it is their geometric mean. Without an estimate of scatter nothing is judged.
    """

    n: int
    mean: float
    low: float | None
    high: float | None
    confirmed: bool | None
    sn_db: float | None


@dataclass(frozen=True)
class LevelPrediction:
    """The response and its S/N ratio at these levels. A `logarithmic` prediction is a median."""

    levels: tuple[BestLevel, ...]
    prediction: Estimate | None
    logarithmic: bool
    sn_db: Estimate | None
    confirmation: Confirmation | None = None


@dataclass(frozen=True)
class TwoStep:
    """`level` of `factor` brings the mean nearest to the target; `setting` meets it, between two levels."""

    target: float
    factor: str | None
    level: Level | None
    setting: float | None
    within_reach: bool


@dataclass(frozen=True)
class Taguchi:
    """`anova` ends with the residual, which includes the `pooled` factors. `pareto` has every factor.

    `signal_to_noise` has a table for each ratio that exists in every run. `best` is the optimum that
    `best_by` names. `anova_against_runs` is filled where a lack of fit discredits the tests of `anova`.
    With `log_response`, sums of squares are of the logarithm and means are geometric.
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
    total: AnovaRow | None = None
    anova_against_runs: tuple[AnovaRow, ...] = ()
    sn_anova: tuple[AnovaRow, ...] = ()
    sn_pooled: tuple[AnovaRow, ...] = ()
    sn_total: AnovaRow | None = None
    interaction_terms: tuple[InteractionTerm, ...] = ()
    log_response: bool = False
    best_by: str = "mean"
    optimum_by_mean: LevelPrediction | None = None
    optimum_by_sn: LevelPrediction | None = None
    two_step: TwoStep | None = None
