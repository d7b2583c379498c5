"""Tasks that hold a language model to a format."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise, product
from typing import Any

import numpy as np

from crfcourse.checker.task import Case, Cases, Large, Random, Task
from crfcourse.tasks._lattices import distributions
from crfteach.lattice import Floats, Indices

_SIZES = [(1, 2, 1), (2, 3, 1), (2, 3, 2), (3, 2, 2), (3, 2, 3), (4, 3, 4)]  # Q, V, length
_BY_TABLE = "Listing every text will not do. Fill a table, from the last position back."


def _automata(random: Random) -> Cases:
    for states, tokens, length in _SIZES:
        for _ in range(6):
            final = random.permutation(states) < random.integers(1, states + 1)
            yield random.integers(-1, states, (states, tokens)), final, length


def _with_bigrams(random: Random) -> Cases:
    for moves, *more in _automata(random):
        yield distributions(random, 20, moves.shape[1], moves.shape[1]), moves, *more


def _fitting(moves: Indices, final: Any, first: int, length: int) -> Iterator[tuple]:
    """Every text of that length that leads from the first state to a final one."""
    for text in product(range(moves.shape[1]), repeat=length):
        state = first
        for token in text:
            state = moves[state, token] if state >= 0 else -1
        if state >= 0 and final[state]:
            yield text


def _masks(moves: Indices, final: Any, length: int) -> Floats:
    masks = np.full((length, *moves.shape), -np.inf)
    for t, q in np.ndindex(length, len(moves)):
        masks[t, q, [text[0] for text in _fitting(moves, final, q, length - t)]] = 0
    return masks


def _chances(bigram: Floats, moves: Indices, final: Any, length: int) -> Floats:
    beta = np.zeros((length, *moves.shape))
    for t, q, v in np.ndindex(beta.shape):
        for text in _fitting(moves, final, q, length - 1 - t):
            beta[t, q, v] += math.prod(bigram[pair] for pair in pairwise((v, *text)))
    return beta


def _long_text(random: Random) -> Case:
    """Token 1 must occur, so that β has a closed form."""
    moves, final = np.array([[0, 1], [1, 1]]), np.array([False, True])
    return distributions(random, 20, 2, 2), moves, final, 30


def _long_chances(bigram: Floats, moves: Indices, final: Any, length: int) -> Floats:
    beta = np.ones((length, 2, 2))
    beta[-1, 0] = 0
    beta[:-1, 0] -= np.outer(bigram[0, 0] ** np.arange(length - 1)[::-1], bigram[:, 0])
    return beta


def _masked_texts(random: Random) -> Cases:
    for shape in [(2, 1, 3), (2, 2, 3), (3, 2, 4), (1, 3, 2), (4, 3, 2), (3, 4, 5)] * 2:
        allowed = random.random(shape) < 0.5
        allowed[..., 0] |= ~allowed.any(axis=2)
        yield distributions(random, 20, *shape), allowed


def _long_masked_texts(random: Random) -> Case:
    chances = np.tile([0.25, 0.75], (2, 2000, 1))
    chances[1, 0] = 0.5
    return chances, chances <= 0.5


def _weights(chances: Floats, allowed: Any) -> Floats:
    kept = (chances * allowed).sum(axis=2)
    weights = [math.prod(map(Fraction, row)) for row in kept]  # never 0
    return np.array([float(weight / sum(weights)) for weight in weights])


TASKS = [
    Task(
        "token_masks(moves, final, length) -> masks",
        points=2,
        cases=_automata,
        answer=_masks,
    ),
    Task(
        "chance_to_fit(bigram, moves, final, length) -> beta",
        points=3,
        cases=_with_bigrams,
        answer=_chances,
        large=Large(_long_text, _long_chances, _BY_TABLE),
    ),
    Task(
        "importance_weights(chances, allowed) -> weights",
        points=3,
        cases=_masked_texts,
        answer=_weights,
        large=Large(_long_masked_texts, _weights, "Let NumPy add up the tokens.", 200_000),
    ),
]
