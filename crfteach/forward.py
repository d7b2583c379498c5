"""The forward pass (guide §4.3): a sum over all S**T paths in T·S² steps."""

import numpy as np
from numpy.typing import ArrayLike

from crfteach.lattice import Floats, as_lattice


def forward(node: ArrayLike, edge: ArrayLike) -> Floats:
    """Return log α (T, S), the weight of everything to the left of each cell.

    As in the guide, α[t] leaves out the node potential at t itself.
    """
    node, edge = as_lattice(node, edge)
    log_alpha = np.zeros(node.shape)
    # α[t, j] = Σ_i α[t-1, i] · φ[t-1, i] · ψ[t-1, i, j]    (Eq. 10, corrected)
    for t in range(1, len(node)):
        leaving = log_alpha[t - 1] + node[t - 1]  # (S,), one for each earlier label i
        arriving = leaving[:, None] + edge[t - 1]  # (S, S), from row i to column j
        log_alpha[t] = np.logaddexp.reduce(arriving, axis=0)
    return log_alpha


def log_partition(node: ArrayLike, edge: ArrayLike) -> float:
    """Return log Z, which is -inf if no path is allowed."""
    node, edge = as_lattice(node, edge)
    # Z = Σ_s α[T-1, s] · φ[T-1, s]
    return float(np.logaddexp.reduce(forward(node, edge)[-1] + node[-1]))
