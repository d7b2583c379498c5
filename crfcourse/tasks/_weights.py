"""Patterns to try, and the slopes of their weights."""

from typing import Any

from crfcourse.checker.task import Random
from crfcourse.tasks._paths import score_gradient
from crfcourse.tasks.borrowed import Patterns, node_scores
from crfteach.lattice import Floats

Pair = tuple[Floats, Floats]  # node weights (M, S) and transitions (S, S)


def some_patterns(random: Random, length: int, count: int) -> Patterns:
    """For each position, up to three different pattern numbers; now and then none."""
    sizes = random.choice([0, 1, 1, 2, 2, 3], length).clip(max=count)
    return [random.permutation(count)[:size].tolist() for size in sizes]


def loss_gradient(data: Any, weights: Floats, transitions: Floats, sigma: float) -> Pair:
    """The slopes of a corpus's loss, by enumeration."""
    on_nodes, on_edges = weights / sigma**2, transitions / sigma**2
    for patterns, path in data:
        node, edge = score_gradient(node_scores(patterns, weights), transitions, path)
        for active, slopes in zip(patterns, node):
            on_nodes[active] += slopes
        on_edges += edge.sum(axis=0)
    return on_nodes, on_edges
