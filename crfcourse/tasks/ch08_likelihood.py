"""Chapter 8: the loss and its gradient."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from crfcourse.checker.task import Cases, Random, Task
from crfcourse.tasks._lattices import any_path, scores
from crfcourse.tasks._weights import loss_gradient, some_patterns
from crfcourse.tasks.borrowed import node_scores
from crfteach import enumeration
from crfteach.lattice import Floats


def _corpora(random: Random) -> Cases:
    sizes = [([1], 1, 2), ([2], 1, 2), ([4], 2, 2), ([1, 2], 3, 2), ([3, 1, 4], 4, 3)]
    for lengths, count, labels in [*sizes, ([6, 2], 2, 2), ([3, 2], 3, 5)]:
        for sigma in (2.0, 0.5, 3.0):
            sentences = [
                (some_patterns(random, length, count), *any_path(random, length, labels))
                for length in lengths
            ]
            weights = scores(random, count, labels), scores(random, labels, labels)
            yield sentences, *weights, sigma


def _loss(sentences: Any, weights: Floats, transitions: Floats, sigma: float) -> float:
    loss = ((weights**2).sum() + (transitions**2).sum()) / (2 * sigma**2)
    for patterns, path in sentences:
        node = node_scores(patterns, weights)
        loss -= np.log(enumeration.path_probabilities(node, transitions)[(*path,)])
    return loss


@dataclass
class _Cubic:
    """A function whose slope is known, and whose repr is code for it."""

    factors: list[int]

    def __call__(self, weights: Floats) -> float:
        return float(np.dot(self.factors, np.power(weights, 3)) + np.prod(weights))

    def __repr__(self) -> str:
        return f"lambda w: np.dot({self.factors}, w**3) + np.prod(w)"

    def slope(self, weights: Floats) -> Floats:
        others = [np.prod(np.delete(weights, k)) for k in range(len(weights))]
        return 3 * np.multiply(self.factors, weights**2) + others


class _Valley:
    """So narrow that only steps to both sides find its floor flat."""

    def __call__(self, weights: Floats) -> float:
        return 1e6 * float(np.dot(weights, weights))

    def __repr__(self) -> str:
        return "lambda w: 1e6 * np.dot(w, w)"

    def slope(self, weights: Floats) -> Floats:
        return 2e6 * weights


def _cubics(_: Random) -> Cases:
    """Always the same, since an h on the borderline would pass on some points only."""
    points = [[1.0], [-0.5], [0.0, 1.0], [0.3, 0.3], [0.7, -1.2, 0.45]]
    for point in [*points, [1, 0.2, -1, 0.9, 0.6]]:
        yield _Cubic([1, 2, 1, 3, 2][: len(point)]), np.array(point)
    yield _Cubic([8]), np.zeros(1)  # no slope and a sharp bend: the error is 8h²
    yield _Valley(), np.zeros(1)


TASKS = [
    Task(
        "corpus_loss(sentences, node_weights, transitions, sigma) -> loss",
        points=2,
        own_answer=("log_likelihood",),
        cases=_corpora,
        scores=("node_weights", "transitions"),
        answer=_loss,
    ),
    Task(
        "finite_differences(function, weights) -> slopes",
        points=1,
        cases=_cubics,
        scores=("weights",),
        answer=lambda function, weights: function.slope(weights),
        tolerance=1e-6,
    ),
    Task(
        "loss_gradient(sentences, node_weights, transitions, sigma)"
        " -> node_gradient, transition_gradient",
        points=4,
        own_answer=("log_likelihood",),
        cases=_corpora,
        scores=("node_weights", "transitions"),
        answer=loss_gradient,
    ),
]
