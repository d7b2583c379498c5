"""Zulu words."""

from collections.abc import Iterator

from crfteach import CRF
from crfteach.data.datasets import load_zulu
from crfteach.data.zulu import report_patterns, two_sided_patterns
from crfteach.experiments import zulu


def run() -> Iterator[tuple]:
    """Zulu segmentation over five folds: the report's models, and improvements on them."""
    words, _ = load_zulu(stand_in=False)
    # Settings are chosen inside the first fold's training part.
    inner_training, held_out = next(zulu.folds(next(zulu.folds(words))[0]))

    def reported(trainer: str, sigma: float = 3) -> CRF:
        return CRF(trainer, "edge", sigma, features=report_patterns, tolerance=0.003)

    searched = {}
    for sigma in (0.3, 1, 3, 10):
        model = zulu.train(reported("sga", sigma), "01", inner_training)
        searched[sigma], _ = zulu.accuracy(model, "01", held_out)
        row = f"held out: report's patterns, sga, σ = {sigma}"
        yield row, "word", None, searched[sigma]
    chosen = max(searched, key=searched.__getitem__)
    two_sided = reported("lbfgs").set_params(features=two_sided_patterns)
    for row, model, encoding in [
        ("report's patterns, 01, perceptron", reported("perceptron"), "01"),
        (f"report's patterns, 01, sga, σ = {chosen}", reported("sga", chosen), "01"),
        ("report's patterns, 01, lbfgs", reported("lbfgs"), "01"),
        ("report's patterns, position, lbfgs", reported("lbfgs"), "position"),
        ("two-sided patterns, 01, lbfgs", two_sided, "01"),
        ("two-sided patterns, bmes, both associations, lbfgs", zulu.best_model(), "bmes"),
    ]:
        published = zulu.PUBLISHED.get(model.trainer, (None, None))
        measured = zulu.cross_validate(model, encoding, words)
        for metric, theirs, ours in zip(("word", "letter"), published, measured):
            yield row, metric, theirs, ours
