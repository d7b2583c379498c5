"""One cell of a table, worked out in full for the feedback on a wrong one."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from crfcourse.tasks._lattices import best_ways
from crfteach.backward import backward
from crfteach.forward import forward, log_partition
from crfteach.lattice import Floats


class Working(NamedTuple):
    """A cell in symbols and in numbers, and an index for each edge that takes part."""

    symbols: str
    numbers: str
    edges: list[Any]


def _sum(terms: Iterable[float]) -> str:
    return " + ".join(f"{round(term, 3) + 0:.10g}" for term in terms).replace("+ -", "- ")


def _log_sum(*columns: Floats) -> str:
    return f"log({' + '.join(f'exp({_sum(terms)})' for terms in zip(*columns))})"


def _touching(t: int, s: int) -> list[Any]:
    return [np.s_[max(t - 1, 0) : t, :, s], np.s_[t : t + 1, s]]


def _forward(node: Floats, edge: Floats, t: int, j: int) -> Working:
    if t == 0:
        return Working("log 1, since nothing comes before", "0", [])
    terms = f"log_alpha[{t - 1}, i] + node[{t - 1}, i] + edge[{t - 1}, i, {j}]"
    numbers = _log_sum(forward(node, edge)[t - 1], node[t - 1], edge[t - 1, :, j])
    return Working(f"log of the sum over i of exp({terms})", numbers, [np.s_[t - 1, :, j]])


def _backward(node: Floats, edge: Floats, t: int, i: int) -> Working:
    if t == len(edge):
        return Working("log 1, since nothing comes after", "0", [])
    terms = f"edge[{t}, {i}, j] + node[{t + 1}, j] + log_beta[{t + 1}, j]"
    numbers = _log_sum(edge[t, i], node[t + 1], backward(node, edge)[t + 1])
    return Working(f"log of the sum over j of exp({terms})", numbers, [np.s_[t, i]])


def _node_marginal(node: Floats, edge: Floats, t: int, s: int) -> Working:
    symbols = f"exp(log_alpha[{t}, {s}] + node[{t}, {s}] + log_beta[{t}, {s}] - log_z)"
    terms = [table[t, s] for table in (forward(node, edge), node, backward(node, edge))]
    numbers = f"exp({_sum([*terms, -log_partition(node, edge)])})"
    return Working(symbols, numbers, _touching(t, s))


def _edge_marginal(node: Floats, edge: Floats, t: int, i: int, j: int) -> Working:
    left = f"log_alpha[{t}, {i}] + node[{t}, {i}]"
    right = f"node[{t + 1}, {j}] + log_beta[{t + 1}, {j}]"
    terms = [forward(node, edge)[t, i], node[t, i], edge[t, i, j], node[t + 1, j]]
    terms += [backward(node, edge)[t + 1, j], -log_partition(node, edge)]
    symbols = f"exp({left} + edge[{t}, {i}, {j}] + {right} - log_z)"
    return Working(symbols, f"exp({_sum(terms)})", [(t, i, j)])


def _next_label(node: Floats, edge: Floats, t: int, i: int, j: int) -> Working:
    log_beta = backward(node, edge)
    ahead = f"edge[{t}, {i}, {j}] + node[{t + 1}, {j}] + log_beta[{t + 1}, {j}]"
    terms = [edge[t, i, j], node[t + 1, j], log_beta[t + 1, j], -log_beta[t, i]]
    return Working(f"exp({ahead} - log_beta[{t}, {i}])", f"exp({_sum(terms)})", [(t, i, j)])


def _max_marginal(node: Floats, edge: Floats, t: int, s: int) -> Working:
    way_in, way_on = best_ways(node, edge)
    symbols = f"the best way in + node[{t}, {s}] + the best way on"
    return Working(symbols, _sum(x[t, s] for x in (way_in, node, way_on)), _touching(t, s))


# By the name of the task.
WORKINGS: dict[str, Callable[..., Working]] = {
    "forward": _forward,
    "backward": _backward,
    "node_marginals": _node_marginal,
    "edge_marginals": _edge_marginal,
    "next_label_probabilities": _next_label,
    "max_marginals": _max_marginal,
}
