"""Label bias."""

from collections.abc import Iterator, Sequence

from crfteach import CRF
from crfteach.experiments import label_bias
from crfteach.experiments._common import fit
from crfteach.rivals import HMM, MEMM


def run() -> Iterator[tuple]:
    """Rib and rob: an MEMM cannot use the telling letter, unless it looks ahead."""
    training, published = label_bias.sample(2000, seed=0), {CRF: 4.6, MEMM: 42}
    for kind in (CRF, MEMM):
        model = label_bias.train(kind, *training)
        # The published size, and one large enough to leave little to luck.
        for count, figure in [(500, published[kind]), (50_000, None)]:
            X, y = label_bias.sample(count, seed=1)
            error = label_bias.word_error(model.predict(X), y)
            yield f"{kind.__name__}, {count:,} words", "error", figure, error
    X, y = label_bias.sample(50_000, seed=1)
    rivals: dict[str, HMM | CRF] = {
        "HMM": HMM().fit(*training),
        "MEMM with the next letter": fit(MEMM(features=_letter_and_next), *training),
    }
    for name, rival in rivals.items():
        error = label_bias.word_error(rival.predict(X), y)
        yield f"{name}, 50,000 words", "error", None, error
    yield "best possible, in the long run", "error", None, label_bias.LEAST_ERROR


def _letter_and_next(letters: Sequence[str]) -> list[list[str]]:
    return [[each, f"next={after}"] for each, after in zip(letters, [*letters[1:], "end"])]
