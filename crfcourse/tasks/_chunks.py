"""Labellings to try, and their chunks."""

from itertools import product
from typing import Any

from crfcourse.checker.task import Cases, Random
from crfteach.evaluation import chunks, evaluate

Labels = list[str]


def spans(labels: Labels) -> list[tuple[int, int]]:
    """The start and end of each chunk."""
    return [(start, end) for _, start, end in chunks(labels)]


def guesses(random: Random) -> Cases:
    """One sentence's true labels, and a guess at them."""
    for length in (1, 2):
        yield from product(map(list, product("BIO", repeat=length)), repeat=2)
    for length in [3, 4, 5, 9] * 10:
        gold = random.choice([*"BIIO"], length).tolist()
        guess = [x if random.random() < 0.6 else "BIIO"[random.integers(4)] for x in gold]
        yield gold, guess
    # One chunk over two, two under one, and each inside the other.
    for pair in ["BIIII BOBIO", "BIIII OOBOO", "BIBIO BIIIO", "BBBB OBIO"]:
        one, other = pair.split()
        yield [*one], [*other]
        yield [*other], [*one]


def chunk_score(gold: list[Labels], predicted: list[Labels]) -> Any:
    """The precision, recall and F1 of some sentences' chunks."""
    return evaluate(gold, predicted).chunks
