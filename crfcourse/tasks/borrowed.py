"""What the exercises lend to a learner whose own part does not pass yet.

Each has the signature of its task. Solve the task before you read it.
"""

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from crfteach.backward import backward
from crfteach.forward import forward, log_partition
from crfteach.lattice import Floats, path_score
from crfteach.marginals import edge_marginals, forward_backward, node_marginals
from crfteach.quasi_newton import two_loop
from crfteach.viterbi import viterbi

__all__ = [
    "path_score",
    "window_patterns",
    "frequent_patterns",
    "node_scores",
    "forward",
    "log_partition",
    "backward",
    "node_marginals",
    "edge_marginals",
    "viterbi",
    "corpus_loss",
    "loss_gradient",
    "sga_step",
    "perceptron_update",
    "lbfgs_direction",
    "wolfe_step",
]

Patterns = list[list[int]]  # for each position, the numbers of the patterns that are on
Sentences = Sequence[tuple[Patterns, list[int]]]


def window_patterns(words: list[str], t: int) -> list[str]:
    """Name the word at t, its last two letters and its neighbours."""
    before, word, after = ["<start>", *map(str.lower, words), "<end>"][t : t + 3]
    own = ["bias", f"word={word}", f"suffix={word[-2:]}"]
    return [*own, f"previous={before}", f"next={after}"]


def frequent_patterns(tokens: list[list[str]], min_count: int) -> list[str]:
    """The names that occur at least min_count times, sorted."""
    counts = Counter(name for token in tokens for name in token)
    return sorted(name for name in counts if counts[name] >= min_count)


def node_scores(patterns: Patterns, weights: Floats) -> Floats:
    """(T, S): for each position, the sum of its patterns' rows of weights (M, S)."""
    return np.array([weights[active].sum(axis=0) for active in patterns])


def corpus_loss(
    sentences: Sentences, node_weights: Floats, transitions: Floats, sigma: float
) -> float:
    """Minus the log-likelihood, with the prior."""
    loss = ((node_weights**2).sum() + (transitions**2).sum()) / (2 * sigma**2)
    for patterns, path in sentences:
        node = node_scores(patterns, node_weights)
        loss += log_partition(node, transitions) - path_score(node, transitions, path)
    return loss


def loss_gradient(
    sentences: Sentences, node_weights: Floats, transitions: Floats, sigma: float
) -> tuple[Floats, Floats]:
    """The prior's pull, plus the expected counts, minus the observed ones."""
    on_nodes, on_edges = node_weights / sigma**2, transitions / sigma**2
    for patterns, path in sentences:
        marginals = forward_backward(node_scores(patterns, node_weights), transitions)
        for active, row in zip(patterns, marginals.node):
            on_nodes[active] += row
        on_edges += marginals.edge.sum(axis=0)
        _count(on_nodes, on_edges, patterns, path, -1)
    return on_nodes, on_edges


def sga_step(
    weights: Floats, gradient: Floats, rate: float, sigma: float, sentence_count: int
) -> Floats:
    """One step uphill, with one sentence's share of the prior."""
    return weights + rate * (gradient - weights / (sigma**2 * sentence_count))


def perceptron_update(
    node_weights: Floats,
    transitions: Floats,
    patterns: Patterns,
    gold: list[int],
    guess: list[int],
) -> tuple[Floats, Floats]:
    """New weights, with the true path's counts added and the guess's taken away."""
    nodes, pairs = node_weights.copy(), transitions.copy()
    _count(nodes, pairs, patterns, gold, 1)
    _count(nodes, pairs, patterns, guess, -1)
    return nodes, pairs


def lbfgs_direction(points: Floats, gradients: Floats, memory: int) -> Floats:
    """The direction of L-BFGS from the last of some points (N, K)."""
    steps = zip(np.diff(points, axis=0), np.diff(gradients, axis=0))
    return two_loop(gradients[-1], [(s, y) for s, y in steps if s @ y > 0][-memory:])


def wolfe_step(along: Callable[[float], tuple[float, float]]) -> float:
    """A step that meets Wolfe's two conditions. along(step) gives the loss and its slope."""
    start, slope = along(0)
    too_short, step, too_long = 0.0, 1.0, np.inf
    for _ in range(100):
        value, later_slope = along(step)
        if not value <= start + 0.1 * step * slope:
            too_long = step
        elif later_slope < 0.9 * slope:
            too_short = step
        else:
            return step
        step = min(2 * step, (too_short + too_long) / 2)
    raise ValueError("no step will do: is the slope the loss's, and below 0 at first?")


def _count(
    nodes: Floats, pairs: Floats, patterns: Patterns, path: list[int], amount: float
) -> None:
    for active, label in zip(patterns, path):
        nodes[active, label] += amount
    for earlier, later in zip(path, path[1:]):
        pairs[earlier, later] += amount
