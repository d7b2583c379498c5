"""The lattice of log potentials, and the score of a path through it (guide §2.3).

``node[t, s]`` scores label s at position t. ``edge[t, i, j]`` scores label i at t
followed by label j at t + 1. Both are logarithms: 0 is neutral and -inf forbids.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

NO_PATH = "no path is allowed: every path through this lattice meets a score of -inf"


def as_lattice(node: ArrayLike, edge: ArrayLike) -> tuple[Floats, Floats]:
    """Check a lattice and return it as node (T, S) and edge (T-1, S, S).

    An edge of shape (S, S) is shared by all positions.
    """
    node, edge = _as_scores("node", node), _as_scores("edge", edge)
    if node.ndim != 2 or node.size == 0:
        raise ValueError(f"node must have shape (T, S) with T, S >= 1, not {node.shape}")
    length, label_count = node.shape
    shape = (length - 1, label_count, label_count)
    if edge.shape == shape:
        return node, edge
    if edge.shape == shape[1:]:
        return node, np.broadcast_to(edge, shape)
    raise ValueError(
        f"with node of shape {node.shape}, edge must have shape {shape} "
        f"or {shape[1:]}, not {edge.shape}"
    )


def path_score(node: ArrayLike, edge: ArrayLike, path: ArrayLike) -> float:
    """Add up the log potentials that a path of label indices (T,) passes through."""
    node, edge = as_lattice(node, edge)
    length, label_count = node.shape
    path = np.asarray(path)
    if path.shape != (length,):
        raise ValueError(f"path must have shape ({length},), not {path.shape}")
    if path.dtype.kind not in "iu" or path.min() < 0 or path.max() >= label_count:
        raise ValueError(f"path must hold whole numbers from 0 to {label_count - 1}")
    t = np.arange(length)
    return float(node[t, path].sum() + edge[t[:-1], path[:-1], path[1:]].sum())


def _as_scores(name: str, scores: ArrayLike) -> Floats:
    try:
        array = np.asarray(scores, dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be a rectangular array of numbers") from error
    if not (array < np.inf).all():  # NaN fails every comparison
        raise ValueError(f"{name} holds NaN or +inf; only -inf may stand for a score")
    return array
