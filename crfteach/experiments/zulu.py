"""Segmenting Zulu words, after the report of Landstad, Bliven and Hoelzler."""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from crfteach.data.zulu import decode, encode, two_sided_patterns
from crfteach.experiments._common import fit
from crfteach.model import CRF

Words = Sequence[Sequence[str]]  # each word as its segments
PUBLISHED = {"perceptron": (74, 96), "sga": (65, 94)}  # words and letters right, in percent


def folds(words: Words) -> Iterator[tuple[Words, Words]]:
    """Shuffle the words once, and yield five (training, test) splits."""
    shuffled = [words[k] for k in np.random.default_rng(0).permutation(len(words))]
    for fold in range(5):
        yield [word for k, word in enumerate(shuffled) if k % 5 != fold], shuffled[fold::5]


def train(model: CRF, encoding: str, words: Words) -> CRF:
    """Fit a model to segmented words, with letters as tokens."""
    letters = [[*chain(*word)] for word in words]
    return fit(model, letters, [encode(word, encoding) for word in words])


def segment(model: CRF, encoding: str, spellings: Sequence[str]) -> list[list[str]]:
    """Cut each word into segments."""
    predicted = model.predict(map(list, spellings))
    return [decode(word, labels, encoding) for word, labels in zip(spellings, predicted)]


def accuracy(model: CRF, encoding: str, words: Words) -> tuple[float, float]:
    """Words and letters right, in percent. Letters are always scored by their 0/1 labels."""
    guesses = segment(model, encoding, ["".join(word) for word in words])
    right = [np.equal(encode(a, "01"), encode(b, "01")) for a, b in zip(words, guesses)]
    by_word = 100 * sum(map(all, right)) / len(right)
    return by_word, float(100 * np.concatenate(right).mean())


def cross_validate(model: CRF, encoding: str, words: Words) -> tuple[float, float]:
    """The mean accuracy over five folds. Each fold's patterns come from its training part."""
    scores = [accuracy(train(model, encoding, a), encoding, b) for a, b in folds(words)]
    by_word, by_letter = np.mean(scores, axis=0).tolist()
    return by_word, by_letter


def best_model(min_count: int = 1) -> CRF:
    """Our own model, for the encoding "bmes". A higher min_count makes it quicker."""
    model = CRF(association="both", features=two_sided_patterns, tolerance=0.003)
    return model.set_params(min_count=min_count)
