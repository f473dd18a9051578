"""Taguchi analysis: which factors of a designed experiment matter, and their best levels."""

from analysis.stats.taguchi.analysing import analyse_taguchi
from analysis.stats.taguchi.results import BestLevel, RunResult, SignalToNoise, Taguchi

__all__ = ["BestLevel", "RunResult", "SignalToNoise", "Taguchi", "analyse_taguchi"]
