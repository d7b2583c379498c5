"""From patterns and weights to scores, and back to counts, by the plainest route."""

from itertools import pairwise
from typing import Any

import numpy as np

from crfcourse.checker.task import Random
from crfteach import enumeration
from crfteach.lattice import Floats

Patterns = list[list[int]]
Pair = tuple[Floats, Floats]  # node weights (M, S) and transitions (S, S)


def some_patterns(random: Random, length: int, count: int) -> Patterns:
    """For each position, up to three different pattern numbers; now and then none."""
    sizes = random.choice([0, 1, 1, 2, 2, 3], length).clip(max=count)
    return [random.permutation(count)[:size].tolist() for size in sizes]


def summed(patterns: Patterns, weights: Floats) -> Floats:
    """For each position, the sum of its patterns' weights."""
    indicator = [[m in active for m in range(len(weights))] for active in patterns]
    return np.tensordot(indicator, weights, 1)


def path_counts(patterns: Patterns, path: Any, shape: tuple[int, ...]) -> Pair:
    """How often a path uses each node weight (M, S) and each transition (S, S)."""
    on_nodes, on_edges = np.zeros(shape), np.zeros((shape[1], shape[1]))
    for active, label in zip(patterns, path):
        on_nodes[active, label] += 1
    for pair in pairwise(path):
        on_edges[pair] += 1
    return on_nodes, on_edges


def loss_gradient(
    sentences: Any, weights: Floats, transitions: Floats, sigma: float
) -> Pair:
    """The slopes of a corpus's loss, by enumeration."""
    total = weights / sigma**2, transitions / sigma**2
    for patterns, truth in sentences:
        chances = enumeration.path_probabilities(summed(patterns, weights), transitions)
        for path, chance in chances.items():
            for part, counts in zip(total, path_counts(patterns, path, weights.shape)):
                part += (chance - (path == (*truth,))) * counts
    return total
