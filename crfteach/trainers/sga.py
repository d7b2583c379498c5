"""Stochastic gradient ascent (guide §4.1): a small step uphill after each sentence."""

from collections.abc import Sequence

import numpy as np

from crfteach.lattice import Floats
from crfteach.likelihood import log_prior
from crfteach.scale.batch import Batch
from crfteach.scale.partitions import Objective
from crfteach.trainers.monitor import Monitor, Outcome


def sga(
    batches: Sequence[Batch],
    loss: Objective,
    start: Floats,
    monitor: Monitor,
    learning_rate: float,
    sigma: float,
    random: np.random.Generator,
) -> Outcome:
    """Pass over the batches until the log-likelihood falls. Keep the best pass's weights.

    The rule watches the total met on the way through a pass. The loss at a pass's end
    depends too much on its last few sentences, and would stop training by chance.
    """
    weights, best, lowest, met_before = start, start, loss(start)[0], -np.inf
    for number in range(1, monitor.max_iterations + 1):
        shuffled = [batches[k] for k in random.permutation(len(batches))]
        try:
            with np.errstate(over="raise", invalid="raise"):
                weights, met = sga_pass(shuffled, weights, learning_rate, sigma)
                met, value = met + log_prior(weights, sigma)[0], loss(weights)[0]
        except (FloatingPointError, ValueError):
            # The weights have left the range of floats.
            met, value = -np.inf, np.inf
        if value <= lowest:
            best, lowest = weights, value
        monitor.record(value, number, best)
        if met <= met_before:
            break
        met_before = met
    worse_than_none = lowest > loss(0 * start)[0] if start.any() else best is start
    if value == np.inf or worse_than_none:
        reason = f"diverged: try a learning_rate below {learning_rate:g}, or smaller values"
        return Outcome(best, reason, finished=False)
    if number == monitor.max_iterations:
        return monitor.out_of_time(best)
    return Outcome(best, f"the log-likelihood fell in pass {number}; kept the best pass")


def sga_pass(
    batches: Sequence[Batch], weights: Floats, learning_rate: float, sigma: float
) -> tuple[Floats, float]:
    """Take a step for each batch. Return the weights, and the log-likelihood met."""
    # Each of the D steps takes 1/D of the prior, which shrinks every weight alike.
    shrink = 1 - learning_rate / (sigma**2 * len(batches))
    # So keep weights = scale · vector, and shrink the one number instead.
    scale, vector, met = 1.0, weights.copy(), 0.0
    # w ← w + ω · (gradient for the batch - w / (σ² D))
    for batch in batches:
        touched = batch.touched()
        value, gradient = batch.log_likelihood(scale * vector[touched])
        met += value
        scale *= shrink
        if abs(scale) < 1e-9:  # too small to divide by
            scale, vector = 1.0, scale * vector
        np.add.at(vector, touched, learning_rate / scale * batch.damp(gradient))
    return scale * vector, met
