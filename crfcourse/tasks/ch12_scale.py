"""Chapter 12: many sentences at once."""

from functools import partial
from typing import Any

import numpy as np

from crfcourse.checker.task import Case, Cases, Function, Large, Random, Task
from crfcourse.tasks._lattices import scores
from crfcourse.tasks._paths import as_path, best_path, is_best_path
from crfteach import enumeration
from crfteach.forward import log_partition
from crfteach.lattice import Floats, Indices
from crfteach.viterbi import viterbi


def _too_many_to_loop_over(case: Function, answer: Function) -> Large:
    advice = "Loop over positions, never over sentences: let NumPy take them all at once."
    return Large(case, answer, advice, lines=1000, megabytes=np.inf)


def _lengths(random: Random) -> Cases:
    for count, longest in [(1, 2), (2, 2), (2, 3), (3, 3), (5, 5), (2, 7), (20, 4)]:
        for _ in range(3):
            yield (sorted(random.integers(1, longest + 1, count).tolist(), reverse=True),)


def _order(lengths: list[int]) -> Indices:
    return np.argsort([t for length in lengths for t in range(length)], kind="stable")


def _batch(random: Random, count: int, length: int, labels: int) -> Case:
    lengths = random.integers(1, length + 1, count)
    lengths[random.integers(count)] = length
    return scores(random, count, length, labels), scores(random, labels, labels), lengths


def _batches(random: Random) -> Cases:
    small = [(1, 1, 2), (1, 2, 2), (2, 2, 2), (3, 2, 2)]  # (D, T, S)
    for sizes in [*small, (2, 4, 3), (5, 4, 3), (4, 3, 5), (2, 2, 1)]:
        yield from (_batch(random, *sizes) for _ in range(3))
    yield scores(random, 3, 4, 2), scores(random, 2, 2), np.array([1, 3, 2])  # none is full
    nodes, edge, lengths = _batch(random, 3, 3, 2)
    yield nodes + 1000, edge, lengths
    yield nodes, edge + 1000, lengths
    yield nodes - 1000, edge, lengths
    nodes = np.array([[[1000.0, 0], [0, 0]], [[0, 0], [1000, 1000]]])
    yield nodes, np.array([[0.0, 0], [1000, 1000]]), np.array([2, 1])


def _each(
    nodes: Floats, edge: Floats, lengths: Any, one: Function = log_partition
) -> Floats:
    return np.array([one(node[:length], edge) for node, length in zip(nodes, lengths)])


def _shares(random: Random) -> Cases:
    for count, size in [(1, 1), (2, 1), (2, 2), (3, 4)]:
        for sigma in (2.0, 0.5, 3.0):
            shares = [
                (-int(random.integers(1, 90)) / 4, scores(random, size).round(1))
                for _ in range(count)
            ]
            yield shares, scores(random, size), sigma


def _combined(shares: Any, weights: Floats, sigma: float) -> Case:
    value, gradient = map(sum, zip(*shares))
    return weights @ weights / (2 * sigma**2) - value, weights / sigma**2 - gradient


def _packed_batch(random: Random, widths: list[int], labels: int) -> Case:
    node = random.normal(0, 2, (sum(widths), labels))
    return node, random.normal(0, 2, (labels, labels)), widths


def _packed_batches(random: Random) -> Cases:
    edge = np.array([[0.0, 3], [-2, 0]])
    yield np.array([[1.0, 2], [4, 3]]), edge, [2]
    yield np.array([[0.0, 1], [1, 0]]), edge, [1, 1]
    yield np.array([[0.0, 1], [0, 1], [1, 0]]), edge, [2, 1]
    yield np.array([[0.0, 1], [0, 9], [1, 0], [5, 0], [2, 0]]), edge, [2, 2, 1]
    yield np.zeros((5, 2)), np.zeros((2, 2)), [3, 2]  # every path ties
    node, edge, widths = _packed_batch(np.random.default_rng(0), [6, 5, 5, 2, 1], 3)
    yield node - 1000, edge, widths
    yield node / 10, edge / 10, widths
    for widths, labels in [([2, 1], 1), ([1] * 4, 3), ([4, 4, 2], 5), ([7, 4, 3, 3], 4)]:
        yield _packed_batch(random, widths, labels)


def _sentences(widths: list[int]) -> list[Indices]:
    """The rows of each sentence."""
    starts = np.cumsum(widths) - widths
    return [starts[np.greater(widths, d)] + d for d in range(widths[0])]


def _labels(
    node: Floats, edge: Floats, widths: list[int], one: Function = best_path
) -> Indices:
    labels = np.zeros(len(node), np.intp)
    for rows in _sentences(widths):
        labels[rows] = one(node[rows], edge)
    return labels


def _ties(answer: Any, node: Floats, edge: Floats, widths: list[int]) -> bool:
    labels = as_path(answer, *node.shape)
    return labels is not None and all(
        is_best_path(labels[rows], node[rows], edge) for rows in _sentences(widths)
    )


TASKS = [
    Task(
        "packing_order(lengths) -> order",
        points=2,
        own_answer=("Packing",),
        cases=_lengths,
        answer=_order,
    ),
    Task(
        "batch_log_partition(nodes, edge, lengths) -> log_z",
        points=4,
        cases=_batches,
        scores=("nodes", "edge"),
        answer=partial(_each, one=enumeration.log_partition),
        large=_too_many_to_loop_over(lambda random: _batch(random, 3000, 4, 2), _each),
    ),
    Task(
        "combine_partitions(shares, weights, sigma) -> loss, gradient",
        points=1,
        own_answer=("total_loss",),
        cases=_shares,
        scores=("weights",),
        answer=_combined,
    ),
    Task(
        "packed_viterbi(node, edge, widths) -> labels",
        points=4,
        cases=_packed_batches,
        scores=("node", "edge"),
        answer=_labels,
        accepts=_ties,
        own_answer=("best_paths", "viterbi", "max_forward"),
        large=_too_many_to_loop_over(
            lambda random: _packed_batch(random, [1500, 1200, 700, 100], 3),
            partial(_labels, one=viterbi),
        ),
    ),
]
