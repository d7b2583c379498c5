"""A figure that the kernel redraws as its controls move."""

import asyncio
import copy
import html
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any

import ipywidgets
from IPython.display import display

from crfcourse.plots.display import Picture, render

STILL = (
    "This is a still picture. For its controls, click this cell in JupyterLab, "
    "choose Run → Run All Above Selected Cell, and then press Shift+Enter."
)
_PAUSE = 0.03  # seconds: long enough to hear of the changes that are already waiting

# The still picture and the live one are separate outputs, and each hides the other.
_LIVE_RULES, _STILL_RULES = (
    f"<style>{(Path(__file__).with_name('browser') / name).read_text('utf-8')}</style>"
    for name in ("live_picture.css", "still_picture.css")
)


def explore(draw: Callable[..., Any], *data: Any, alt: str, **controls: Any) -> None:
    """Show ``draw(*data, **values of the controls)``, and redraw it when one moves.

    A control is a widget, or a list of values to slide through. The data are copied,
    so later cells cannot disturb the picture. With no kernel, the opening picture
    stands in. The web book has a frame for every setting, and offers the options of
    a ``Combobox`` in place of typing.
    """
    data = copy.deepcopy(data)
    widgets = {name: _as_widget(name, control) for name, control in controls.items()}

    def picture() -> Picture:
        return render(draw(*data, **{name: each.value for name, each in widgets.items()}))

    present(picture, [*widgets.values()], alt)


def present(picture: Callable[[], Picture], widgets: list[Any], alt: str) -> None:
    """Display the controls over their picture, and the still that stands in for them."""
    key, opening = uuid.uuid4().hex[:12], picture()
    # The picture is itself a widget, so a reloaded page restores it with the controls.
    frame = ipywidgets.HTML(opening.tag(alt))

    def redraw() -> None:
        try:
            frame.value = picture().tag(alt)
        except Exception as error:  # the old picture would belie the controls
            frame.value = html.escape(f"No picture. {type(error).__name__}: {error}")
        frame.remove_class("crfteach-stale")

    redraw_soon = _once_for_a_burst(redraw)

    def changed(_: object) -> None:
        frame.add_class("crfteach-stale")
        redraw_soon()

    for widget in widgets:
        widget.observe(changed, "value")
    row = ipywidgets.HBox([*map(_with_arrows, widgets)], layout={"flex_flow": "row wrap"})
    rules = ipywidgets.HTML(_LIVE_RULES.replace("KEY", key), layout={"display": "none"})
    box = ipywidgets.VBox([row, frame, rules], layout={"max_width": "780px"})
    box.add_class("crfteach-explore").add_class(f"live-{key}")
    view = {"version_major": 2, "version_minor": 0, "model_id": box.model_id}
    display({"application/vnd.jupyter.widget-view+json": view, "text/plain": ""}, raw=True)
    caption = f"<p>{STILL}</p>"
    still = f'<div class="crfteach-still still-{key}">{caption}{opening.tag(alt)}</div>'
    opening.show(alt, still + _STILL_RULES.replace("KEY", key))


def _once_for_a_burst(action: Callable[[], None]) -> Callable[[], None]:
    """Put off an action for a moment, so that a burst of calls does it once."""
    waiting = False

    def act() -> None:
        nonlocal waiting
        waiting = False
        action()

    def call() -> None:
        nonlocal waiting
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:  # not in a kernel
            return action()
        if not waiting:
            waiting = True
            loop.call_later(_PAUSE, act)

    return call


def _as_widget(name: str, control: Any) -> Any:
    if not isinstance(control, ipywidgets.Widget):
        control = ipywidgets.SelectionSlider(options=list(control))
    control.description = control.description or name.replace("_", " ")
    control.style.description_width = "initial"
    if isinstance(control, ipywidgets.SelectionSlider | ipywidgets.FloatSlider):
        control.layout.width = "290px"
    control.layout.max_width = "calc(100% - 4px)"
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

    parts = [widget, arrow("◀", "previous", -1), arrow("▶", "next", 1)]
    return ipywidgets.HBox(parts, layout={"max_width": "100%"})
