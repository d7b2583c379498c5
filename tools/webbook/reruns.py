"""Rerunning a chapter to draw its widgets, unless nothing that it used has changed."""

import copy
import json
import shutil
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_notebook
from refresh import execute

from crfteach.data import corpora
from webbook.files import ROOT, digest

# Files that a chapter may read without importing them.
_DATA = ["book/data/*", "crf*/plots/browser/*", "crfteach/data/*.toml"]
_LIST_MODULES = """import json, sys
files = [vars(each).get("__file__") for each in [*sys.modules.values()] if each]
print(json.dumps([file for file in files if isinstance(file, str)]))"""


def rerun(path: Path, cells: list[NotebookNode], folder: Path) -> list[NotebookNode]:
    """Return a chapter's code cells with fresh outputs. Their frames are in folder/frames."""
    sources = [cell.source for cell in cells]
    saved = folder / "run.ipynb"
    if saved.exists():
        run = nbformat.read(saved, as_version=4)
        if run.metadata.inputs == _inputs(sources, run.metadata.modules):
            return run.cells
    print(f"Drawing the widgets of {path.name}", flush=True)
    shutil.rmtree(folder, ignore_errors=True)
    (folder / "frames").mkdir(parents=True)
    run = _execute(path, cells, folder)
    run.metadata.inputs = _inputs(sources, run.metadata.modules)
    nbformat.write(run, folder / "partial")
    (folder / "partial").replace(saved)
    return run.cells


def _execute(path: Path, cells: list[NotebookNode], folder: Path) -> NotebookNode:
    """Run cells beside a copy of the book's data, and note which of our modules they load."""
    recorder = new_code_cell(
        f"import sys; sys.path.append({str(ROOT / 'tools')!r})\n"
        f"__import__('frames').record_into({str(folder / 'frames')!r})"
    )
    shutil.copytree(path.parent / "data", folder / "book/data")
    notebook = new_notebook(
        cells=[recorder, *copy.deepcopy(cells), new_code_cell(_LIST_MODULES)]
    )
    _, *done, listing = execute(folder / "book" / path.name, notebook).cells
    loaded = {Path(file).resolve() for file in json.loads(listing.outputs[-1].text)}
    ours = [file.relative_to(ROOT) for file in loaded if file.is_relative_to(ROOT)]
    modules = sorted(file.as_posix() for file in ours if file.parts[0] != ".venv")
    return new_notebook(cells=done, metadata={"modules": modules})


def _inputs(sources: list[str], modules: list[str]) -> str:
    """Sum up all that a run depends on: cells, modules, data, and which corpora there are."""
    files = [ROOT / name for name in modules]
    files += sorted(file for pattern in _DATA for file in ROOT.glob(pattern))
    contents = [digest(file.read_bytes()) if file.is_file() else "" for file in files]
    found = [bool(corpora.find(name)) for name in corpora.CORPORA]
    return digest(json.dumps([sources, contents, found]).encode())
