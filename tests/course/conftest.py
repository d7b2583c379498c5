import nbformat
import pytest

from crfcourse import SOLUTIONS
from crfcourse.checker import diagnosis
from crfcourse.notebooks.reading import defines, find_notebook
from crfcourse.notebooks.solutions import solution_code
from crfcourse.tasks import TASKS


@pytest.fixture
def without_repair(monkeypatch):
    """Spare a test the search for an edit, which may take a second or two."""
    monkeypatch.setattr(diagnosis, "repair", lambda *_: None)


@pytest.fixture
def edited_solution():
    """Return a task's solution notebook with one replacement in that task's code."""

    def edit(name, old="", new=""):
        notebook = nbformat.read(
            find_notebook(SOLUTIONS, TASKS[name].chapter), as_version=4
        )
        (cell,) = [cell for cell in notebook.cells if defines(cell.source, name)]
        assert old in solution_code(name)
        head, marker, body = cell.source.partition("# BEGIN SOLUTION")
        cell.source = head + marker + body.replace(old, new)
        return notebook

    return edit
