"""Chapter 19: a CRF on top of a neural network."""

from typing import Any

import numpy as np

from crfcourse.checker.task import Case, Cases, Random, Task
from crfcourse.tasks import _lattices as kit
from crfcourse.tasks._lattice_task import LatticeTask
from crfcourse.tasks._paths import masked, score_gradient, some_allowed
from crfteach import enumeration
from crfteach.lattice import Floats, Indices

_SIZES = [(1, 2), (2, 2), (2, 3), (3, 2), (4, 3), (3, 4)]  # (T, S)


def _tenths(random: Random, *shape: int) -> Floats:
    """Fractions, none of them 0, which would hide a term."""
    return random.integers(1, 10, shape) * random.choice([-0.1, 0.1], shape)


def _embedded_sentences(random: Random) -> Cases:
    sentences = [[1], [2, 0], [1, 1], [0, 2, 0], [2, 1, 2, 2], [1, 0, 3]]
    for (length, labels), words, width in zip(_SIZES, sentences, [1, 3, 2, 3, 2, 2]):
        table = _tenths(random, max(words) + 1 + length % 2, width)
        output = _tenths(random, width, labels)
        (path,) = kit.any_path(random, length, labels)
        yield table, words, output, 3 * _tenths(random, labels, labels), path


def _embedding_slopes(*case: Any) -> Case:
    table, words, output, transitions, path = case
    hidden, table_bar = np.tanh(table[words]), np.zeros(table.shape)
    node_bar, _ = score_gradient(hidden @ output, transitions, path)
    np.add.at(table_bar, words, node_bar @ output.T * (1 - hidden**2))
    return table_bar, hidden.T @ node_bar


def _label_vectors(random: Random) -> Cases:
    for (length, labels), width in zip(_SIZES, [1, 1, 2, 3, 2, 2]):
        vectors = _tenths(random, 2, labels, width)
        node = _tenths(random, length, labels)
        yield node, *vectors, *kit.any_path(random, length, labels)
    for path in [[0, 1, 0, 1], [2, 2, 2, 0]]:  # a pair that occurs twice counts twice
        yield _tenths(random, 4, 3), *_tenths(random, 2, 3, 2), path


def _label_vector_slopes(node: Floats, earlier: Floats, later: Floats, path: Any) -> Case:
    edge_bar = score_gradient(node, earlier @ later.T, path)[1].sum(axis=0)
    return edge_bar @ later, edge_bar.T @ earlier


def _padded_batches(random: Random) -> Cases:
    masks = ["1", "11", "10", "111 110", "101 011", "0101 0010 1111"]
    for rows, labels in zip(masks, [2, 3, 2, 4, 3, 2]):
        keep = np.array([[mark == "1" for mark in row] for row in rows.split()]).T
        tags = np.where(keep, random.integers(labels, size=keep.shape), -100)
        start, end = _tenths(random, 2, labels)
        transitions = 3 * _tenths(random, labels, labels)
        yield _tenths(random, *keep.shape, labels), tags, start, transitions, end


def _word_log_likelihoods(
    emissions: Floats, tags: Indices, start: Floats, transitions: Floats, end: Floats
) -> Floats:
    results = []
    for rows, own in zip(emissions.swapaxes(0, 1), tags.T):
        scores = {
            path: start[path[0]] + score + end[path[-1]]
            for path, score in enumeration.path_scores(rows[own >= 0], transitions).items()
        }
        results.append(scores[*own[own >= 0]] - np.logaddexp.reduce([*scores.values()]))
    return np.array(results)


def _partly_labelled(random: Random) -> Cases:
    yield np.zeros((2, 2)), np.array([[[2.0, 0], [0, 1]]]), np.array([[1, 0], [1, 1]]) > 0
    for length, labels in _SIZES * 2:
        (allowed,) = some_allowed(random, length, labels)
        yield *kit.lattice(random, length, labels), allowed
    # The allowed labels are ones that the model thinks all but impossible.
    node = np.array([[1000.0, 0, 1], [0, 1, 0]])
    yield node, np.eye(3)[None], np.array([[0, 1, 1], [1, 1, 1]]) > 0


def _partial_slopes(node: Floats, edge: Floats, allowed: Any) -> Floats:
    given = enumeration.node_marginals(*masked(node, edge, allowed))
    return enumeration.node_marginals(node, edge) - given


TASKS = [
    Task(
        "embedding_slopes(table, words, output, transitions, path) -> table_bar, output_bar",
        points=3,
        cases=_embedded_sentences,
        scores=("transitions",),
        answer=_embedding_slopes,
    ),
    Task(
        "label_vector_slopes(node, earlier, later, path) -> earlier_bar, later_bar",
        points=3,
        cases=_label_vectors,
        scores=("node",),
        answer=_label_vector_slopes,
    ),
    Task(
        "word_log_likelihoods(emissions, tags, start, transitions, end) -> log_likelihoods",
        points=2,
        cases=_padded_batches,
        scores=("transitions",),
        answer=_word_log_likelihoods,
    ),
    LatticeTask(
        "partial_label_slopes(node, edge, allowed) -> node_bar",
        points=2,
        cases=_partly_labelled,
        answer=_partial_slopes,
    ),
]
