"""Chapter 17: why a CRF has the form that it has."""

from itertools import combinations, product
from typing import Any

import numpy as np

from crfcourse.checker.compare import as_numbers
from crfcourse.checker.task import Cases, Random, Task
from crfcourse.tasks import _lattices as kit
from crfcourse.tasks._lattice_task import LatticeTask
from crfteach import enumeration
from crfteach.lattice import Floats
from crfteach.marginals import softmax


def _stories(random: Random) -> Cases:
    yield np.array([0.5, 0.5]), np.array([[0.8, 0.4]])
    yield np.array([0.25, 0.75]), np.array([[0.5, 0.5]])
    for count, labels in [(1, 2), (2, 2), (3, 2), (2, 3), (3, 4)] * 2:
        prior = kit.distributions(random, 20, labels)
        yield prior, random.integers(1, 20, (count, labels)) / 20


def _as_logistic(prior: Floats, chance: Floats) -> tuple[Floats, Floats]:
    return np.log(prior * (1 - chance).prod(axis=0)), np.log(chance / (1 - chance))


def _obeys_bayes(answer: Any, prior: Floats, chance: Floats) -> bool:
    """Whether the weights give Bayes's rule's answer for every set of patterns."""
    bias, weights = (np.asarray(as_numbers(part)) for part in answer)
    if (bias.shape, weights.shape) != (prior.shape, chance.shape):
        return False
    on = np.array([*product([0, 1], repeat=len(chance))])
    joint = prior * np.where(on[:, :, None], chance, 1 - chance).prod(axis=1)
    theirs = kit.log_softmax(bias + on @ weights)
    return np.allclose(theirs, kit.log_softmax(np.log(joint)))


def _graphs(random: Random) -> Cases:
    chain = [[0, 1], [1, 2], [2, 3]]
    yield 3, chain[:2], 0, [1]
    yield 3, chain[:2], 0, []
    yield 3, chain[:2], 2, []
    yield 2, [], 1, []
    yield 3, [[0, 1, 2]], 0, [1]
    yield 4, chain, 3, [1]
    yield 4, [*chain, [3, 0]], 0, [1]
    yield 4, [*chain, [3, 0]], 0, [3, 1]
    yield 6, [[4, 5], [3, 4], [2], *chain[::-1]], 0, []  # one sweep does not get there
    for size in [5, 6, 7, 8, 12, 20] * 2:
        cliques = [random.permutation(size)[: random.integers(1, 4)] for _ in range(size)]
        start, *known = random.permutation(size)[:3].tolist()
        yield size, [clique.tolist() for clique in cliques], start, known


def _separated(size: int, cliques: Any, start: int, known: Any) -> set:
    joined = np.eye(size, dtype=bool)
    for clique in cliques:
        for a, b in combinations({*clique} - {*known}, 2):
            joined[a, b] = joined[b, a] = True
    reached = np.linalg.matrix_power(joined, size)[start]
    return {v for v in range(size) if not reached[v] and v not in known}


def _counts_to_match(random: Random) -> Cases:
    yield np.zeros((1, 2)), np.zeros((0, 2, 2)), 0, 0.75
    yield np.zeros((2, 2)), np.array([[[2.0, 0], [-1, 1]]]), 1, 0.5
    for length, labels in [(2, 2), (3, 2), (2, 4), (4, 3)]:
        node, edge = (scores / 2 for scores in kit.lattice(random, length, labels))
        share = random.choice([0.2, 0.35, 0.7])
        yield node, edge, int(random.integers(labels)), round(float(share * length), 2)
    yield *kit.lattice(random, 2, 3), 1, 0.8
    yield np.array([[0.0, 8], [1, 9]]), np.zeros((1, 2, 2)), 0, 1.5  # far from the start


def _matching_weight(node: Floats, edge: Floats, label: int, target: float) -> float:
    scores = enumeration.path_scores(node, edge)
    counts = np.array([path.count(label) for path in scores])
    own = np.array([*scores.values()])
    return kit.root(lambda w: softmax(own + w * counts) @ counts - target, -100, 100)


def _l1_cases(random: Random) -> Cases:
    for weight, gap in product([2.0, -0.5, 0.0], [3.0, -3.0, 0.5, -1.0]):
        yield np.array([weight]), np.array([4 + gap]), np.array([4.0]), 1.0
    for size, c in [(3, 0.5), (5, 2.5), (8, 1.5), (4, 0.0)]:
        weights = random.choice([0, 0, -1.5, 0.25, 1e-4], size)
        yield weights, *random.integers(0, 24, (2, size)) / 4, c


def _l1_slopes(weights: Floats, observed: Floats, expected: Floats, c: float) -> Floats:
    """Go by the slopes just to the right and just to the left of each weight."""
    right = expected - observed + np.where(weights >= 0, c, -c)
    left = expected - observed + np.where(weights > 0, c, -c)
    return np.select([right < 0, left > 0], [right, left])


TASKS = [
    Task(
        "bayes_as_logistic(prior, chance) -> bias, weights",
        points=3,
        cases=_stories,
        answer=_as_logistic,
        accepts=_obeys_bayes,
    ),
    Task(
        "separated_from(size, cliques, start, known) -> variables",
        points=2,
        cases=_graphs,
        answer=_separated,
    ),
    LatticeTask(
        "matching_weight(node, edge, label, target) -> weight",
        points=3,
        cases=_counts_to_match,
        answer=_matching_weight,
        tolerance=1e-3,
    ),
    Task(
        "l1_slopes(weights, observed, expected, c) -> slopes",
        points=2,
        cases=_l1_cases,
        scores=("weights",),
        answer=_l1_slopes,
    ),
]
