"""Putting a figure in a notebook, with alt text, and redrawing it as controls move."""

import base64
import copy
import html
import inspect
import io
import textwrap
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

import ipywidgets
import matplotlib.pyplot as plt
import numpy as np
from IPython.display import display
from matplotlib.axes import Axes

_DOTS_PER_INCH, _SCREEN_DOTS_PER_INCH = 120, 96


def show(axes: Any, alt: str) -> None:
    """Display the figure of one or several axes, with a description for screen readers."""
    _publish(display, axes, alt)


def show_source(*functions: Callable[..., Any]) -> None:
    """Display the real source of functions, so that a chapter cannot drift from it."""
    code = "\n\n".join(textwrap.dedent(inspect.getsource(f)) for f in functions)
    display({"text/markdown": f"```python\n{code}```", "text/plain": code}, raw=True)


def show_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Display a table. Floats get two decimals, and text is shown as it is."""

    def written(value: Any) -> str:
        if isinstance(value, str):
            return value
        return (
            ""
            if value is None
            else format(value, ",.2f" if isinstance(value, float) else ",")
        )

    def line(tag: str, values: Sequence[Any], model: Sequence[Any]) -> str:
        # The class keeps MathJax from reading dollar signs.
        cells = (
            f'<{tag} class="tex2jax_ignore mathjax_ignore" style="text-align: '
            f'{"left" if isinstance(kind, str) else "right"}">{html.escape(written(value))}</{tag}>'
            for value, kind in zip(values, model)
        )
        return f"<tr>{''.join(cells)}</tr>"

    rows = list(rows)
    top = line("th", header, rows[0] if rows else header)
    body = "\n".join(line("td", row, rows[0]) for row in rows)
    text = "\n".join(" | ".join(map(written, row)) for row in [header, *rows])
    table = (
        f'<table style="margin-left: 0"><thead>{top}</thead><tbody>{body}</tbody></table>'
    )
    display({"text/html": table, "text/plain": text}, raw=True)


def explore(draw: Callable[..., Any], *data: Any, alt: str, **controls: Any) -> None:
    """Show ``draw(*data, **values of the controls)``, and redraw it when one moves.

    A control is a widget, or a list of values to slide through. The data are copied,
    so later cells cannot disturb the picture. The picture is an ordinary output, and
    stays in the notebook when there is no kernel.
    """
    data = copy.deepcopy(data)
    widgets = {name: _as_widget(name, control) for name, control in controls.items()}

    def picture() -> Any:
        return draw(*data, **{name: widget.value for name, widget in widgets.items()})

    layout = ipywidgets.Layout(flex_flow="row wrap", max_width="780px")
    display(ipywidgets.HBox([*map(_with_arrows, widgets.values())], layout=layout))
    handle = _publish(partial(display, display_id=True), picture(), alt)
    for widget in widgets.values():
        widget.observe(lambda _: _publish(handle.update, picture(), alt), "value")


def png(axes: Any) -> bytes:
    """Render the figure of the axes, and close it."""
    figure, buffer = _first(axes).figure, io.BytesIO()
    if all(ax.get_subplotspec() for ax in figure.axes):  # else they were placed by hand
        figure.tight_layout()
        figure.set_layout_engine("none")  # or savefig would draw everything twice
    figure.savefig(
        buffer, dpi=_DOTS_PER_INCH, facecolor="white", pil_kwargs={"compress_level": 3}
    )
    plt.close(figure)
    return buffer.getvalue()


def _first(axes: Any) -> Any:
    return axes if isinstance(axes, Axes) else np.ravel(axes)[0]


def _publish(send: Callable[..., Any], axes: Any, alt: str) -> Any:
    width = round(_first(axes).figure.get_figwidth() * _SCREEN_DOTS_PER_INCH)
    bundle = {"image/png": base64.b64encode(png(axes)).decode(), "text/plain": alt}
    return send(bundle, metadata={"image/png": {"alt": alt, "width": width}}, raw=True)


def _as_widget(name: str, control: Any) -> Any:
    if not isinstance(control, ipywidgets.Widget):
        control = ipywidgets.SelectionSlider(options=list(control))
    control.description = control.description or name.replace("_", " ")
    control.style.description_width = "initial"
    if isinstance(control, ipywidgets.SelectionSlider | ipywidgets.FloatSlider):
        control.layout.width = "290px"
    return control


def _with_arrows(widget: Any) -> Any:
    """Give a slider over a list a button for each direction: one click, one step."""
    if not isinstance(widget, ipywidgets.SelectionSlider):
        return widget

    def arrow(symbol: str, tooltip: str, change: int) -> Any:
        def move(_: object) -> None:
            widget.index = min(max(widget.index + change, 0), len(widget.options) - 1)

        button = ipywidgets.Button(description=symbol, tooltip=tooltip)
        button.layout.width = "40px"
        button.on_click(move)
        return button

    return ipywidgets.HBox([widget, arrow("◀", "previous", -1), arrow("▶", "next", 1)])
