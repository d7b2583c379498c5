"""Tasks about rival models, older trainers, Zulu words and your own data (13 to 16)."""

from collections.abc import Iterator
from itertools import pairwise, product
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import log_softmax

from crfteach import enumeration
from crfteach.course._compare import as_numbers
from crfteach.course._task import Case, Random, Task
from crfteach.course._tasks import _lattices as kit
from crfteach.extensions.constraints import iob2_forbidden
from crfteach.features import indicators
from crfteach.lattice import Floats, Indices, path_score
from crfteach.marginals import edge_marginals, node_marginals


def _counted_paths(random: Random) -> Iterator[Case]:
    for count, length, labels in [(1, 2, 2), (2, 2, 2), (2, 4, 2), (4, 3, 3)]:
        for extra in (1.0, 0.5, 1.0):
            yield random.integers(labels, size=(count, length)).tolist(), labels, extra


def _pair_counts(paths: Any, labels: int, extra: float) -> Floats:
    pairs = [pair for path in paths for pair in pairwise(path)]
    return np.array(
        [[pairs.count((i, j)) + extra for j in range(labels)] for i in range(labels)]
    )


def _smoothed(*case: Any, axis: int = 1) -> Floats:
    return _pair_counts(*case) / _pair_counts(*case).sum(axis=axis, keepdims=True)


def _hmms(random: Random) -> Iterator[Case]:
    for length, labels in kit.SIZES[:5] * 2:
        tables = [(labels,), (labels, labels), (labels, 4)]
        tenths = [
            random.multinomial(10 - s[-1], [1 / s[-1]] * s[-1], s[:-1]) + 1 for s in tables
        ]
        yield *(table / 10 for table in tenths), random.integers(4, size=length).tolist()


def _hmm_lattice(initial: Floats, transition: Floats, emission: Floats, words: Any) -> Case:
    node = np.log(emission[:, words].T)
    node[0] += np.log(initial)
    return node, np.log(transition)


def _has_hmm_scores(answer: Any, *case: Any) -> bool:
    try:
        theirs = enumeration.path_scores(*map(as_numbers, answer))  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return False
    ours = enumeration.path_scores(*_hmm_lattice(*case))
    return theirs.keys() == ours.keys() and np.allclose(
        [*theirs.values()], [*ours.values()]
    )


def _memm(node: Floats, edge: Floats, path: Indices) -> float:
    steps = [node[0], *(edge[t, s] + node[t + 1] for t, s in enumerate(path[:-1]))]
    return log_softmax(steps, axis=1)[range(len(path)), path].sum()


def _counts(random: Random) -> Iterator[Case]:
    for size in (1, 1, 2, 2, 4):
        yield *random.integers(1, 9, (2, size)).astype(float), int(random.integers(2, 20))


def _terms(random: Random) -> Iterator[Case]:
    for size in (1, 1, 2, 2, 3, 4):
        totals = np.sort(random.choice(range(2, 9), size, replace=False)).astype(float)
        yield (
            float(random.integers(1, 9)),
            random.integers(1, 5, size).astype(float),
            totals,
        )


def _root(observed: float, expected: Floats, totals: Floats) -> float:
    return brentq(lambda delta: expected @ np.exp(delta * totals) - observed, -9, 9)


def _gradients(random: Random) -> Iterator[Case]:
    for size in (1, 2, 3):
        for _ in range(6):
            yield (
                kit.scores(random, size),
                kit.scores(random, size) + 3,
                kit.scores(random, size),
            )
    yield np.array([1.0, 0]), np.array([3.0, 1]), np.array([-1.0, 2])


def _direction(new: Floats, old: Floats, last: Floats, least: float = 0) -> Floats:
    return max(least, float(new @ (new - old) / (old @ old))) * last - new


def _segmentations(random: Random) -> Iterator[Case]:
    for count in (1, 2, 3):
        yield from (([*parts],) for parts in product(["a", "ka", "bez"], repeat=count))


def _positions(segments: list[str], first: int = 1) -> list[int]:
    return [first + k for segment in segments for k in range(len(segment))]


