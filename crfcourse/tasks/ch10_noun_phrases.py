"""Chapter 10: a chunker's errors, and the two capstones."""

from typing import Any

import numpy as np

from crfcourse.checker.compare import as_numbers, brief, plain
from crfcourse.checker.task import (
    CAPSTONE_SECONDS,
    Cases,
    Fault,
    Function,
    OpenTask,
    Random,
    Task,
)
from crfcourse.checker.watch import describe_error
from crfcourse.tasks._chunks import Labels, chunk_score, guesses, spans
from crfcourse.tasks._lattices import scores
from crfcourse.tasks._paths import as_path
from crfcourse.tasks._weights import Pair, loss_gradient
from crfteach.data.synthetic import chunked_sentences
from crfteach.evaluation import keep_only
from crfteach.lattice import Floats

LEAST_F1 = 55  # far below a plain perceptron, which gets over 70 and is erratic
# Four patterns and three labels. One token has no pattern, and one pair occurs twice.
_SENTENCES = [
    ([[0, 1], [0], [2], [0, 3], []], [0, 1, 0, 1, 2]),
    ([[1, 3]], [2]),
    ([[2], [0, 2], [1]], [1, 2, 2]),
]
_SHAPES = (4, 3), (3, 3)
_NAMES = "node_weights", "transitions"
_SIGMA = 0.7
_FLAT = 0.08  # the order of the sentences leaves slopes of up to about 0.03


def _error_kinds(
    gold: Labels, predicted: Labels, touching: int = 0
) -> tuple[int, int, int]:
    found = spans(predicted)
    exact = [span in found for span in spans(gold)]
    overlaps = [
        any(max(start, a) < min(end, b) + touching for a, b in found)
        for start, end in spans(gold)
    ]
    return sum(exact), sum(overlaps) - sum(exact), overlaps.count(False)


def _neighbourhoods(random: Random) -> Cases:
    for length, labels in [(1, 2), (2, 2), (3, 2), (3, 3), (4, 3), (3, 5)]:
        for t in [*range(length)] * 3:
            path = random.integers(labels, size=length).tolist()
            rival = int(path[t] + random.integers(1, labels)) % labels
            node = scores(random, length, labels)
            yield node, scores(random, labels, labels), path, t, rival


def _lead(node: Floats, transitions: Floats, path: list[int], t: int, rival: int) -> Floats:
    def terms(labels: np.ndarray) -> Floats:
        edges = [0, *transitions[labels[:-1], labels[1:]], 0]
        return np.array([edges[t], node[t, labels[t]], edges[t + 1]])

    return terms(np.array(path)) - terms(np.where(np.arange(len(path)) == t, rival, path))


