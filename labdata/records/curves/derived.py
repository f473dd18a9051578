"""What an EN 14651 test keeps of its curve beside its results, so that tables and pages read no log."""

from collections.abc import Mapping
from typing import Any

from analysis.notes import InputError, Note
from analysis.standards.registry import Evaluation
from analysis.tensile_law.evidence import evidence_of
from analysis.tensile_law.sampling import samples_of
from analysis.tensile_law.toughness import toughness_of

KIND = "en14651"
Stored = dict[str, Any]


def derived_from(evaluation: Evaluation, sizes: Mapping[str, Any]) -> tuple[Stored, Stored]:
    """A test's `toughness` and `law_samples`."""
    try:
        evidence = evidence_of(evaluation, sizes)
    except InputError as error:
        return refused(error.note)
    found = toughness_of(evidence)
    warnings = [warning.as_json() for warning in found.warnings]
    toughness = {"values": dict(found.values), "estimated": list(found.estimated), "warnings": warnings}
    try:
        return toughness, samples_of(evidence).as_json()
    except InputError as error:
        return toughness, refused(error.note)[1]


def refused(cause: Note) -> tuple[Stored, Stored]:
    return {"values": {}, "estimated": [], "warnings": []}, {"refusal": cause.as_json()}