def _cut_words(random: Random) -> Iterator[Case]:
    for word in ("a", "ab", "aka", "bezw"):
        yield from ((word, [*labels]) for labels in product((0, 1), repeat=len(word)))


def _segments(word: str, labels: list[int]) -> list[str]:
    return "".join(letter + " " * label for letter, label in zip(word, labels)).split()


def _expected_segments(node: Floats, edge: Floats) -> float:
    chances = enumeration.path_probabilities(node, edge)
    return sum(chance * (1 + sum(path[:-1])) for path, chance in chances.items())


def _marked_texts(random: Random) -> Iterator[Case]:
    tokens = [(0, 1), (2, 5), (6, 10), (10, 11)]  # "a red kite!"
    yield tokens[:1], []
    yield from (
        (tokens, [(a, d, "GIFT")]) for (a, _), (_, d) in product(tokens, tokens) if a < d
    )
    yield tokens, [(0, 1, "GIVER"), (2, 10, "GIFT")]
    yield tokens, [(2, 5, "GIFT"), (6, 10, "GIFT")]


def _span_labels(tokens: Any, spans: Any, reach: int = 0, opening: str = "B") -> list[str]:
    labels = ["O"] * len(tokens)
    for (t, (start, _)), (begin, end, kind) in product(enumerate(tokens), spans):
        if begin <= start < end + reach:
            labels[t] = f"{opening if start == begin else 'I'}-{kind}"
    return labels


def _label_sets(random: Random) -> Iterator[Case]:
    yield (["I-GIFT", "O"],)
    yield (["B-GIFT", "I-GIFT", "O"],)
    yield (["O", "B-GIFT", "I-GIVER", "I-GIFT", "B-GIVER"],)
    yield (["B-NEW-GIFT", "I-NEW-GIFT", "I-OLD-GIFT"],)


def _iob2_edge(labels: list[str]) -> Floats:
    ruled_out = iob2_forbidden(labels)
    return np.array(
        [[-np.inf if (a, b) in ruled_out else 0 for b in labels] for a in labels]
    )


def _score_gradient(node: Floats, edge: Floats, path: Indices) -> Case:
    on_node, on_edge = indicators(path, node.shape[1])
    return node_marginals(node, edge) - on_node, edge_marginals(node, edge) - on_edge


