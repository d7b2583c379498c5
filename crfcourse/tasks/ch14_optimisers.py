"""Chapter 14: iterative scaling and conjugate gradient."""

import numpy as np

from crfcourse.checker.task import Cases, Random, Task
from crfcourse.tasks import _lattices as kit
from crfteach.lattice import Floats
from crfteach.marginals import softmax


def _counts(random: Random) -> Cases:
    for size in (1, 1, 2, 2, 4):
        yield *random.integers(1, 9, (2, size)).astype(float), int(random.integers(2, 20))
    yield *random.uniform(0.01, 3, (2, 5)).round(2), 2.5


def _s_step(observed: Floats, expected: Floats, total: float) -> Floats:
    return np.log(observed / expected) / total


def _terms(_: Random) -> Cases:
    """Always the same, since a count of steps on the borderline would suit some only."""
    random = np.random.default_rng(0)
    for size in (1, 1, 2, 2, 3, 4):
        totals = np.sort(random.choice(range(2, 9), size, replace=False)).astype(float)
        observed = float(random.integers(1, 9))
        yield observed, random.integers(1, 5, size).astype(float), totals
    yield 2.5, np.array([0.75, 0.2, 1.1]), np.array([4.0, 1.0, 2.5])
    yield 1.5, np.array([2000.0]), np.array([1.0])  # δ near each end of the range
    yield 16.0, np.array([1.0]), np.array([0.4])


def _root(observed: float, expected: Floats, totals: Floats) -> float:
    return kit.root(lambda delta: expected @ np.exp(delta * totals) - observed, -9, 9)


def _gradients(random: Random) -> Cases:
    for size in (1, 2, 3, 5):
        for _ in range(6):
            new, old, last = kit.scores(random, 3, size)
            yield new, old.round(1) + 3, last
    yield np.array([0.0, 0.002]), np.array([0.001, 0]), np.array([-1.0, 2])
    yield np.array([1.0, 0]), np.array([3.0, 1]), np.array([-1.0, 2])


def _direction(new: Floats, old: Floats, last: Floats) -> Floats:
    return max(0, float(new @ (new - old) / (old @ old))) * last - new


def _tables(random: Random) -> Cases:
    for steps in (1, 2, 0):
        yield np.array([[1.0], [0]]), [0, 0, 0, 1], 2.0, steps
    yield np.array([[1.0, 0], [1, 2], [0, 1]]), [0, 1, 1], 3.0, 3
    for paths, size, steps in [(2, 3, 1), (4, 2, 4), (7, 5, 30)]:
        counts = random.uniform(0.1, 2, (paths, size))
        truths = random.integers(paths, size=paths + 2).tolist()
        yield counts, truths, float(counts.sum(axis=1).max() + 0.5), steps


def _probabilities(counts: Floats, truths: list[int], total: float, steps: int) -> Floats:
    """Without a column for the slack: its counts are the total less all the others."""
    observed, weights = counts[truths].mean(axis=0), np.zeros(counts.shape[1])
    for _ in range(steps):
        expected = softmax(counts @ weights) @ counts
        weights += np.log(observed / expected) / total
        weights -= np.log((total - observed.sum()) / (total - expected.sum())) / total
    return softmax(counts @ weights)


TASKS = [
    Task(
        "algorithm_s_step(observed, expected, total) -> delta",
        points=1,
        cases=_counts,
        answer=_s_step,
    ),
    Task(
        "algorithm_t_step(observed, expected, totals) -> delta",
        points=3,
        cases=_terms,
        answer=_root,
        tolerance=1e-6,
    ),
    Task(
        "next_direction(gradient, old_gradient, old_direction) -> direction",
        points=2,
        cases=_gradients,
        scores=("gradient", "old_direction"),
        answer=_direction,
    ),
    Task(
        "algorithm_s(counts, truths, total, steps) -> probabilities",
        points=3,
        cases=_tables,
        answer=_probabilities,
        own_answer=("iterative_scaling",),
    ),
]
