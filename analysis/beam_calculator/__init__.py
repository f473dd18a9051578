"""The beam calculator: from a mix's values to a checked beam, and a test planned before it is cast."""

from analysis.beam_calculator.beam import check_beam
from analysis.beam_calculator.cost import Cost, cost_per_m3
from analysis.beam_calculator.inputs import (
    MONTESDEOCA_2022,
    Given,
    Loading,
    Mix,
    Prices,
    Rules,
    Section,
    VariableLoad,
)
from analysis.beam_calculator.planned_test import ModelLoad, PlannedTest, plan_test
from analysis.beam_calculator.results import BeamCheck, Check, CheckStep
from analysis.beam_calculator.sizing import Limit, MixComparison, compare_mixes, least_steel, longest_span

__all__ = [
    "MONTESDEOCA_2022",
    "BeamCheck",
    "Check",
    "CheckStep",
    "Cost",
    "Given",
    "Limit",
    "Loading",
    "Mix",
    "MixComparison",
    "ModelLoad",
    "PlannedTest",
    "Prices",
    "Rules",
    "Section",
    "VariableLoad",
    "check_beam",
    "compare_mixes",
    "cost_per_m3",
    "least_steel",
    "longest_span",
    "plan_test",
]
