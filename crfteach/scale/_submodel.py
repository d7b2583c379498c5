"""The small part of a model that some tokens touch.

Their patterns are numbered afresh. The weights of those patterns then form a smaller
model of the same kind, and no work depends on the size of the whole. Tokens that have
most of the patterns keep them all, and so need not copy the weights.
"""

from copy import copy
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from crfteach.features import Features
from crfteach.lattice import Floats, Indices
from crfteach.scale._vectors import WithVectors


class Submodel:
    """The features that the rows of a pattern matrix touch, and the matrix renumbered."""

    def __init__(self, whole: Any, patterns: csr_array) -> None:
        self.patterns, self._kept = _drop_empty_columns(patterns)
        self._whole = whole  # features, asked through methods, which a subclass may replace
        self.features: Features = whole.restricted(self._kept)
        self.is_whole = self.features.size == whole.size
        self._touched: Indices | None = None

    def touched(self) -> Indices:
        """Return where these weights lie in the vector of the whole model."""
        if self._touched is not None:
            return self._touched
        touched: Indices = self._whole.indices_of(self._kept)
        # Kept only if about as small as the patterns, so that memory follows the data.
        if len(touched) <= 3 * self.patterns.nnz:
            self._touched = touched
        return touched

    def add_to(self, total: Floats, *parts: Floats) -> None:
        """Add the parts, laid end to end, to ``total[touched()]``."""
        if not self.is_whole:
            np.add.at(total, self.touched(), np.concatenate(parts, axis=None))
            return
        for part in parts:
            total[: part.size] += part.ravel()
            total = total[part.size :]


def pattern_ranges(features: Features) -> tuple[int, int]:
    """Return (a, b): the patterns before a have node weights, and from b on edge weights."""
    on_nodes = features._node_shape[0] if features.on_nodes else 0
    on_edges = features._edge_shape[0] if features.on_edges else 0
    return on_nodes, features.pattern_count - on_edges


def restricted(features: Features, patterns: Indices) -> Features:
    """Return the smaller model of this kind that has only the given patterns."""
    small, labels = copy(features), features.label_count
    node_end, edge_start = pattern_ranges(features)
    small.pattern_count = len(patterns)
    if features.on_nodes:
        small._node_shape = int(np.sum(patterns < node_end)), labels
    if features.on_edges:
        small._edge_shape = int(np.sum(patterns >= edge_start)), labels, labels
    return small


def indices_of(features: Features, patterns: Indices) -> Indices:
    """Locate the weights of ``restricted(features, patterns)`` in the whole vector."""
    labels, (node_end, edge_start) = features.label_count, pattern_ranges(features)
    node = np.arange(labels)
    if features.on_nodes:
        node = patterns[patterns < node_end, None] * labels + node
    cut = node_end * labels if features.on_nodes else labels
    if features.on_edges:
        rows = patterns[patterns >= edge_start, None] - edge_start
        edge = cut + rows * labels**2 + np.arange(labels**2)
    else:
        edge = np.arange(cut, features.size)
    return np.concatenate([node, edge], axis=None)


def _drop_empty_columns(matrix: Any) -> tuple[Any, Indices]:
    """Drop the empty columns, if most are. Return the matrix and the columns it kept."""
    mixed = isinstance(matrix, WithVectors)
    sparse = matrix.sparse if mixed else matrix
    used = np.append(sparse.indices, matrix.columns) if mixed else sparse.indices
    # A hash table would do; an array left unfilled is quicker, and as cheap to make.
    table = np.empty(sparse.shape[1], np.int32)
    entries = np.arange(len(used), dtype=np.int32)
    table[used] = entries  # one entry of each column is left standing
    kept = np.sort(used[table[used] == entries]).astype(np.intp)
    if 2 * len(kept) > len(table):
        return matrix, np.arange(len(table))
    table[kept] = np.arange(len(kept))
    shape = (sparse.shape[0], len(kept))
    smaller = csr_array((sparse.data, table[sparse.indices], sparse.indptr), shape=shape)
    if mixed:
        return WithVectors(smaller, matrix.dense, table[matrix.columns]), kept
    return smaller, kept
