"""Past the guide: settings chosen on held-out sentences, then one look at the test set."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from crfteach import CRF
from crfteach.data.datasets import load_chunking
from crfteach.data.encodings import to_iobes
from crfteach.evaluation import evaluate
from crfteach.experiments._common import fit

_HELD_OUT = 1500
_SHARED_TASK_WINNER = 93.48  # on all chunk types, as the corpus's README gives it


class _Choice(NamedTuple):
    features: str = "chunking"
    scheme: str = "IOB2"
    association: str = "node"
    sigma: float = 3

    def f1(self, X: Any, y: Any, X_scored: Any, y_scored: Any) -> float:
        model = CRF(association=self.association, sigma=self.sigma, min_count=2)
        model.set_params(features=self.features, tolerance=0.002, n_jobs=2)
        fit(model, X, [*map(to_iobes, y)] if self.scheme == "IOBES" else y)
        score = evaluate(y_scored, model.predict(X_scored)).chunks
        return score.f1 if score else 0

    def __str__(self) -> str:
        return f"{self.features}, {self.scheme}, {self.association}, σ = {self.sigma:g}"


def run() -> Iterator[tuple]:
    """Past the guide: patterns, labels, association and σ chosen on held-out sentences."""
    data = load_chunking("NP", stand_in=False)
    X, y = data.X_train, data.y_train
    split = X[:-_HELD_OUT], y[:-_HELD_OUT], X[-_HELD_OUT:], y[-_HELD_OUT:]
    changes: list[dict[str, Any]] = [{}, {"features": "rich-chunking"}, {"scheme": "IOBES"}]
    changes += [{"association": "both"}, {"sigma": 1}, {"sigma": 10}]
    best, highest = _Choice(), 0.0
    for change in changes:  # each is kept if it helps
        trial = best._replace(**change)
        f1 = trial.f1(*split)
        yield f"held out: {trial}", "f1", None, f1
        if f1 > highest:
            best, highest = trial, f1
    yield f"test, NP: {best}", "f1", None, best.f1(X, y, data.X_test, data.y_test)

    # With forty labels, patterns on the edges would need too many weights.
    best, data = best._replace(association="node"), load_chunking(stand_in=False)
    f1 = best.f1(data.X_train, data.y_train, data.X_test, data.y_test)
    yield f"test, all chunks: {best}", "f1", _SHARED_TASK_WINNER, f1
