"""Which groups of specimens differ in their means: one-way analysis of variance and Tukey's test."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from string import ascii_letters
from typing import Any

import numpy as np
import pandas as pd

from analysis.notes import InputError, Note, note
from analysis.stats import _cells as cells
from analysis.stats._rows import Dropped, usable_rows
from analysis.stats.regression._matrix import EXACT, response_values

MOST_GROUPS = 30


@dataclass(frozen=True)
class GroupMean:
    """Groups that share one of their `letters` are not shown to differ."""

    group: str
    n: int
    mean: float
    sd: float | None
    letters: str
    specimens: tuple[str, ...]
    values: tuple[float, ...]


@dataclass(frozen=True)
class PairDifference:
    """The mean of `first` less that of `second`. The interval and `p` allow for every pair at once."""

    first: str
    second: str
    difference: float
    low: float
    high: float
    p: float
    differs: bool


@dataclass(frozen=True)
class GroupComparison:
    """`groups` run from the highest mean. `f` and `p` test whether any differ; `sigma` is their scatter."""

    response: str
    by: str
    confidence: float
    n: int
    groups: tuple[GroupMean, ...]
    pairs: tuple[PairDifference, ...]
    f: float
    p: float
    df_between: int
    df_within: int
    sigma: float
    dropped: tuple[Dropped, ...]
    notes: tuple[Note, ...]


def compare_groups(
    table: pd.DataFrame,
    *,
    response: str,
    by: str = "mix",
    confidence: float = 0.95,
    filters: Sequence[Any] = (),
) -> GroupComparison:
    """Tukey's test of every pair, in Kramer's form for groups of unequal size."""
    from scipy.stats import f as f_distribution

    confidence, table = cells.probability(confidence, field="confidence"), cells.by_specimen(table)
    cells.require_columns(table, [response], field="response")
    cells.require_columns(table, [by], field="by")
    rows = usable_rows(table, list(dict.fromkeys([response, by])), filters=filters)
    names = rows.table[by].map(cells.label)
    if not 2 <= names.nunique() <= MOST_GROUPS:
        raise InputError(
            "group_count",
            "A comparison needs 2 to {most} groups, and {column} gives {count}.",
            field="by",
            most=MOST_GROUPS,
            column=by,
            count=names.nunique(),
        )
    y = pd.Series(response_values(rows.table[response]), rows.table.index)
    groups = dict(
        sorted(((str(name), own) for name, own in y.groupby(names)), key=lambda item: -item[1].mean())
    )
    total, within = float(len(y) * y.var(ddof=0)), float(sum(len(g) * g.var(ddof=0) for g in groups.values()))
    if within <= EXACT * total:
        raise InputError(
            "no_scatter",
            "No group has specimens that differ in {column}, so there is no scatter to test against. "
            "Choose the specimens on which it was measured.",
            field="response",
            column=response,
        )
    df_between, df_within = len(groups) - 1, len(y) - len(groups)
    variance = within / df_within
    pairs = _pairs(groups, variance, df_within, confidence)
    letters = letters_of(list(groups), [(pair.first, pair.second) for pair in pairs if pair.differs])
    f = max(total - within, 0.0) / df_between / variance
    return GroupComparison(
        response=response,
        by=by,
        confidence=confidence,
        n=len(y),
        groups=tuple(
            GroupMean(
                name,
                len(g),
                float(g.mean()),
                cells.finite(g.std()),
                letters[name],
                tuple(g.index),
                tuple(g.tolist()),
            )
            for name, g in groups.items()
        ),
        pairs=pairs,
        f=f,
        p=float(f_distribution.sf(f, df_between, df_within)),
        df_between=df_between,
        df_within=df_within,
        sigma=math.sqrt(variance),
        dropped=rows.dropped,
        notes=(*_doubts(groups), *rows.notes),
    )


def _pairs(
    groups: dict[str, pd.Series], variance: float, df: int, confidence: float
) -> tuple[PairDifference, ...]:
    from scipy.stats import studentized_range

    critical, pairs = float(studentized_range.ppf(confidence, len(groups), df)), []
    for (first, a), (second, b) in itertools.combinations(groups.items(), 2):
        difference, error = float(a.mean() - b.mean()), math.sqrt(variance / 2 * (1 / len(a) + 1 / len(b)))
        p, half = float(studentized_range.sf(difference / error, len(groups), df)), critical * error
        pairs.append(
            PairDifference(
                first, second, difference, difference - half, difference + half, p, difference > half
            )
        )
    return tuple(pairs)


def letters_of(groups: Sequence[str], differing: Sequence[tuple[str, str]]) -> dict[str, str]:
    """One letter for each largest set of groups of which no two differ."""
    sets = {frozenset(groups)}
    for pair in differing:
        split = {one - {name} if one.issuperset(pair) else one for one in sets for name in pair}
        sets = {one for one in split if not any(one < other for other in split)}
    ordered = sorted(sets, key=lambda one: sorted(map(groups.index, one)))
    if len(ordered) > len(ascii_letters):
        raise InputError(
            "too_many_letters", "The groups overlap in too many ways. Compare fewer.", field="by"
        )
    return {
        name: "".join(ascii_letters[i] for i, one in enumerate(ordered) if name in one) for name in groups
    }


def _doubts(groups: dict[str, pd.Series]) -> Iterator[Note]:
    from scipy.stats import levene

    if single := [name for name, own in groups.items() if len(own) == 1]:
        yield note(
            "single_specimen",
            "These groups have one specimen, and are taken to scatter as the others do: {names}.",
            names=cells.listing(single),
        )
    testable = [own.to_numpy() for own in groups.values() if len(own) > 2]
    with np.errstate(all="ignore"):
        p = float(levene(*testable).pvalue) if len(testable) > 1 else math.nan
    if p < 0.05:
        yield note(
            "unequal_variance",
            "The groups do not scatter alike (p = {p:.2g}), as the test assumes. Differences between the "
            "widely scattered groups are less sure than they look.",
            p=p,
        )
