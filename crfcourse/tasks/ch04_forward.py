"""Chapter 4: the forward pass."""

from functools import partial

import numpy as np

from crfcourse.checker.task import Case, Cases, Function, Large, Random
from crfcourse.tasks import _lattices as kit
from crfcourse.tasks._lattice_task import LatticeTask
from crfteach import enumeration
from crfteach.forward import forward, log_partition
from crfteach.lattice import Floats
from crfteach.marginals import softmax

_PASSES = "forward_backward", "scaled_forward", "scaled_backward"  # each also gives log Z


def _scaled(phi: Floats, psi: Floats, table: Function) -> tuple[Floats, float]:
    node, edge = np.log(phi), np.log(psi)
    log_alpha = table(node, edge)
    return softmax(log_alpha, axis=1), np.logaddexp.reduce(log_alpha[-1] + node[-1])


def _potentials(random: Random, length: int, labels: int) -> Case:
    return (*(scores.round() + 3 for scores in kit.lattice(random, length, labels)),)


def _positive(random: Random) -> Cases:
    """Whole potentials come first, since they cannot be rounded afterwards."""
    yield from (_potentials(random, *size) for size in kit.SIZES * 2)
    for size in kit.SIZES:
        yield (*(np.exp(scores - 1).round(2) for scores in kit.lattice(random, *size)),)


def _count_chance(node: Floats, edge: Floats, label: int) -> Floats:
    counts = np.zeros(len(node) + 1)
    for path, chance in enumeration.path_probabilities(node, edge).items():
        counts[path.count(label)] += chance
    return counts


def _quick_count_chance(node: Floats, edge: Floats, label: int) -> Floats:
    table = np.zeros((len(node) + 1, node.shape[1]))  # by count so far, and label
    table[0] = 1
    for t, phi in enumerate(np.exp(node)):
        table = (table @ np.exp(edge[t - 1]) if t else table) * phi
        table[:, label] = np.roll(table[:, label], 1)
    return table.sum(axis=1) / table.sum()


TASKS = [
    LatticeTask(
        "forward(node, edge) -> log_alpha",
        points=3,
        own_answer=("scaled_forward",),
        cases=kit.with_impassable,
        answer=enumeration.forward,
        large=kit.too_long_to_list(forward),
    ),
    LatticeTask(
        "log_partition(node, edge) -> log_z",
        points=1,
        own_answer=(*_PASSES, "log_partition_backward", "partition_by_matrices"),
        cases=kit.with_impassable,
        answer=enumeration.log_partition,
        large=kit.too_long_to_list(log_partition),
    ),
    LatticeTask(
        "scaled_forward(phi, psi) -> alpha, log_z",
        points=3,
        cases=_positive,
        answer=partial(_scaled, table=enumeration.forward),
        large=Large(
            lambda random: _potentials(random, 400, 2),
            partial(_scaled, table=forward),
            "Each position should take one step.",
            lines=300_000,
        ),
    ),
    LatticeTask(
        "count_distribution(node, edge, label) -> probabilities",
        points=4,
        cases=kit.extended(kit.ordinary, lambda random, _, S: (int(random.integers(S)),)),
        answer=_count_chance,
        large=kit.too_long_to_list(_quick_count_chance, 1),
    ),
]
