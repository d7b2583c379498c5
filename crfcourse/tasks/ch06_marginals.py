"""Chapter 6: marginals, and what follows from them."""

import numpy as np

from crfcourse.checker.task import Cases, Random
from crfcourse.tasks import _lattices as kit
from crfcourse.tasks._lattice_task import LatticeTask
from crfteach import enumeration
from crfteach.forward import log_partition
from crfteach.lattice import Floats
from crfteach.marginals import edge_marginals, node_marginals


def _spans(random: Random) -> Cases:
    for length in (1, 2, 3, 4, 5):
        for start in range(length):
            for end in range(start + 1, length + 1):
                yield *kit.lattice(random, length, 3), start, end


def _span(start: int, end: int) -> dict[int, int]:
    return {t: int(t > start) for t in range(start, end)}


def _chunk_chance(node: Floats, edge: Floats, start: int, end: int) -> float:
    chunk = (*_span(start, end).values(),)
    return kit.chance(node, edge, lambda x: x[start:end] == chunk and 1 not in x[end:][:1])


def _quick_chunk_chance(node: Floats, edge: Floats, start: int, end: int) -> float:
    longer = kit.pinned_chance(node, edge, _span(start, end + 1)) if end < len(node) else 0
    return kit.pinned_chance(node, edge, _span(start, end)) - longer


def _entropy(node: Floats, edge: Floats) -> float:
    return -sum(p * np.log(p) for p in enumeration.path_probabilities(node, edge).values())


def _quick_entropy(node: Floats, edge: Floats) -> float:
    on_nodes = (node_marginals(node, edge) * node).sum()
    return log_partition(node, edge) - on_nodes - (edge_marginals(node, edge) * edge).sum()


TASKS = [
    LatticeTask(
        "node_marginals(node, edge) -> marginals",
        points=2,
        own_answer=("forward_backward",),
        cases=kit.awkward,
        answer=enumeration.node_marginals,
        large=kit.too_long_to_list(node_marginals),
    ),
    LatticeTask(
        "edge_marginals(node, edge) -> marginals",
        points=3,
        own_answer=("forward_backward",),
        cases=kit.awkward,
        answer=enumeration.edge_marginals,
        large=kit.too_long_to_list(edge_marginals),
    ),
    LatticeTask(
        "chunk_probability(node, edge, start, end) -> probability",
        points=3,
        cases=_spans,
        answer=_chunk_chance,
        large=kit.too_long_to_list(_quick_chunk_chance)._replace(
            case=lambda random: (*kit.lattice(random, 12, 3), 4, 6)
        ),
    ),
    LatticeTask(
        "entropy(node, edge) -> entropy",
        points=4,
        cases=kit.ordinary,
        answer=_entropy,
        large=kit.too_long_to_list(_quick_entropy),
    ),
]
