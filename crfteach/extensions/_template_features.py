"""The features of a CRF++ template: some patterns go to nodes, and the others to edges."""

import numpy as np

from crfteach._released import with_batch_methods
from crfteach.features import Features
from crfteach.lattice import Floats
from crfteach.patterns import Matrix


@with_batch_methods
class TemplateFeatures(Features):
    """Eq. 3 for the first node_count patterns, and Eq. 6 for the rest."""

    def __init__(self, node_count: int, pattern_count: int, label_count: int) -> None:
        super().__init__("both", pattern_count, label_count)
        self._node_shape = (node_count, label_count)
        self._edge_shape = (pattern_count - node_count, label_count, label_count)

    def potentials(self, weights: Floats, patterns: Matrix) -> tuple[Floats, Floats]:
        (node, edge), labels = self.split(weights), self.label_count
        scores = patterns[1:, len(node) :] @ edge.reshape(-1, labels**2)
        return patterns[:, : len(node)] @ node, scores.reshape(-1, labels, labels)

    def counts(self, patterns: Matrix, node: Floats, edge: Floats) -> Floats:
        cut = self._node_shape[0]
        edge_counts = patterns[1:, cut:].T @ edge.reshape(-1, self.label_count**2)
        return np.append(patterns[:, :cut].T @ node, edge_counts)
