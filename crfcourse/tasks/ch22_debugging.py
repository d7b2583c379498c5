"""Four broken programs to mend. A diagnosis must not say where the planted fault lies."""

from itertools import pairwise
from typing import Any

import numpy as np

from crfcourse.checker.task import Case, Cases, Large, Random, Task
from crfcourse.tasks import _lattices as kit
from crfcourse.tasks._lattice_task import LatticeTask
from crfcourse.tasks._weights import Pair, loss_gradient, some_patterns
from crfteach import enumeration
from crfteach.lattice import Floats
from crfteach.marginals import node_marginals
from crfteach.viterbi import viterbi


def _sentences(random: Random) -> Cases:
    for path in ([0, 1], [1, 1, 0], [0, 0, 0], [2, 0, 2, 0], [1, 2, 2, 2, 2]):
        patterns = some_patterns(random, len(path), 4)
        yield patterns, path, kit.scores(random, 4, 3), kit.scores(random, 3, 3)


def _gradient(patterns: Any, path: list[int], nodes: Floats, pairs: Floats) -> Pair:
    return loss_gradient([(patterns, path)], nodes, pairs, np.inf)


def _epochs(random: Random) -> Cases:
    for count, batch_size in [(1, 1), (2, 2), (2, 1), (4, 2), (5, 3), (2, 4)]:
        paths = random.integers(2, size=(count, 3)).tolist()
        sentences = [(some_patterns(random, 3, 4), path) for path in paths]
        yield sentences, kit.scores(random, 4, 2), kit.scores(random, 2, 2), 0.5, batch_size


def _epoch(data: Any, nodes: Floats, pairs: Floats, rate: float, size: int) -> Pair:
    for first in range(0, len(data), size):
        batch = data[first : first + size]
        on_nodes, on_edges = loss_gradient(batch, nodes, pairs, np.inf)
        nodes = nodes - rate * on_nodes / len(batch)
        pairs = pairs - rate * on_edges / len(batch)
    return nodes, pairs


def _document(random: Random) -> Case:
    """Over its first half the products dwindle, and over its second they swell."""
    node, edge = kit.lattice(random, 801, 3)
    return 6 * node, edge + np.repeat([-6, 6], 400)[:, None, None]


def _texts(random: Random) -> Cases:
    known = "word=we word=fish suffix=sh suffix=we previous=<start> previous=we word=ship"
    number = {name: m for m, name in enumerate(known.split())}
    for text in ("we fish", "We fish", "fish we ship", "WE WISH", "Ship ahoy We " * 3):
        for _ in range(6):
            yield text.split(), number, *(random.normal(size=(m, 3)) for m in (7, 3))


def _tagged(words: list[str], number: Any, nodes: Floats, pairs: Floats) -> list[int]:
    node = np.zeros((len(words), 3))
    for t, (previous, word) in enumerate(pairwise(["<start>", *map(str.lower, words)])):
        names = f"word={word}", f"suffix={word[-2:]}", f"previous={previous}"
        node[t] = sum(nodes[number[name]] for name in names if name in number)
    return viterbi(node, pairs).tolist()


TASKS = [
    Task(
        "mended_gradient(patterns, path, node_weights, transitions) -> on_nodes, on_edges",
        points=2,
        cases=_sentences,
        answer=_gradient,
        scores=("node_weights", "transitions"),
        locates_mistakes=False,
    ),
    Task(
        "mended_epoch(sentences, node_weights, transitions, rate, batch_size) -> nodes, pairs",
        points=2,
        cases=_epochs,
        answer=_epoch,
        scores=("node_weights", "transitions"),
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
        locates_mistakes=False,
    ),
]
