"""Checks on X and y, with errors that say where the trouble is."""

import warnings
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any

import numpy as np

from crfteach.data._tokens import SetAside, Sizes, TokenReader
from crfteach.data.pattern_sets import PATTERN_SETS
from crfteach.data.template import Template
from crfteach.extensions.constraints import iob2_forbidden
from crfteach.lattice import Indices
from crfteach.model._listed import ListedPatterns
from crfteach.model._vocabulary import Vocabulary
from crfteach.patterns import Patterns
from crfteach.scale._window_sets import windows_of
from crfteach.scale._windows import Text, WindowPatterns

MAX_LABELS = 1_000
_FEW_TOKENS = 300  # up to here, NumPy's calls cost more than they save

Forbidden = str | Collection[tuple[str | None, str]]
Pinned = Sequence[Mapping[int, str]] | None


def read_patterns(
    X: Any,
    extract: Callable[[Any], Any] | None,
    vectors: bool = True,
    min_count: int = 1,
    sizes: Sizes | None = None,
) -> tuple[ListedPatterns | WindowPatterns, Indices]:
    """Return the patterns of X, found the quickest way, and the length of each sequence.

    Each vector's name and length are added to ``sizes``, if that is given.
    """
    example = '[["The", "cat"], ...]' if extract else '[[["word=the"], ["word=cat"]], ...]'
    sequences, text = _nested("X", X, example, extract), None
    lengths = np.array([*map(len, sequences)], dtype=np.intp)
    if lengths.sum() > _FEW_TOKENS and (windows := windows_of(extract)):
        with suppress(TypeError, LookupError):  # the plain way copes, or says what is wrong
            text = Text(sequences, windows)
        if text:
            return WindowPatterns(text, windows, min_count), lengths
    aside: SetAside = {}
    dense = None if isinstance(extract, Template) else aside  # its features cut g in two
    reader = TokenReader(vectors, sizes, dense, copy=extract is not None)
    tokens = _tokens(sequences, extract, reader)
    return ListedPatterns(tokens, aside, min_count), lengths


def check_vector_sizes(sizes: Sizes, trained: Collection[tuple[str, int]]) -> None:
    """Warn of a vector whose name training saw, but never with this length."""
    known = dict(sorted(trained))  # the longest of each name
    for name, size in sorted(sizes.difference(trained)):
        if name in known:
            vector = f"the vector {name!r:.40}" if name else "a token's vector"
            warnings.warn(
                f"{vector} has length {size}, but had length {known[name]} in training; "
                "extra components are ignored, and missing ones count as 0",
                stacklevel=4,
            )
            return


def _tokens(
    sequences: list[list[Any]], extract: Callable[[Any], Any] | None, reader: TokenReader
) -> list[Patterns]:
    tokens: list[Patterns] = []
    for number, sequence in enumerate(sequences):
        start, length = len(tokens), len(sequence)
        try:
            sequence = _rows(extract(sequence)) if extract and sequence else sequence
        except ValueError as error:
            raise ValueError(f"sequence {number}, {error}") from error
        if not isinstance(sequence, list | tuple) or len(sequence) != length:
            raise ValueError(
                f"sequence {number}: the features function must return a list with an "
                f"item for each of the {length} tokens, not {sequence!r:.60}"
            )
        try:
            tokens.extend(map(reader.read, sequence))
        except ValueError as error:  # the tokens before the bad one have been added
            place = f"sequence {number}, position {len(tokens) - start}"
            raise ValueError(f"{place}: {error}") from None
    return tokens


def read_labels(y: Any, lengths: Indices) -> tuple[list[str], Indices]:
    """Return the sorted label names, and every token's label as an index into them."""
    sequences = _nested("y", y, '[["B-NP", "I-NP"], ...]')
    if len(sequences) != len(lengths):
        raise ValueError(f"X has {len(lengths)} sequences, but y has {len(sequences)}")
    for number, (sequence, length) in enumerate(zip(sequences, lengths)):
        if len(sequence) != length:
            raise ValueError(
                f"sequence {number} has {length} tokens, but {len(sequence)} labels"
            )
        for position, label in enumerate(sequence):
            if not isinstance(label, str):
                raise ValueError(
                    f"sequence {number}, position {position}: "
                    f"a label must be a string, not {label!r:.40}"
                )
    flat = [*chain(*sequences)]
    names = sorted(map(str, set(flat)))
    if not names:
        raise ValueError("there are no tokens to train on")
    if len(names) > MAX_LABELS:
        raise ValueError(
            f"there are {len(names):,} different labels, such as {names[-1]!r:.40}, and "
            f"the limit is {MAX_LABELS:,}; were the words taken for the labels?"
        )
    index = {name: k for k, name in enumerate(names)}
    return names, np.array([index[label] for label in flat], dtype=np.intp)


def read_rules(
    forbidden: Forbidden, pinned: Pinned, vocabulary: Vocabulary, sequences: int
) -> tuple[list[tuple[int | None, int]], list[dict[int, int]]]:
    """Turn rules about label names into rules about label numbers."""
    if forbidden == "iob2":
        forbidden = iob2_forbidden(vocabulary.labels)
        inside = {later for _, later in forbidden}
        opened = {label[1:] for label in vocabulary.labels if label[:1] in ("B", "b")}
        if lost := sorted(label for label in inside if label[1:] not in opened):
            warnings.warn(
                f"the model has no B label for {', '.join(lost):.100}, so under the IOB2 "
                "rules it never predicts them; was it trained on IOB1?",
                stacklevel=4,
            )
    if not all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in forbidden):
        raise ValueError(
            f'forbidden must be "iob2" or pairs of labels, not {forbidden!r:.60}'
        )
    pinned = [{}] * sequences if pinned is None else pinned
    if len(pinned) != sequences or not all(isinstance(pins, Mapping) for pins in pinned):
        raise ValueError(
            f"pinned needs a {{position: label}} for each of {sequences} sequences"
        )
    index = vocabulary.index_of
    pairs = [
        (None if pair[0] is None else index(pair[0]), index(pair[1])) for pair in forbidden
    ]
    return pairs, [{t: index(label) for t, label in pins.items()} for pins in pinned]


def _nested(
    name: str, sequences: Any, example: str, extract: Any = None
) -> list[list[Any]]:
    def as_list(value: Any, what: str) -> list[Any]:
        unordered = isinstance(value, Mapping | set)
        if unordered or isinstance(value, str | bytes) or not isinstance(value, Iterable):
            raise ValueError(
                f"{name} must be a list of sequences, nested as {example}, "
                f"but {what} is {value!r:.40}"
            )
        return list(value)

    outer = as_list(sequences, name)
    return [as_list(_rows(inner, extract), f"{name}[{k}]") for k, inner in enumerate(outer)]


def _rows(sequence: Any, extract: Any = None) -> Any:
    """Turn a DataFrame or an array into its rows, in the form that their reader takes."""
    if hasattr(sequence, "itertuples"):  # looping over a DataFrame gives its column names
        if extract:
            return [*sequence.itertuples(index=False)]
        return sequence.to_dict("records")
    if isinstance(sequence, np.ndarray) and sequence.ndim:
        ours = isinstance(extract, Template) or extract in PATTERN_SETS.values()
        return sequence.tolist() if ours else [*sequence]
    return sequence
