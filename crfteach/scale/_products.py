"""A batch's products with its pattern matrix, which are most of the work: the fast paths."""

from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from scipy.sparse import csc_array, csr_array

from crfteach.features import Features
from crfteach.lattice import Floats
from crfteach.scale._submodel import pattern_ranges
from crfteach.scale._vectors import WithVectors

_MANY_WEIGHTS = 10_000_000  # beyond this, single precision saves more than it costs


def precision(size: int) -> Any:
    """The type of a model's largest working arrays: for a huge one, of half the size."""
    return np.float32 if size > _MANY_WEIGHTS else np.float64


class Products:
    """``potentials`` and ``counts`` for the packed patterns (N, M) of D sentences."""

    def __init__(self, features: Features, patterns: csr_array, sentences: int) -> None:
        self.features, self.patterns, self._sentences = features, patterns, sentences
        self._node_end, self._edge_start = pattern_ranges(features)

    def potentials(self, weights: Floats) -> tuple[Floats, Floats]:
        """Return node (N, S) and edge (N-D, S, S) or (S, S)."""
        features: Any = self.features  # see ``with_batch_methods``
        return features.potentials(weights, self.patterns, self._sentences)

    def quick_potentials(self, weights: Floats) -> tuple[Floats, Floats]:
        """Return a lattice with the same probabilities, though its scores may differ."""
        node, edge = self.potentials(weights.astype(self.patterns.dtype, copy=False))
        return node.astype(float, copy=False), edge

    def counts(self, node: Floats, edge: Floats) -> tuple[Floats, Floats]:
        """Return the counts of the node features, and those of the edge features."""
        features = self.features
        node_counts = self._tokens @ node if features.on_nodes else node.sum(axis=0)
        if features.on_edges:
            return node_counts, self._later_tokens @ edge.reshape(-1, edge.shape[1] ** 2)
        if features.association == "continuity":
            return node_counts, np.trace(edge.sum(axis=0))
        return node_counts, edge.sum(axis=0)

    def differences(self, node: Floats, edge: Floats) -> tuple[Floats, Floats]:
        """``counts``, for a usage in which each token's row adds up to 0."""
        return self.counts(node, edge)

    def raised(self, power: int) -> "Products":
        """Return the products for a power of each pattern's value."""
        new = _raised(self.patterns, power)
        return Products(self.features, new, self._sentences)

    @cached_property
    def _tokens(self) -> csc_array:
        """``patterns.T``, which for one sentence takes longer to make than to use."""
        tokens = self.patterns.T
        return tokens if self._node_end == tokens.shape[0] else tokens[: self._node_end]

    @cached_property
    def _later_tokens(self) -> csc_array:
        """``patterns[D:].T``, the tokens that end an edge, without a copy of their entries."""
        whole, starts = self.patterns, self.patterns.indptr[self._sentences :]
        parts = whole.data[starts[0] :], whole.indices[starts[0] :], starts - starts[0]
        tokens = csc_array(parts, shape=(whole.shape[1], len(starts) - 1))
        return tokens[self._edge_start :] if self._edge_start else tokens


class _ByLabel(Products):
    """With 2 or 3 labels, S - 1 products with a vector beat one product with a matrix."""

    def quick_potentials(self, weights: Floats) -> tuple[Floats, Floats]:
        table, edge = self.features.split(weights)
        # Only the differences between a token's scores matter.
        others = [self.patterns @ (column - table[:, 0]) for column in table.T[1:]]
        return np.column_stack([np.zeros(self.patterns.shape[0]), *others]), edge

    def differences(self, node: Floats, edge: Floats) -> tuple[Floats, Floats]:
        others = [self._tokens @ column for column in node.T[1:]]
        return np.column_stack([-sum(others), *others]), edge.sum(axis=0)


class _OfVectors(Products):
    """The same for a matrix with a dense part."""

    def raised(self, power: int) -> Products:
        new = replace(
            self.patterns, sparse=_raised(self.patterns.sparse, power), power=power
        )
        return _OfVectors(self.features, new, self._sentences)

    @cached_property
    def _later_tokens(self) -> WithVectors:
        return self.patterns[self._sentences :].T


def choose(
    features: Features, patterns: csr_array, sentences: int, large: bool, whole_size: int
) -> Products:
    """Return the quickest products for a batch. Its matrix is rearranged in place."""
    if isinstance(patterns, WithVectors):
        return _OfVectors(features, patterns, sentences)
    if large:
        patterns.sort_indices()  # weights are then read in order, which is quicker
    if large and (patterns.data == 1).all():  # the usual case: blocks share one array
        kind = precision(whole_size) if features.on_edges else np.float64
        patterns.data = _ones(2 ** patterns.nnz.bit_length(), kind)[: patterns.nnz]
    else:
        patterns.data = patterns.data.astype(float, copy=False)
    if large and features.association == "node" and features.label_count in (2, 3):
        return _ByLabel(features, patterns, sentences)
    return Products(features, patterns, sentences)


def _raised(old: csr_array, power: int) -> csr_array:
    """Not ``old.power``, which may first sort every row."""
    return csr_array((old.data**power, old.indices, old.indptr), shape=old.shape)


@lru_cache(1)
def _ones(size: int, kind: type) -> np.ndarray:
    ones: np.ndarray = np.ones(size, kind)
    ones.flags.writeable = False
    return ones
