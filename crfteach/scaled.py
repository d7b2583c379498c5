"""Both passes in the guide's scaled form (§4.3, §4.4): no logarithms in the loop.

Scaling copes with any length, but not with any score: a float holds nothing beyond
about exp(±709). Past that these functions raise FloatingPointError rather than
lose a path, and the log form in ``forward`` and ``backward`` is the one to use.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from crfteach.lattice import Floats, as_lattice


class ScaledPass(NamedTuple):
    """The outcome of a scaled pass."""

    table: Floats  # (T, S): α or β, each row summing to 1 (0 if no path gets there)
    factors: Floats  # (T,): κ or μ, what each row was multiplied by
    log_z: float


@np.errstate(over="raise", under="raise", divide="ignore")
def scaled_forward(node: ArrayLike, edge: ArrayLike) -> ScaledPass:
    """Return the scaled α, the factors κ, and log Z."""
    node, edge = as_lattice(node, edge)
    length, label_count = node.shape
    phi, psi = np.exp(node), np.exp(edge)
    alpha, kappa = np.zeros(node.shape), np.ones(length)
    alpha[0] = kappa[0] = 1 / label_count
    # α[t, j] = κ[t] · Σ_i α[t-1, i] · φ[t-1, i] · ψ[t-1, i, j]    (Eq. 10, corrected)
    for t in range(1, length):
        unscaled = ((alpha[t - 1] * phi[t - 1])[:, None] * psi[t - 1]).sum(axis=0)
        if unscaled.any():
            kappa[t] = 1 / unscaled.sum()
        alpha[t] = kappa[t] * unscaled
    # log Z = log Σ_s α[T-1, s] · φ[T-1, s] - Σ_t log κ[t]    (Eq. 11, corrected)
    log_z = np.log((alpha[-1] * phi[-1]).sum()) - np.log(kappa).sum()
    return ScaledPass(alpha, kappa, float(log_z))


def scaled_backward(node: ArrayLike, edge: ArrayLike) -> ScaledPass:
    """Return the scaled β, the factors μ, and log Z."""
    node, edge = as_lattice(node, edge)
    # Eq. 12 is Eq. 10 on the lattice read from right to left.
    beta, mu, log_z = scaled_forward(node[::-1], edge[::-1].transpose(0, 2, 1))
    return ScaledPass(beta[::-1], mu[::-1], log_z)
