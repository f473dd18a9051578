"""A finding is a note with the values `first_row` and `last_row`, and `remedy` if one is offered.

Its `dismissal` is the remedy for a person who has looked, and finds the record sound.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

from analysis.notes import N_, InputError, Note
from analysis.standards.registry import Channels, Evaluation, TestKind

REMEDIES = {
    "remove_toe": N_("Take off the toe"),
    "tare": N_("Tare the load"),
    "join": N_("Join the parts"),
    "close_step": N_("Close the step"),
    "keep_step": N_("Keep the step: the gauge was right"),
}
# The words that stand on a finding's shading.
CAUSES = {
    "gauge_fitted_late": N_("Gauge fitted late"),
    "gauge_starts_late": N_("Gauge fitted late"),
    "gauge_removed": N_("Gauge taken off"),
    "after_unloading": N_("After the test"),
    "gauge_rezeroed": N_("Gauge zeroed again"),
    "gauge_slipped": N_("Gauge slipped"),
    "step_closed": N_("Step closed"),
    "step_kept": N_("Step kept"),
    "gauge_stuck": N_("Gauge stuck"),
    "gauge_range": N_("End of the gauge's range"),
    "gauge_spikes": N_("Stray readings"),
    "load_spikes": N_("Stray readings"),
    "seating": N_("Seating"),
    "toe_removed": N_("Toe taken off"),
    "load_not_tared": N_("Load not tared"),
    "load_clipped": N_("Load clipped"),
    "load_dropout": N_("Load drops out"),
    "load_lost": N_("Load drops out"),
    "time_restarts": N_("Pause"),
}
# A remedy that was taken, or the ordinary end of a test.
_SETTLED = {"toe_removed", "load_tared", "step_closed", "step_kept", "time_restarts", "after_unloading"}
_ROW_VALUES = ("row", "first_row", "last_row")
# What the reader says of a file, and the findings that say it better.
_SAID_BETTER = {
    "load_not_tared": {"load_not_tared", "load_tared"},
    "time_steps_back": {"time_restarts"},
    "time_restarts": {"time_restarts"},
    "travel_restarts": {"gauge_rezeroed", "gauge_spikes", "step_closed", "step_kept"},
    "sign_unsure": {
        "gauge_fitted_late",
        "gauge_removed",
        "gauge_rezeroed",
        "gauge_slipped",
        "step_closed",
        "step_kept",
        "after_unloading",
    },
}


def clean_remedies(given: Any) -> tuple[str, ...]:
    is_list = isinstance(given, list | tuple | set | frozenset)
    if not is_list or not all(isinstance(key, str) and key in REMEDIES for key in given):
        raise InputError(
            "unknown_remedy",
            "The remedies must be a list of these: {known}.",
            field="mapping",
            known=", ".join(REMEDIES),
        )
    return tuple(key for key in REMEDIES if key in given)


def is_finding(warning: Note) -> bool:
    return "first_row" in warning.values and "last_row" in warning.values


def is_open_finding(warning: Note) -> bool:
    return is_finding(warning) and (warning.code not in _SETTLED or bool(offered_remedies([warning])))


def offered_remedies(warnings: Iterable[Note]) -> list[str]:
    offered = {warning.values.get(name) for warning in warnings for name in ("remedy", "dismissal")}
    return [key for key in REMEDIES if key in offered]


def evaluate_record(
    kind: TestKind,
    channels: Channels,
    specimen: Mapping[str, Any],
    options: Mapping[str, Any],
    *,
    remedies: Collection[str] = (),
    first_row: int = 1,
) -> Evaluation:
    """Evaluate rows of a series from `first_row` on. The warnings count rows as the series does."""
    found = kind.evaluate(channels, specimen, {**options, "remedies": remedies} if remedies else options)
    return replace(found, warnings=tuple(_moved(warning, first_row - 1) for warning in found.warnings))


def not_said_better(of_reader: Iterable[Note], evaluation: Evaluation) -> list[Note]:
    codes = {warning.code for warning in evaluation.warnings}
    return [
        warning
        for warning in of_reader
        if not codes & _SAID_BETTER.get(warning.code, set()) or warning.values.get("key") == "load_kn"
    ]


def _moved(warning: Note, rows: int) -> Note:
    values = {key: value + rows if key in _ROW_VALUES else value for key, value in warning.values.items()}
    return replace(warning, values=values)
