"""The optimiser race."""

from collections.abc import Iterator, Sequence

from crfteach import CRF
from crfteach.data.datasets import load_chunking
from crfteach.experiments import optimisers
from crfteach.experiments._common import fit


def run() -> Iterator[tuple]:
    """Wallach's race of optimisers, on a subset and then on all of CoNLL-2000."""
    data = load_chunking("NP", stand_in=False)
    for trainer, published in optimisers.PUBLISHED.items():
        yield from _figures(f"subset, {trainer}", optimisers.race(data, trainer), published)
    for trainer in optimisers.PUBLISHED:
        cap = 50 if trainer.startswith("algorithm") else 500
        model = CRF(trainer, features="chunking", min_count=4, max_iterations=cap)
        fit(model.set_params(tolerance=1e-4, rescale=False), data.X_train, data.y_train)
        yield from _figures(f"whole, {trainer}", model, (None, None, None))


def _figures(row: str, model: CRF, published: Sequence[float | None]) -> Iterator[tuple]:
    last = model.history_[-1]
    if model.n_iter_ == model.max_iterations:
        row += " (capped)"
    metrics = "iterations", "evaluations", "seconds", "loss"
    measured = len(model.history_), last.evaluations, last.seconds, last.loss
    for metric, theirs, ours in zip(metrics, [*published, None], measured):
        yield row, metric, theirs, ours
