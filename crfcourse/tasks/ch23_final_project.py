"""The final project: an optimiser, a trainer on top of it, and the class on top of that."""

import functools
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

from crfcourse.checker.compare import as_numbers, brief, difference
from crfcourse.checker.task import CAPSTONE_SECONDS, Fault, Function, OpenTask, Random
from crfcourse.checker.watch import TooMuchWork
from crfcourse.tasks._weights import Pair, loss_gradient
from crfcourse.tasks.borrowed import node_scores
from crfteach import enumeration
from crfteach.features import Features
from crfteach.lattice import Floats
from crfteach.likelihood import log_likelihood
from crfteach.quasi_newton import descend, two_loop
from crfteach.viterbi import viterbi

_BOTTOM, _STEEPNESS = np.array([3.0, -2, 1, 4, -1, 2, 5, -3]), np.geomspace(0.05, 30, 8)

_X = [
    [["swim"]],
    [["bias", "fish"], ["bias", "swim"], ["bias", "Fast", "bias"]],
    [["bias", "we"], ["bias", "fish"]],
    [["bias", "fish"], ["bias", "fish"], [], ["bias", "we"]],
]
_Y = [["V"], ["V", "N", "A"], ["N", "V"], ["N", "V", "N", "N"]]
_NEW: list = [[["we"], ["swim", "new"], ["Fast", "Fast"], []], [["new"]], [[], [], []], []]
_LABELS, _NAMES = ["A", "N", "V"], ["bias", "fish", "swim", "we", "Fast"]
_COUNTS = [8, 4, 2, 2, 1, 1, 5, 4]  # tokens with each name, and then with each label
_ENDLESS = (
    "A line search may never end if its slopes are not those of its loss. The usual causes "
    "are an old gradient, a missing scale, and a pattern that is listed twice in a token."
)


def _same_way(move: Floats, direction: Floats) -> bool:
    return move @ direction > (1 - 1e-9) * np.linalg.norm(move) * np.linalg.norm(direction)


def _slopes(weights: Floats) -> Floats:
    return _STEEPNESS * (weights - _BOTTOM)


def _descent(call: Function, minimise: Function, start: Floats, iterations: int) -> Floats:
    """Let the answer go down a narrow valley, and return where it stops."""
    asked: set[bytes] = set()

    def objective(weights: Floats) -> tuple[float, Floats]:
        if weights.tobytes() in asked:
            raise Fault(f"It asks the objective twice for the point {brief(weights)}.")
        asked.add(weights.tobytes())
        return 5 + _slopes(weights) @ (weights - _BOTTOM) / 2, _slopes(weights)

    end = as_numbers(answer := call(minimise, objective, start, iterations))
    if end is None or end.shape != start.shape:
        raise Fault(f"Return the weights, of shape (8,). Yours is {brief(answer)}")
    return end


def _examine_minimise(call: Function, minimise: Function) -> str:
    flat = _BOTTOM + 9e-5 / _STEEPNESS
    if (_descent(call, minimise, flat, 1) != flat).any():
        raise Fault("It moves on from a start where every slope is below 0.0001.")
    for axis in (0, -1):  # a step of 1 is too short along one, and too long along the other
        start = _BOTTOM - 2e-4 * np.eye(8)[axis] / _STEEPNESS
        left = _slopes(_descent(call, minimise, start, 1))[axis] / -2e-4
        if not -0.8 <= left <= 0.9:  # Wolfe's conditions, on a parabola
            fault = f"From a slope of -0.0002, one iteration leaves {left:.0%} of it."
            raise Fault(fault, "Does it stop too soon, or does along return a wrong slope?")
    trail = [_descent(call, minimise, np.zeros(8), count) for count in range(9)]
    if trail[0].any():
        raise Fault("With max_iterations=0 it should return the start.")
    pairs: list[Pair] = []
    for count, (here, there) in enumerate(pairwise(trail), 1):
        move, slopes = there - here, _slopes(here)
        if not _same_way(move, two_loop(slopes, pairs[-5:])):
            fault = f"Iteration {count} does not go in the L-BFGS direction with memory 5."
            if _same_way(move, -slopes):
                raise Fault(fault, "It goes straight downhill, as if it had no memory.")
            raise Fault(fault)
        pairs.append((move, _slopes(there) - slopes))
    if (slope := abs(_slopes(_descent(call, minimise, np.zeros(8), 900))).max()) > 1e-4:
        raise Fault(f"It stops too soon, where a slope is still {slope:.2g}.")
    return "It follows L-BFGS to the bottom of a narrow valley, and wastes no evaluation."


def _numbered(tokens: Any, names: list[str]) -> list[list[int]]:
    return [[m for m, name in enumerate(names) if name in token] for token in tokens]


def _corpus(names: list[str]) -> list[tuple[list[list[int]], list[int]]]:
    return [(_numbered(x, names), [*map(_LABELS.index, y)]) for x, y in zip(_X, _Y)]