TASKS = [
    Task(
        "smoothed_transitions(paths, label_count, extra) -> probabilities",
        chapter=13,
        points=1,
        cases=_counted_paths,
        answer=_smoothed,
        mistakes={
            "Your columns sum to 1. It is each row that should.": lambda *c: _smoothed(
                *c, axis=0
            ),
            "The end of one path and the start of the next are not a pair.": (
                lambda paths, *more: _smoothed([sum(paths, [])], *more)
            ),
            kit.UNNORMALISED: _pair_counts,
        },
    ),
    Task(
        "hmm_lattice(initial, transition, emission, words) -> node, edge",
        chapter=13,
        points=2,
        cases=_hmms,
        answer=_hmm_lattice,
        accepts=_has_hmm_scores,
        mistakes={
            kit.NOT_LOGS: lambda *case: [*map(np.exp, _hmm_lattice(*case))],
            "The initial probabilities are missing. They belong in the first node.": (
                lambda initial, *more: _hmm_lattice(initial**0, *more)
            ),
        },
    ),
    Task(
        "memm_log_probability(node, edge, path) -> log_probability",
        chapter=13,
        points=3,
        cases=kit.extended(kit.ordinary, kit.any_path),
        answer=_memm,
        mistakes={
            **kit.misreadings(_memm),
            "That is the CRF's answer, with one Z. An MEMM normalises every step.": (
                lambda n, e, path: path_score(n, e, path) - enumeration.log_partition(n, e)
            ),
            kit.NOT_LOGS: lambda *case: np.exp(_memm(*case)),
        },
    ),
    Task(
        "algorithm_s_step(observed, expected, total) -> delta",
        chapter=14,
        points=1,
        cases=_counts,
        answer=lambda observed, expected, total: np.log(observed / expected) / total,
        mistakes={
            kit.WRONG_SIGN: lambda observed, expected, total: (
                np.log(expected / observed) / total
            ),
            "The division by the total is missing.": lambda a, b, _: np.log(a / b),
        },
    ),
    Task(
        "algorithm_t_step(observed, expected, totals) -> delta",
        chapter=14,
        points=3,
        cases=_terms,
        answer=_root,
        mistakes={
            "That is Algorithm S's step, with the largest total for every sentence.": (
                lambda observed, expected, totals: (
                    np.log(observed / expected.sum()) / totals.max()
                )
            ),
            "That is one step of Newton's method. Go on until δ stops changing.": (
                lambda observed, expected, totals: (
                    (observed - expected.sum()) / (expected @ totals)
                )
            ),
        },
        tolerance=1e-6,
    ),
    Task(
        "next_direction(gradient, old_gradient, old_direction) -> direction",
        chapter=14,
        points=2,
        cases=_gradients,
        answer=_direction,
        mistakes={
            "A negative share must be replaced by 0.": lambda *c: _direction(
                *c, least=-np.inf
            ),
            "That is the share of Fletcher and Reeves.": (
                lambda new, old, last: new @ new / (old @ old) * last - new
            ),
            "Downhill is minus the gradient.": lambda new, *more: (
                _direction(new, *more) + 2 * new
            ),
        },
    ),
    Task(
        "position_labels(segments) -> labels",
        chapter=15,
        points=1,
        cases=_segmentations,
        answer=_positions,
        mistakes={
            "Count from 1.": lambda segments: _positions(segments, first=0),
            "The count starts again in each segment.": lambda parts: _positions(
                ["".join(parts)]
            ),
        },
    ),
    Task(
        "cut_word(word, labels) -> segments",
        chapter=15,
        points=2,
        cases=_cut_words,
        answer=_segments,
        mistakes={
            "You cut before the letter. A 1 marks the last letter of a segment.": (
                lambda word, labels: _segments(word, [*labels[1:], 0])
            ),
            "A 1 on the last letter must not add an empty segment.": (
                lambda word, labels: _segments(word, labels) + [""] * labels[-1]
            ),
        },
    ),
    Task(
        "expected_segments(node, edge) -> expectation",
        chapter=15,
        points=3,
        cases=lambda random: (
            kit.lattice(random, length, 2) for length in (1, 2, 2, 3, 3, 5)
        ),
        answer=_expected_segments,
        mistakes={
            "That is the number of cuts. There is one more segment than that.": (
                lambda *case: _expected_segments(*case) - 1
            ),
            "A 1 on the last letter makes no cut.": lambda *c: (
                1 + node_marginals(*c)[:, 1].sum()
            ),
        },
        may_use=("node_marginals",),
        large=kit.too_long_to_list(lambda *case: 1 + node_marginals(*case)[:-1, 1].sum()),
    ),
    Task(
        "span_labels(tokens, spans) -> labels",
        chapter=16,
        points=2,
        cases=_marked_texts,
        answer=_span_labels,
        mistakes={
            "A span's end is the place after it, so a token that starts there is outside.": (
                lambda *case: _span_labels(*case, reach=1)
            ),
            "The first token of each span needs a B.": lambda *c: _span_labels(
                *c, opening="I"
            ),
        },
    ),
    Task(
        "iob2_edges(labels) -> edge",
        chapter=16,
        points=2,
        cases=_label_sets,
        answer=_iob2_edge,
        mistakes={
            "Your matrix is transposed. Rows are the earlier label.": lambda x: (
                _iob2_edge(x).T
            ),
            "An I cannot continue a chunk of another type either.": (
                lambda labels: _iob2_edge([label[0] for label in labels])
            ),
        },
    ),
    Task(
        "score_gradient(node, edge, path) -> node_gradient, edge_gradient",
        chapter=16,
        points=3,
        cases=kit.extended(kit.ordinary, kit.any_path),
        answer=_score_gradient,
        mistakes={
            "The sign is wrong: the loss has the gradient expected - observed.": (
                lambda *case: [-part for part in _score_gradient(*case)]
            ),
            "The observed counts are missing.": (
                lambda n, e, _: (node_marginals(n, e), edge_marginals(n, e))
            ),
        },
        may_use=("node_marginals", "edge_marginals"),
    ),
]
