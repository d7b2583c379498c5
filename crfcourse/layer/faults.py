"""The faults that check_layer can name: what to say, and the results that each gives."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from crfcourse.layer import oracle
from crfcourse.layer.batches import Batch
from crfcourse.layer.oracle import Reading, right
from crfteach.lattice import Floats

Fault = tuple[str, Callable[[Batch], Any]]


def _with(**fields: Callable[[int, int], Any]) -> Reading:
    """The right reading but for some fields, each a function of length n and padded T."""
    return lambda n, T: right(n)._replace(**{k: f(n, T) for k, f in fields.items()})


_MISREADINGS: dict[str, Reading] = {
    "transitions is read transposed. Rows are the earlier label": _with(
        edges=lambda n, T: [(u, t) for t, u in right(n).edges]
    ),
    "the transitions are left out": _with(edges=lambda n, T: []),
    "the last transition is left out": _with(edges=lambda n, T: right(n - 1).edges),
    "the start scores are left out": _with(starts=lambda n, T: []),
    "the end scores are left out": _with(ends=lambda n, T: []),
    "the start and end scores are left out": _with(
        starts=lambda n, T: [], ends=lambda n, T: []
    ),
    "start and end are swapped": _with(starts=lambda n, T: [n - 1], ends=lambda n, T: [0]),
    "the first position's emissions are left out": _with(
        nodes=lambda n, T: right(n).nodes[1:]
    ),
    "each step reads the emissions of the position before": _with(
        nodes=lambda n, T: [(0, 0), *right(n).edges]
    ),
    "emissions are added along the earlier label's axis, and not the later's": _with(
        nodes=lambda n, T: [(0, 0), *((u, t) for t, u in right(n).edges)]
    ),
    "the mask is ignored, so the padding counts as words": lambda n, T: right(T),
    "the mask is off by one, so one position of padding counts as a word": (
        lambda n, T: right(min(n + 1, T))
    ),
    "the emissions in the padding are not masked": _with(nodes=lambda n, T: right(T).nodes),
    "the transitions in the padding are not masked": _with(
        edges=lambda n, T: right(T).edges
    ),
    "the emissions are masked, but the path runs on through the padding": (
        lambda n, T: right(T)._replace(nodes=right(n).nodes)
    ),
    "the transition into the padding is counted. Mask a step by its later position": _with(
        edges=lambda n, T: right(min(n + 1, T)).edges
    ),
    "a padded sentence loses its end score, which belongs to its last word": _with(
        ends=lambda n, T: [n - 1] if n == T else []
    ),
    "the end score is taken at the end of the padding, and not at the last word": _with(
        ends=lambda n, T: [T - 1]
    ),
}
_ONE_EACH = "Return one for each sentence."
_MAX_FOR_SUM = "log Z takes the maximum where it needs log-sum-exp."


def _in_either_half(result: Callable[..., Any]) -> Iterator[Fault]:
    # One half comes first, since a gradient may show nothing of the other.
    for text, wrong in _MISREADINGS.items():
        yield f"In log Z, {text}.", partial(result, in_z=wrong)
        yield f"In the true path's score, {text}.", partial(result, in_score=wrong)
        both = partial(result, in_score=wrong, in_z=wrong)
        yield f"In both the score and log Z, {text}.", both


def of_log_likelihood() -> Iterator[Fault]:
    """Yield the faults of a log-likelihood."""
    true, score = oracle.log_likelihood, partial(oracle.log_total, only_true=True)
    yield "The sign is wrong: that is the loss. Return score - log Z.", lambda b: -true(b)
    yield f"That is the batch's sum. {_ONE_EACH}", lambda b: true(b).sum()
    yield f"That is the batch's mean. {_ONE_EACH}", lambda b: true(b).mean()
    yield "Each is divided by its sentence's length.", lambda b: true(b) / b.mask.sum(1)
    yield "That is the true path's score alone. Subtract log Z.", score
    yield _MAX_FOR_SUM, lambda b: score(b) - [x.scores.max() for x in oracle.listings(b)]
    yield from _in_either_half(true)


def of_gradient() -> Iterator[Fault]:
    """Yield the faults of a gradient."""
    true, observed = oracle.gradient, partial(oracle.counts, only_true=True)

    def once_each(batch: Batch) -> list[Floats]:
        each = [own.counts()[1] for own in oracle.listings(batch, only_true=True)]
        nodes, edges = true(batch)
        return [nodes, edges - np.sum(np.maximum(np.array(each) - 1, 0), axis=0)]

    yield "The sign is wrong: those are the loss's slopes.", lambda b: [-x for x in true(b)]
    yield (
        "Those are the slopes of the batch's mean, and not of its sum.",
        lambda b: [slopes / len(b.mask) for slopes in true(b)],
    )
    yield "log Z sends nothing back: the expected counts are missing.", observed
    yield "The slopes for transitions are transposed.", lambda b: [true(b)[0], true(b)[1].T]
    yield "A pair of labels that occurs twice is counted once. Try np.add.at.", once_each
    yield from _in_either_half(true)


def of_decode() -> Iterator[Fault]:
    """Yield the faults of a decoder."""
    yield (
        "The path is backwards. Reverse it after following the pointers.",
        lambda b: [{path[::-1] for path in paths} for paths in oracle.decode(b)],
    )
    for text, wrong in _MISREADINGS.items():
        yield f"In choosing the path, {text}.", partial(oracle.decode, reading=wrong)


# If no fault fits: changes to a batch, and what it shows if one cures every failure.
CURES: dict[str, Callable[[Batch], list[Batch]]] = {
    "It is right on each sentence alone, so it mixes up the sentences of a batch.": (
        lambda b: [b.rows([k]) for k in range(len(b.mask))]
    ),
    "It goes wrong only when a sentence has length 1.": lambda b: (
        [b.rows([*np.flatnonzero(b.mask.sum(1) > 1)])] if b.mask.sum(1).max() > 1 else []
    ),
    "It is right if the padding's emissions are 0, so it does not mask them.": lambda b: [
        b._replace(emissions=b.emissions * b.mask[..., None])
    ],
    "It is right if transitions is symmetric, so some step reads it transposed.": (
        lambda b: [b._replace(transitions=b.transitions + b.transitions.T)]
    ),
    "It is right if end is 0, so it loses or misplaces the end scores.": lambda b: [
        b._replace(end=0 * b.end)
    ],
    "It is right if start is 0, so it loses or misplaces the start scores.": lambda b: [
        b._replace(start=0 * b.start)
    ],
    "It is right without padding, so some step does not stop where the mask does.": (
        lambda b: [b._replace(mask=np.ones_like(b.mask))]
    ),
    "It is right if transitions is 0, so it fails to join neighbouring labels.": lambda b: [
        b._replace(transitions=0 * b.transitions)
    ],
    "It is right if the emissions are positive. Does a maximum start from 0?": lambda b: [
        b._replace(emissions=b.emissions + 16)
    ],
}
