"""Chapter 16: putting a new problem on the lattice."""

from itertools import product
from typing import Any

import numpy as np

from crfcourse.checker.task import Cases, Fault, Function, OpenTask, Random, Task
from crfcourse.tasks import _lattices as kit
from crfcourse.tasks._lattice_task import LatticeTask
from crfcourse.tasks._paths import score_gradient
from crfteach.evaluation import evaluate
from crfteach.extensions.constraints import iob2_forbidden
from crfteach.lattice import Floats

BAR = 90  # chunk F1
_WORDS = "ash bay cliff dale elm fen glen heath lake mill moor oak port ridge stone well"
_ABOUT_ANYTHING = ["we talked about {} all night", "{} is on my list", "have you seen {}"]
_ABOUT_A_TEAM = ["{} won the match", "we played against {} today"]


def _marked_texts(random: Random) -> Cases:
    tokens = [(0, 1), (2, 5), (6, 10), (10, 11)]  # "a red kite!"
    yield tokens[:1], []
    yield from (
        (tokens, [(a, d, "GIFT")]) for (a, _), (_, d) in product(tokens, tokens) if a < d
    )
    yield tokens, [(0, 1, "GIVER"), (2, 10, "GIFT")]
    yield tokens, [(2, 5, "GIFT"), (6, 10, "GIFT")]
    yield tokens, [(6, 10, "GIFT"), (10, 11, "GIFT")]  # they touch
    yield tokens, [(6, 11, "NEW-GIFT"), (0, 1, "GIVER")]  # out of order
    yield [(3, 4), (4, 5), (5, 6), (9, 20), (20, 21)], [(4, 20, "B"), (20, 21, "I")]


def _span_labels(tokens: Any, spans: Any) -> list[str]:
    labels = ["O"] * len(tokens)
    for (t, (start, _)), (begin, end, kind) in product(enumerate(tokens), spans):
        if begin <= start < end:
            labels[t] = f"{'B' if start == begin else 'I'}-{kind}"
    return labels


def _label_sets(random: Random) -> Cases:
    yield (["I-GIFT", "O"],)
    yield (["B-GIFT", "I-GIFT", "O"],)
    yield (["O", "B-GIFT", "I-GIVER", "I-GIFT", "B-GIVER"],)
    yield (["B-NEW-GIFT", "I-NEW-GIFT", "I-OLD-GIFT"],)
    # Names that contain each other, or look like a prefix.
    for kinds in map(str.split, ["XA A", "AX A", "A-X A-Y", "BIN N", "I-X X", "O B"]):
        yield ([*(f"{prefix}-{kind}" for kind in kinds for prefix in "BI"), "O"],)


def _iob2_edge(labels: list[str]) -> Floats:
    ruled_out = iob2_forbidden(labels)
    return np.where([[(a, b) in ruled_out for b in labels] for a in labels], -np.inf, 0)


def _names(random: Random) -> tuple[list[str], list[str]]:
    """Return towns and other names. They share their words, but none is part of another."""
    names: list[str] = []
    while len(names) < 120:
        length = 2 + len(names) // 2 % 2
        name = " ".join(random.choice(_WORDS.split(), length, replace=False))
        if not any(name in other or other in name for other in names):
            names.append(name)
    return names[::2], names[1::2]


def _messages(
    random: Random, towns: list[str], others: list[str], count: int
) -> tuple[list[list[str]], list[list[str]]]:
    """Synthetic messages that name, in turn, a town, something else, and a town's team."""
    kinds = [(towns, _ABOUT_ANYTHING), (others, _ABOUT_ANYTHING), (towns, _ABOUT_A_TEAM)]
    X, y = [], []
    for number in range(count):
        name, frame = (str(random.choice(choices)) for choices in kinds[number % 3])
        words = frame.format(name).split()
        start, length = frame.split().index("{}"), len(name.split())
        labels = ["O"] * len(words)
        if number % 3 == 0:
            labels[start : start + length] = ["B-PLACE"] + ["I-PLACE"] * (length - 1)
        X.append(words)
        y.append(labels)
    return X, y


def _judge_finder(call: Function, fit: Function, random: Random) -> str:
    from crfteach.model import CRF  # only this task needs the estimator

    towns, others = _names(random)
    training = _messages(random, towns[:30], others[:30], 90)
    X, y = _messages(random, towns[30:], others[30:], 150)
    model = call(fit, *training, sorted(towns))
    if not (isinstance(model, CRF) and hasattr(model, "weights_")):
        raise Fault(f"Return a CRF that has been fitted, not {model!r:.40}.")
    predicted = call(lambda: model.predict(X))
    score = evaluate(y, predicted).chunks
    f1 = score.f1 if score else 0.0
    verdict = f"F1 is {f1:.1f} on messages about other towns, and the bar is {BAR}."
    if f1 >= BAR:
        return verdict
    wrong = [k for k in range(len(X)) if predicted[k] != y[k]]
    if 2 * sum(k % 3 == 2 for k in wrong) >= len(wrong):
        cause = "It takes teams for places. Only the words around a name tell those apart."
    else:
        cause = "It cannot tell a town from another name. Only the whole name, in the list, can."
    example = f'It labels "{" ".join(X[wrong[0]])}" as {" ".join(predicted[wrong[0]])}.'
    raise Fault(f"{verdict}\n  {example}", cause)


TASKS: list[Task | OpenTask] = [
    Task(
        "span_labels(tokens, spans) -> labels",
        points=2,
        cases=_marked_texts,
        answer=_span_labels,
    ),
    Task(
        "iob2_edges(labels) -> edge",
        points=2,
        own_answer=("iob2_forbidden",),
        cases=_label_sets,
        answer=_iob2_edge,
    ),
    LatticeTask(
        "score_gradient(node, edge, path) -> node_gradient, edge_gradient",
        points=3,
        cases=kit.extended(kit.ordinary, kit.any_path),
        answer=score_gradient,
    ),
    OpenTask("fit_place_finder", points=4, judge=_judge_finder, seconds=5, slow=True),
]
