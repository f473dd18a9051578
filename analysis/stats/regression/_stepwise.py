"""Stepwise selection on many samples at once, by the sweep operator.

Sweeping a column of the cross-product matrix puts it into the model, or takes it out again, and
leaves the residual sum of squares in the last cell. No model is ever refitted.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from analysis.stats.regression._matrix import EXACT, ModelMatrix


@dataclass(frozen=True)
class Move:
    """One round: the samples that moved, the term that each added or dropped, and its F test."""

    samples: np.ndarray
    term: np.ndarray
    df: np.ndarray
    f: np.ndarray
    p: np.ndarray


class Stepwise:
    """The selection on each row of `draws`, which holds row numbers of the matrix.

    In a rank-deficient sample, a column that follows from earlier ones is left out, and its term is
    tested with the degrees of freedom that remain. A sample is not `usable` if its response is
    constant, or its starting model has as many coefficients as the sample has different rows.
    """

    def __init__(self, matrix: ModelMatrix, draws: np.ndarray, *, method: str, alpha: float) -> None:
        self.method, self.alpha = method, alpha
        count, self.n = draws.shape
        self.owner = matrix.owner
        self.columns = [np.flatnonzero(matrix.owner == i).tolist() for i in range(len(matrix.terms))]
        self.contains = np.array([[a.contains(b) for b in matrix.terms] for a in matrix.terms])
        z = np.column_stack([matrix.standard, (matrix.y - matrix.y.mean()) / matrix.y.std()])[draws]
        z -= z.mean(axis=1, keepdims=True)
        self.products = z.transpose(0, 2, 1) @ z / self.n
        self.distinct = 1 + np.count_nonzero(np.diff(np.sort(draws, axis=1), axis=1), axis=1)
        self.swept = np.zeros((count, len(self.owner)), dtype=bool)
        self.allowed = np.ones_like(self.swept)
        self.included = np.zeros((count, len(self.columns)), dtype=bool)
        varies = self.products[:, -1, -1] > EXACT
        if method != "forward":
            for term in range(len(self.columns)):
                self._toggle(np.arange(count), term)
            self.allowed = self.swept.copy()
        self.usable = varies & (self.distinct > 1 + self.swept.sum(axis=1))

    def run(self) -> np.ndarray:
        """Which terms each sample ends with."""
        for _ in self.moves():
            pass
        return self.included

    def moves(self) -> Iterator[Move]:
        samples = np.flatnonzero(self.usable)
        while samples.size:
            move = self._best_move(samples)
            samples = move.samples
            for term in np.unique(move.term):
                self._toggle(samples[move.term == term], term)
            if samples.size:
                yield move

    def _best_move(self, samples: np.ndarray) -> Move:
        from scipy.special import fdtrc

        inside = self.included[samples]
        trials = [self._trial(samples, term) for term in range(len(self.columns))]
        after = np.maximum(np.column_stack([rss for rss, _ in trials]), EXACT)
        df = np.column_stack([df for _, df in trials])
        before = np.maximum(self.products[samples, -1, -1], EXACT)[:, None]
        larger = 1 + self.swept[samples].sum(axis=1, keepdims=True) + np.where(inside, 0, df)
        error_df = np.maximum(self.n - larger, 1)
        f = np.abs(after - before) / np.maximum(df, 1) / (np.minimum(after, before) / error_df)
        p = fdtrc(np.maximum(df, 1), error_df, f)
        may_drop = inside & ~(inside @ self.contains)
        may_add = ~inside & ~(~inside @ self.contains.T) & (df > 0) & (larger < self.distinct[samples, None])

        if self.method == "backward":
            merit = np.where(may_drop & (p > self.alpha), p, -np.inf)
        elif self.method == "forward":
            # With many rows p underflows to zero, and F must decide.
            merit = np.where(may_add & (p < self.alpha), np.where(p > 0, -p, f), -np.inf)
        else:
            penalty = 2.0 if self.method == "aic" else np.log(self.n)
            gain = self.n * np.log(before / after) + penalty * np.where(inside, df, -df)
            merit = np.where((may_drop | may_add) & (gain > 1e-9), gain, -np.inf)
        merit[may_drop & (df == 0)] = np.inf

        term = merit.argmax(axis=1)
        moving = np.flatnonzero(merit.max(axis=1) > -np.inf)
        at = moving, term[moving]
        return Move(samples[moving], term[moving], df[at], f[at], p[at])

    def _trial(self, samples: np.ndarray, term: int) -> tuple[np.ndarray, np.ndarray]:
        """The residual sum of squares if the term changed sides, and the columns that would."""
        columns = self.columns[term]
        at = np.append(columns, -1)
        block = self.products[np.ix_(samples, at, at)]
        df = np.zeros(len(samples), dtype=int)
        for k, column in enumerate(columns):
            changes = self._changes(samples, term, column, block[:, k, k])
            pivot = np.where(changes, block[:, k, k], np.inf)
            block -= block[:, :, k, None] * block[:, None, k, :] / pivot[:, None, None]
            df += changes
        return block[:, -1, -1], df

    def _changes(self, samples: np.ndarray, term: int, column: int, pivot: np.ndarray) -> np.ndarray:
        can_enter = self.allowed[samples, column] & (pivot > EXACT)
        return np.where(self.included[samples, term], self.swept[samples, column], can_enter)

    def _toggle(self, samples: np.ndarray, term: int) -> None:
        for k in self.columns[term]:
            some = samples[self._changes(samples, term, k, self.products[samples, k, k])]
            a = self.products[some]
            pivot = a[:, k, k].copy()
            row = a[:, k, :] / pivot[:, None]
            a -= a[:, :, k, None] * row[:, None, :]
            a[:, k, :] = a[:, :, k] = np.where(self.swept[some, k, None], -row, row)
            a[:, k, k] = -1 / pivot
            self.products[some] = a
            self.swept[some, k] ^= True
        self.included[samples, term] ^= True
