"""Every path, the slow way: the oracle that the fast algorithms are held to.

Each function is its quantity's definition, in plain Python. None of the arithmetic
is shared with the modules that it checks, so one mistake cannot hide in both.
"""

import itertools
import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from crfteach.lattice import NO_PATH, Floats, as_lattice

MAX_PATHS = 1_000_000

Path = tuple[int, ...]


def path_scores(node: ArrayLike, edge: ArrayLike) -> dict[Path, float]:
    """Score each of the S**T paths."""
    node, edge = as_lattice(node, edge)
    length, label_count = node.shape
    if length * math.log(label_count) > math.log(MAX_PATHS + 1):
        raise ValueError(
            f"{label_count}^{length} paths are too many to list (the limit is "
            f"{MAX_PATHS:,}); use a shorter sentence, or the forward pass"
        )
    nodes, edges = node.tolist(), edge.tolist()
    return {
        path: sum(nodes[t][label] for t, label in enumerate(path))
        + sum(edges[t][i][j] for t, (i, j) in enumerate(itertools.pairwise(path)))
        for path in itertools.product(range(label_count), repeat=length)
    }


def log_partition(node: ArrayLike, edge: ArrayLike) -> float:
    """log Z: the log of the sum of exp(score) over all paths."""
    return _log_total(path_scores(node, edge).values())


def path_probabilities(node: ArrayLike, edge: ArrayLike) -> dict[Path, float]:
    """P(path) = exp(score) / Z for each path."""
    scores = path_scores(node, edge)
    log_z = _log_total(scores.values())
    if log_z == -math.inf:
        raise ValueError(NO_PATH)
    return {path: math.exp(score - log_z) for path, score in scores.items()}


def forward(node: ArrayLike, edge: ArrayLike) -> Floats:
    """log α (T, S): all ways to reach label s at t, without the node score there."""
    node, edge = as_lattice(node, edge)
    log_alpha = np.empty(node.shape)
    for t in reversed(range(len(node))):  # longest first, to refuse before any work
        prefixes = path_scores([*node[:t], np.zeros_like(node[t])], edge[:t]).items()
        for s in range(node.shape[1]):
            log_alpha[t, s] = _log_total(v for path, v in prefixes if path[-1] == s)
    return log_alpha


def backward(node: ArrayLike, edge: ArrayLike) -> Floats:
    """log β (T, S): all ways to go on from label s at t, without the node score there."""
    node, edge = as_lattice(node, edge)
    log_beta = np.empty(node.shape)
    for t in range(len(node)):
        suffixes = path_scores([np.zeros_like(node[t]), *node[t + 1 :]], edge[t:]).items()
        for s in range(node.shape[1]):
            log_beta[t, s] = _log_total(v for path, v in suffixes if path[0] == s)
    return log_beta


def node_marginals(node: ArrayLike, edge: ArrayLike) -> Floats:
    """(T, S): the total probability of the paths that have label s at t."""
    node, edge = as_lattice(node, edge)
    marginals = np.zeros(node.shape)
    for path, probability in path_probabilities(node, edge).items():
        for t, label in enumerate(path):
            marginals[t, label] += probability
    return marginals


def edge_marginals(node: ArrayLike, edge: ArrayLike) -> Floats:
    """(T-1, S, S): the total probability of the paths with i at t and j at t + 1."""
    node, edge = as_lattice(node, edge)
    marginals = np.zeros(edge.shape)
    for path, probability in path_probabilities(node, edge).items():
        for t, (i, j) in enumerate(itertools.pairwise(path)):
            marginals[t, i, j] += probability
    return marginals


def _log_total(scores: Iterable[float]) -> float:
    scores = list(scores)
    largest = max(scores)
    if largest == -math.inf:
        return largest
    return largest + math.log(math.fsum(math.exp(score - largest) for score in scores))
