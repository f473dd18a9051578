"""Least squares for main effects: a response as the sum of one effect for each factor's level."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np


def indicators(codes: np.ndarray) -> np.ndarray:
    """A column for each level that occurs."""
    return 1.0 * (codes[:, None] == np.unique(codes))


@dataclass(frozen=True)
class MainEffects:
    """`codes` holds, for each factor, the index of each row's level."""

    codes: Mapping[str, np.ndarray]
    y: np.ndarray
    x: np.ndarray
    slopes: np.ndarray
    rss: float
    rank: int

    @classmethod
    def fit(cls, codes: Mapping[str, np.ndarray], y: np.ndarray) -> "MainEffects":
        x = np.column_stack([np.ones(len(y)), *(indicators(column)[:, 1:] for column in codes.values())])
        slopes, _, rank, _ = np.linalg.lstsq(x, y - y.mean(), rcond=1e-10)
        return cls(codes, y, x, slopes, float(np.sum((y - y.mean() - x @ slopes) ** 2)), int(rank))

    @property
    def separable(self) -> bool:
        return self.rank == self.x.shape[1]

    @property
    def df(self) -> int:
        return len(self.y) - self.rank

    def without(self, factors: Iterable[str]) -> "MainEffects":
        gone = set(factors)
        return self.fit({name: column for name, column in self.codes.items() if name not in gone}, self.y)

    def sum_of_squares(self, factor: str) -> tuple[int, float]:
        """Type II: the degrees of freedom and the sum of squares that the factor adds to all the others."""
        reduced = self.without([factor])
        df = self.rank - reduced.rank
        return df, max(reduced.rss - self.rss, 0.0) if df else 0.0

    def predict(self, levels: Mapping[str, int]) -> tuple[float, float]:
        """The value and its leverage. A factor that is not given stays at its average over the rows."""
        row = [np.ones(1)]
        for name, column in self.codes.items():
            share = np.unique(column) == levels[name] if name in levels else indicators(column).mean(axis=0)
            row.append(share[1:])
        point = np.concatenate(row)
        leverage = point @ np.linalg.solve(self.x.T @ self.x, point)
        return float(self.y.mean() + point @ self.slopes), float(leverage)

    def mixed_with_interaction(self, first: str, second: str) -> list[str]:
        """The other factors whose columns overlap the interaction of these two."""
        a, b = self.codes[first], self.codes[second]
        both, cells = np.column_stack([indicators(a), indicators(b)]), indicators(a * (b.max() + 1) + b)
        interaction = cells - both @ np.linalg.lstsq(both, cells, rcond=1e-10)[0]
        return [
            name
            for name, column in self.codes.items()
            if np.abs(indicators(column).T @ interaction).max() > 1e-8
        ]
