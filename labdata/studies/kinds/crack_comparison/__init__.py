"""Crack models against the campaign's own crack maps."""

from analysis.notes import N_
from labdata.studies.kinds.crack_comparison import running, schema
from labdata.studies.registry import AnalysisKind

KIND = AnalysisKind(
    key=schema.KEY,
    title=N_("Crack models"),
    summary=N_("Judge Model Code 2010, the Eurocodes and other models on the crack maps of your beams."),
    parameters=schema.CrackComparisonParametersSerializer,
    result=schema.CrackComparisonResultSerializer,
    read=running.read,
    run=running.run,
    describe=schema.describe,
)
