"""Stochastic gradient ascent (guide §4.1): a small step uphill after each sentence."""

from collections.abc import Sequence

import numpy as np

from crfteach.lattice import Floats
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
    """Pass over the batches until the loss rises, and keep the best weights seen."""
    weights, lowest = start, loss(start)[0]
    for number in range(1, monitor.max_iterations + 1):
        shuffled = [batches[k] for k in random.permutation(len(batches))]
        candidate, value = weights, np.inf
        try:
            with np.errstate(over="raise", invalid="raise"):
                candidate = sga_pass(shuffled, weights, learning_rate, sigma)
                value = loss(candidate)[0]
        except (FloatingPointError, ValueError):
            pass  # the weights have left the range of floats; the loss stays infinite
        better = value <= lowest
        monitor.record(value, number, candidate if better else weights)
        if better:
            weights, lowest = candidate, value
        elif number == 1 or value == np.inf:
            reason = f"diverged: try a learning_rate below {learning_rate:g}"
            return Outcome(weights, reason, finished=False)
        else:
            reason = f"the log-likelihood fell in pass {number}; kept the pass before"
            return Outcome(weights, reason)
    return monitor.out_of_time(weights)


def sga_pass(
    batches: Sequence[Batch], weights: Floats, learning_rate: float, sigma: float
) -> Floats:
    """Return the weights after one step for each batch, in the order given."""
    # Each of the D steps takes 1/D of the prior, which shrinks every weight alike.
    shrink = 1 - learning_rate / (sigma**2 * len(batches))
    # So keep weights = scale · vector, and shrink the one number instead.
    scale, vector = 1.0, weights.copy()
    # w ← w + ω · (gradient for the batch - w / (σ² D))
    for batch in batches:
        touched = batch.touched()
        _, gradient = batch.log_likelihood(scale * vector[touched])
        scale *= shrink
        if abs(scale) < 1e-9:  # too small to divide by
            scale, vector = 1.0, scale * vector
        np.add.at(vector, touched, learning_rate / scale * batch.damp(gradient))
    return scale * vector