@functools.cache
def _optimum(sigma: float, min_count: int) -> tuple[list[str], Floats, Floats]:
    """The patterns that are kept, and their best weights."""
    names = [name for name, count in zip(_NAMES, _COUNTS) if count >= min_count]
    features, identity = Features("node", len(names), 3), np.eye(len(names))
    data = [(node_scores(x, identity), np.array(path)) for x, path in _corpus(names)]

    def loss(weights: Floats) -> tuple[float, Floats]:
        value, gradient = log_likelihood(features, weights, data, sigma)
        return -value, -gradient

    *_, bottom = descend(loss, np.zeros(features.size))
    return names, *features.split(bottom.weights)


def _examine_trainer(call: Function, train: Function) -> str:
    sentences, zeros = _corpus(_NAMES), (np.zeros((5, 3)), np.zeros((3, 3)))
    returns, first = ["node_weights", "transitions"], call(train, sentences, 5, 3, 0.8, 1)
    if fault := difference(returns, zeros, first, 1e9):  # so only the shapes count
        raise Fault(f"With 5 patterns and 3 labels: {fault}")
    move = np.vstack(first).ravel()
    downhill = -np.vstack(loss_gradient(sentences, *zeros, 0.8)).ravel()
    scale = 1 / np.sqrt(30 + np.repeat(_COUNTS, 3))
    if not _same_way(move, scale**2 * downhill):
        fault = "From zero, one iteration should move along -scale² · gradient."
        if _same_way(move, downhill):
            raise Fault(fault, "Nothing is rescaled.")
        if _same_way(move, scale * downhill):
            raise Fault(fault, "Both the gradient and the result need the factor scale.")
        raise Fault(f"{fault} The counts should be {_COUNTS} for\n{sentences}")
    last = call(train, sentences, 5, 3, 0.8, 100)
    if fault := difference(returns, _optimum(0.8, 1)[1:], last, 0.002):
        raise Fault(f"With sigma=0.8 it does not end at the optimum: {fault}")
    return "It starts along the rescaled gradient, and ends at the optimum."


def _examine_class(call: Function, model_class: Function) -> str:
    for sigma, min_count in [(0.8, 1), (0.5, 2)]:
        model = call(model_class, sigma, min_count, 100)
        call(model.fit, [[["fish", "a", "b"], ["c"]]], [["P", "Q"]])  # which it must forget
        if call(model.fit, [_X[0], [], *_X[1:]], [_Y[0], [], *_Y[1:]]) is not model:
            raise Fault("fit should end with `return self`.")
        names, nodes, pairs = _optimum(sigma, min_count)
        lattices = [(node_scores(_numbered(x, names), nodes), pairs) for x in _NEW[:-1]]
        tables = [enumeration.node_marginals(*lattice).tolist() for lattice in lattices]
        paths = [[_LABELS[s] for s in viterbi(*lattice)] for lattice in lattices]
        faults = [difference(["predict(X)"], [*paths, []], call(model.predict, _NEW), 0)]
        found = call(model.predict_marginals, _NEW)
        if not isinstance(found, list) or [*map(len, found)] != [*map(len, _NEW)]:
            raise Fault("predict_marginals should give a list of dicts for each sentence.")
        for d, table in enumerate(tables):
            for t, row in enumerate(table):
                name, wanted = f"predict_marginals(X)[{d}][{t}]", dict(zip(_LABELS, row))
                faults.append(difference([name], wanted, found[d][t], 0.002))
        if fault := next(filter(None, faults), ""):
            trained = f"model = CRF({sigma}, {min_count}, 100).fit({_X}, {_Y})"
            raise Fault(f"{fault}\nTo try it yourself:\n  X = {_NEW}\n  {trained}")
    models = [call(call(model_class, 0.8, 1, count).fit, _X, _Y) for count in (0, 1)]
    before, after = (call(model.predict_marginals, _NEW)[0][0]["A"] for model in models)
    if not np.isclose(before, 1 / 3) or np.isclose(after, 1 / 3):
        raise Fault("With max_iterations=0 it should learn nothing, and with 1 something.")
    return "It predicts what the optimum does, with the marginals that enumeration gives."


def _task(name: str, points: int, examine: Callable[[Function, Any], str]) -> OpenTask:
    def judge(call: Function, answer: Function, random: Random) -> str:
        try:
            return examine(functools.partial(call, lines=1_000_000), answer)
        except TooMuchWork:
            raise Fault("It does not finish.", _ENDLESS) from None

    refused = ("CRF", "lbfgs", "descend")
    return OpenTask(name, points, judge, refused, CAPSTONE_SECONDS)


TASKS = [
    _task("minimise", 4, _examine_minimise),
    _task("train_weights", 4, _examine_trainer),
    _task("CRF", 6, _examine_class),
]
