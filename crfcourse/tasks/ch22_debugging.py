"""Four broken programs to mend. A diagnosis must not say where the planted fault lies."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from crfcourse.checker.task import Case, Large, Random, Task
from crfcourse.tasks import _lattices as kit
from crfcourse.tasks._lattice_task import LatticeTask
from crfcourse.tasks._weights import Pair, Patterns, loss_gradient, some_patterns
from crfteach import enumeration
from crfteach.lattice import Floats
from crfteach.marginals import node_marginals
from crfteach.viterbi import viterbi

_STILL_THERE = "These are the broken function's numbers, so its fault is still there."
_ONE_LEFT = "You have mended one fault, and there is another."


def _sentences(random: Random) -> Iterator[Case]:
    for path in ([0, 1], [1, 1, 0], [0, 0, 0], [2, 0, 2, 0], [1, 2, 2, 2, 2]):
        patterns = some_patterns(random, len(path), 4)
        yield patterns, path, kit.scores(random, 4, 3), kit.scores(random, 3, 3)


def _gradient(patterns: Patterns, path: list[int], nodes: Floats, pairs: Floats) -> Pair:
    return loss_gradient([(patterns, path)], nodes, pairs, np.inf)


def _repeats_lost(patterns: Patterns, path: list[int], *weights: Floats) -> Pair:
    on_nodes, on_edges = _gradient(patterns, path, *weights)
    np.add.at(on_edges, (path[:-1], path[1:]), 1)
    on_edges[path[:-1], path[1:]] -= 1
    return on_nodes, on_edges


def _epochs(random: Random) -> Iterator[Case]:
    for count, batch_size in [(1, 1), (2, 2), (2, 1), (4, 2), (5, 3), (2, 4)]:
        paths = random.integers(2, size=(count, 3)).tolist()
        sentences = [(some_patterns(random, 3, 4), path) for path in paths]
        yield sentences, kit.scores(random, 4, 2), kit.scores(random, 2, 2), 0.5, batch_size


def _epoch(
    data: Any, nodes: Floats, pairs: Floats, rate: float, size: int, momentum: float = 0
) -> Pair:
    steps = [0 * nodes, 0 * pairs]
    for first in range(0, len(data), size):
        batch = data[first : first + size]
        for k, slopes in enumerate(loss_gradient(batch, nodes, pairs, np.inf)):
            steps[k] = momentum * steps[k] + rate * slopes / len(batch)
        nodes, pairs = nodes - steps[0], pairs - steps[1]
    return nodes, pairs


def _document(random: Random) -> Case:
    """Over its first half the products dwindle, and over its second they swell."""
    node, edge = kit.lattice(random, 801, 3)
    return 6 * node, edge + np.repeat([-6, 6], 400)[:, None, None]


def _texts(random: Random) -> Iterator[Case]:
    known = "word=we word=fish suffix=sh suffix=we previous=<start> previous=we word=ship"
    number = {name: m for m, name in enumerate(known.split())}
    for text in ("we fish", "We fish", "fish we ship", "WE WISH", "Ship ahoy We " * 3):
        for _ in range(6):
            yield text.split(), number, *(random.normal(size=(m, 3)) for m in (7, 3))


def _tagged(
    words: list[str], number: Any, *weights: Floats, unknown: Any = None, lower: bool = True
) -> list[int]:
    """unknown is the row that stands in for a pattern that has none."""
    node = np.zeros((len(words), 3))
    written = [word.lower() for word in words] if lower else words
    for t, (previous, word) in enumerate(pairwise(["<start>", *written])):
        for name in (f"word={word}", f"suffix={word[-2:]}", f"previous={previous}"):
            if (row := number.get(name, unknown)) is not None:
                node[t] += weights[0][row]
    return viterbi(node, weights[1]).tolist()


TASKS = [
    Task(
        "mended_gradient(patterns, path, node_weights, transitions) -> on_nodes, on_edges",
        points=2,
        cases=_sentences,
        answer=_gradient,
        scores=("node_weights", "transitions"),
        mistakes={_STILL_THERE: _repeats_lost},
        locates_mistakes=False,
    ),
    Task(
        "mended_epoch(sentences, node_weights, transitions, rate, batch_size) -> nodes, pairs",
        points=2,
        cases=_epochs,
        answer=_epoch,
        scores=("node_weights", "transitions"),
        mistakes={_STILL_THERE: partial(_epoch, momentum=1)},
        locates_mistakes=False,
    ),
    LatticeTask(
        "mended_marginals(node, edge) -> marginals",
        points=2,
        cases=kit.ordinary,
        answer=enumeration.node_marginals,
        own_answer=("node_marginals", "forward_backward"),
        large=Large(_document, node_marginals, "Two passes over the words are enough."),
        locates_mistakes=False,
    ),
    Task(
        "mended_tagger(words, number, node_weights, transitions) -> path",
        points=3,
        cases=_texts,
        answer=_tagged,
        mistakes={
            _STILL_THERE: partial(_tagged, unknown=0, lower=False),
            f"{_ONE_LEFT} Try a word that it knows.": partial(_tagged, lower=False),
            f"{_ONE_LEFT} Try a word that is new.": partial(_tagged, unknown=0),
            "Row -1 is the last row, a real pattern's.": partial(_tagged, unknown=-1),
        },
        locates_mistakes=False,
    ),
]
