"""L-BFGS (guide §4.1). The method is SciPy's; we supply the loss and its gradient."""

import numpy as np
from scipy.optimize import OptimizeResult, minimize

from crfteach.lattice import Floats
from crfteach.scale.batch import Batch
from crfteach.scale.partitions import Objective
from crfteach.trainers.monitor import Monitor, Outcome

MEMORY = 5  # past steps kept; each costs two vectors the size of the weights
_CURVATURE_PER_OCCURRENCE = 0.005  # a typical p(1 - p) once most labels are learnt


def lbfgs(
    loss: Objective,
    start: Floats,
    monitor: Monitor,
    tolerance: float,
    scales: Floats | float = 1.0,
) -> Outcome:
    """Minimise the loss until it improves by less than the fraction tolerance.

    The optimiser moves u, where weights = scales · u. Scales change the route taken,
    never the optimum.
    """
    evaluations = 0

    def rescaled_loss(u: Floats) -> tuple[float, Floats]:
        nonlocal evaluations
        evaluations += 1
        value, gradient = loss(scales * u)
        return value, scales * gradient  # the chain rule

    def record(intermediate_result: OptimizeResult) -> None:
        monitor.record(intermediate_result.fun, evaluations, scales * intermediate_result.x)

    options = {
        "maxcor": MEMORY,
        "maxiter": monitor.max_iterations,
        "maxfun": np.inf,
        "ftol": tolerance,
        "gtol": 1e-10,
    }
    result = minimize(
        rescaled_loss,
        start / scales,
        jac=True,
        method="L-BFGS-B",
        callback=record,
        options=options,
    )
    weights = scales * result.x
    if result.status == 1:
        return monitor.out_of_time(weights)
    if np.abs(result.jac).max() <= options["gtol"]:
        return Outcome(weights, "converged: the gradient is zero")
    if result.success:
        return Outcome(
            weights, f"converged: the loss fell by less than {tolerance:g} of itself"
        )
    reason = "the line search found no lower loss; if patterns have huge values, scale them"
    return Outcome(weights, reason, finished=False)


def weight_scales(blocks: list[Batch], size: int, sigma: float) -> Floats:
    """Guess 1 / √curvature for each weight, so that one step length suits them all.

    The loss bends sharply along the weight of a common feature, and along that of a
    rare one hardly more than the prior does.
    """
    counts = np.zeros(size)
    for block in blocks:
        np.add.at(counts, block.touched(), block.observed_squares())
    return 1 / np.sqrt(_CURVATURE_PER_OCCURRENCE * counts + 1 / sigma**2)
