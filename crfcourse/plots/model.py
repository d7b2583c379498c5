"""Pictures of a trained model: its weights, its output and its errors."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any
from unicodedata import east_asian_width

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.patches import Rectangle
from numpy.typing import ArrayLike

from crfcourse.plots.charts import plot_bars
from crfcourse.plots.style import (
    GREY,
    INK,
    PALE,
    RED,
    SERIES,
    WIDTH,
    blank_axes,
    label_colour,
    new_axes,
    number,
    plain,
    set_title,
    tint,
)
from crfteach.lattice import Floats
from crfteach.model import CRF
from crfteach.viterbi import viterbi

_MOST_LINES, _MOST_LABELS = 5, 24


def plot_tagged(
    words: Sequence[str],
    labels: Sequence[str],
    confidence: Sequence[float] | None = None,
    *,
    gold: Sequence[str] | None = None,
    title: str = "",
    ax: Axes | None = None,
) -> Axes:
    """Draw words over their labels, with each label's probability.

    A label that differs from gold is struck out, with the right one under it.
    """
    if any(len(x) != len(words) for x in (labels, confidence, gold) if x is not None):
        raise ValueError(f"there are {len(words)} words, and each needs one label")
    pitch = 0.75 + 0.35 * (confidence is not None) + 0.36 * (gold is not None)
    boxes, x, line = [], 0.1, 0
    for t, (word, label) in enumerate(zip(words, labels)):
        texts = [word, label, "" if gold is None or gold[t] == label else f"be {gold[t]}"]
        width = max(0.5, 0.16 + 0.092 * max(_room(text[:16]) for text in texts))
        if x + width > WIDTH:
            x, line = 0.1, line + 1
        if line < _MOST_LINES:
            boxes.append((x, line * pitch, width))
        x += width + 0.05
    if len(boxes) < len(words):
        title = f"{title} (the first {len(boxes)} of {len(words)} tokens)".strip()
    margin = 0.57 if title else 0.22
    height = (margin + min(line, _MOST_LINES - 1) * pitch if boxes else 0.6) + pitch - 0.15
    ax = blank_axes(ax, height)
    ax.text(0.1, 0.2, plain(title, 95), fontsize=11, va="center")
    style = {"ha": "center", "va": "center", "color": INK, "fontsize": 10}
    for t, (x, drop, width) in enumerate(boxes):
        y = margin + drop
        colour, middle = label_colour(labels[t]), x + width / 2
        ax.text(middle, y, plain(words[t], 16), style, style="italic")
        ax.add_patch(Rectangle((x, y + 0.16), width, 0.28, color=tint(colour, 0.7), lw=0))
        ax.text(middle, y + 0.31, plain(labels[t], 16), style, fontsize=9.5)
        y += 0.48
        if confidence is not None:
            ax.add_patch(Rectangle((x, y), width, 0.07, color=PALE, lw=0))
            ax.add_patch(Rectangle((x, y), width * confidence[t], 0.07, color=colour, lw=0))
            ax.text(middle, y + 0.2, f"{confidence[t]:.0%}", style, fontsize=9)
            y += 0.3
        if gold is not None and gold[t] != labels[t]:
            top = margin + drop + 0.16
            ax.plot([x, x + width], [top + 0.28, top], color=RED, linewidth=1.5)
            right = f"should\nbe {plain(gold[t], 16)}"
            ax.text(middle, y + 0.17, right, style, color=RED, fontsize=9)
    return ax


def _room(text: str) -> int:
    """The width of text in Latin letters. A Chinese character takes two."""
    return sum(1 + (east_asian_width(letter) in "WF") for letter in text)


def plot_transitions(
    edge: ArrayLike, labels: Sequence[str], *, title: str = "", ax: Axes | None = None
) -> Axes:
    """Draw edge scores (S, S): rows are the earlier label, columns the later."""
    scores = np.asarray(edge, dtype=float)
    if scores.shape != (len(labels), len(labels)):
        raise ValueError(f"edge must be ({len(labels)}, {len(labels)}), not {scores.shape}")
    limit = np.abs(scores[np.isfinite(scores)]).max(initial=1e-9)
    shades = np.clip(scores / limit, -1, 1)
    return _grid(scores, shades, labels, ("later label", "earlier label"), title, ax)


def plot_confusion(
    gold: Iterable[Sequence[str]],
    predicted: Iterable[Sequence[str]],
    *,
    ax: Axes | None = None,
) -> Axes:
    """Count tokens by true and predicted label. Only the errors are shaded."""
    pairs = Counter(zip(chain(*gold), chain(*predicted), strict=True))
    labels = sorted(set(chain(*pairs)))
    counts = np.array([[pairs[true, guess] for guess in labels] for true in labels], float)
    errors = counts * (1 - np.eye(len(labels)))
    shades = -np.sqrt(errors / max(1, errors.max()))
    counts[counts == 0] = np.nan  # left blank
    return _grid(counts, shades, labels, ("predicted label", "true label"), "", ax)


def plot_pattern_weights(
    model: CRF, label: str, *, top: int = 10, ax: Axes | None = None
) -> Axes:
    """Draw the patterns whose node weights speak most strongly for a label."""
    weights = model.weights_for(label)
    strongest = sorted(weights.items(), key=lambda pair: -pair[1])[:top]
    return plot_bars(strongest, f"weight for {label}", colours=[label_colour(label)], ax=ax)


def plot_contributions(
    model: CRF,
    sequence: Sequence[Any],
    position: int,
    *,
    top: int = 8,
    ax: Axes | None = None,
) -> Axes:
    """Explain a predicted label: what it gains over its best rival, the rest held fixed."""
    node, edge = model.lattice(sequence)
    length, count = node.shape
    if not 0 <= position < length or count < 2:
        raise ValueError(f"this needs two labels, and a position from 0 to {length - 1}")
    path, edge = viterbi(node, edge), np.broadcast_to(edge, (length - 1, count, count))
    names, sides = model.labels_, {}
    if position > 0:
        before = path[position - 1]
        sides[f"edge from {names[before]}"] = edge[position - 1, before]
    if position < length - 1:
        after = path[position + 1]
        sides[f"edge to {names[after]}"] = edge[position, :, after]
    totals, chosen = node[position] + sum(sides.values()), path[position]
    rival = max(set(range(count)) - {chosen}, key=totals.__getitem__)
    parts = _node_parts(model, sequence, position) | sides
    gains = [(name, scores[chosen] - scores[rival]) for name, scores in parts.items()]
    gains.sort(key=lambda pair: -abs(pair[1]))
    bars = sorted(gains[:top], key=lambda pair: -pair[1])
    colours = [label_colour(names[chosen if gain >= 0 else rival]) for _, gain in bars]
    if gains[top:]:
        bars.append((f"{len(gains) - top} smaller ones", sum(g for _, g in gains[top:])))
    xlabel = f"← for {names[rival]}     score     for {names[chosen]} →"
    title = f"{names[chosen]} beats {names[rival]} by {totals[chosen] - totals[rival]:.2f}"
    return plot_bars(bars, xlabel, colours=[*colours, GREY], title=title, ax=ax)


def _node_parts(model: CRF, sequence: Sequence[Any], position: int) -> dict[str, Floats]:
    """Split one position's node scores (S,) by the pattern that they come from."""
    (names, table), _ = model._vocabulary.tables(model.weights_)
    if not model._vocabulary.features.on_nodes:
        return {"label bias": table[0]}
    g = model._read([sequence])[0][[position]].T @ np.ones((1, 1))  # (M, 1), dense
    return {names[m]: g[m] * table[m] for m in np.flatnonzero(g[: len(names)])}


