"""A few sentences or thousands, and the small part of the model that they touch.

A batch numbers its own patterns afresh. The weights that it touches then form a
smaller model of the same kind, and no work depends on the size of the whole.
"""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from crfteach.features import Features
from crfteach.lattice import Floats, Indices
from crfteach.scale import passes
from crfteach.scale.corpus import Corpus
from crfteach.scale.packing import Packing

_MOST_VOICES = 4  # chosen on held-out training sentences


class Batch:
    """Some sentences of a corpus, longest first. Methods take ``weights[touched()]``."""

    normalised = "globally"  # one Z for the whole sentence, as against an MEMM's many

    def __init__(self, features: Features, corpus: Corpus, sentences: Indices) -> None:
        self.packing = packing = Packing(corpus.lengths[sentences])
        self.rows = corpus.starts[sentences][packing.sentence] + packing.position
        self.labels = corpus.labels[self.rows]
        self.patterns, self._active = _drop_empty_columns(corpus.patterns[self.rows])
        self._whole = features
        self.features = features.restricted(self._active)
        self._true_cells = self._cells(self.labels)
        # Kept only if about as small as the patterns, so that memory follows the data.
        small = self.features.size <= 3 * self.patterns.nnz
        self._touched = features.indices_of(self._active) if small else None

    def touched(self) -> Indices:
        """Return where this batch's weights lie in the vector of the whole model."""
        if self._touched is None:
            return self._whole.indices_of(self._active)
        return self._touched

    def lattice(self, weights: Floats) -> tuple[Floats, Floats]:
        """Return node (N, S) and edge (N-D, S, S) or (S, S)."""
        return self.features.potentials(weights, self.patterns, self.packing.sentences)

    def log_likelihood(self, weights: Floats) -> tuple[float, Floats]:
        """Return Σ log P(labels | data) over the sentences, and its gradient."""
        node, edge = self.lattice(weights)
        node_cells, edge_cells = self._true_cells
        score = node.ravel()[node_cells].sum() + edge.ravel()[edge_cells].sum()
        expected = passes.forward_backward(node, edge, self.packing)
        gradient = self._observed_minus(expected.node, expected.edge)
        return float(score - expected.log_z), gradient

    def mistakes(self, weights: Floats) -> tuple[int, Floats | None]:
        """Count wrong labels. If there are any, give true minus predicted counts too."""
        node, edge = self.lattice(weights)
        path = passes.best_paths(node, edge, self.packing)
        wrong = int(np.count_nonzero(path != self.labels))
        if not wrong:
            return 0, None
        return wrong, self._observed_minus(*self._usage(self._cells(path)))

    def damp(self, change: Floats) -> Floats:
        """Shrink a summed update in place, so that no weight moves too far at once.

        A common pattern would get the same push from every sentence of the batch. Each
        weight gets at most _MOST_VOICES sentences' worth; rare ones keep their full step.
        """
        if self.packing.sentences > _MOST_VOICES:
            plain = _MOST_VOICES / self.packing.sentences
            node, edge = self.features.split(change)
            on_nodes, on_edges = self.features.on_nodes, self.features.on_edges
            node.T[...] *= self._damping[: len(node)] if on_nodes else plain
            edge.T[...] *= (
                self._damping[len(self._active) - len(edge) :] if on_edges else plain
            )
        return change

    @cached_property
    def _damping(self) -> Floats:
        """(M,): the factor for each pattern, from how many sentences have it."""
        sentence = np.repeat(self.packing.sentence, np.diff(self.patterns.indptr))
        seen = np.zeros((self.packing.sentences, len(self._active)), bool)
        seen[sentence, self.patterns.indices] = True
        return np.minimum(1, _MOST_VOICES / seen.sum(axis=0))

    def observed(self, power: int = 1) -> Floats:
        """Total each feature, or a power of it, on the true paths."""
        old = self.patterns  # not old.power(), which would first sort every row
        raised = csr_array((old.data**power, old.indices, old.indptr), shape=old.shape)
        return self.features.counts(raised, *self._usage(self._true_cells))

    def _usage(self, cells: tuple[Indices, Indices]) -> tuple[np.ndarray, np.ndarray]:
        """Count how often a path uses each node and each edge."""
        labels = self.features.label_count
        edges = len(cells[1]) if self.features.on_edges else 1
        node = np.bincount(cells[0], minlength=len(cells[0]) * labels)
        edge = np.bincount(cells[1], minlength=edges * labels**2)
        return node.reshape(-1, labels), edge.reshape(edges, labels, labels)

    def _cells(self, path: Indices) -> tuple[Indices, Indices]:
        """Locate a path in the flattened node and edge arrays."""
        labels, packing = self.features.label_count, self.packing
        pairs = path[packing.previous] * labels + path[packing.sentences :]
        if self.features.on_edges:
            pairs += np.arange(len(pairs)) * labels**2
        return np.arange(len(path)) * labels + path, pairs

    def _observed_minus(self, node: np.ndarray, edge: np.ndarray) -> Floats:
        """Return the true paths' feature counts, less those of the given usage."""
        differences = []
        for used, true_cells in zip((node, edge), self._true_cells):
            difference = np.negative(used, dtype=float, order="C")
            np.add.at(difference.ravel(), true_cells, 1.0)
            differences.append(difference)
        return self.features.counts(self.patterns, *differences)


def _drop_empty_columns(matrix: csr_array) -> tuple[csr_array, Indices]:
    """Return the matrix without its empty columns, and the columns that it kept."""
    # A hash table would do; an array left unfilled is quicker, and as cheap to make.
    table = np.empty(matrix.shape[1], np.int32)
    entries = np.arange(matrix.nnz)
    table[matrix.indices] = entries  # one entry of each column is left standing
    kept = np.sort(matrix.indices[table[matrix.indices] == entries])
    table[kept] = np.arange(len(kept))
    shape = (matrix.shape[0], len(kept))
    smaller = csr_array((matrix.data, table[matrix.indices], matrix.indptr), shape=shape)
    return smaller, kept.astype(np.intp)
