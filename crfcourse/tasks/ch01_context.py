"""Chapter 1: chunks, their scores, and what independent labels waste."""

from itertools import product
from typing import Any

import numpy as np

from crfcourse.checker.task import Cases, Random, Task
from crfcourse.tasks._chunks import Labels, chunk_score, guesses, spans

Readings = list[list[str]]


def _labellings(random: Random) -> Cases:
    for length in (1, 2, 3, 4):
        yield from (([*labels],) for labels in product("BIO", repeat=length))
    yield from ((random.choice([*"BIIO"], size).tolist(),) for size in (7, 12, 12, 30))


def _illegal(labels: Labels) -> list[int]:
    pairs = enumerate(zip(["O", *labels], labels))
    return [t for t, (earlier, label) in pairs if label == "I" and earlier == "O"]


def _labelled_pairs(random: Random) -> Cases:
    pairs = [*guesses(random)]
    yield from (([gold], [guess]) for gold, guess in pairs[:9] + pairs[9::4])
    yield [["B"], ["O"]], [["O"], ["B"]]  # the right place in the wrong sentence
    yield [["B"], ["I"]], [["B"], ["B"]]  # no chunk runs on into the next sentence
    for gold, guess in pairs[:9]:  # beside a right chunk, so that each count tells
        yield [gold, ["B"]], [guess, ["B"]]
    yield [["B"], ["B"], ["B"]], [["B"], ["B"], ["O"]]
    for count in (2, 2, 3, 3, 5, 9):
        chosen = [pairs[k] for k in random.integers(len(pairs), size=count)]
        yield [gold for gold, _ in chosen], [guess for _, guess in chosen]


def _f1(gold: list[Labels], predicted: list[Labels]) -> float:
    return chunk_score(gold, predicted).f1


def _readings(random: Random) -> Cases:
    for texts in ["B", "B O", "BI BI", "BI OB", "BI OB OB", "BI BO", "BII BOB BOB OBI"]:
        yield ([[*text] for text in texts.split()],)
    for count, length in [(3, 2), (5, 3), (9, 2), (7, 5)]:
        yield (random.choice([*"BIO"], (count, length)).tolist(),)


def _independent(labels: Any, readings: Readings) -> float:
    """The probability of some labels if each is drawn alone from its position's counts."""
    columns = zip(labels, zip(*readings))
    return float(np.prod([column.count(x) / len(column) for x, column in columns]))


def _wasted(readings: Readings) -> float:
    every = product("BIO", repeat=len(readings[0]))
    return sum(_independent(x, readings) for x in every if [*x] not in readings)


TASKS = [
    Task(
        "illegal_steps(labels) -> positions",
        points=1,
        cases=_labellings,
        answer=_illegal,
    ),
    Task(
        "find_chunks(labels) -> chunks",
        points=2,
        own_answer=("chunks",),
        cases=_labellings,
        answer=spans,
    ),
    Task(
        "chunk_f1(gold, predicted) -> f1",
        points=2,
        own_answer=("evaluate",),
        cases=_labelled_pairs,
        answer=_f1,
    ),
    Task(
        "wasted_probability(readings) -> probability",
        points=3,
        cases=_readings,
        answer=_wasted,
    ),
]
