"""Chapter 15: cutting words into segments."""

from itertools import product

from crfcourse.checker.compare import brief
from crfcourse.checker.task import Cases, Fault, Function, OpenTask, Random, Task
from crfcourse.tasks import _lattices as kit
from crfcourse.tasks._lattice_task import LatticeTask
from crfteach import enumeration
from crfteach.lattice import Floats
from crfteach.marginals import node_marginals

_TRAINING, _TEST, _NEEDED = 150, 100, 85


def _segmentations(random: Random) -> Cases:
    for count in (1, 2, 3):
        yield from (([*parts],) for parts in product(["a", "ka", "bez"], repeat=count))
    yield from ((parts,) for parts in (["aa"], ["abab"], ["ku", "khulumelanisa", "ku"]))


def _positions(segments: list[str]) -> list[int]:
    return [1 + k for segment in segments for k in range(len(segment))]


def _cut_words(random: Random) -> Cases:
    for word in ("a", "ab", "aka", "bezw", "aabaa", "iGo"):
        yield from ((word, [*labels]) for labels in product((0, 1), repeat=len(word)))


def _segments(word: str, labels: list[int]) -> list[str]:
    return "".join(f"{x} " if label else x for x, label in zip(word, labels)).split()


def _expected_segments(node: Floats, edge: Floats) -> float:
    chances = enumeration.path_probabilities(node, edge)
    return sum(chance * (1 + sum(path[:-1])) for path, chance in chances.items())


def _word(random: Random) -> list[str]:
    """A prefix, the first syllables of a random stem, the whole stem, and an ending."""
    copied, more = random.integers(2, 5), random.integers(1, 4)
    consonants = random.permutation([*"bdfghklmptz"])[: copied + more]
    stem = "".join(consonant + random.choice([*"eo"]) for consonant in consonants)[:-1]
    prefix = random.choice(["u", "ba", "si", "ngi"])
    ending = random.choice(["a", "o", "ile", "eni"])
    return [str(prefix), stem[: 2 * copied], stem, str(ending)]


def _judge_patterns(call: Function, patterns: Function, random: Random) -> str:
    from crfteach.data.zulu import decode, encode  # only this task needs the estimator
    from crfteach.model import CRF

    words, X = [_word(random) for _ in range(_TRAINING + _TEST)], []
    for spelling in map("".join, words):
        tokens = call(lambda word: [patterns(word, t) for t in range(len(word))], spelling)
        for names in tokens:
            if not (isinstance(names, list) and all(isinstance(x, str) for x in names)):
                raise Fault(f"Return a list of strings; yours gave {brief(names)}")
        X.append(tokens)
    model = CRF(tolerance=0.001, progress=False)
    model.fit(X[:_TRAINING], [encode(word, "01") for word in words[:_TRAINING]])
    wrong = [
        f"{'·'.join(word)} was cut as {'·'.join(guess)}"
        for word, labels in zip(words[_TRAINING:], model.predict(X[_TRAINING:]))
        if (guess := decode("".join(word), labels, "01")) != word
    ]
    right = _TEST - len(wrong)
    text = f"{right} of {_TEST} new words were cut rightly"
    if right >= _NEEDED:
        return f"{text}."
    raise Fault("\n".join([f"{text}, and {_NEEDED} are needed.", *wrong[:3]]))


TASKS: list[Task | OpenTask] = [
    Task(
        "position_labels(segments) -> labels",
        points=1,
        own_answer=("encode",),
        cases=_segmentations,
        answer=_positions,
    ),
    Task(
        "cut_word(word, labels) -> segments",
        points=2,
        own_answer=("decode",),
        cases=_cut_words,
        answer=_segments,
    ),
    LatticeTask(
        "expected_segments(node, edge) -> expectation",
        points=3,
        cases=lambda random: kit.ordinary(random, [(T, 2) for T in (1, 2, 3, 5)]),
        answer=_expected_segments,
        large=kit.too_long_to_list(lambda *case: 1 + node_marginals(*case)[:-1, 1].sum()),
    ),
    OpenTask("letter_patterns", 3, _judge_patterns, slow=True),
]
