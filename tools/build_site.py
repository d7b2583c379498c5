"""Build the web book from the committed notebooks. It needs the site extra, and no network.

python tools/build_site.py [FOLDER]      the default is site/
"""

import base64
import html
import re
import shutil
import sys
import tempfile
from pathlib import Path

import nbformat
from sphinx.cmd.build import build_main

from crfteach.data.examples import running_example
from crfteach.plots._display import png
from crfteach.plots._steps import draw_step, step_count

ROOT = Path(__file__).resolve().parents[1]
STEPPER = re.compile(r'step_through\("(\w+)", node, edge, words, labels, step=(\d+)\)')


def image(encoded: str, alt: str, width: int, hidden: bool = False) -> str:
    """An image with its alt text, which the notebook keeps beside each picture."""
    source = f"data:image/png;base64,{encoded}"
    return (
        f'<img src="{source}" alt="{html.escape(alt)}" width="{width}"{" hidden" * hidden}>'
    )


def stepper(algorithm: str, first: int) -> str:
    """Every frame of a step-through widget, with controls that steps.js brings to life."""
    example = running_example()
    count = step_count(algorithm, example.node)
    frames = []
    for step in range(count):
        ax = draw_step(algorithm, *example, step)
        alt = f"Step {step}. " + " ".join(text.get_text().strip() for text in ax.texts[-2:])
        frames.append(image(base64.b64encode(png(ax)).decode(), alt, 768, step != first))
    controls = (
        f'<input type="range" aria-label="step" max="{count - 1}" value="{first}">'
        '<button data-change="-1" aria-label="previous">◀</button>'
        '<button data-change="1" aria-label="next">▶</button>'
    )
    return f'<div class="stepper"><p>{controls}</p>{"".join(frames)}</div>'


def adapt(path: Path) -> None:
    """Turn a notebook's pictures into HTML, and its steppers into frames."""
    notebook = nbformat.read(path, as_version=4)
    for cell in notebook.cells:
        if steps := STEPPER.fullmatch(cell.source):
            markup = stepper(steps[1], int(steps[2]))
            cell.outputs = [nbformat.v4.new_output("display_data", {"text/html": markup})]
        for output in cell.get("outputs", []):
            if "image/png" in output.get("data", {}):
                about = output.metadata.pop("image/png")
                output.data = {"text/html": image(output.data["image/png"], **about)}
    nbformat.write(notebook, path)


def main(target: Path) -> int:
    """Build into the target folder. Any warning makes the result non-zero."""
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch, "source")
        shutil.copytree(ROOT / "tools/site", source)
        for folder in ("book", "exercises"):
            skipped = shutil.ignore_patterns(".*", "solutions")
            shutil.copytree(ROOT / folder, source / folder, ignore=skipped)
        for path in source.glob("book/*.ipynb"):
            adapt(path)
        options = ["--quiet", "--fail-on-warning", "--doctree-dir", f"{scratch}/doctrees"]
        return build_main([*options, str(source), str(target)])


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]) if sys.argv[1:] else ROOT / "site"))
