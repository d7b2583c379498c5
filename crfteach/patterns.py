"""Data patterns g_m(z, t): from tokens to a matrix (guide §3.1, §3.4)."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from crfteach._released import moved
from crfteach.lattice import Floats

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# A token is a list of pattern names, each with the value 1, or a dict of values.
Patterns = Sequence[str] | dict[str, float]
# g (T, M), a row for each token. A plain array will do; a sparse one stores no zeros.
Matrix: TypeAlias = "Floats | csr_array"


def select_patterns(tokens: Sequence[Patterns], min_count: int = 1) -> dict[str, int]:
    """Number the patterns that occur at least min_count times, commonest first."""
    counts = Counter(chain.from_iterable(tokens))
    kept = [name for name, count in counts.most_common() if count >= min_count]
    return {name: column for column, name in enumerate(kept)}


def pattern_matrix(tokens: Sequence[Patterns], columns: Mapping[str, int]) -> "csr_array":
    """Return g (T, M), a row for each token. Patterns without a column are ignored."""
    from scipy.sparse import csr_array  # the lesson's only use of SciPy

    # A sparse matrix lists its values, their columns, and where each row's share begins.
    values, places, row_starts = [], [], [0]
    for token in tokens:
        for name in token:
            if (column := columns.get(name, -1)) >= 0:
                values.append(token[name] if isinstance(token, dict) else 1.0)
                places.append(column)
        row_starts.append(len(values))
    parts = values, np.array(places, np.int32), np.array(row_starts, np.int32)
    return csr_array(parts, shape=(len(tokens), len(columns)), dtype=float)


__getattr__ = moved(read_token="crfteach.data._tokens:read_token")
