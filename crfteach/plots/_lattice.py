"""Pictures of one lattice. All take log potentials, with optional words and labels."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from crfteach.extensions.decoding import n_best
from crfteach.forward import log_partition
from crfteach.lattice import as_lattice, path_score
from crfteach.marginals import forward_backward
from crfteach.plots._canvas import MOST_POSITIONS, Canvas, Names, edge_widths, names_for
from crfteach.plots._charts import plot_bars
from crfteach.plots._style import GREY, INK, PALE, SERIES, new_axes, number, plain, tint


def plot_lattice(
    node: ArrayLike,
    edge: ArrayLike,
    words: Names = None,
    labels: Names = None,
    *,
    values: ArrayLike | None = None,
    logs: bool = False,
    title: str = "",
    start: int = 0,
    ax: Axes | None = None,
) -> Axes:
    """Draw the potentials φ and ψ, or with logs=True the scores.

    values (T, S), such as α or β, are written in the nodes in place of those.
    """
    title = title or ("Scores: log φ in the nodes, log ψ on the edges" if logs else "")
    title = title or "Potentials: φ in the nodes, ψ on the edges"
    canvas = Canvas(node, edge, words, labels, title, ax, start)
    with np.errstate(over="ignore"):
        on_nodes, on_edges = (a if logs else np.exp(a) for a in (canvas.node, canvas.edge))
    written = on_nodes if values is None else np.asarray(values, dtype=float)
    if written.shape != on_nodes.shape:
        raise ValueError(f"values must have shape {on_nodes.shape}, not {written.shape}")
    canvas.edges(edge_widths(canvas.edge), PALE)
    allowed = canvas.edge > -np.inf
    canvas.edge_text(lambda *cell: number(on_edges[cell]) if allowed[cell] else "", GREY)
    canvas.nodes(lambda *cell: number(written[cell]), np.full(written.shape, 0.2))
    return canvas.ax


def plot_marginals(
    node: ArrayLike,
    edge: ArrayLike,
    words: Names = None,
    labels: Names = None,
    *,
    title: str = "Marginals: the probability of each node and each edge",
    start: int = 0,
    ax: Axes | None = None,
) -> Axes:
    """Fill each node, and thicken each edge, by its probability."""
    nodes, edges, _ = forward_backward(node, edge)
    canvas = Canvas(node, edge, words, labels, title, ax, start, importance=nodes)
    canvas.edges(np.where(edges > 0.002, 0.3 + 12 * edges, 0), "#a8a8a8")
    canvas.edge_text(lambda *cell: f"{edges[cell]:.2f}" if edges[cell] >= 0.1 else "")
    canvas.nodes(lambda *cell: f"{nodes[cell]:.2f}", nodes)
    return canvas.ax


def plot_paths(
    node: ArrayLike,
    edge: ArrayLike,
    words: Names = None,
    labels: Names = None,
    *,
    paths: Mapping[str, ArrayLike] | Sequence[ArrayLike],
    title: str = "",
    start: int = 0,
    ax: Axes | None = None,
) -> Axes:
    """Draw up to six named paths, with their probabilities, or a list of any number.

    A list, such as a sample, is drawn as thin threads, with counts in the nodes.
    """
    node, edge = as_lattice(node, edge)
    named = [*paths] if isinstance(paths, Mapping) else []
    if len(named) > 6:
        raise ValueError("at most 6 paths can be named; pass a list to draw more")
    routes = np.array([*paths.values()] if isinstance(paths, Mapping) else paths)
    scores = [path_score(node, edge, route) for route in routes]
    visits = (routes[:, :, None] == np.arange(node.shape[1])).sum(axis=0)
    canvas = Canvas(node, edge, words, labels, title, ax, start, visits, len(named))
    canvas.edges(0.6 * (edge > -np.inf), "#e6e6e6")
    shifts = np.linspace(-1, 1, len(routes)) * min(0.035 * (len(routes) - 1), 0.2)
    for k, route in enumerate(routes):
        if not named:
            canvas.edges(0.7 * canvas.along(route), SERIES[0] + "80", shifts[k])
            continue
        canvas.edges(3 * canvas.along(route), SERIES[k], shifts[k])
        probability = np.exp(scores[k] - log_partition(node, edge))
        spelled = plain(" ".join(canvas.labels[s] for s in route), 50)
        canvas.footer(k, "━━", color=SERIES[k])
        canvas.footer(k, f"{plain(named[k])}:  {spelled},  P = {probability:.3f}", x=0.5)
    canvas.nodes(lambda *cell: "" if named else str(visits[cell]), visits / len(routes))
    return canvas.ax


def plot_ranked_paths(
    node: ArrayLike,
    edge: ArrayLike,
    labels: Names = None,
    *,
    top: int = 10,
    ax: Axes | None = None,
) -> Axes:
    """Draw the likeliest paths as bars, and all the others as one more bar."""
    node, edge = as_lattice(node, edge)
    length, label_count = node.shape
    names, log_z = names_for("labels", labels, label_count, ""), log_partition(node, edge)
    ranked = n_best(node, edge, top)
    # Long paths are told apart by how they differ from the best one.
    short, best = length * max(map(len, names)) <= 24, ranked[0][0]
    bars = []
    for path, score in ranked:
        changes = [f"{names[s]} at {t}" for t, s in enumerate(path) if s != best[t]]
        name = " ".join(names[s] for s in path) if short else ", ".join(changes) or "best"
        bars.append((name, np.exp(score - log_z)))
    colours = [SERIES[0]] * len(bars)
    if (others := label_count**length - len(bars)) > 0:
        rest = max(0.0, 1 - sum(probability for _, probability in bars))
        bars.append((f"the other {others:,}" if others < 1e6 else "all others", rest))
    return plot_bars(
        bars, "probability of the path", colours=[*colours, GREY], digits=3, ax=ax
    )


def plot_graphical_model(words: Sequence[str], *, ax: Axes | None = None) -> Axes:
    """Draw a CRF as a chain of label variables, each of which may see all of the data."""
    ax = new_axes(ax, 2.7)
    shown = list(words[:MOST_POSITIONS])
    x, middle = np.arange(len(shown)), (len(shown) - 1) / 2
    ax.plot(x, np.ones(len(x)), color=INK, linewidth=2)
    ax.scatter(x, np.ones(len(x)), 1300, "white", edgecolors=INK, zorder=3)
    ax.scatter([middle], [0], 1300, [tint(GREY, 1)], edgecolors=INK, zorder=3)
    style = {"ha": "center", "va": "center", "fontsize": 12}
    box = {"facecolor": "white", "linewidth": 0, "pad": 1}
    for t, word in enumerate(shown):
        ax.plot([t, middle], [1, 0], color=GREY, linewidth=1.2)
        ax.text(t, 1, f"$x_{t}$", style)
        ax.text(t, 1.33, plain(word, 11), style, style="italic", fontsize=10.5)
        ax.text((t + middle) / 2, 0.5, f"$φ_{t}$", style, bbox=box)
        if t:
            ax.text(t - 0.5, 1.12, f"$ψ_{t - 1}$", style)
    ax.text(middle, 0, "$z$", style)
    more = f" (the first {len(shown)} of {len(words)} positions)" * (
        len(shown) < len(words)
    )
    ax.text(middle, -0.35, f"the whole sentence, observed{more}", style, fontsize=10)
    ax.set(xlim=(-0.6, len(x) - 0.4), ylim=(-0.45, 1.45))
    ax.set_axis_off()
    return ax
