"""A resistance model's reliability, and its calibrated partial factor. See docs/methods/reliability.md."""

from analysis.reliability._checks import Check
from analysis.reliability._levels import CaseResult, Level
from analysis.reliability.calibration import TARGET_BETA, Calibration, calibrate
from analysis.reliability.cases import DesignCase, default_cases
from analysis.reliability.form import DesignPoints, form
from analysis.reliability.monte_carlo import Simulation, simulate
from analysis.reliability.setup import DEFAULT_GAMMAS, FACTOR_ON
from analysis.reliability.variables import RandomVariable, default_variables

__all__ = [
    "DEFAULT_GAMMAS",
    "FACTOR_ON",
    "TARGET_BETA",
    "Calibration",
    "CaseResult",
    "Check",
    "DesignCase",
    "DesignPoints",
    "Level",
    "RandomVariable",
    "Simulation",
    "calibrate",
    "default_cases",
    "default_variables",
    "form",
    "simulate",
]
