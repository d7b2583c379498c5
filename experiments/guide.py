"""The guide's Table 3."""

from collections.abc import Iterator
from statistics import mean

from crfteach import CRF
from crfteach.data.datasets import load_chunking
from crfteach.evaluation import Score, evaluate
from crfteach.experiments.guide import PUBLISHED, train_cell


def run() -> Iterator[tuple]:
    """Table 3 of the guide: three trainers, two associations, two amounts of data."""
    data = load_chunking("NP", stand_in=False)

    def score(model: CRF) -> Score:
        return evaluate(data.y_test, model.predict(data.X_test)).chunks

    for (association, trainer, percent), published in PUBLISHED.items():
        ours = score(train_cell(data, trainer, association, percent))
        row = f"{association}, {trainer}, {percent}%"
        for metric, figure in zip(("recall", "precision", "f1"), published):
            yield row, metric, figure, getattr(ours, metric)

    # The guide does not say which tenth it used, so show how much that matters.
    for trainer in ("sga", "lbfgs"):
        each = [score(train_cell(data, trainer, "edge", 10, part)).f1 for part in range(10)]
        for name, summary in [("lowest", min), ("mean", mean), ("highest", max)]:
            yield f"edge, {trainer}, all ten tenths", f"{name} f1", None, summary(each)
