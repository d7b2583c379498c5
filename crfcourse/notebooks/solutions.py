"""The solution notebooks: the one source of hints, solutions and learners' notebooks."""

import re
from pathlib import Path

from crfcourse import SOLUTIONS
from crfcourse.checker.task import Mistyped
from crfcourse.notebooks.reading import defines, find_notebook, read_cells
from crfcourse.tasks import TASKS, find_task

_SOLUTION = re.compile(r"^( *)# BEGIN SOLUTION\n(.*?)^ *# END SOLUTION", re.M | re.S)


def hint(name: str, number: int = 1) -> None:
    """Print a task's hint. Higher numbers give more away."""
    hints = task_cells(name, "hint")
    if number not in range(1, len(hints) + 1):
        raise Mistyped(
            f"{name} has hints 1 to {len(hints)}; after those comes the solution"
        )
    print(f"{name}, hint {number} of {len(hints)}:\n{hints[number - 1]}")


def solution(name: str) -> None:
    """Print a task's solution, and what there is to say about it."""
    print(solution_code(name), *task_cells(name, "discussion"), sep="\n\n")


def solution_code(name: str) -> str:
    """Return the cell that solves a task, without its markers."""
    return _SOLUTION.sub(lambda match: match[2].rstrip(), task_cells(name, "code")[0])


def learner_notebook(path: Path) -> str:
    """Return a solution notebook with stubs for solutions, and no hints or discussion."""
    import nbformat  # slow to import, and only this function needs it

    notebook = nbformat.read(path, as_version=4)
    notebook.cells = [cell for cell in notebook.cells if not cell.metadata.get("tags")]
    first = next(t.name for t in TASKS.values() if t.chapter == int(path.name[:2]))
    for cell in notebook.cells:
        cell.source = cell.source.replace('("NAME"', f'("{first}"')  # ready to paste
        cell.source = _SOLUTION.sub(r"\1raise NotImplementedError", cell.source)
        cell.source = cell.source.replace("(../../book/", "(../book/")
    return nbformat.writes(notebook) + "\n"


def task_cells(name: str, kind: str) -> list[str]:
    """A task's solution cell, or the cells with a tag between it and the next one."""
    path = find_notebook(SOLUTIONS, find_task(name).chapter)
    if path is None:
        raise FileNotFoundError(f"the solutions are missing from {SOLUTIONS}")
    texts, current = [], False
    for cell in read_cells(path):
        kinds = cell["metadata"].get("tags", [])
        if _SOLUTION.search(cell["source"]):
            current, kinds = defines(cell["source"], name), ["code"]
        if current and kind in kinds:
            texts.append(cell["source"])
    return texts
