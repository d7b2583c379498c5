"""Chapter 9: the trainers' updates, and the two halves of L-BFGS."""

from typing import Any

import numpy as np

from crfcourse.checker.compare import as_numbers, brief
from crfcourse.checker.task import (
    Case,
    Cases,
    Fault,
    Function,
    Large,
    OpenTask,
    Random,
    Task,
)
from crfcourse.tasks import borrowed
from crfcourse.tasks._lattices import scores
from crfcourse.tasks._weights import some_patterns
from crfteach.lattice import Floats

_MOST_TRIES = 60
_TRUSTS_NAN = "It takes a loss of NaN for a good one. Every comparison with NaN is False."
# Each gives the loss and its slope at a step a. The text is shown if an answer fails on it.
_LINES: dict[str, Function] = {
    "(a - 1)²": lambda a: ((a - 1) ** 2, 2 * (a - 1)),
    "(a - 3)²": lambda a: ((a - 3) ** 2, 2 * (a - 3)),
    "(a - 0.1)²": lambda a: ((a - 0.1) ** 2, 2 * (a - 0.1)),
    "(a - 0.52)² + 7": lambda a: ((a - 0.52) ** 2 + 7, 2 * (a - 0.52)),
    "(a - 12)²": lambda a: ((a - 12) ** 2, 2 * (a - 12)),
    "(a - 50000)²": lambda a: ((a - 5e4) ** 2, 2 * (a - 5e4)),
    "(a - 0.00001)² - 3": lambda a: ((a - 1e-5) ** 2 - 3, 2 * (a - 1e-5)),
    "(a - 0.3)², but NaN past 0.4": (
        lambda a: ((a - 0.3) ** 2, 2 * (a - 0.3)) if a <= 0.4 else (np.nan, np.nan)
    ),
    "(a - 0.3)², but infinite past 0.4": (
        lambda a: ((a - 0.3) ** 2, 2 * (a - 0.3)) if a <= 0.4 else (np.inf, np.inf)
    ),
    "exp(-30 a)": lambda a: (np.exp(-30 * a), -30 * np.exp(-30 * a)),  # it levels off
    # On these two, doubling and halving alone would go to and fro for ever.
    "exp(20 (a - 3)) - a": (
        lambda a: (np.exp(20 * (a - 3)) - a, 20 * np.exp(20 * (a - 3)) - 1)
    ),
    "exp(900 (a - 0.67)) - a": (
        lambda a: (np.exp(900 * (a - 0.67)) - a, 900 * np.exp(900 * (a - 0.67)) - 1)
    ),
}


def _steps(random: Random) -> Cases:
    settings = [(1, 0.5, 2.0, 4), (2, 0.1, 0.5, 10), (3, 0.3, 3.0, 2), (5, 0.7, 1.5, 1)]
    for size, rate, sigma, count in settings:
        for _ in range(3):
            yield scores(random, size), scores(random, size), rate, sigma, count


def _guesses(random: Random) -> Cases:
    sizes = [(1, 1, 2), (2, 1, 2), (3, 2, 2), (6, 4, 3), (9, 2, 2), (4, 3, 5)]
    for length, count, labels in sizes:
        for _ in range(5):
            weights = scores(random, count, labels), scores(random, labels, labels)
            paths = random.integers(labels, size=(2, length)).tolist()
            yield *weights, some_patterns(random, length, count), *paths
    weights = scores(random, 1, 2), scores(random, 2, 2)
    for guess in ([1, 1, 1], [0, 1, 0], [0, 0, 0]):  # a pattern and a pair come twice
        yield *weights, [[0], [0], [0]], [0, 0, 0], guess


def _changes(random: Random, size: int, steps: int, count: int) -> Case:
    changes = [
        (step, int(random.integers(size)), float(random.choice([-1, 1, 2, 0.25, -1.3])))
        for step in np.sort(random.integers(steps, size=count)).tolist()
    ]
    return changes, size, steps


def _histories(random: Random) -> Cases:
    small = [(1, 1, 1), (1, 2, 1), (2, 3, 2)]
    for sizes in [*small, (3, 8, 6), (2, 3, 9), (7, 5, 2), (2, 2, 0)]:
        yield from (_changes(random, *sizes) for _ in range(3))


def _naive_average(changes: Any, size: int, steps: int) -> Floats:
    history = np.zeros((steps, size))
    for step, index, amount in changes:
        history[step:, index] += amount
    return history.mean(axis=0)


def _quick_average(changes: Any, size: int, steps: int) -> np.ndarray:
    when, index, amount = np.transpose(changes)
    return np.bincount(index.astype(int), amount * (1 - when / steps), size)


