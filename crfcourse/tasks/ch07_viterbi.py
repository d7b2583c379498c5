"""Chapter 7: the best path."""

import numpy as np

from crfcourse.checker.task import Cases, Random
from crfcourse.tasks import _lattices as kit
from crfcourse.tasks._lattice_task import LatticeTask
from crfcourse.tasks._paths import best_path, is_best_path, masked, some_allowed
from crfteach import enumeration
from crfteach.lattice import Floats
from crfteach.viterbi import viterbi


def _lattices(random: Random) -> Cases:
    yield from kit.awkward(random)
    # Below any number that might stand in for -inf. Powers of 2 keep the sums exact.
    for size in (2.0**30, 2.0**1000):
        node = size * np.array([[-2, -1, -np.inf], [-np.inf, -2, -1], [-2, -1, -3]])
        yield node, np.zeros((2, 3, 3))


def _constrained(random: Random) -> Cases:
    yield from kit.extended(kit.ordinary, some_allowed)(random)
    for node, edge in kit.extreme(random):
        yield node, edge, np.ones(node.shape, bool)
        yield node, edge, *some_allowed(random, *node.shape)
    # An edge so good that it outweighs any penalty short of forbidding.
    edge, allowed = np.array([[[0, 0], [1e30, 0]]]), np.array([[True, False], [True, True]])
    yield np.zeros((2, 2)), edge, allowed
    yield np.zeros((2, 2)), edge.transpose(0, 2, 1).copy(), allowed[::-1].copy()


def _best_through(node: Floats, edge: Floats) -> Floats:
    best = np.full(node.shape, -np.inf)
    for path, score in enumeration.path_scores(node, edge).items():
        best[range(len(node)), path] = np.maximum(best[range(len(node)), path], score)
    return best


def _quick_best_through(node: Floats, edge: Floats) -> Floats:
    return node + sum(kit.best_ways(node, edge))


TASKS = [
    LatticeTask(
        "viterbi(node, edge) -> path",
        points=3,
        own_answer=("max_forward", "n_best", "best_paths"),
        cases=_lattices,
        answer=best_path,
        accepts=is_best_path,
        large=kit.too_long_to_list(viterbi),
    ),
    LatticeTask(
        "constrained_viterbi(node, edge, allowed) -> path",
        points=2,
        cases=_constrained,
        answer=lambda *case: best_path(*masked(*case)),
        accepts=lambda answer, *case: is_best_path(answer, *masked(*case)),
        large=kit.too_long_to_list(
            lambda *case: viterbi(*masked(*case)), np.arange(36).reshape(18, 2) % 7 > 0
        ),
    ),
    LatticeTask(
        "max_marginals(node, edge) -> best",
        points=3,
        cases=kit.awkward,
        answer=_best_through,
        large=kit.too_long_to_list(_quick_best_through),
    ),
]
