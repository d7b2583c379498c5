"""The lattice that runs in the browser. Its code is in browser/, and needs no kernel."""

import html
import json
import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from crfcourse.plots.canvas import Canvas, Names, edge_widths, names_for
from crfcourse.plots.controls import STILL
from crfcourse.plots.display import render
from crfcourse.plots.lattice import plot_marginals, plot_paths
from crfcourse.plots.style import GREY, INDIGO, PALE, RED, label_colour, number
from crfteach.backward import backward
from crfteach.extensions.constraints import constrain
from crfteach.forward import forward
from crfteach.lattice import Floats, as_lattice, path_score
from crfteach.viterbi import max_forward, viterbi

_BROWSER = Path(__file__).with_name("browser")
_MODULES = ["arithmetic", "numbers", "picture", "paths", "steps", "lattice"]
_SYMBOLS = {"forward": "α", "backward": "β", "viterbi": "best"}


def drag_potentials(
    node: ArrayLike,
    edge: ArrayLike,
    words: Names = None,
    labels: Names = None,
    *,
    cell: tuple[int, int] | None = None,
    pair: tuple[int, int] | None = None,
    path: Sequence[int] | None = None,
) -> None:
    """Show a lattice in which any φ or ψ can be dragged or typed, and any label pinned.

    It opens on the marginals and the likeliest paths or, given a path, on its product.
    cell and pair have no effect, since every potential has its own control.
    """
    lattice = (*as_lattice(node, edge), words, labels)
    if path is None:
        alt = "The lattice, with each node shaded by its probability."
        _show(plot_marginals(*lattice), alt, element(*lattice, ["probabilities", "path"]))
        return
    path_score(node, edge, path)  # says what is wrong with a bad one
    still = plot_paths(*lattice, paths={"this path": path}, shade="potentials")
    live = element(*lattice, ["path", "probabilities"], path=[*map(int, path)])
    _show(still, "One path across the lattice, and its probability.", live)


def pin_label(
    node: ArrayLike,
    edge: ArrayLike,
    words: Names = None,
    labels: Names = None,
    *,
    pinned: tuple[int, int] | None = None,
) -> None:
    """Show the marginals before and after a click pins a label, at first the cell (t, s)."""
    node, edge = as_lattice(node, edge)
    pins = {} if pinned is None else {int(pinned[0]): int(pinned[1])}
    after, title, start = constrain(node, edge, pinned=pins), "Marginals", 0
    for t, s in pins.items():
        word = names_for("words", words, len(node), "t = ")[t]
        label = names_for("labels", labels, node.shape[1], "label ")[s]
        title += f", given that “{word}” is {label}"
        start = max(0, min(t - 3, len(node) - 8))
    still = plot_marginals(*after, words, labels, title=title, start=start)
    chosen = [pins.get(t) for t in range(len(node))]
    live = element(node, edge, words, labels, ["probabilities", "path"], pins=chosen)
    _show(still, f"{title}.", live)


def step_through(
    algorithm: str,
    node: ArrayLike,
    edge: ArrayLike,
    words: Names = None,
    labels: Names = None,
    *,
    step: int = 0,
    quiz: bool = False,
) -> None:
    """Show a lattice that steps through "forward", "backward" or "viterbi" from step.

    Step 0 is the first column. Then come the other cells, the total, and Viterbi's
    trace back. With quiz, each result is hidden until the reader has typed it.
    """
    if algorithm not in _SYMBOLS:
        known = ", ".join(_SYMBOLS)
        raise ValueError(f"algorithm must be one of {known}, not {algorithm!r}")
    node, edge = as_lattice(node, edge)
    last = node[1:].size + (len(node) if algorithm == "viterbi" else 1)
    if step not in range(last + 1):
        raise ValueError(f"step must be from 0 to {last}, not {step!r}")
    step = max(int(step), int(quiz))
    still = plot_step(algorithm, node, edge, words, labels, step, quiz)
    live = element(node, edge, words, labels, [algorithm], step=step, quiz=bool(quiz))
    _show(still, f"The {algorithm} table on the lattice, as far as step {step}.", live)


