"""Tasks about chunks: finding and scoring them (chapter 1), and a chunker (chapter 10)."""

import re
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from crfteach.course._compare import as_numbers, brief, plain
from crfteach.course._task import Case, Function, OpenTask, Random, Task
from crfteach.course._tasks._lattices import AT_THE_ENDS, WRONG_SIGN, scores
from crfteach.course._watch import describe_error
from crfteach.data.synthetic import chunked_sentences
from crfteach.evaluation import chunks, evaluate, keep_only
from crfteach.lattice import Floats

Labels = list[str]
LEAST_F1 = 55  # far below a plain perceptron, which gets over 70 and is erratic
_SPECIAL_LABELS = {
    "the first label is I": lambda labels: labels[0] == "I",
    "an I follows an O": lambda labels: "OI" in "".join(labels),
    "an I has nothing to continue": lambda labels: bool(_illegal(labels)),
    "an I follows another I": lambda labels: "II" in "".join(labels),
    "a B follows straight after a chunk": lambda x: bool(re.search("[BI]B", "".join(x))),
    "the last label is not O": lambda labels: labels[-1] != "O",
}


def _labellings(random: Random) -> Iterator[Case]:
    for length in (1, 2, 3, 4):
        yield from (([*labels],) for labels in product("BIO", repeat=length))
    yield from ((random.choice([*"BIIO"], size).tolist(),) for size in (7, 12, 12, 30))


def _illegal(labels: Labels, start: str = "O", after: str = "O") -> list[int]:
    pairs = enumerate(zip([start, *labels], labels))
    return [t for t, (earlier, label) in pairs if label == "I" and earlier in after]


def _spans(labels: Labels) -> list[tuple[int, int]]:
    return [(start, end) for _, start, end in chunks(labels)]


def _guesses(random: Random) -> Iterator[Case]:
    """One sentence's true labels, and a guess at them."""
    for length in (1, 2):
        yield from product(map(list, product("BIO", repeat=length)), repeat=2)
    for length in [3, 4, 5, 9] * 10:
        gold = random.choice([*"BIIO"], length).tolist()
        yield (
            gold,
            [x if random.random() < 0.6 else "BIIO"[random.integers(4)] for x in gold],
        )
    # One chunk over two, two under one, and each inside the other.
    for pair in [
        ("BIIII", "BOBIO"),
        ("BIIII", "OOBOO"),
        ("BIBIO", "BIIIO"),
        ("BBBB", "OBIO"),
    ]:
        yield from (([*gold], [*guess]) for gold, guess in (pair, pair[::-1]))


def _labelled_pairs(random: Random) -> Iterator[Case]:
    pairs = [*_guesses(random)]
    yield from (([gold], [guess]) for gold, guess in pairs[:9] + pairs[9::4])
    yield [["B"], ["O"]], [["O"], ["B"]]  # the right place in the wrong sentence
    yield [["B"], ["I"]], [["B"], ["B"]]  # no chunk runs on into the next sentence
    for gold, guess in pairs[:9]:  # beside a right chunk, so that each count tells
        yield [gold, ["B"]], [guess, ["B"]]
    yield [["B"], ["B"], ["B"]], [["B"], ["B"], ["O"]]
    for count in (2, 2, 3, 3, 5, 9):
        yield (
            *map(list, zip(*(pairs[k] for k in random.integers(len(pairs), size=count)))),
        )


def _score(gold: list[Labels], predicted: list[Labels], name: str = "f1") -> float:
    return getattr(evaluate(gold, predicted).chunks, name)


def _error_kinds(
    gold: Labels, predicted: Labels, touching: int = 0
) -> tuple[int, int, int]:
    found = _spans(predicted)
    exact = [span in found for span in _spans(gold)]
    overlaps = [
        any(max(start, a) < min(end, b) + touching for a, b in found)
        for start, end in _spans(gold)
    ]
    return sum(exact), sum(overlaps) - sum(exact), overlaps.count(False)


