"""Planning experiments and learning from them. See docs/methods/statistics.md."""

from analysis.stats._arrays import array_names, orthogonal_array
from analysis.stats._factors import Factor, Sliding
from analysis.stats._order import order_uncertainty
from analysis.stats._rows import FILTER_OPERATORS, Dropped, Filter
from analysis.stats._surface_plans.building import SURFACE_PLANS, surface_kind
from analysis.stats.plans import FULL_FACTORIAL, Balance, Plan, Run, Trial, plan_experiment
from analysis.stats.regression._diagnostics import AssumptionTest, Diagnostics, Observation, cooks_limit
from analysis.stats.regression._predictor import Estimate, Predictor, PredictorInput, reaches_zero
from analysis.stats.regression._selection import SELECTIONS, Bootstrap, Inclusion, Step
from analysis.stats.regression._terms import TERM_KINDS, Term
from analysis.stats.regression._trust import r2_decimals, rounded_r2
from analysis.stats.regression.fitting import regress
from analysis.stats.regression.results import Coefficient, Regression, TermTest
from analysis.stats.taguchi._anova import (
    ERROR_TERMS,
    AnovaRow,
    ErrorTerm,
    ParetoBar,
    against_runs,
    runs_scatter_more,
)
from analysis.stats.taguchi._response_tables import GOALS, Effect, Interaction, LevelMean, signal_to_noise
from analysis.stats.taguchi.analysing import analyse_taguchi, predict_at_levels
from analysis.stats.taguchi.results import BestLevel, LevelPrediction, RunResult, SignalToNoise, Taguchi

__all__ = [
    "ERROR_TERMS",
    "FILTER_OPERATORS",
    "FULL_FACTORIAL",
    "GOALS",
    "SELECTIONS",
    "SURFACE_PLANS",
    "TERM_KINDS",
    "AnovaRow",
    "AssumptionTest",
    "Balance",
    "BestLevel",
    "Bootstrap",
    "Coefficient",
    "Diagnostics",
    "Dropped",
    "Effect",
    "ErrorTerm",
    "Estimate",
    "Factor",
    "Filter",
    "Inclusion",
    "Interaction",
    "LevelMean",
    "LevelPrediction",
    "Observation",
    "ParetoBar",
    "Plan",
    "Predictor",
    "PredictorInput",
    "Regression",
    "Run",
    "RunResult",
    "SignalToNoise",
    "Sliding",
    "Step",
    "Taguchi",
    "Term",
    "TermTest",
    "Trial",
    "against_runs",
    "analyse_taguchi",
    "array_names",
    "cooks_limit",
    "order_uncertainty",
    "orthogonal_array",
    "plan_experiment",
    "predict_at_levels",
    "r2_decimals",
    "reaches_zero",
    "regress",
    "rounded_r2",
    "runs_scatter_more",
    "signal_to_noise",
    "surface_kind",
]
