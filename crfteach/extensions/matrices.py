"""Z as a product of matrices, as Lafferty, McCallum and Pereira write it."""

import numpy as np
from numpy.typing import ArrayLike

from crfteach.lattice import as_lattice


def partition_by_matrices(node: ArrayLike, edge: ArrayLike) -> float:
    """Return Z itself, not its log. Nothing guards it against overflow."""
    node, edge = as_lattice(node, edge)
    phi, psi = np.exp(node), np.exp(edge)
    # Z = [1 … 1] · A[0] · A[1] ⋯ A[T-2] · φ[T-1], where A[t][i, j] = φ[t, i] · ψ[t, i, j]
    alpha = np.ones(node.shape[1])
    for matrix in phi[:-1, :, None] * psi:
        alpha = alpha @ matrix
    return float(alpha @ phi[-1])