def _neighbourhoods(random: Random) -> Iterator[Case]:
    for length, labels in [(1, 2), (2, 2), (3, 2), (3, 3), (4, 3), (3, 5)]:
        for t in [*range(length)] * 3:
            path = random.integers(labels, size=length).tolist()
            rival = int(path[t] + random.integers(1, labels)) % labels
            yield (
                scores(random, length, labels),
                scores(random, labels, labels),
                path,
                t,
                rival,
            )


def _lead(node: Floats, transitions: Floats, path: list[int], t: int, rival: int) -> Floats:
    def terms(labels: np.ndarray) -> Floats:
        edges = [0, *transitions[labels[:-1], labels[1:]], 0]
        return np.array([edges[t], node[t, labels[t]], edges[t + 1]])

    return terms(np.array(path)) - terms(np.where(np.arange(len(path)) == t, rival, path))


def _judge_chunker(call: Function, train: Function, random: Random) -> tuple[Any, ...]:
    """Several trainings, the quickest first."""
    words, paths = (
        [["the", "train", "stops"], ["stop", "the", "train"]],
        [[0, 1, 2], [2, 0, 1]],
    )
    tag = call(train, words * 8, paths * 8)
    if not callable(tag):
        cause = "It should return a function that tags words."
        return False, f"Yours returned {brief(tag)}.", cause
    guesses = [plain(call(tag, sentence)) for sentence in words]
    try:
        call(tag, unseen := ["an", "unseen", "word"])
    except KeyError as error:
        cause = "It fails on new words. Skip the patterns that training never saw."
        return False, f"On {unseen} it raised {describe_error(error)}", cause
    for sentence in (["Stop"], [*unseen, "stops"]):
        path = as_numbers(answer := call(tag, sentence))
        if (
            path is None
            or path.shape != (len(sentence),)
            or not np.isin(path, range(3)).all()
        ):
            cause = "The tagger should return a label for each word, as 0, 1 or 2."
            return False, f"For {sentence} it returned {brief(answer)}.", cause
    if guesses != paths:
        fault = f"Trained on {words} with the paths {paths}, it tags them {guesses}."
        return False, fault, "It does not learn even the sentences that it is trained on."
    # In the middle of these sentences every window is the same. Only edges can count.
    chants = [["la"] * 3 * bars for bars in (2, 3, 4)] * 12
    tag = call(train, chants, [[0, 1, 2] * (len(chant) // 3) for chant in chants])
    if plain(call(tag, ["la"] * 12)) != [0, 1, 2] * 4:
        fault = 'It cannot learn to label "la la la la …" as B I O B ….'
        return (
            False,
            fault,
            "Only the transitions can tell those labels apart, and it has not learnt them.",
        )
    sentences = chunked_sentences(450, seed=int(random.integers(1_000_000)))
    words = [[row[0] for row in sentence] for sentence in sentences]
    gold = [[x[0] for x in keep_only("NP", (row[2] for row in rows))] for rows in sentences]
    paths = [["BIO".index(x) for x in labels] for labels in gold[:250]]
    for count in (80, 250):  # the first is enough for most, and far quicker
        # It has ended twice by now with nothing borrowed, and tracing would only slow it.
        tag = call(train, words[:count], paths[:count], lines=np.inf)
        predicted = [["BIO"[int(x)] for x in call(tag, test)] for test in words[250:]]
        if (f1 := _score(gold[250:], predicted)) >= LEAST_F1:
            break
    verdict = f"Trained on {count} synthetic sentences, it has F1 {f1:.1f} on 200 others"
    return f1 >= LEAST_F1, f"{verdict}; the bar is {LEAST_F1}."


TASKS: list[Task | OpenTask] = [
    Task(
        "illegal_steps(labels) -> positions",
        chapter=1,
        points=1,
        cases=_labellings,
        answer=_illegal,
        special_cases=_SPECIAL_LABELS,
        mistakes={
            "An I at the very start continues nothing either.": lambda x: _illegal(
                x, start="B"
            ),
            "At position 0, labels[t - 1] wraps round to the last label.": (
                lambda labels: _illegal(labels, start=labels[-1])
            ),
            "An I may follow another I.": lambda labels: _illegal(labels, after="IO"),
        },
    ),
    Task(
        "find_chunks(labels) -> chunks",
        chapter=1,
        points=2,
        own_answer=("chunks",),
        cases=_labellings,
        answer=_spans,
        special_cases=_SPECIAL_LABELS,
        mistakes={
            "Your ends are one short: end is the position after the chunk, as in a slice.": (
                lambda labels: [(start, end - 1) for start, end in _spans(labels)]
            ),
            "A chunk that is still open when the sentence ends is lost.": (
                lambda labels: [span for span in _spans(labels) if span[1] < len(labels)]
            ),
            "A B always starts a new chunk, even straight after another.": (
                lambda labels: _spans([label.replace("B", "I") for label in labels])
            ),
            "An I with nothing to continue starts a chunk too.": (
                lambda labels: [span for span in _spans(labels) if labels[span[0]] == "B"]
            ),
        },
    ),
    Task(
        "chunk_f1(gold, predicted) -> f1",
        chapter=1,
        points=2,
        own_answer=("evaluate",),
        cases=_labelled_pairs,
        answer=_score,
        special_cases={
            "neither side has any chunk": lambda *case: {*sum(sum(case, []), [])} == {"O"},
            "no predicted chunk is correct": lambda *case: _score(*case) == 0,
            "there are several sentences": lambda gold, _: len(gold) > 1,
        },
        mistakes={
            "That is a fraction, and the task asks for percent.": lambda *c: (
                _score(*c) / 100
            ),
            "That is token accuracy. F1 counts whole chunks.": lambda *c: (
                evaluate(*c).accuracy
            ),
            "That is the ordinary mean of precision and recall. F1 is their harmonic mean.": (
                lambda *case: (
                    (_score(*case, name="precision") + _score(*case, name="recall")) / 2
                )
            ),
            "You average over sentences. Pool the counts first, and divide once.": (
                lambda gold, guess: np.mean([_score([a], [b]) for a, b in zip(gold, guess)])
            ),
        },
    ),
    Task(
        "error_kinds(gold, predicted) -> exact, boundary, missed",
        chapter=10,
        points=2,
        cases=_guesses,
        answer=_error_kinds,
        special_cases={
            "one chunk lies strictly inside another": lambda *case: any(
                (a < c and d < b) or (c < a and b < d)
                for (a, b), (c, d) in product(*map(_spans, case))
            ),
            "there are several predicted chunks": lambda _, guess: len(_spans(guess)) > 1,
            "there are several true chunks": lambda gold, _: len(_spans(gold)) > 1,
        },
        mistakes={
            "You sort the predicted chunks. It is the true ones that are to be sorted.": (
                lambda gold, predicted: _error_kinds(predicted, gold)
            ),
            "Chunks that only touch share no token, so they do not overlap.": (
                lambda *case: _error_kinds(*case, touching=1)
            ),
        },
    ),
    Task(
        "lead_over(node, transitions, path, t, rival) -> parts",
        chapter=10,
        points=2,
        cases=_neighbourhoods,
        special_cases=AT_THE_ENDS,
        answer=_lead,
        mistakes={
            WRONG_SIGN: lambda *case: -_lead(*case),
            "The transitions are transposed. Rows are the earlier label.": (
                lambda node, transitions, *more: _lead(node, transitions.T, *more)
            ),
        },
    ),
    OpenTask(
        "train_chunker",
        chapter=10,
        points=6,
        judge=_judge_chunker,
        own_answer=("fit", "perceptron", "sga", "lbfgs"),
    ),
]
