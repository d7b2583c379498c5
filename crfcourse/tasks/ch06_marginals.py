"""Chapter 6: marginals, and what follows from them."""

from collections.abc import Iterator

import numpy as np

from crfcourse.checker.task import Case, Random
from crfcourse.tasks import _lattices as kit
from crfcourse.tasks._lattice_task import LatticeTask
from crfteach import enumeration
from crfteach.forward import forward, log_partition
from crfteach.lattice import Floats
from crfteach.marginals import edge_marginals, node_marginals, softmax


def _spans(random: Random) -> Iterator[Case]:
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


def _chunk_then_outside(node: Floats, edge: Floats, start: int, end: int) -> float:
    after = {end: 2} if end < len(node) else {}
    return kit.pinned_chance(node, edge, _span(start, end) | after)


def _entropy_of(chances: Floats) -> float:
    return -(chances * np.log(chances)).sum()


def _entropy(node: Floats, edge: Floats) -> float:
    return _entropy_of(np.array([*enumeration.path_probabilities(node, edge).values()]))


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
        mistakes={
            **kit.misreadings(node_marginals),
            "β is missing, so nothing to the right of a position has a say.": (
                lambda n, e: softmax(forward(n, e) + n, axis=1)
            ),
            "You have α · β / Z: the cell's own node score is lost.": (
                lambda n, e: node_marginals(n, e) / np.exp(n)
            ),
            kit.UNNORMALISED: kit.times_z(node_marginals),
        },
        large=kit.too_long_to_list(node_marginals),
    ),
    LatticeTask(
        "edge_marginals(node, edge) -> marginals",
        points=3,
        own_answer=("forward_backward",),
        cases=kit.awkward,
        answer=enumeration.edge_marginals,
        mistakes={
            **kit.misreadings(edge_marginals),
            "The node score at t is lost: α leaves it out.": (
                lambda n, e: edge_marginals(n, e) / np.exp(n[:-1, :, None])
            ),
            "The node score at t + 1 is lost: β leaves it out.": (
                lambda n, e: edge_marginals(n, e) / np.exp(n[1:, None, :])
            ),
            "You multiply two node marginals, but neighbours are not independent.": (
                lambda n, e: (p := node_marginals(n, e))[:-1, :, None] * p[1:, None, :]
            ),
        },
        large=kit.too_long_to_list(edge_marginals),
    ),
    LatticeTask(
        "chunk_probability(node, edge, start, end) -> probability",
        points=3,
        cases=_spans,
        answer=_chunk_chance,
        mistakes={
            "You also count longer chunks. The label at `end` must not be I.": (
                lambda n, e, start, end: kit.pinned_chance(n, e, _span(start, end))
            ),
            "You ask for an O after the chunk, but a B may follow it too.": (
                _chunk_then_outside
            ),
            **kit.misreadings(_quick_chunk_chance),
        },
        large=kit.too_long_to_list(_quick_chunk_chance)._replace(
            case=lambda random: (*kit.lattice(random, 12, 3), 4, 6)
        ),
    ),
    LatticeTask(
        "entropy(node, edge) -> entropy",
        points=4,
        cases=kit.ordinary,
        answer=_entropy,
        mistakes={
            "The expected score of the edges is missing.": (
                lambda n, e: log_partition(n, e) - (node_marginals(n, e) * n).sum()
            ),
            "You add up the entropy of each position, as if they were independent.": (
                lambda node, edge: _entropy_of(node_marginals(node, edge))
            ),
        },
        large=kit.too_long_to_list(_quick_entropy),
    ),
]