def _grid(
    values: np.ndarray,
    shades: np.ndarray,
    labels: Sequence[str],
    axis_names: tuple[str, str],
    title: str,
    ax: Axes | None,
) -> Axes:
    """Draw a square table of values, each over its shade from -1 to 1."""
    if len(labels) > _MOST_LABELS:
        title = f"{title} (the {_MOST_LABELS} most marked of {len(labels)} labels)".strip()
        kept = np.sort(np.argsort(-np.abs(shades).sum(axis=1))[:_MOST_LABELS])
        values, shades = values[np.ix_(kept, kept)], shades[np.ix_(kept, kept)]
        labels = [labels[k] for k in kept]
    side, many = min(WIDTH, 1.7 + 0.5 * len(labels)), len(labels) > 10
    ax = new_axes(ax, side - 0.3, side if many else side + 0.6)
    ends = [tint(RED, 1), (1, 1, 1), tint(SERIES[0], 0.85)]
    colours = LinearSegmentedColormap.from_list("", ends, 255)
    ax.imshow(shades, cmap=colours, vmin=-1, vmax=1, aspect="auto")
    for (row, column), value in np.ndenumerate(values):
        if not np.isnan(value):
            text = number(round(value, 1) if many else value)
            size = 6.5 if many else 10
            ax.text(column, row, text, ha="center", va="center", fontsize=size)
    names, size = [plain(label, 12) for label in labels], 8.5 if many else 10
    ax.set_xticks(range(len(names)), names, rotation=90 * (len(names) > 5), fontsize=size)
    ax.set_yticks(range(len(names)), names, fontsize=size)
    set_title(ax, title, *axis_names)
    return ax
