"""Many sentences in one sparse matrix, and how to cut it into pieces."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from crfteach.lattice import Indices


@dataclass(frozen=True)
class Corpus:
    """D sentences, none of them empty, laid end to end: N tokens in all."""

    patterns: csr_array  # (N, M)
    labels: Indices  # (N,); all 0 where they are still to be predicted
    lengths: Indices  # (D,)

    @cached_property
    def starts(self) -> Indices:
        """(D,): the row at which each sentence begins."""
        return np.cumsum(self.lengths) - self.lengths

    def longest_first(self) -> Indices:
        """(D,): the sentence numbers, ordered by length."""
        return np.argsort(-self.lengths, kind="stable")

    def blocks(self, block_size: int, parts: int = 1) -> list[Indices]:
        """Group sentences of like length into blocks of about block_size tokens.

        The blocks are made smaller until they share out evenly among the parts.
        """
        order, tokens = self.longest_first(), len(self.labels)
        count = parts * math.ceil(tokens / (parts * block_size))
        block = (np.cumsum(self.lengths[order]) - 1) * count // tokens
        return np.split(order, np.flatnonzero(np.diff(block)) + 1)
