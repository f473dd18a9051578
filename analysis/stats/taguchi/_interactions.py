"""Interactions that are chosen as terms, and what the runs confound them with."""

import itertools
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.notes import InputError
from analysis.stats import _cells as cells
from analysis.stats.taguchi._effects import Effects, Pair, indicators, interaction_space, pair_name

_LEAST_SHARE = 0.01


@dataclass(frozen=True)
class Alias:
    """`share` of the interaction lies in the columns of `term`. At 1 the runs cannot tell them apart."""

    term: str
    share: float


@dataclass(frozen=True)
class InteractionTerm:
    """`confounded_with` lists factors and interactions of two factors, the largest share first."""

    term: str
    first: str
    second: str
    confounded_with: tuple[Alias, ...]


def read_pairs(given: Any, factors: Collection[str]) -> tuple[Pair, ...]:
    pairs: dict[frozenset[str], Pair] = {}
    for entry in cells.as_list(given, field="interaction_terms"):
        names = cells.as_list(entry, field="interaction_terms")
        names = [cells.one_of(name, factors, field="interaction_terms") for name in names]
        if len(names) != 2 or names[0] == names[1]:
            raise InputError(
                "bad_interaction", "An interaction needs two different factors.", field="interaction_terms"
            )
        pairs.setdefault(frozenset(names), (names[0], names[1]))
    return tuple(pairs.values())


def interaction_term(codes: Mapping[str, np.ndarray], pair: Pair) -> InteractionTerm:
    """`codes` has one entry for each run."""
    own = _basis(interaction_space(codes[pair[0]], codes[pair[1]]))
    others = {name: indicators(column) - indicators(column).mean(axis=0) for name, column in codes.items()}
    for a, b in itertools.combinations(codes, 2):
        if {a, b} != set(pair):
            others[pair_name((a, b))] = interaction_space(codes[a], codes[b])
    shares = {
        name: round(float(np.sum((own.T @ _basis(space)) ** 2)) / max(own.shape[1], 1), 9)
        for name, space in others.items()
    }
    aliases = (Alias(name, share) for name, share in shares.items() if share >= _LEAST_SHARE)
    return InteractionTerm(pair_name(pair), *pair, tuple(sorted(aliases, key=lambda alias: -alias.share)))


def require_estimable(model: Effects) -> None:
    """Refuse an interaction that adds nothing to the other terms, and name those that hide it."""
    for name in map(pair_name, model.pairs):
        if model.sum_of_squares(name)[0]:
            continue
        rest = (term for term in model.terms if term not in (name, *model.interacting))
        hiding = [term for term in rest if model.without([term]).sum_of_squares(name)[0]]
        if not hiding:
            raise InputError(
                "confounded_interaction",
                "These runs do not have the combinations of levels that {term} needs.",
                field="interaction_terms",
                term=name,
            )
        raise InputError(
            "confounded_interaction",
            "In these runs {term} is wholly confounded with {factors}, so their effects cannot be told "
            "apart. Leave one of them out.",
            field="interaction_terms",
            term=name,
            factors=cells.listing(hiding),
        )


def _basis(space: np.ndarray) -> np.ndarray:
    vectors, sizes, _ = np.linalg.svd(space, full_matrices=False)
    return vectors[:, sizes > 1e-8]
