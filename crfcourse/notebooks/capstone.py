"""For the second capstone: the learner's own parts, and their CRF on the guide's task."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

import numpy as np

from crfcourse.check import check
from crfcourse.checker.task import Function
from crfcourse.notebooks.parts import Part, whose
from crfcourse.tasks import borrowed
from crfteach.data.datasets import load_chunking
from crfteach.data.pattern_sets import chunking
from crfteach.evaluation import evaluate
from crfteach.experiments.guide import PUBLISHED
from crfteach.patterns import select_patterns
from crfteach.trainers.monitor import _progress_bar

_PARTS = ["node_scores", "forward", "backward", "viterbi", "sga_step"]
_LABELS = ["B-NP", "I-NP", "O"]


class MyParts:
    """Your saved node_scores, forward, backward, viterbi and sga_step, as attributes.

    Those that do not pass yet, and those named in borrow, are the package's instead.
    """

    def __init__(self, borrow: Collection[str] = ()) -> None:
        self._borrowed = [borrow] if isinstance(borrow, str) else [*borrow]
        if unknown := [name for name in self._borrowed if name not in _PARTS]:
            raise ValueError(f"cannot borrow {unknown[0]!r}, only {', '.join(_PARTS)}")
        for name in _PARTS:
            part = getattr(borrowed, name) if name in self._borrowed else Part(name)
            setattr(self, name, part)


class _WithProgress(list[float]):
    """A list of rates that shows how far a loop over it has come."""

    def __iter__(self) -> Iterator[float]:
        with _progress_bar(desc="passes", total=len(self), leave=False) as bar:
            for rate in self[:]:
                yield rate
                bar.update()


def run_the_guides_task(train_crf: Function, parts: Any, rates: Sequence[float]) -> None:
    """Train on a tenth of the noun phrases, and print the test F1 beside Table 3."""
    if not check("train_crf", train_crf):
        return print("Make train_crf pass its check first.")
    data = load_chunking("NP")
    X = [*map(chunking, data.X_train[: len(data.X_train) // 10])]
    number = select_patterns([token for tokens in X for token in tokens], min_count=4)

    def numbered(tokens: Sequence[Sequence[str]]) -> list[list[int]]:
        return [[number[name] for name in token if name in number] for token in tokens]

    sentences = [
        (numbered(tokens), [*map(_LABELS.index, labels)])
        for tokens, labels in zip(X, data.y_train)
    ]
    weights, transitions = train_crf(sentences, len(number), 3, 3.0, _WithProgress(rates))
    predicted = []
    for rows in _progress_bar(data.X_test, "tagging", leave=False):
        node = np.asarray(parts.node_scores(numbered(chunking(rows)), weights))
        path = parts.viterbi(node, np.tile(transitions, (len(rows) - 1, 1, 1)))
        predicted.append([_LABELS[int(s)] for s in path])
    score = evaluate(data.y_test, predicted).chunks
    print(f"F1 with node association, after training on {len(X)} sentences")
    print(f"  {score.f1 if score else 0:5.2f}  your CRF")
    for trainer in [] if data.synthetic else ["lbfgs", "sga", "perceptron"]:
        print(f"  {PUBLISHED['node', trainer, 10][2]:5.2f}  the guide's Table 3, {trainer}")
    print(whose([name for name in _PARTS if name not in parts._borrowed]))
    if parts._borrowed:
        print(f"Borrowed from the package: {', '.join(parts._borrowed)}")
