"""A change of variables that lets L-BFGS reach the same optimum in fewer steps.

The loss bends sharply along the weight of a common feature, and along that of a rare
one hardly more than the prior does. No one step length suits both. So the optimiser
moves u, where weights = u / √curvature, and the curvature is guessed from counts.
"""

import numpy as np

from crfteach.features import Features
from crfteach.lattice import Floats
from crfteach.scale.batch import Batch

_CURVATURE_PER_OCCURRENCE = 0.015  # about p(1 - p) once most labels are learnt
_USUAL_PRIOR = 1 / 3**2  # the curvature that σ = 3 gives


class Rescaling:
    """The map from the optimiser's variables u to the weights."""

    def __init__(
        self, features: Features, blocks: list[Batch], sigma: float, l1: float = 0.0
    ) -> None:
        counts = np.zeros(features.size)
        for block in blocks:
            block.add_to(counts, block.observed(power=2))
        # With l1 and hardly any prior, unseen features would get scales without bound.
        least = (
            np.where(counts, np.minimum(counts, _USUAL_PRIOR), _USUAL_PRIOR) if l1 else 0
        )
        prior = np.maximum(1 / sigma**2, least)
        self.scales = 1 / np.sqrt(_CURVATURE_PER_OCCURRENCE * counts + prior)
        self._features = features

    def weights(self, u: Floats) -> Floats:
        """Scale u, then centre each pattern's weights on zero.

        A constant added to all of a pattern's weights changes no probability, so the
        prior prefers none. Removing it here spares the optimiser that work. The
        gradient at centred weights is centred too, so the chain rule is just scales.
        """
        weights, labels = self.scales * u, self._features.label_count
        for part, width in zip(self._features.split(weights), (labels, labels**2)):
            if part.ndim:  # a lone continuity weight has nothing to be centred among
                rows = part.reshape(-1, width)
                rows -= (rows @ np.full(width, 1 / width))[:, None]  # quicker than mean()
        return weights
