"""Regenerate the learners' notebooks, and rerun the chapters on the real corpora.

python tools/refresh.py              everything, and the README's picture
python tools/refresh.py 04 10 A      these chapters and appendices
python tools/refresh.py exercises    the exercises alone
"""

import base64
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbformat.v4 import new_output
from outputs import WIDGET, code_lines, folded, is_prediction, with_palette
from stubs import learner_notebook

from crfcourse import SOLUTIONS
from crfcourse.plots.controls import STILL
from crfcourse.plots.live import element
from crfteach.data import corpora
from crfteach.data.examples import running_example

ROOT = Path(__file__).resolve().parents[1]
_HIDE_STILL = (
    "<style>.jp-OutputArea-child:has(crfteach-lattice.twin:defined) + * "
    "{ display: none !important }</style>"
)


def execute(
    path: Path, notebook: nbformat.NotebookNode | None = None
) -> nbformat.NotebookNode:
    """Run a notebook, or an edited copy of it, in its folder. A cell's error is raised."""
    notebook = notebook or nbformat.read(path, as_version=4)
    options = {
        "record_timing": False,
        "store_widget_state": False,
        "coalesce_streams": True,
    }
    NotebookClient(notebook, timeout=1200, **options).execute(cwd=str(path.parent))
    return notebook


def tidy(notebook: nbformat.NotebookNode) -> None:
    """Keep what reads well without a kernel, and nothing that names this machine."""
    notebook.metadata.language_info = {"name": "python"}
    for cell in notebook.cells:
        if cell.cell_type != "code":
            continue
        cell.execution_count = None  # or a reader takes the cell to have been run
        cell.outputs = [kept for output in cell.outputs for kept in _without_kernel(output)]
        if is_prediction(cell):
            cell.outputs = [folded(cell.outputs)]


def _without_kernel(output: nbformat.NotebookNode) -> Iterator[nbformat.NotebookNode]:
    data = output.get("data", {})
    if WIDGET in data:
        return  # a progress bar, or controls whose still picture follows
    if "execution_count" in output:
        output.execution_count = None
    if any(kind.startswith("image/") for kind in data) and "text/html" in data:
        yield new_output("display_data", _before_the_still(data.pop("text/html")))
    if "image/png" in data:
        smaller = with_palette(base64.b64decode(data["image/png"]))
        data["image/png"] = base64.b64encode(smaller).decode()
    yield output


def _before_the_still(markup: str) -> dict[str, str]:
    """A widget's still picture is an output of its own, which any code host can show.

    Before it goes a note on what to run, or a lattice that needs nothing run and hides it.
    """
    if not markup.startswith("<crfteach-lattice"):
        return {"text/markdown": f"*{STILL}*"}
    lattice = re.sub("<img [^>]*>", "", markup, count=1).replace(" ", ' class="twin" ', 1)
    return {"text/html": lattice + _HIDE_STILL, "text/plain": STILL}


def draw_cover() -> None:
    """Photograph the live lattice for the README, at one cell of the forward pass."""
    from browser import chromium  # needs the dev extra, which the web book does not

    views = ["forward", "probabilities", "path", "backward", "viterbi"]
    with chromium() as browser:
        page = browser.new_page(device_scale_factor=1.25)
        page.set_content("".join(element(*running_example(), views, step=4)))
        picture = page.locator("section").screenshot()
    (ROOT / "book/reference/lattice.png").write_bytes(with_palette(picture))


def main(wanted: list[str]) -> None:
    """Refresh whatever has a name that begins as wanted, or everything."""
    if not wanted:
        draw_cover()
    if not wanted or "exercises" in wanted:
        for path in SOLUTIONS.glob("*.ipynb"):
            (ROOT / "exercises" / path.name).write_bytes(learner_notebook(path).encode())
    for path in sorted((ROOT / "book").glob("*.ipynb")):
        if wanted and not path.name.startswith(tuple(wanted)):
            continue
        if not all(map(corpora.find, corpora.CORPORA)):
            sys.exit("The committed outputs come from the corpora: run `crfteach data`.")
        start, notebook = os.times().children_user, execute(path)
        tidy(notebook)
        nbformat.write(notebook, path)
        seconds = os.times().children_user - start  # the kernel's; Windows reports 0
        lines = code_lines(notebook)
        print(f"{path.name}: {lines} lines of code, {seconds:.0f} s of CPU", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
