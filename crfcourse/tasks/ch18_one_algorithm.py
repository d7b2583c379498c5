"""Chapter 18: the forward recursion in other arithmetics and shapes."""

from collections.abc import Iterator
from itertools import pairwise, product
from typing import Any

import numpy as np

from crfcourse.checker.compare import as_numbers, plain
from crfcourse.checker.task import Case, Cases, Large, Random, Task
from crfcourse.tasks import _lattices as kit
from crfcourse.tasks._lattice_task import LatticeTask
from crfteach import enumeration
from crfteach.forward import log_partition
from crfteach.lattice import Floats

Segments = list[tuple[int, int, int]]  # (start, length, label)


def _tied_lattices(random: Random) -> Cases:
    yield np.zeros((1, 2)), np.zeros((0, 2, 2))
    yield np.zeros((3, 2)), np.zeros((2, 2, 2))
    # Two ways in tie, and lose to a third. Then two ends tie, with unequal counts.
    yield np.array([[0.0, 0, 1], [0, 0, 0]]), np.zeros((1, 3, 3))
    yield np.zeros((2, 2)), np.array([[[1.0, 1], [0, 1]]])
    for node, edge in kit.ordinary(random):
        yield node.round(), edge.round()
    for size in [(3, 4), (4, 3), (5, 2)] * 2:
        node, edge = (np.floor(scores / 3) for scores in kit.lattice(random, *size))
        yield node - 5, edge
    yield np.array([[1000.0, 1000], [-1000, -1000]]), np.array([[[0, -np.inf], [0, 0]]])
    yield np.zeros((3, 2)), np.array([[[0, -np.inf], [0, -np.inf]], [[0, 0], [5, 5]]])


def _best_and_ties(node: Floats, edge: Floats) -> tuple[float, int]:
    scores = [*enumeration.path_scores(node, edge).values()]
    return max(scores), scores.count(max(scores))


def _potentials(random: Random) -> Cases:
    for size in [(1, 2), (2, 2), (2, 2), (3, 2), (2, 3), (4, 3), (3, 1)]:
        node, edge = kit.lattice(random, *size)
        yield (node + 3).round(1), (edge + 3).round(1)
    yield np.array([[1.0, 0], [2, 3]]), np.array([[[1.0, 2], [0, 4]]])
    for size in [(3, 2), (3, 4)]:
        node, edge = kit.lattice(random, *size)
        yield abs(node).round(), abs(edge).round()
        yield abs(node) / 4, abs(edge) / 4


def _partition_slopes(phi: Floats, psi: Floats) -> tuple[Floats, Floats]:
    """Each path gives each of its factors the product of its other factors."""
    phi_bar, psi_bar = np.zeros(phi.shape), np.zeros(psi.shape)
    for path in product(range(phi.shape[1]), repeat=len(phi)):
        cells: list[Any] = [(phi, phi_bar, cell) for cell in enumerate(path)]
        cells += [(psi, psi_bar, (t, *pair)) for t, pair in enumerate(pairwise(path))]
        factors = [values[cell] for values, _, cell in cells]
        for k, (_, slopes, cell) in enumerate(cells):
            slopes[cell] += np.prod(factors[:k] + factors[k + 1 :])
    return phi_bar, psi_bar


def _slopes_of_ones(phi: Floats, psi: Floats) -> tuple[Floats, Floats]:
    """If all potentials are 1, a slope is the number of paths through the cell."""
    paths = float(phi.shape[1]) ** len(phi)
    return phi * paths / phi.shape[1], psi * paths / phi.shape[1] ** 2


def _segment_cases(random: Random) -> Cases:
    sizes = [(1, 1, 2), (2, 2, 1), (2, 1, 2), (2, 2, 2), (3, 2, 2), (2, 3, 3), (4, 3, 2)]
    for length, longest, labels in sizes:
        for _ in range(3):
            segment = kit.scores(random, length, longest, labels).round(1)
            yield segment, kit.scores(random, labels, labels)
    # The longest segment wins; then transitions alone decide; then all is far below 0.
    yield np.array([[[0.0], [0], [1]], [[0], [0], [9]], [[0], [9], [9]]]), np.zeros((1, 1))
    yield np.zeros((2, 1, 2)), np.array([[0.0, 3], [1, 0]])
    yield np.array([[[1.0, 0]], [[0, 0]]]), np.array([[0.0, 0], [3, 0]])
    yield random.normal(-1000, 1, (4, 2, 4)).round(2), random.normal(size=(4, 4)).round(2)
    yield np.ones((3, 2, 2)), np.array([[-np.inf, 0.5], [0.25, -np.inf]])


