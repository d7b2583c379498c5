"""The plain counterpart of ``WindowPatterns``: every token's patterns, written out."""

from collections import Counter
from collections.abc import Mapping
from itertools import chain
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from crfteach.data._tokens import SetAside
from crfteach.patterns import Patterns, pattern_matrix
from crfteach.scale._vectors import WithVectors


class ListedPatterns:
    """N tokens, and the long vectors that were set aside as they were read."""

    def __init__(self, tokens: list[Patterns], aside: SetAside, min_count: int) -> None:
        self.tokens, self._min_count = tokens, min_count
        self._components: list[str] = []  # the names of the dense columns
        placed = []
        for (prefix, size), vectors in aside.items():
            names = [f"{prefix}{k}" for k in range(size)]
            if 4 * len(vectors) >= len(tokens):
                start = len(self._components)
                placed += [(row, slice(start, start + size), v) for row, v in vectors]
                self._components += names
                continue
            for row, vector in vectors:  # few tokens have it, so it is smaller when sparse
                values: Any = Counter(tokens[row])
                values.update({names[k]: float(vector[k]) for k in vector.nonzero()[0]})
                tokens[row] = values
        kind = np.result_type(np.float32, *{vector.dtype for _, _, vector in placed})
        self._dense = np.zeros((len(tokens), len(self._components)), kind)
        for row, span, vector in placed:
            self._dense[row, span] += vector

    def select(self) -> list[str]:
        """As ``select_patterns``: those that occur min_count times, commonest first."""
        counts = Counter(chain.from_iterable(self.tokens))
        for name, count in zip(self._components, np.count_nonzero(self._dense, axis=0)):
            counts[name] += int(count)
        return [name for name, count in counts.most_common() if count >= self._min_count]

    def matrix(self, columns: Mapping[str, int]) -> csr_array | WithVectors:
        """Return g (N, M), with the long vectors as dense columns."""
        sparse = pattern_matrix(self.tokens, columns)
        column = np.array([columns.get(name, -1) for name in self._components], np.int32)
        known = np.flatnonzero(column >= 0)
        if not len(known):
            return sparse
        dense = self._dense if len(known) == len(column) else self._dense.take(known, 1)
        return WithVectors(sparse, dense, column[known])
