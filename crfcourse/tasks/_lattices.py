"""Lattices to try, and what several tasks work out on one."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from crfcourse.checker.task import Case, Cases, Function, Large, Random
from crfteach import enumeration
from crfteach.extensions.constraints import constrain
from crfteach.forward import log_partition
from crfteach.lattice import Floats
from crfteach.viterbi import max_forward

# (T, S), with different sizes on the two axes wherever that can expose a mix-up.
SIZES = [(1, 2), (2, 2), (3, 2), (2, 3), (4, 3), (1, 1), (3, 1)]
SIZES += [(3, 3), (3, 4), (2, 5), (7, 2)]


def scores(random: Random, *shape: int) -> Floats:
    """Small scores with untidy fractions. A failing case is rounded before it is shown."""
    return random.uniform(-2, 3, shape)


def distributions(random: Random, parts: int, *shape: int) -> Floats:
    """Probabilities in whole parts, none of them 0, that sum to 1 along the last axis."""
    even = np.full(shape[-1], 1 / shape[-1])
    return (1 + random.multinomial(parts - shape[-1], even, shape[:-1])) / parts


def lattice(random: Random, length: int, labels: int) -> tuple[Floats, Floats]:
    """One ordinary lattice."""
    return scores(random, length, labels), scores(random, length - 1, labels, labels)


def ordinary(random: Random, sizes: list[tuple[int, int]] = SIZES) -> Cases:
    """Lattices of small scores, smallest first: fractions, ties, and all below zero."""
    for size in sizes:
        for _ in range(3 if size[0] <= 3 and size[1] == 2 else 1):
            yield lattice(random, *size)
            yield lattice(random, *size)
            yield (*(array.round() + 0 for array in lattice(random, *size)),)
        yield (*(array - 4 for array in lattice(random, *size)),)
    yield np.zeros((3, 2)), np.zeros((2, 2, 2))
    # Two best paths, 0 1 0 and 1 0 1, whose cells make no best path when they are mixed.
    yield np.zeros((3, 2)), np.tile(1 - np.eye(2), (2, 1, 1))


def extreme(random: Random) -> Cases:
    """Lattices that punish short cuts, and then those whose scores are all far from 0."""
    # One strong path against three fair ones, so that the best labels miss the best path.
    yield np.zeros((2, 3)), np.array([[[3.0, -2, -2], [2, 2, 2], [-2, -2, -2]]])
    for labels in (4, 12):  # the worst label of a position lies on the best path
        node, edge = lattice(random, 2, labels)
        node[0, 1], edge[0, 1] = -9, edge[0, 1] + 18
        yield node, edge
    node, edge = lattice(random, 3, 5)
    node[1, 3], edge[1, 3] = -19, edge[1, 3] + 38
    yield node, edge
    yield np.array([[1, 1 + 2e-8], [1 + 2e-8, 1]]), np.zeros((1, 2, 2))  # nearly a tie
    for shift in (-1000, 1000):
        for size in [(1, 2), (2, 2), (3, 3), (4, 3), (7, 2)]:
            yield (*(array + shift for array in lattice(random, *size)),)
    # A cell too faint to survive exp, even beside its own neighbours, wins in the end.
    yield np.array([[0.0, -1000], [0, 1]]), np.array([[[-1000.0, -1000], [1000, 1000]]])
    yield np.array([[0.0, 1], [0, -1000]]), np.array([[[-1000.0, 1000], [-1000, 1000]]])


def awkward(random: Random, impassable: bool = False) -> Cases:
    """Ordinary lattices, then huge scores, then forbidden cells."""
    yield from ordinary(random)
    yield from extreme(random)
    unreachable = lattice(random, 3, 2)
    unreachable[1][:, :, 1] = -np.inf
    yield unreachable
    dead_end = lattice(random, 3, 2)
    dead_end[1][:, 0, :] = -np.inf
    yield dead_end
    for length in (2, 7):  # all that is allowed is dreadful, and what is forbidden tempts
        node = np.tile([1000.0, -1000], (length, 1))
        edge = np.tile([[1000.0, -1000], [-1000, -1000]], (length - 1, 1, 1))
        edge[0, 0], edge[:, 1, 0] = -np.inf, -np.inf
        yield node, edge
    if impassable:
        yield np.zeros((2, 2)), np.full((1, 2, 2), -np.inf)
        yield np.full((2, 2), -np.inf), np.zeros((1, 2, 2))
    for rare in ([-np.inf], [1000, -1000], [1000, -1000, -np.inf]):
        for size in SIZES[:5] * 3:
            case = lattice(random, *size)
            for array in case:
                chosen = random.random(array.shape) < 0.35
                array[chosen] = random.choice(rare, chosen.sum())
            if impassable or log_partition(*case) > -np.inf:
                yield case


with_impassable = partial(awkward, impassable=True)


def extended(
    lattices: Callable[[Random], Cases], more: Callable[[Random, int, int], Case]
) -> Callable[[Random], Cases]:
    """Give each lattice the further arguments more(random, T, S)."""
    return lambda random: ((n, e, *more(random, *n.shape)) for n, e in lattices(random))


def any_path(random: Random, length: int, labels: int) -> Case:
    """A path as one further argument."""
    return (random.integers(labels, size=length).tolist(),)


def too_long_to_list(answer: Function, *more: Any) -> Large:
    """A lattice that a recursion gets through, and enumeration does not."""
    advice = "Enumeration of every path will not do. Fill a table, a position at a time."
    return Large(lambda random: (*lattice(random, 18, 2), *more), answer, advice)


def best_ways(node: Floats, edge: Floats) -> tuple[Floats, Floats]:
    """(T, S) twice: the forward and the backward table, with max for sum."""
    mirrored = node[::-1], edge[::-1].transpose(0, 2, 1)
    return max_forward(node, edge)[0], max_forward(*mirrored)[0][::-1]


def chance(node: Floats, edge: Floats, holds: Callable[[tuple[int, ...]], bool]) -> float:
    """The probability of the paths for which something holds, by enumeration."""
    chances = enumeration.path_probabilities(node, edge)
    return sum(own for path, own in chances.items() if holds(path))


def root(rising: Function, low: float, high: float) -> float:
    """Where a rising function is 0, by bisection."""
    while high - low > 1e-12:
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < 0 else (low, middle)
    return (low + high) / 2


def pinned_chance(node: Floats, edge: Floats, labels: dict[int, int]) -> float:
    """The probability that some positions have the given labels, by recursion."""
    pinned = constrain(node, edge, pinned=labels)
    return np.exp(log_partition(*pinned) - log_partition(node, edge))


def log_softmax(scores: Any) -> Floats:
    """The logs of each row's probabilities."""
    return scores - np.logaddexp.reduce(scores, axis=1, keepdims=True)
