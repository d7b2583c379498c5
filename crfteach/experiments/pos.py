"""Part-of-speech tagging, after Lafferty, McCallum and Pereira.

Their corpus is the Penn Treebank and ours is a much smaller one, so only the order of
the models can be compared.
"""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from crfteach.data.datasets import Dataset
from crfteach.experiments._common import fit
from crfteach.model import CRF
from crfteach.rivals import HMM, MEMM
from crfteach.rivals._hmm import _patterns as _word

# Error in percent: on all words, and on words unseen in training.
PUBLISHED = {
    "HMM": (5.69, 45.99),
    "MEMM": (6.37, 54.61),
    "CRF": (5.55, 48.05),
    "MEMM with spelling": (4.81, 26.99),
    "CRF with spelling": (4.27, 23.76),
}


def errors(data: Dataset, name: str, tolerance: float = 1e-4) -> tuple[float, float]:
    """Train one of the models in PUBLISHED, and return its two errors."""
    train = [[row[0] for row in rows] for rows in data.X_train]
    test = [[row[0] for row in rows] for rows in data.X_test]
    model: HMM | CRF
    if name == "HMM":
        model = HMM().fit(train, data.y_train)
    else:
        kind = MEMM if name.startswith("MEMM") else CRF
        features = spelling if name.endswith("spelling") else _word
        model = fit(kind(features=features, tolerance=tolerance), train, data.y_train)
    wrong = np.not_equal([*chain(*model.predict(test))], [*chain(*data.y_test)])
    known = set(chain(*train))
    unseen = [word not in known for word in chain(*test)]
    return float(100 * wrong.mean()), float(100 * wrong[unseen].mean())


def spelling(words: Sequence[str]) -> list[list[str]]:
    """The word, and whether it has a capital, a digit or a hyphen, and how it ends."""
    patterns = _word(words)
    for names, word in zip(patterns, words):
        facts = {"capital": word[0].isupper(), "hyphen": "-" in word}
        facts["digit"] = any(map(str.isdigit, word))
        names += [name for name, holds in facts.items() if holds]
        names += [f"suffix{size}={word[-size:].lower()}" for size in (1, 2, 3)]
    return patterns
