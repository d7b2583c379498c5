"""Wallach's Table 2: one loss and one stopping rule, and each optimiser in turn."""

from collections.abc import Sequence

from crfteach.data.datasets import Dataset
from crfteach.experiments._common import fit
from crfteach.model import CRF

# Iterations, evaluations and seconds. For Algorithm T she gives these as lower bounds.
PUBLISHED: dict[str, tuple[float | None, ...]] = {
    "algorithm-s": (None, None, None),
    "algorithm-t": (150, 150, 188.65),
    "steepest": (None, None, None),
    "fletcher-reeves": (19, 99, 124.67),
    "polak-ribiere": (27, 140, 176.55),
    "lbfgs": (22, 22, 29.72),
}


def race(data: Dataset, trainer: str, start: CRF | None = None) -> CRF:
    """Train a small model, as hers was: 200 sentences, and only each token's tag."""
    model = CRF(
        trainer, features=tag_patterns, tolerance=1e-4, max_iterations=1000, rescale=False
    )
    return fit(model, data.X_train[:200], data.y_train[:200], start=start)


def tag_patterns(sentence: Sequence[Sequence[str]]) -> list[list[str]]:
    """One pattern a token: its part-of-speech tag."""
    return [[tag] for _, tag in sentence]
