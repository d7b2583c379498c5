import nbformat
import pytest

from crfteach.course._notebook import find_notebook
from crfteach.course._solutions import SOLUTIONS, solution_code
from crfteach.course._tasks import TASKS


@pytest.fixture
def edited_solution():
    """Return a task's solution notebook with one replacement in that task's code."""

    def edit(name, old="", new=""):
        notebook = nbformat.read(
            find_notebook(SOLUTIONS, TASKS[name].chapter), as_version=4
        )
        (cell,) = [cell for cell in notebook.cells if f"def {name}(" in cell.source]
        assert old in solution_code(name)
        head, marker, body = cell.source.partition("# BEGIN SOLUTION")
        cell.source = head + marker + body.replace(old, new)
        return notebook

    return edit
