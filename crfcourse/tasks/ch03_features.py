"""Chapter 3: patterns and potentials."""

from crfcourse.checker.task import Cases, Random, Task
from crfcourse.tasks import borrowed
from crfcourse.tasks._lattices import scores
from crfcourse.tasks._weights import some_patterns


def _sentences(random: Random) -> Cases:
    for length in (1, 2, 3, 4):
        words = random.choice("The Night train stops A".split(), length, False).tolist()
        yield from ((words, t) for t in range(length))
    for words in (["OK", "a"], ["Go", "go", "GO", "on", "go"], ["I", "CAFÉ", "3.5", "?"]):
        yield from ((words, t) for t in range(len(words)))


def _tokens(random: Random) -> Cases:
    names = ["word=b", "word=ab", "word=a", "word=B", "bias", "a"]
    for count in (1, 2, 3, 5, 8, 14):
        for least in (1, 2, 3, 5):
            sizes = random.integers(count < 3, 4, count)
            yield [random.choice(names, size, False).tolist() for size in sizes], least


def _weighted(random: Random, label_axes: int) -> Cases:
    sizes = [(2, 1, 2), (2, 3, 2), (3, 4, 2), (4, 5, 3), (1, 3, 2), (6, 7, 4)]
    for length, count, labels in sizes:
        for _ in range(4):
            patterns = some_patterns(random, length, count)
            yield patterns, scores(random, count, *[labels] * label_axes)
    yield [[], [], [1], [1]], scores(random, 2, *[3] * label_axes)


TASKS = [
    Task(
        "window_patterns(words, t) -> patterns",
        points=1,
        cases=_sentences,
        answer=lambda words, t: set(borrowed.window_patterns(words, t)),
    ),
    Task(
        "frequent_patterns(tokens, min_count) -> names",
        points=1,
        own_answer=("select_patterns",),
        cases=_tokens,
        answer=borrowed.frequent_patterns,
    ),
    Task(
        "node_scores(patterns, weights) -> node",
        points=2,
        cases=lambda random: _weighted(random, 1),
        scores=("weights",),
        answer=borrowed.node_scores,
    ),
    Task(
        "edge_scores(patterns, weights) -> edge",
        points=2,
        cases=lambda random: _weighted(random, 2),
        scores=("weights",),
        answer=lambda *case: borrowed.node_scores(*case)[1:],
    ),
]
