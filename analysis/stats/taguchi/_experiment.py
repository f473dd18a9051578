"""The results of a designed experiment, read from a table and checked against its factors."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from analysis.notes import InputError, Note
from analysis.stats import _cells as cells
from analysis.stats._cells import Level
from analysis.stats._factors import read_factors
from analysis.stats._rows import Dropped, usable_rows
from analysis.stats.regression._matrix import response_values
from analysis.stats.taguchi._anova import RESIDUAL


@dataclass(frozen=True)
class Experiment:
    """`runs` and `codes` hold, for each specimen, an index into `run_names` and into `levels`."""

    response: str
    specimens: np.ndarray
    y: np.ndarray
    levels: Mapping[str, tuple[Level, ...]]
    codes: Mapping[str, np.ndarray]
    runs: np.ndarray
    run_names: tuple[str, ...]
    missing_runs: tuple[str, ...]
    dropped: tuple[Dropped, ...]
    notes: tuple[Note, ...]

    def codes_by_run(self) -> dict[str, np.ndarray]:
        first = np.unique(self.runs, return_index=True)[1]
        return {name: column[first] for name, column in self.codes.items()}


def read_experiment(
    table: pd.DataFrame, *, response: str, factors: Any, run: str, planned_runs: Sequence[Level]
) -> Experiment:
    if isinstance(factors, Mapping):
        factors = [{"name": name, "levels": levels} for name, levels in factors.items()]
    levels = {factor.name: factor.levels for factor in read_factors(factors)}
    table = cells.by_specimen(table)
    cells.require_columns(table, [response], field="response")
    cells.require_columns(table, [run], field="run")
    cells.require_columns(table, levels, field="factors")
    if clash := [name for name in (response, RESIDUAL) if name in levels]:
        raise InputError("reserved_factor", "{name} cannot be a factor here.", field="factors", name=clash[0])
    rows = usable_rows(table, list(dict.fromkeys([response, run, *levels])))
    labels = [cells.label(value) for value in rows.table[run]]
    planned = [*cells.as_list(planned_runs, field="planned_runs"), *table[run][~cells.blanks(table[run])]]
    expected = list(dict.fromkeys(map(cells.label, planned)))
    if all(cells.as_number(name) is not None for name in expected):
        expected.sort(key=float)
    tested = set(labels)
    names = tuple(name for name in expected if name in tested)
    if len(names) < 2:
        raise InputError(
            "too_few_runs",
            "At least two runs need a value of {response}; found: {count}.",
            field="response",
            response=response,
            count=len(names),
        )
    experiment = Experiment(
        response=response,
        specimens=rows.table.index.to_numpy(),
        y=response_values(rows.table[response]),
        levels=levels,
        codes={name: _codes(rows.table[name], levels[name]) for name in levels},
        runs=pd.Index(names).get_indexer(labels),
        run_names=names,
        missing_runs=tuple(name for name in expected if name not in tested),
        dropped=rows.dropped,
        notes=rows.notes,
    )
    for name, by_run in experiment.codes_by_run().items():
        for row in np.flatnonzero(by_run[experiment.runs] != experiment.codes[name])[:1]:
            raise InputError(
                "mixed_run",
                "The specimens of run {run} do not all have the same level of {factor}.",
                field="run",
                run=labels[row],
                factor=name,
            )
    return experiment


def _codes(column: pd.Series, levels: Sequence[Level]) -> np.ndarray:
    codes = pd.Index([cells.label(level) for level in levels]).get_indexer([cells.label(v) for v in column])
    for row in np.flatnonzero(codes < 0)[:1]:
        raise InputError(
            "unknown_level",
            "{specimen} has “{value}” for {factor}, whose levels are {levels}.",
            field="factors",
            specimen=column.index[row],
            value=cells.label(column.iloc[row]),
            factor=str(column.name),
            levels=cells.listing(levels),
        )
    return codes