def _trails(random: Random) -> Cases:
    yield np.array([[1.0, 2]]), np.array([[3.0, -1]]), 2
    yield np.array([[0.0], [1]]), np.array([[-6.0], [-4]]), 2
    points = np.array([[0.0, 0], [1, 0], [1, 1], [3, 2]])
    gradients = np.array([[-4.0, -5], [-2, -4], [-1, -1], [2, 1]])
    for count, memory in [(2, 2), (3, 2), (4, 3), (4, 2), (4, 1)]:
        yield points[:count], gradients[:count], memory
    # The last step bends the wrong way, and then the middle one does.
    for later in ([[-1.0, -1], [-3, -2]], [[-1.0, -6], [2, 1]]):
        for memory in (3, 2):
            yield points, np.array([*gradients[:2], *later]), memory
    yield points[:2], gradients[[1, 0]], 2
    for bend in (0, -0.5):  # a step that does not bend at all, and one that barely does
        yield points[:3], np.array([*gradients[:2], [1, -4 + bend]]), 2
    yield points / 100, gradients / 1000, 3
    for count, size, memory in [(3, 4, 5), (6, 3, 4), (9, 5, 3)]:
        points, root = random.normal(size=(count, size)), random.normal(size=(size, size))
        yield points, points @ (np.eye(size) + root @ root.T) + 0.3, memory


def _direction(points: Floats, gradients: Floats, memory: int) -> Floats:
    """BFGS with its matrix written out."""
    steps = zip(np.diff(points, axis=0), np.diff(gradients, axis=0))
    pairs = [(s, y) for s, y in steps if s @ y > 0][-memory:]
    matrix = identity = np.eye(points.shape[1])
    if pairs:
        s, y = pairs[-1]
        matrix = identity * (s @ y) / (y @ y)
    for s, y in pairs:
        rest = identity - np.outer(y, s) / (s @ y)
        matrix = rest.T @ matrix @ rest + np.outer(s, s) / (s @ y)
    return -matrix @ gradients[-1]


def _step_found(call: Function, search: Function, line: Function) -> float:
    tries: list[float] = []

    def along(step: float) -> tuple[float, float]:
        tries.append(step)
        if len(tries) > _MOST_TRIES:
            last = brief(tries[-4:])
            raise Fault(f"it needs over {_MOST_TRIES} tries. The last were {last}.")
        return line(np.float64(step))

    step = as_numbers(answer := call(search, along))
    if step is None or step.shape or not 0 < step < np.inf:
        raise Fault(f"it should return one number above 0, and yours is {brief(answer)}.")
    return float(step)


@np.errstate(over="ignore")
def _fault_of(line: Function, step: float) -> str:
    (start, slope), (value, later_slope) = line(0.0), line(step)
    if not np.isfinite(value):
        return f"too long: the loss there is {value}"
    if value > (needed := start + 0.1 * step * slope):
        return f"too long: the loss there is {value:.10g}, and may be {needed:.10g} at most"
    if later_slope < 0.9 * slope:
        return f"too short: the slope has only gone from {slope:.6g} to {later_slope:.6g}"
    return ""


def _judge_search(call: Function, search: Function, random: Random) -> str:
    for text, line in _LINES.items():
        when = f"When the loss at step a is {text},\n"
        try:
            step = _step_found(call, search, line)
        except Fault as objection:
            raise Fault(f"{when}{objection}") from None
        if fault := _fault_of(line, step):
            cause = _TRUSTS_NAN if np.isnan(line(np.float64(step))).any() else ""
            raise Fault(f"{when}your step of {step:.6g} is {fault}.", cause)
        if step != 1 and not _fault_of(line, 1.0):
            raise Fault(f"{when}a step of 1 will do, so return that, and not {step:.6g}.")
    return f"It finds a good step on all {len(_LINES)} lines."


TASKS: list[Task | OpenTask] = [
    Task(
        "sga_step(weights, gradient, rate, sigma, sentence_count) -> new_weights",
        points=1,
        cases=_steps,
        scores=("weights", "gradient"),
        answer=borrowed.sga_step,
    ),
    Task(
        "perceptron_update(node_weights, transitions, patterns, gold, guess)"
        " -> new_node_weights, new_transitions",
        points=2,
        cases=_guesses,
        scores=("node_weights", "transitions"),
        answer=borrowed.perceptron_update,
    ),
    Task(
        "averaged_weights(changes, size, steps) -> average",
        points=3,
        cases=_histories,
        answer=_naive_average,
        large=Large(
            lambda random: _changes(random, 5, 1_000_000, 20),
            _quick_average,
            "With a million steps and 20 changes, visit the changes and not the steps.",
        ),
    ),
    Task(
        "lbfgs_direction(points, gradients, memory) -> direction",
        points=3,
        cases=_trails,
        answer=_direction,
        own_answer=("two_loop",),
    ),
    OpenTask("wolfe_step", points=3, judge=_judge_search),
]
