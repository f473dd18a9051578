"""The terms of a regression. They are data: no text is ever evaluated as a formula."""

import itertools
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.notes import N_, InputError
from analysis.stats._cells import as_list, label, listing, one_of, repeated, require_keys

CONSTANT = "constant"
TERM_KINDS = {
    "linear": N_("As it is"),
    "categorical": N_("Categorical"),
    "square": N_("Square"),
    "log": N_("Natural logarithm"),
    "interaction": N_("Interaction"),
}


@dataclass(frozen=True)
class Term:
    """A function of one `column`, or for an interaction the product of its `terms`."""

    kind: str
    column: str | None = None
    reference: str | None = None
    terms: tuple["Term", ...] = ()

    @property
    def name(self) -> str:
        if self.terms:
            return " × ".join(part.name for part in self.terms)
        return {"square": f"{self.column}²", "log": f"ln({self.column})"}.get(self.kind, str(self.column))

    @property
    def parts(self) -> tuple["Term", ...]:
        return self.terms or (self,)

    def contains(self, other: "Term") -> bool:
        """Whether `other` is a lower-order part of this term, as x is of x² and of x × z."""
        return other._powers() < self._powers()

    def _powers(self) -> Counter[tuple[str, str | None]]:
        powers: Counter[tuple[str, str | None]] = Counter()
        for part in self.parts:
            if part.kind == "square":
                powers["linear", part.column] += 2
            else:
                powers[part.kind, part.column] += 1
        return powers

    @classmethod
    def from_json(cls, given: Any) -> "Term":
        """Read a column name, {"kind", "column"} or {"kind": "interaction", "terms": [...]}."""
        if isinstance(given, Term):
            return given
        if isinstance(given, str):
            return cls("linear", given)
        if not isinstance(given, Mapping):
            raise _bad_term(given)
        require_keys(given, ("kind", "column", "reference", "terms"), field="terms")
        kind = one_of(given.get("kind"), TERM_KINDS, field="terms")
        column, reference = given.get("column"), given.get("reference")
        if reference is not None and kind != "categorical":
            raise _bad_term(given)
        if kind != "interaction":
            if not isinstance(column, str) or given.get("terms"):
                raise _bad_term(given)
            return cls(kind, column, None if reference is None else label(reference))
        parts = tuple(cls.from_json(part) for part in as_list(given.get("terms") or (), field="terms"))
        if column is not None or len(parts) < 2 or any(part.terms for part in parts):
            raise _bad_term(given)
        return cls(kind, terms=parts)


def _bad_term(given: Any) -> InputError:
    return InputError(
        "bad_term",
        "“{term}” is not a term. Give a column's name, a kind with its column, "
        "or an interaction with two or more terms.",
        field="terms",
        term=str(given),
    )


def read_terms(given: Any) -> tuple[Term, ...]:
    terms = tuple(Term.from_json(term) for term in as_list(given, field="terms"))
    if not terms:
        raise InputError("no_terms", "Choose at least one term.", field="terms")
    if twice := repeated([CONSTANT, *(term.name for term in terms)]):
        raise InputError(
            "repeated_term", "The model has {terms} more than once.", field="terms", terms=listing(twice)
        )
    parts = [part for term in terms for part in term.parts]
    categorical = {part.column for part in parts if part.kind == "categorical"}
    if both := [part.column for part in parts if part.kind != "categorical" and part.column in categorical]:
        raise InputError(
            "number_and_category",
            "{column} is used both as a number and as a category. Choose one.",
            field="terms",
            column=both[0],
        )
    return terms


def expand(
    term: Term, values: Mapping[str, np.ndarray], levels: Mapping[str, Sequence[str]]
) -> list[tuple[str, np.ndarray]]:
    """The term's named columns of the model matrix. A category's first level is its reference."""
    if term.terms:
        products = itertools.product(*(expand(part, values, levels) for part in term.terms))
        return [
            (" × ".join(name for name, _ in product), np.prod([column for _, column in product], axis=0))
            for product in products
        ]
    column = values[str(term.column)]
    if term.kind == "categorical":
        return [(f"{term.name}[{level}]", 1.0 * (column == level)) for level in levels[term.name][1:]]
    if term.kind == "log":
        return [(term.name, np.log(column))]
    return [(term.name, column**2 if term.kind == "square" else column)]