def _segmentations(shape: tuple[int, ...], start: int = 0) -> Iterator[Segments]:
    length, longest, labels = shape
    if start == length:
        yield []
    for size in range(1, min(longest, length - start) + 1):
        for label, rest in product(range(labels), _segmentations(shape, start + size)):
            yield [(start, size, label), *rest]


def _segments_score(cut: Segments, segment: Floats, transitions: Floats) -> float:
    own = sum(segment[start, size - 1, label] for start, size, label in cut)
    return own + sum(transitions[pair] for pair in pairwise(label for _, _, label in cut))


def _best_segments(segment: Floats, transitions: Floats) -> Segments:
    cuts = _segmentations(segment.shape)
    return max(cuts, key=lambda cut: _segments_score(cut, segment, transitions))


def _is_a_best_cut(answer: Any, segment: Floats, transitions: Floats) -> bool:
    if as_numbers(answer) is None or len(segment) > 4:  # the long case has no ties
        return False
    scores = [
        (plain(cut), _segments_score(cut, segment, transitions))
        for cut in _segmentations(segment.shape)
    ]
    best = max(score for _, score in scores)
    return any(cut == plain(answer) and score > best - 1e-9 for cut, score in scores)


def _long_segments(random: Random) -> Case:
    segment = np.zeros((24, 3, 2))
    segment[::3, 2, 1] = 1
    return segment, np.zeros((2, 2))


def _rings(random: Random) -> Cases:
    for node, edge in kit.ordinary(random):
        if len(node) > 1:
            yield node, edge, kit.scores(random, *edge.shape[1:]).round(1)
    node, edge = kit.lattice(random, 3, 4)
    yield node - 1000, edge, np.where(np.eye(4), 0, -np.inf)
    yield node + 1000, edge, np.where(np.eye(4, k=1), 0, -np.inf)


def _ring_log_z(node: Floats, edge: Floats, closing: Floats) -> float:
    scores = enumeration.path_scores(node, edge).items()
    return np.logaddexp.reduce([own + closing[path[-1], path[0]] for path, own in scores])


TASKS = [
    LatticeTask(
        "count_best_paths(node, edge) -> best, count",
        points=3,
        cases=_tied_lattices,
        answer=_best_and_ties,
        large=Large(
            lambda random: (np.zeros((18, 2)), np.zeros((17, 2, 2))),
            lambda node, edge: (0, 2**18),
            "Do not list the paths. Let each node keep a best score and a count.",
        ),
    ),
    LatticeTask(
        "partition_slopes(phi, psi) -> phi_bar, psi_bar",
        points=3,
        cases=_potentials,
        answer=_partition_slopes,
        large=Large(
            lambda random: (np.ones((60, 3)), np.ones((59, 3, 3))),
            _slopes_of_ones,
            "One pass forward and one in reverse give every slope.",
        ),
    ),
    Task(
        "best_segments(segment, transitions) -> segments",
        points=4,
        cases=_segment_cases,
        scores=("transitions",),
        answer=_best_segments,
        accepts=_is_a_best_cut,
        large=Large(
            _long_segments,
            lambda *case: [(start, 3, 1) for start in range(0, 24, 3)],
            "Do not list the segmentations. Fill the table `done`, with back-pointers.",
        ),
    ),
    LatticeTask(
        "ring_log_partition(node, edge, closing) -> log_z",
        points=2,
        cases=_rings,
        answer=_ring_log_z,
        large=kit.too_long_to_list(
            lambda node, edge, closing: log_partition(node, edge) + 1, np.ones((2, 2))
        ),
    ),
]
