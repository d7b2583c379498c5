"""Chapter 2: the score of a path, and Z by listing them all."""

import numpy as np

from crfcourse.checker.task import Case, Random
from crfcourse.tasks import _lattices as kit
from crfcourse.tasks._lattice_task import LatticeTask
from crfteach import enumeration
from crfteach.lattice import Floats, Indices


def _listed_score(node: Floats, edge: Floats, path: Indices) -> float:
    return enumeration.path_scores(node, edge)[(*path,)]


def _path_and_position(random: Random, length: int, labels: int) -> Case:
    return *kit.any_path(random, length, labels), int(random.integers(length))


def _given_rest(node: Floats, edge: Floats, path: Indices, t: int) -> Floats:
    chances = enumeration.path_probabilities(node, edge)
    row = np.array([chances[(*path[:t], s, *path[t + 1 :])] for s in range(node.shape[1])])
    return row / row.sum()


TASKS = [
    LatticeTask(
        "path_score(node, edge, path) -> score",
        points=1,
        own_answer=("path_scores",),
        cases=kit.extended(kit.awkward, kit.any_path),
        answer=_listed_score,
    ),
    LatticeTask(
        "brute_log_partition(node, edge) -> log_z",
        points=2,
        own_answer=("log_partition", "log_partition_backward", "forward_backward"),
        cases=kit.ordinary,
        answer=enumeration.log_partition,
    ),
    LatticeTask(
        "label_given_rest(node, edge, path, t) -> probabilities",
        points=3,
        cases=kit.extended(kit.ordinary, _path_and_position),
        answer=_given_rest,
    ),
]
