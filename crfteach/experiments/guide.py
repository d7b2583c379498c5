"""Table 3 of the guide: noun-phrase chunking on CoNLL-2000."""

from crfteach.data.datasets import Dataset
from crfteach.experiments._common import fit
from crfteach.model import CRF

# (association, trainer, percent of the training data): recall, precision, F1
PUBLISHED = {
    ("node", "perceptron", 10): (83.11, 83.04, 83.07),
    ("node", "sga", 10): (90.39, 90.70, 90.54),
    ("node", "lbfgs", 10): (90.48, 91.07, 90.77),
    ("edge", "perceptron", 10): (90.51, 90.63, 90.57),
    ("edge", "sga", 10): (91.06, 91.15, 91.11),
    ("edge", "lbfgs", 10): (90.85, 91.50, 91.17),
    ("node", "perceptron", 100): (88.10, 88.21, 88.16),
    ("node", "sga", 100): (91.66, 92.61, 92.13),
    ("node", "lbfgs", 100): (92.66, 92.93, 92.80),
    ("edge", "perceptron", 100): (93.18, 93.43, 93.30),
    ("edge", "sga", 100): (93.01, 93.43, 93.22),
    ("edge", "lbfgs", 100): (93.01, 93.37, 93.19),
}


def train_cell(
    data: Dataset,
    trainer: str,
    association: str,
    percent: int,
    part: int = 0,
    batch_size: int = 1,
) -> CRF:
    """Train on the first part of that size, or a later one, with the settings of §7."""
    count, limit = len(data.X_train) * percent // 100, 20 if trainer == "sga" else 100
    model = CRF(trainer, association, sigma=3, min_count=4, max_iterations=limit)
    model.set_params(features="chunking", rescale=False, batch_size=batch_size)
    chosen = slice(part * count, (part + 1) * count)
    return fit(model, data.X_train[chosen], data.y_train[chosen])
