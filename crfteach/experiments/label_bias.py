"""The label-bias experiment of Lafferty, McCallum and Pereira, on synthetic words."""

import random
from collections.abc import Sequence

from crfteach.experiments._common import fit
from crfteach.model import CRF

# Each word has its own path of states. A state's name begins with its letter.
PATHS = (["r1", "i", "b1"], ["r2", "o", "b2"])
# Only the middle letter tells the words apart. It names the wrong one 1 time in 32, and
# is r or b 2 times in 32, when a guess is wrong half the time.
LEAST_ERROR = 100 * (1 / 32 + 2 / 32 / 2)


def sample(count: int, seed: int) -> tuple[list[list[str]], list[list[str]]]:
    """Return letters and states. A state emits its letter 29 times in 32."""
    dice = random.Random(seed)
    y = [dice.choice(PATHS) for _ in range(count)]
    X = [[dice.choice(state[0] * 28 + "riob") for state in path] for path in y]
    return X, y


def train(kind: type[CRF], X: list[list[str]], y: list[list[str]]) -> CRF:
    """Give each state its own weights for the next letter, with next to no prior."""
    return fit(kind(association="edge", sigma=1000, features=_letter, tolerance=1e-9), X, y)


def word_error(predicted: list[list[str]], y: list[list[str]]) -> float:
    """The percentage of words that are given the wrong path."""
    return 100 * sum(guess != path for guess, path in zip(predicted, y)) / len(y)


def _letter(letters: Sequence[str]) -> list[list[str]]:
    return [[letter] for letter in letters]
