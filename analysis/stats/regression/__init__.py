"""Least-squares regression on a table of specimens, with what is needed to judge the fit."""

from analysis.stats.regression.fitting import regress
from analysis.stats.regression.results import Coefficient, Regression, TermTest

__all__ = ["Coefficient", "Regression", "TermTest", "regress"]