def _judge_chunker(call: Function, train: Function, random: Random) -> str:
    """Several trainings, the quickest first."""
    words = [["the", "train", "stops"], ["stop", "the", "train"]]
    paths = [[0, 1, 2], [2, 0, 1]]
    tag = call(train, words * 8, paths * 8)
    if not callable(tag):
        cause = "It should return a function that tags words."
        raise Fault(f"Yours returned {brief(tag)}.", cause)
    tagged = [plain(call(tag, sentence)) for sentence in words]
    try:
        call(tag, unseen := ["an", "unseen", "word"])
    except KeyError as error:
        cause = "It fails on new words. Skip the patterns that training never saw."
        raise Fault(f"On {unseen} it raised {describe_error(error)}", cause) from None
    for sentence in (["Stop"], [*unseen, "stops"]):
        if as_path(answer := call(tag, sentence), len(sentence), 3) is None:
            cause = "The tagger should return a label for each word, as 0, 1 or 2."
            raise Fault(f"For {sentence} it returned {brief(answer)}.", cause)
    if tagged != paths:
        fault = f"Trained on {words} with the paths {paths}, it tags them {tagged}."
        raise Fault(fault, "It does not learn even the sentences that it is trained on.")
    # In the middle of these sentences every window is the same. Only edges can count.
    chants = [["la"] * 3 * bars for bars in (2, 3, 4)] * 12
    tag = call(train, chants, [[0, 1, 2] * (len(chant) // 3) for chant in chants])
    if plain(call(tag, ["la"] * 12)) != [0, 1, 2] * 4:
        fault = 'It cannot learn to label "la la la la …" as B I O B ….'
        cause = "Only the transitions tell those labels apart, and it has not learnt them."
        raise Fault(fault, cause)
    sentences = chunked_sentences(450, seed=int(random.integers(1_000_000)))
    words = [[row[0] for row in sentence] for sentence in sentences]
    gold = [[x[0] for x in keep_only("NP", (row[2] for row in rows))] for rows in sentences]
    paths = [["BIO".index(x) for x in labels] for labels in gold[:250]]
    for count in (80, 250):  # the first is enough for most, and far quicker
        # It has ended twice by now with nothing borrowed, and tracing would only slow it.
        tag = call(train, words[:count], paths[:count], lines=np.inf)
        predicted = [["BIO"[int(x)] for x in call(tag, test)] for test in words[250:]]
        f1 = chunk_score(gold[250:], predicted).f1
        verdict = (
            f"Trained on {count} synthetic sentences, it has F1 {f1:.1f} on 200 others"
        )
        if f1 >= LEAST_F1:
            return f"{verdict}; the bar is {LEAST_F1}."
    raise Fault(f"{verdict}; the bar is {LEAST_F1}.")


def _trained(
    call: Function, train: Function, rates: list[float], sentences: list = _SENTENCES
) -> list[Floats]:
    answer = call(train, sentences, *_SHAPES[0], _SIGMA, rates)
    pair = answer if isinstance(answer, tuple | list) else []
    parts: list[Any] = [*map(as_numbers, pair)]
    if [getattr(part, "shape", None) for part in parts] != [*_SHAPES]:
        raise Fault(
            "With 4 patterns and 3 labels, return node_weights (4, 3) and transitions "
            f"(3, 3). Yours is {brief(answer)}"
        )
    if not all(np.isfinite(part).all() for part in parts):
        raise Fault("Some of your weights are NaN or infinite.")
    return parts


def _hold_step(steps: Any, slopes: Pair, when: str, cause: Function) -> None:
    """Hold a tiny step, over its rate, to the slopes. cause(name, got, wanted) explains."""
    for name, got, slope in zip(_NAMES, steps, slopes):
        if not np.allclose(got, -slope, atol=1e-3):
            cell = np.unravel_index(abs(got + slope).argmax(), got.shape)
            fault = (
                f"{when}, it should add rate × {-slope[cell]:.3f} to "
                f"{name}{[*map(int, cell)]}, and you add rate × {got[cell]:.3f}."
            )
            raise Fault(fault, cause(name, got, -slope))


def _first_steps_follow_the_gradient(call: Function, train: Function) -> None:
    """Steps this small hardly change the gradient, so their order does not matter."""

    def cause(name: str, got: Floats, wanted: Floats) -> str:
        if np.allclose(got, -wanted, atol=1e-3):
            return "The sign is wrong: ascent adds observed minus expected."
        if name == "transitions" and np.allclose(got, wanted.T, atol=1e-3):
            return "They are transposed. Rows are the earlier label."
        return "" if got.any() else f"The {name} are never changed."

    if any(part.any() for part in _trained(call, train, [])):
        raise Fault("With no rates there is no pass, so the weights should still be 0.")
    slopes = loss_gradient(_SENTENCES, np.zeros((4, 3)), np.zeros((3, 3)), _SIGMA)
    steps = [part / 1e-6 for part in _trained(call, train, [1e-6])]
    _hold_step(steps, slopes, f"In one pass at a tiny rate over\n{_SENTENCES}", cause)
    node_weights, _ = _trained(call, train, [1e-6, 3e-6])
    if not np.allclose(node_weights / -4e-6, slopes[0], atol=1e-3):
        raise Fault("Make one pass for each of the rates, and use that rate as it is.")


def _later_steps_follow_it_too(call: Function, train: Function) -> None:
    """Weights of 0 hide the prior and every score. With one sentence there is no order."""

    def cause(name: str, got: Floats, wanted: Floats) -> str:
        if np.allclose(got, wanted + before[_NAMES.index(name)] / _SIGMA**2, atol=1e-3):
            return f"The prior is left out of the step for {name}."
        hidden = "That hides the prior, and every score in the marginals."
        return f"The step for {name} is right only while all weights are 0. {hidden}"

    one = _SENTENCES[:1]
    nodes, pairs = before = _trained(call, train, [0.4, 0.3], one)
    after = _trained(call, train, [0.4, 0.3, 1e-6], one)
    steps = [(new - old) / 1e-6 for old, new in zip(before, after)]
    when = f"In a tiny step on the one sentence {one}, after the rates 0.4 and 0.3"
    _hold_step(steps, loss_gradient(one, nodes, pairs, _SIGMA), when, cause)


def _judge_trainer(call: Function, train: Function, random: Random) -> str:
    _first_steps_follow_the_gradient(call, train)
    _later_steps_follow_it_too(call, train)
    nodes, pairs = _trained(call, train, np.geomspace(0.12, 0.005, 40).tolist())

    def steepest(sigma: float) -> float:
        return abs(np.vstack(loss_gradient(_SENTENCES, nodes, pairs, sigma))).max()

    if (slope := steepest(_SIGMA)) < _FLAT:
        return "It starts along the gradient, and ends at the optimum."
    fault = (
        "After 40 passes at a falling rate, every slope of the loss should be below "
        f"{_FLAT}, and one is still {slope:.3f}."
    )
    if steepest(_SIGMA / len(_SENTENCES) ** 0.5) < _FLAT:
        raise Fault(fault, "Each step takes the whole prior. Its share is 1/D.")
    raise Fault(fault, "It is right on one sentence, and goes wrong on several.")


TASKS: list[Task | OpenTask] = [
    Task(
        "error_kinds(gold, predicted) -> exact, boundary, missed",
        points=2,
        cases=guesses,
        answer=_error_kinds,
    ),
    Task(
        "lead_over(node, transitions, path, t, rival) -> parts",
        points=2,
        cases=_neighbourhoods,
        scores=("node", "transitions"),
        answer=_lead,
    ),
    OpenTask(
        "train_chunker",
        points=6,
        judge=_judge_chunker,
        slow=True,
        seconds=CAPSTONE_SECONDS,
        own_answer=("fit", "perceptron", "sga", "lbfgs"),
    ),
    OpenTask(
        "train_crf",
        points=6,
        judge=_judge_trainer,
        seconds=CAPSTONE_SECONDS,
        own_answer=("CRF", "lbfgs", "sga", "sga_pass", "sentence_log_likelihood"),
    ),
]