def element(
    node: Floats,
    edge: Floats,
    words: Names,
    labels: Names,
    views: list[str],
    **opening: Any,
) -> tuple[str, str]:
    """Return the HTML that goes before and after a still picture, to put a live one there.

    The setup is described in browser/lattice.js.
    """
    node, edge = as_lattice(node, edge)
    names = names_for("labels", labels, node.shape[1], "label ")
    shared = (edge == edge[:1]).all()
    setup = {
        "node": _as_text(node),
        "tables": _as_text(edge[:1] if shared else edge),
        "words": names_for("words", words, len(node), "word "),
        "labels": names,
        "colours": [*map(label_colour, names)],
        "views": views,
        "pins": [None] * len(node),
        "path": [None] * len(node),
        "step": 0,
        "quiz": False,
    }
    data = html.escape(json.dumps(setup | opening))
    style = html.escape((_BROWSER / "lattice.css").read_text("utf-8"))
    start = f'<crfteach-lattice data-setup="{data}" data-style="{style}">'
    return start, f'</crfteach-lattice><script type="module">{_script()}</script>'


def _as_text(scores: Floats) -> list[Any]:
    return np.where(scores > -np.inf, scores.astype(str), "-Infinity").tolist()


@cache
def _script() -> str:
    """Join the files into one module, since a notebook's output cannot import others."""
    code = "".join((_BROWSER / f"{name}.js").read_text("utf-8") for name in _MODULES)
    return re.sub(r"^import [^;]*;|^export ", "", code, flags=re.M)


def _show(still: Axes, alt: str, live: tuple[str, str]) -> None:
    picture = render(still)
    picture.show(alt, f"{live[0]}<p>{STILL}</p>{picture.tag(alt)}{live[1]}")


@np.errstate(over="ignore")
def plot_step(
    algorithm: str,
    node: Floats,
    edge: Floats,
    words: Names,
    labels: Names,
    step: int,
    quiz: bool,
) -> Axes:
    """Draw the table as it stands at a step, with all that it takes to go on by hand."""
    title = f"{_SYMBOLS[algorithm]} in the nodes, φ under them, ψ on the edges"
    canvas = Canvas(node, edge, words, labels, title, None, footer=0.5)
    node, edge = canvas.node, canvas.edge
    best, pointers = max_forward(node, edge)
    passes = {"forward": forward, "backward": backward, "viterbi": lambda *_: best}
    table = np.exp(passes[algorithm](node, edge))
    # The step that fills each cell (T, S).
    order = np.maximum(0, np.arange(node.size).reshape(node.shape) - node.shape[1] + 1)
    order = order[::-1] if algorithm == "backward" else order
    known = order <= step - quiz
    canvas.edges(edge_widths(edge), PALE)
    if algorithm == "viterbi":
        chosen = pointers[1:, None, :] == np.arange(node.shape[1])[:, None]
        canvas.edges(2.5 * (chosen & known[1:, None, :]), INDIGO)
        traced = step - quiz - order.max()  # how many labels the trace back has found
        if traced > 0 and (best[-1] + node[-1]).max() > -np.inf:
            path, first = viterbi(node, edge).tolist(), len(node) - traced
            way_home = canvas.along(path)
            way_home[:first] = 0
            canvas.edges(6 * way_home, RED)
            for t in range(first, len(node)):
                canvas.ring(t, path[t], RED)
    canvas.edge_text(lambda *cell: number(np.exp(edge[cell])), GREY)
    unknown = np.where(order == step, "?", "")
    canvas.nodes(lambda *at: number(table[at]) if known[at] else unknown[at], 0.35 * known)
    for t in canvas.positions:
        for s in canvas.rows:
            x, y = canvas.at(t, s)
            below = 0.43 if canvas.roomy else 0.31
            canvas.text(x, y + below, f"φ = {number(np.exp(node[t, s]))}", 8, color=GREY)
    return canvas.ax
