"""What a regression returns."""

from dataclasses import dataclass

from analysis.notes import Note
from analysis.stats._rows import Dropped
from analysis.stats.regression._diagnostics import Diagnostics
from analysis.stats.regression._predictor import Predictor
from analysis.stats.regression._selection import Bootstrap, Step
from analysis.stats.regression._stationary import StationaryPoint
from analysis.stats.regression._variance import LackOfFit, VarianceSource


@dataclass(frozen=True)
class Coefficient:
    """A categorical `term` has one coefficient for each level but its reference, named `mix[3D-30]`."""

    name: str
    term: str
    coefficient: float
    se: float
    t: float | None
    p: float | None
    low: float
    high: float
    vif: float | None


@dataclass(frozen=True)
class TermTest:
    """The F test of all the coefficients of a term, given every other term."""

    term: str
    df: int
    f: float | None
    p: float | None


@dataclass(frozen=True)
class Regression:
    """With `log_response`, every figure but the predictor's is on the scale of the logarithm."""

    response: str
    log_response: bool
    selection: str
    alpha: float
    confidence: float
    candidates: tuple[str, ...]
    n: int
    df_residual: int
    equation: str
    terms: tuple[Coefficient, ...]
    term_tests: tuple[TermTest, ...]
    r2: float
    adjusted_r2: float
    predicted_r2: float | None
    sigma: float
    f: float | None
    p: float | None
    aic: float | None
    bic: float | None
    steps: tuple[Step, ...]
    bootstrap: Bootstrap | None
    diagnostics: Diagnostics
    predictor: Predictor
    dropped: tuple[Dropped, ...]
    notes: tuple[Note, ...] = ()
    anova: tuple[VarianceSource, ...] = ()
    lack_of_fit: LackOfFit | None = None
    stationary_point: StationaryPoint | None = None
