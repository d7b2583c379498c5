"""A pattern matrix with long vectors in it, such as word embeddings, which stay dense."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from crfteach.lattice import Floats, Indices

_ROWS = 512  # turned to double precision at once, few enough to stay in the cache


@dataclass(frozen=True)
class WithVectors:
    """g (N, M) as the sum of two parts, with as much of a matrix's ways as batches use."""

    sparse: csr_array  # (N, M)
    dense: np.ndarray  # (N, K), in the user's own precision
    columns: np.ndarray  # (K,): the column of g that each component belongs to
    power: int = 1  # the dense values stand for this power of themselves
    transposed: bool = False
    dtype = np.dtype(float)

    @property
    def shape(self) -> tuple[int, int]:
        return self.sparse.shape[::-1] if self.transposed else self.sparse.shape

    @property
    def nnz(self) -> int:
        return self.sparse.nnz + self.dense.size

    @property
    def T(self) -> "WithVectors":
        return replace(self, transposed=not self.transposed)

    def __getitem__(self, rows: Any) -> "WithVectors":
        return replace(self, sparse=self.sparse[rows], dense=self.dense[rows])

    def __matmul__(self, table: Floats) -> Floats:
        if self.transposed:
            product = self.sparse.T @ table
            totals = sum(part.T @ table[rows] for rows, part in self._parts())
            np.add.at(product, self.columns, totals)
            return product
        product, weights = self.sparse @ table, table[self.columns]
        for rows, part in self._parts():
            product[rows] += part @ weights
        return product

    def min(self) -> float:
        return min(self.sparse.min(), self.dense.min(initial=0))

    def nonzero(self) -> tuple[Indices, Indices]:
        rows, components = self.dense.nonzero()
        return tuple(np.hstack([self.sparse.nonzero(), [rows, self.columns[components]]]))

    def _parts(self) -> Iterator[tuple[slice, Floats]]:
        for start in range(0, len(self.dense), _ROWS):
            rows = slice(start, start + _ROWS)
            part = self.dense[rows].astype(float, copy=False)
            yield rows, part if self.power == 1 else part**self.power


def largest_value(g: csr_array | WithVectors) -> float:
    """The largest size of an entry. A sparse matrix's own max would first sort every row."""
    parts = [g.sparse.data, g.dense] if isinstance(g, WithVectors) else [g.data]
    return max(max(float(x.max(initial=0)), -float(x.min(initial=0))) for x in parts)
