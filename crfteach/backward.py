"""The backward pass (guide §4.4): the forward pass in a mirror."""

import numpy as np
from numpy.typing import ArrayLike

from crfteach.lattice import Floats, as_lattice


def backward(node: ArrayLike, edge: ArrayLike) -> Floats:
    """Return log β (T, S), the weight of everything to the right of each cell.

    Like α[t], β[t] leaves out the node potential at t itself.
    """
    node, edge = as_lattice(node, edge)
    log_beta = np.zeros(node.shape)
    # β[t, i] = Σ_j ψ[t, i, j] · φ[t+1, j] · β[t+1, j]    (Eq. 12)
    for t in reversed(range(len(node) - 1)):
        ahead = node[t + 1] + log_beta[t + 1]  # (S,), one for each later label j
        leaving = edge[t] + ahead[None, :]  # (S, S), from row i to column j
        log_beta[t] = np.logaddexp.reduce(leaving, axis=1)
    return log_beta


def log_partition_backward(node: ArrayLike, edge: ArrayLike) -> float:
    """Return log Z, read off at the left end of the lattice."""
    node, edge = as_lattice(node, edge)
    # Z = Σ_s φ[0, s] · β[0, s]
    return float(np.logaddexp.reduce(node[0] + backward(node, edge)[0]))
