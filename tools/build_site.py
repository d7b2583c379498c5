"""Build the web book, and with --serve show it. It needs the site extra and npm.

The pages are the committed notebooks. A chapter with widgets is rerun as far as its
last one, to draw their frames: on the corpora if they are there, else on the stand-in.
A later build redoes only what has changed, and needs no network.
"""

import argparse
import contextlib
import json
import sys
from pathlib import Path

import nbformat
from sphinx.cmd.build import build_main
from webbook import libraries
from webbook.chapters import chapter_page, with_web_anchors
from webbook.exercises import NO_EDITORS, describe, exercise_page
from webbook.files import ROOT, digest, mirror, read_all
from webbook.server import Server

from crfcourse.plots.display import render
from crfcourse.plots.live import element
from crfcourse.plots.style import label_colour
from crfteach.data.examples import running_example
from crfteach.plots import plot_marginals

CHAPTERS = sorted(ROOT.glob("book/*.ipynb"))
EXERCISES = sorted(ROOT.glob("exercises/*.ipynb"))


def front_lattice() -> str:
    """The running example with all its views, for index.md to include."""
    example = running_example()
    views = ["probabilities", "path", "forward", "backward", "viterbi"]
    still = render(plot_marginals(*example)).tag("A lattice, shaded by probability.")
    return still.join(element(*example, views))


def sources(runs: Path | None) -> dict[str, bytes]:
    """What Sphinx reads. With no folder for the chapters' runs, widgets stay still."""
    pages = {path: chapter_page(path, runs and runs / path.stem) for path in CHAPTERS}
    pages |= {path: exercise_page(path) for path in EXERCISES}
    files = read_all(ROOT / "tools/site") | read_all(ROOT, "book/**/*")
    for path, page in pages.items():
        files[path.relative_to(ROOT).as_posix()] = nbformat.writes(page).encode()
    for name, text in read_all(ROOT, "book/study/*.md").items():
        files[name] = with_web_anchors(text.decode()).encode()
    files["lattice.html"] = front_lattice().encode()
    files["notice.html"] = f'<p class="crfteach-notice">{NO_EDITORS}</p>'.encode()
    return files


def add_editors(static: Path, cache: Path) -> None:
    """Write the scripts, Python, and the course that they work on."""
    ours = read_all(ROOT / "tools/page", "*.py") | read_all(ROOT, "exercises/solutions/*")
    for package in ("crfteach", "crfcourse"):
        for ending in ("py", "toml"):
            ours |= read_all(ROOT, f"{package}/**/*.{ending}")
    archive = libraries.zipped(ours)
    python = libraries.python(cache / "wheels") | {f"{digest(archive)}/course.zip": archive}
    course = {
        "notebooks": [describe(path) for path in EXERCISES],
        "python": {f"_static/python/{name}": len(file) for name, file in python.items()},
        "lattice": {
            "style": (ROOT / "crfcourse/plots/browser/lattice.css").read_text("utf-8"),
            "colours": [label_colour(f"label {s}") for s in range(8)],
        },
    }
    mirror(python, static / "python")
    mirror(libraries.scripts(), static / "page")
    mirror(read_all(ROOT / "exercises", "*.ipynb"), static / "notebooks")
    (static / "course.json").write_text(json.dumps(course), "utf-8")


def write_pages(files: dict[str, bytes], target: Path, cache: Path) -> int:
    """Run Sphinx, and delete the pages whose sources have gone."""
    mirror(files, cache / "source")
    for page in [*target.glob("book/**/*.html"), *target.glob("exercises/*.html")]:
        name = page.relative_to(target).with_suffix("").as_posix()
        if not {f"{name}.md", f"{name}.ipynb"} & files.keys():
            page.unlink()
    options = ["--quiet", "--fail-on-warning", f"--doctree-dir={cache / 'doctrees'}"]
    status = build_main([*options, str(cache / "source"), str(target)])
    if status:  # Sphinx warns only as it reads a page, so make it read them all next time
        (cache / "doctrees/environment.pickle").unlink(missing_ok=True)
    return status


def build(target: Path, cache: Path, stills: bool) -> int:
    """Build into the target folder. Any warning makes the result non-zero."""
    add_editors(target / "_static", cache)
    runs = None if stills else cache / "runs"
    files, frames = sources(runs), {}
    for path in CHAPTERS if runs else []:
        frames |= read_all(cache / "runs" / path.stem / "frames")
    mirror(frames, target / "_static/frames")
    return write_pages(files, target, cache)


def serve(folder: Path, port: int) -> None:
    """Serve until Ctrl-C. A browser saves work by address, so the port is never guessed."""
    try:
        server = Server(folder, port)
    except (OSError, OverflowError) as error:
        sys.exit(f"Cannot serve on port {port} ({error}). Choose another with --port.")
    print(f"The web book is at {server.address}  Ctrl-C stops it.", flush=True)
    with server, contextlib.suppress(KeyboardInterrupt):
        server.serve_forever()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "site")
    parser.add_argument("--serve", action="store_true", help="then serve it on loopback")
    parser.add_argument("--port", type=int, default=8000)
    parser.add_argument("--stills", action="store_true", help="rerun no chapter: a draft")
    parser.add_argument("--cache", type=Path, default=ROOT / ".site_cache")
    options = parser.parse_args()
    status = build(options.folder.resolve(), options.cache.resolve(), options.stills)
    if options.serve and status < 2:  # 1 is a warning, and 2 a failure
        serve(options.folder, options.port)
    return status


if __name__ == "__main__":
    sys.exit(main())
