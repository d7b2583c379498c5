"""Token accuracy, and chunk precision, recall and F1 as conlleval counts them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

Chunk = tuple[str, int, int]  # type, first position, position after the last


class Score(NamedTuple):
    """Counts of one kind of thing, and the scores in percent that follow from them."""

    correct: int
    predicted: int
    gold: int

    @property
    def precision(self) -> float:
        """Of those predicted, how many are right."""
        return _percent(self.correct, self.predicted)

    @property
    def recall(self) -> float:
        """Of the true ones, how many were found."""
        return _percent(self.correct, self.gold)

    @property
    def f1(self) -> float:
        """The harmonic mean of precision and recall."""
        return _percent(2 * self.correct, self.predicted + self.gold)


class Report(NamedTuple):
    """The scores of a set of sentences."""

    accuracy: float  # percent of tokens
    labels: dict[str, Score]  # tokens, under each whole label name
    chunks: Score | None  # None if the labels do not mark chunks
    types: dict[str, Score]  # chunks of each type


def chunks(labels: Sequence[str]) -> list[Chunk]:
    """Find the chunks in IOB1, IOB2 or IOBES labels.

    An I that follows O, or another type, opens a chunk as a B would.
    """
    found: list[Chunk] = []
    open_type = None
    for position, label in enumerate(labels):
        prefix, _, kind = label.partition("-")
        if prefix in ("I", "E") and kind == open_type:
            found[-1] = (kind, found[-1][1], position + 1)
        elif label != "O":
            found.append((kind, position, position + 1))
        open_type = kind if prefix in ("B", "I") else None
    return found


def evaluate(gold: Iterable[Sequence[str]], predicted: Iterable[Sequence[str]]) -> Report:
    """Score sequences of predicted labels against the true ones."""
    gold, predicted = list(gold), list(predicted)
    if len(gold) != len(predicted):
        raise ValueError(f"{len(gold)} gold sequences, but {len(predicted)} predicted")
    for number, (truth, guess) in enumerate(zip(gold, predicted)):
        if isinstance(truth, str) or isinstance(guess, str):
            raise ValueError('labels must be nested as [["B-NP", "I-NP"], ...]')
        if len(truth) != len(guess):
            raise ValueError(
                f"sequence {number} has {len(truth)} gold labels, "
                f"but {len(guess)} predicted"
            )
    tokens, labels = _count(
        *(
            {
                (label, number, t)
                for number, row in enumerate(rows)
                for t, label in enumerate(row)
            }
            for rows in (gold, predicted)
        )
    )
    if not labels:
        raise ValueError("there are no tokens to score")
    if not marks_chunks(labels):
        return Report(tokens.recall, labels, None, {})
    overall, types = _count(
        *(
            {(*chunk, number) for number, row in enumerate(rows) for chunk in chunks(row)}
            for rows in (gold, predicted)
        )
    )
    return Report(tokens.recall, labels, overall, types)


def marks_chunks(labels: Iterable[str]) -> bool:
    """Whether every label is O, or one of B, I, E and S with or without a -TYPE."""
    return all(name == "O" or name.partition("-")[0] in tuple("BIES") for name in labels)


def keep_only(kind: str, labels: Iterable[str]) -> list[str]:
    """Turn the labels of all other chunk types to O."""
    return [label if label.partition("-")[2] == kind else "O" for label in labels]


def _count(gold: set[tuple], predicted: set[tuple]) -> tuple[Score, dict[str, Score]]:
    """Score things whose first element is their kind: overall, and for each kind."""
    counts = [
        Counter(item[0] for item in items) for items in (gold & predicted, predicted, gold)
    ]
    kinds = sorted(counts[1] | counts[2])
    overall = Score(*(count.total() for count in counts))
    return overall, {kind: Score(*(count[kind] for count in counts)) for kind in kinds}


def _percent(part: int, whole: int) -> float:
    return 100 * part / whole if whole else 0.0
