"""Which tests of a table measure a given strength, and why the others do not."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from analysis.models.registry import Array, Mask
from analysis.notes import InputError, Note, note
from analysis.stats._cells import as_list, is_blank, listing, numbers
from analysis.stats._rows import Filter

MEASURED = {"v_kn": "v_test_kn", "m_knm": "m_test_knm"}

# A beam that failed in another way gives only a lower bound. Flexure-shear counts for both strengths.
_SHEAR_MODES = {
    *("shear", "shear_tension", "shear_compression", "shear_bond", "diagonal_tension", "strut_crushing"),
    *("stirrup_rupture", "stirrup_fracture", "bar_and_stirrup_rupture", "node_failure", "cortante"),
}
_BENDING_MODES = {
    *("flexure", "flexural", "bending", "concrete_crushing", "bar_rupture", "steel_yield", "tie_yield"),
    *("flexure_with_bar_slip", "bar_slip", "flexión", "flexion"),
}
_OTHER_MODES = {"v_kn": {*_BENDING_MODES, "anchorage"}, "m_knm": {*_SHEAR_MODES, "anchorage"}}
_KNOWN_MODES = {*_SHEAR_MODES, *_BENDING_MODES, "anchorage", "flexure_shear", ""}


@dataclass(frozen=True)
class RowNote:
    note: Note
    specimens: tuple[str, ...]


@dataclass(frozen=True)
class Tests:
    """`measured` and `usable` have one entry for each row of the table."""

    measured: Array
    usable: Mask
    left_out: tuple[RowNote, ...]
    notes: tuple[Note, ...]


def tests_of(table: pd.DataFrame, output: str, *, filters: Sequence[Any], all_failure_modes: bool) -> Tests:
    key = MEASURED[output]
    measured = numbers(table[key], field=key) if key in table else np.full(len(table), np.nan)
    modes = np.array([_mode(cell) for cell in table.get("failure_mode", [None] * len(table))], dtype=object)
    blank = ~(measured > 0)
    # A campaign hands in its specimens of the kind "other" by name alone.
    no_beam = blank & (table["kind"].isin(["other"]).to_numpy() if "kind" in table else False)
    reasons = [
        (blank & ~no_beam, note("not_measured", "There is no measured strength ({key}).", key=key)),
        (no_beam, note("no_beam", "Only beams are compared, and the kind of these specimens is “other”.")),
    ]
    for mode in sorted(set() if all_failure_modes else _OTHER_MODES[output].intersection(modes)):
        other = note("other_failure", "It failed in another way ({mode}): only a lower bound.", mode=mode)
        reasons.append((modes == mode, other))
    # Without any test, that is the cause to name, not a column that a filter misses.
    for rule in map(Filter.from_json, as_list(filters, field="filters") if (measured > 0).any() else ()):
        reasons.append((~rule.passes(table), rule._reason()))
    left_out, usable = first_reasons(reasons, np.ones(len(table), bool), table.index.to_numpy(dtype=object))
    if not usable.any():
        reason = left_out[-1].note if left_out else reasons[0][1]
        raise InputError("no_tests", "No test can be compared. {reason}", reason=reason)
    return Tests(measured, usable, left_out, tuple(_doubts(table[usable], modes[usable], output)))


def first_reasons(
    reasons: Sequence[tuple[Mask, Note]], rows: Mask, names: np.ndarray
) -> tuple[tuple[RowNote, ...], Mask]:
    """Each row under the first reason that holds for it, and the rows for which none does."""
    groups = []
    for holds, reason in reasons:
        if (rows & holds).any():
            groups.append(RowNote(reason, tuple(names[rows & holds])))
            rows = rows & ~holds
    return tuple(groups), rows


def _mode(cell: Any) -> str:
    return "" if is_blank(cell) else "_".join(str(cell).lower().replace("-", " ").split())


def _doubts(tests: pd.DataFrame, modes: np.ndarray, output: str) -> Iterator[Note]:
    if unknown := set(modes) - _KNOWN_MODES:
        yield note(
            "unknown_failure_mode",
            "These failure modes are not known, and their tests were kept: {modes}.",
            modes=listing(sorted(unknown)),
        )
    if others := sum(mode in _OTHER_MODES[output] for mode in modes):
        yield note("other_failures_kept", "Tests that failed in another way, and were kept: {n}.", n=others)
    if blank := int((modes == "").sum()):
        yield note("no_failure_mode", "Tests that have no failure mode, and were kept: {n}.", n=blank)
    volumes = pd.to_numeric(tests.reindex(columns=["vf_pct"]).vf_pct, errors="coerce")
    if 0 < volumes.max() <= 0.05:
        yield note(
            "vf_as_fraction",
            "No test has a V_{{f}} above {most:g} %. It looks like a fraction, but must be in per cent.",
            most=volumes.max(),
        )
    if {"programme", "campaign"} <= set(tests):
        campaigns = tests.groupby("programme")["campaign"].nunique()
        if (campaigns > 1).any():
            yield note(
                "repeated_programmes",
                "These programmes are in several campaigns, so their tests may count twice: {names}.",
                names=listing(campaigns.index[campaigns > 1]),
            )
