"""Chapter 13: the HMM and the MEMM."""

from itertools import pairwise
from typing import Any

import numpy as np

from crfcourse.checker.compare import as_numbers
from crfcourse.checker.task import Case, Cases, Random, Task
from crfcourse.tasks import _lattices as kit
from crfcourse.tasks._lattice_task import LatticeTask
from crfteach import enumeration
from crfteach.backward import backward
from crfteach.lattice import Floats, Indices


def _counted_paths(random: Random) -> Cases:
    sizes = [([2], 2), ([2, 2], 2), ([4, 1, 6], 2), ([3, 2, 4], 3), ([3, 5], 5)]
    for lengths, labels in sizes:
        for extra in (1.0, 0.5, 2):
            yield [random.integers(labels, size=n).tolist() for n in lengths], labels, extra
    yield [[0, 0, 0, 1]], 3, 0.1  # a pair comes twice, and a label never


def _smoothed(paths: Any, labels: int, extra: float) -> Floats:
    pairs = [pair for path in paths for pair in pairwise(path)]
    counts = [[pairs.count((i, j)) + extra for j in range(labels)] for i in range(labels)]
    return counts / np.sum(counts, axis=1, keepdims=True)


def _hmms(random: Random) -> Cases:
    for length, labels in [*kit.SIZES[:5] * 2, (6, 2), (3, 5)]:
        shapes = [(labels,), (labels, labels), (labels, 4)]
        tables = [kit.distributions(random, 10, *shape) for shape in shapes]
        yield *tables, random.integers(4, size=length).tolist()


def _hmm_lattice(initial: Floats, transition: Floats, emission: Floats, words: Any) -> Case:
    node = np.log(emission[:, words].T)
    node[0] += np.log(initial)
    return node, np.log(transition)


def _has_hmm_scores(answer: Any, *case: Any) -> bool:
    theirs = enumeration.path_scores(*map(as_numbers, answer))  # type: ignore[arg-type]
    ours = enumeration.path_scores(*_hmm_lattice(*case))
    return [*theirs] == [*ours] and np.allclose([*theirs.values()], [*ours.values()])


def _memm(node: Floats, edge: Floats, path: Indices) -> float:
    steps = [node[0], *(edge[t, s] + node[t + 1] for t, s in enumerate(path[:-1]))]
    return kit.log_softmax(steps)[range(len(path)), path].sum()


def _memm_agrees(answer: Any, node: Floats, edge: Floats) -> bool:
    ahead = as_numbers(answer)
    if ahead is None or ahead.shape != node.shape or not np.isfinite(ahead).all():
        return False
    scores = enumeration.path_scores(node, edge)
    wanted = np.subtract([*scores.values()], enumeration.log_partition(node, edge))
    return np.allclose([_memm(ahead, edge, np.array(path)) for path in scores], wanted)


def _look_ahead(node: Floats, edge: Floats) -> Floats:
    return node + backward(node, edge)


TASKS = [
    Task(
        "smoothed_transitions(paths, label_count, extra) -> probabilities",
        points=1,
        cases=_counted_paths,
        answer=_smoothed,
    ),
    Task(
        "hmm_lattice(initial, transition, emission, words) -> node, edge",
        points=2,
        cases=_hmms,
        answer=_hmm_lattice,
        accepts=_has_hmm_scores,
    ),
    LatticeTask(
        "memm_log_probability(node, edge, path) -> log_probability",
        points=3,
        cases=kit.extended(kit.ordinary, kit.any_path),
        answer=_memm,
    ),
    LatticeTask(
        "look_ahead(node, edge) -> new_node",
        points=3,
        cases=lambda random: kit.ordinary(random, [(1, 2), (2, 2), (3, 2), (2, 4), (4, 3)]),
        answer=_look_ahead,
        accepts=_memm_agrees,
    ),
]
