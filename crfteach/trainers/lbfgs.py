"""L-BFGS (guide §4.1). The method is SciPy's; we supply the loss and its gradient."""

import numpy as np
from scipy.optimize import OptimizeResult, minimize

from crfteach.lattice import Floats
from crfteach.scale.partitions import Objective
from crfteach.trainers.monitor import STUCK, Monitor, Outcome, converged
from crfteach.trainers.rescaling import Rescaling

MEMORY = 5  # past steps kept; each costs two vectors the size of the weights


def lbfgs(
    loss: Objective,
    start: Floats,
    monitor: Monitor,
    tolerance: float,
    rescaling: Rescaling | None = None,
) -> Outcome:
    """Minimise the loss until it improves by less than the fraction tolerance."""
    scales = rescaling.scales if rescaling else 1.0
    to_weights = rescaling.weights if rescaling else np.copy
    evaluations, latest = 0, start

    def loss_of(u: Floats) -> tuple[float, Floats]:
        nonlocal evaluations, latest
        evaluations, latest = evaluations + 1, to_weights(u)
        value, gradient = loss(latest)
        return value, scales * gradient  # the chain rule

    def record(intermediate_result: OptimizeResult) -> None:
        # A line search ends at the point that it tried last.
        monitor.record(intermediate_result.fun, evaluations, latest)

    options = {
        "maxcor": MEMORY,
        "maxiter": monitor.max_iterations,
        "maxfun": np.inf,
        "ftol": tolerance,
        "gtol": 1e-10,
    }
    result = minimize(
        loss_of,
        start / scales,
        jac=True,
        method="L-BFGS-B",
        callback=record,
        options=options,
    )
    weights = to_weights(result.x)
    if result.status == 1:
        return monitor.out_of_time(weights)
    if np.abs(result.jac).max() <= options["gtol"]:
        return Outcome(weights, "converged: the gradient is zero")
    if result.success:
        return converged(weights, tolerance)
    return Outcome(weights, STUCK, finished=False)
