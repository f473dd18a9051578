"""Least squares for a response as the sum of one effect for each factor's level, and chosen interactions."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.notes import InputError

Pair = tuple[str, str]
MOST_COMBINATIONS = 100_000


def indicators(codes: np.ndarray) -> np.ndarray:
    """A column for each level that occurs."""
    return 1.0 * (codes[:, None] == np.unique(codes))


def pair_name(pair: Sequence[str]) -> str:
    return " × ".join(pair)


def interaction_space(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Columns that span what the cells of two factors hold beyond their main effects."""
    both, cells = np.column_stack([indicators(a), indicators(b)]), indicators(a * (b.max() + 1) + b)
    return cells - both @ np.linalg.lstsq(both, cells, rcond=1e-10)[0]


def _columns(shares: Mapping[str, np.ndarray], pairs: Sequence[Pair], rows: int) -> np.ndarray:
    """`shares` holds each factor's indicators, the first level's included."""
    products = ((shares[a][:, 1:, None] * shares[b][:, None, 1:]).reshape(rows, -1) for a, b in pairs)
    return np.column_stack([np.ones(rows), *(share[:, 1:] for share in shares.values()), *products])


@dataclass(frozen=True)
class Effects:
    """`codes` holds, for each factor, the index of each row's level. `pairs` are the interactions."""

    codes: Mapping[str, np.ndarray]
    pairs: tuple[Pair, ...]
    y: np.ndarray
    x: np.ndarray
    slopes: np.ndarray
    rss: float
    rank: int

    @classmethod
    def fit(cls, codes: Mapping[str, np.ndarray], y: np.ndarray, pairs: Sequence[Pair] = ()) -> "Effects":
        x = _columns({name: indicators(column) for name, column in codes.items()}, pairs, len(y))
        slopes, _, rank, _ = np.linalg.lstsq(x, y - y.mean(), rcond=1e-10)
        rss = float(np.sum((y - y.mean() - x @ slopes) ** 2))
        return cls(codes, tuple(pairs), y, x, slopes, rss, int(rank))

    @property
    def separable(self) -> bool:
        return self.rank == self.x.shape[1]

    @property
    def df(self) -> int:
        return len(self.y) - self.rank

    @property
    def terms(self) -> list[str]:
        return [*self.codes, *map(pair_name, self.pairs)]

    @cached_property
    def interacting(self) -> list[str]:
        return [name for name in self.codes if any(name in pair for pair in self.pairs)]

    def of(self, y: np.ndarray) -> "Effects":
        return self.fit(self.codes, y, self.pairs)

    def without(self, terms: Iterable[str]) -> "Effects":
        """A factor takes its interactions with it."""
        gone = set(terms)
        pairs = [pair for pair in self.pairs if gone.isdisjoint([*pair, pair_name(pair)])]
        return self.fit(
            {name: column for name, column in self.codes.items() if name not in gone}, self.y, pairs
        )

    def sum_of_squares(self, term: str) -> tuple[int, float]:
        """Type II: the degrees of freedom and the sum of squares that a term adds to all that lack it."""
        containing = [pair_name(pair) for pair in self.pairs if term in pair]
        larger, reduced = self.without(containing) if containing else self, self.without([term])
        df = larger.rank - reduced.rank
        return df, max(reduced.rss - larger.rss, 0.0) if df else 0.0

    def predict(self, levels: Mapping[str, int]) -> tuple[float, float]:
        """The value and its leverage. A factor that is not given stays at its average over the rows."""
        point = self._rows({name: np.array([level]) for name, level in levels.items()}, 1)[0]
        leverage = point @ np.linalg.solve(self.x.T @ self.x, point)
        return float(self.y.mean() + point @ self.slopes), float(leverage)

    def values(self, levels: Mapping[str, np.ndarray]) -> np.ndarray:
        """The fitted value of many combinations of levels."""
        return self.y.mean() + self._rows(levels, len(next(iter(levels.values())))) @ self.slopes

    def combinations(self, factors: Sequence[str]) -> dict[str, np.ndarray]:
        """Every combination of the tested levels of these factors."""
        tested = [np.unique(self.codes[name]) for name in factors]
        if math.prod(map(len, tested)) > MOST_COMBINATIONS:
            raise InputError(
                "too_many_combinations",
                "Too many factors interact to search all their levels. Choose fewer interactions.",
                field="interaction_terms",
            )
        grids = np.meshgrid(*tested, indexing="ij")
        return {name: grid.ravel() for name, grid in zip(factors, grids, strict=True)}

    def _rows(self, levels: Mapping[str, np.ndarray], count: int) -> np.ndarray:
        shares = {
            name: 1.0 * (levels[name][:, None] == np.unique(column))
            if name in levels
            else np.tile(indicators(column).mean(axis=0), (count, 1))
            for name, column in self.codes.items()
        }
        return _columns(shares, self.pairs, count)

    def mixed_with_interaction(self, first: str, second: str) -> list[str]:
        """The other factors whose columns overlap the interaction of these two."""
        interaction = interaction_space(self.codes[first], self.codes[second])
        return [
            name
            for name, column in self.codes.items()
            if np.abs(indicators(column).T @ interaction).max() > 1e-8
        ]
