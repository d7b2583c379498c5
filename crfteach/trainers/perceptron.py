"""The voted perceptron (guide §4.1), in Collins's averaged form."""

from collections.abc import Sequence

import numpy as np

from crfteach.lattice import Floats
from crfteach.scale.batch import Batch
from crfteach.trainers.monitor import Monitor, Outcome


def perceptron(
    batches: Sequence[Batch],
    start: Floats,
    monitor: Monitor,
    learning_rate: float,
    random: np.random.Generator,
) -> Outcome:
    """Learn from mistakes until a pass makes none, or more than the one before.

    The result is the average of the weights after each step.
    """
    # Weights are kept in units of the learning rate: whole counts tie exactly.
    weights = start / learning_rate
    # A change made after k of n steps is missing from k of the n weight vectors, so
    # average = weights - Σ k · change / n, and no step has to add up whole vectors.
    missed, steps = np.zeros(len(weights)), 0
    average, previous_errors = start, np.inf
    for number in range(1, monitor.max_iterations + 1):
        errors = 0
        # w ← w + ω · (counts on the true path - counts on the predicted path)
        for k in random.permutation(len(batches)):
            touched = batches[k].touched()
            wrong, change = batches[k].mistakes(weights[touched])
            if change is not None:
                change = batches[k].damp(change)
                np.add.at(weights, touched, change)
                np.add.at(missed, touched, steps * change)
            errors += wrong
            steps += 1
        average = learning_rate * (weights - missed / steps)
        monitor.record(errors, number, average)
        if errors == 0:
            return Outcome(average, f"pass {number} made no mistakes")
        if errors > previous_errors:
            return Outcome(average, f"the training error rose in pass {number}")
        previous_errors = errors
    return monitor.out_of_time(average)
