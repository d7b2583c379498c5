"""Whether a run that stopped for a small gain is really near the optimum.

A step can gain little because little is left, or because the loss is a narrow valley.
"""

import numpy as np

from crfteach.quasi_newton import Objective
from crfteach.trainers.lbfgs import lbfgs
from crfteach.trainers.monitor import Monitor, Outcome
from crfteach.trainers.rescaling import Rescaling

_TRIAL_STEPS, _PATIENT_STEPS = 15, 200
_WIDE = 60  # σ times a value above 1; from here on a narrow valley can hide the slope
_HUGE_VALUE = 50_000  # and from here on it can hide it from the trial steps too


def confirm(
    outcome: Outcome,
    loss: Objective,
    rescaling: Rescaling,
    tolerance: float,
    l1: float,
    sigma: float,
    largest: float,
) -> Outcome:
    """Return the outcome, or an unfinished one if a clearly lower loss can be found.

    largest is the size of the largest value of any pattern.
    """
    weights = outcome.weights
    value, gradient = loss(weights)
    if l1:
        value += l1 * np.abs(weights).sum()
        gradient += np.where(weights, l1 * np.sign(weights), np.clip(-gradient, -l1, l1))
    near = max(0.01, 3 * tolerance**0.5) * max(value, 1)
    # What the gradient promises for a rescaled step, and for shrinking all the weights.
    promised = np.sum((rescaling.scales * gradient) ** 2) / 2
    hidden = largest > max(1, _WIDE / sigma)
    if promised <= near and weights @ gradient <= near and not hidden:
        return outcome

    # A promise may be empty, so try.
    lower, steps = value, _PATIENT_STEPS if hidden else _TRIAL_STEPS
    for start in (weights, np.zeros_like(weights)):
        if value - lower <= near:
            lbfgs(loss, start, trial := Monitor(steps), 1e-13, rescaling, l1)
            lower = min([lower, *(step.loss for step in trial.history)])
    if value - lower <= near and largest > _HUGE_VALUE:
        reason = f"may have stalled, since pattern values reach {largest:.3g}; scale them"
        return Outcome(weights, reason, finished=False)
    if value - lower <= near:
        return outcome
    if value > loss(np.zeros_like(weights))[0]:
        cause = "the starting weights do not suit these pattern values; train from zero"
    else:
        cause = (
            "the steps are too short, as when pattern values differ widely in size; scale "
            "the values, lower the tolerance, or use lbfgs with rescaling"
        )
    reason = f"stalled at a loss of {value:,.1f}, though {lower:,.1f} can be had: {cause}"
    return Outcome(weights, reason, finished=False)
