"""Chapter 5: the backward pass."""

from crfcourse.tasks import _lattices as kit
from crfcourse.tasks._lattice_task import LatticeTask
from crfteach import enumeration
from crfteach.backward import backward
from crfteach.lattice import Floats, Indices
from crfteach.marginals import softmax


def _next_labels(node: Floats, edge: Floats) -> Floats:
    pairs = enumeration.edge_marginals(node, edge)
    return pairs / pairs.sum(axis=2, keepdims=True)


def _quick_next_labels(node: Floats, edge: Floats) -> Floats:
    return softmax(edge + (node + backward(node, edge))[1:, None], axis=2)


def _prefix_chance(node: Floats, edge: Floats, prefix: Indices) -> float:
    return kit.pinned_chance(node, edge, dict(enumerate(prefix)))


TASKS = [
    LatticeTask(
        "backward(node, edge) -> log_beta",
        points=3,
        own_answer=("scaled_backward",),
        cases=kit.with_impassable,
        answer=enumeration.backward,
        large=kit.too_long_to_list(backward),
    ),
    LatticeTask(
        "prefix_probability(node, edge, prefix) -> probability",
        points=2,
        cases=kit.extended(
            kit.ordinary, lambda r, T, S: kit.any_path(r, int(r.integers(1, T + 1)), S)
        ),
        answer=lambda n, e, prefix: kit.chance(
            n, e, lambda x: x[: len(prefix)] == (*prefix,)
        ),
        large=kit.too_long_to_list(_prefix_chance, [1]),
    ),
    LatticeTask(
        "next_label_probabilities(node, edge) -> probabilities",
        points=3,
        cases=kit.ordinary,
        answer=_next_labels,
        large=kit.too_long_to_list(_quick_next_labels),
    ),
]
