"""The solution notebooks: the one source of hints and solutions."""

import re

from crfcourse import SOLUTIONS
from crfcourse.checker.task import Mistyped
from crfcourse.notebooks.reading import defines, find_notebook, read_cells
from crfcourse.tasks import find_task

SOLUTION = re.compile(r"^( *)# BEGIN SOLUTION\n(.*?)^ *# END SOLUTION", re.M | re.S)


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
    return SOLUTION.sub(lambda match: match[2].rstrip(), task_cells(name, "code")[0])


def task_cells(name: str, kind: str) -> list[str]:
    """A task's solution cell, or the cells with a tag between it and the next one."""
    path = find_notebook(SOLUTIONS, find_task(name).chapter)
    if path is None:
        raise FileNotFoundError(f"the solutions are missing from {SOLUTIONS}")
    texts, current = [], False
    for cell in read_cells(path):
        kinds = cell["metadata"].get("tags", [])
        if SOLUTION.search(cell["source"]):
            current, kinds = defines(cell["source"], name), ["code"]
        if current and kind in kinds:
            texts.append(cell["source"])
    return texts
