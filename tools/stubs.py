"""From a solution notebook to the one that learners get."""

from pathlib import Path

import nbformat

from crfcourse.notebooks.solutions import SOLUTION
from crfcourse.tasks import TASKS


def learner_notebook(path: Path) -> str:
    """Return a solution notebook with stubs for solutions, and no hints or discussion."""
    notebook = nbformat.read(path, as_version=4)
    notebook.cells = [cell for cell in notebook.cells if not cell.metadata.get("tags")]
    first = next(t.name for t in TASKS.values() if t.chapter == int(path.name[:2]))
    for cell in notebook.cells:
        cell.source = cell.source.replace('("NAME"', f'("{first}"')  # ready to paste
        cell.source = SOLUTION.sub(r"\1raise NotImplementedError", cell.source)
        cell.source = cell.source.replace("(../../book/", "(../book/")
    return nbformat.writes(notebook) + "\n"
