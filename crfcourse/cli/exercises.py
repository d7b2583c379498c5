"""The learner's commands: check, hint, solution and export."""

import sys
from itertools import groupby
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from crfcourse.checker.task import MARKS, NOT_STARTED, Result
from crfcourse.cli.terminal import print_table, printable
from crfcourse.notebooks import solutions
from crfcourse.notebooks.export import export as export_text
from crfcourse.notebooks.export import save
from crfcourse.notebooks.library import Library, notebooks_in
from crfcourse.notebooks.parts import summary
from crfcourse.notebooks.reading import course_folder, find_notebook, read_cells, tasks_in
from crfcourse.notebooks.workers import check_notebook, on_all_cores
from crfcourse.tasks import TASKS, find_task

TaskName = Annotated[str, Argument(metavar="TASK", help="A task's name, such as forward.")]
Job = tuple[Path | None, str]  # a notebook, if there is one, and a task


def check(
    names: Annotated[list[str] | None, Argument(metavar="[TASK or NOTEBOOK]...")] = None,
    reveal: Annotated[bool, Option("--reveal", help="Show a slip's line mended.")] = False,
) -> None:
    """Check tasks in your saved notebooks. With no argument, show your progress."""
    jobs = [job for name in names or TASKS for job in _jobs(name)]
    grouped = groupby(jobs, lambda job: job[0])
    work = [(path, [name for _, name in own], reveal) for path, own in grouped]
    results = [result for own in on_all_cores(_check, work) for result in own]
    if not names:
        return _print_progress(results)
    for result in results:
        commands = f"crfteach check {result.task} --reveal", f"crfteach hint {result.task}"
        print(printable(result._text(*commands)))
    raise Exit(0 if all(results) else 1)


def hint(task: TaskName, number: Annotated[int, Argument(help="1, 2 or 3.")] = 1) -> None:
    """Show a hint. Each number gives more away."""
    solutions.hint(task, number)


def solution(task: TaskName) -> None:
    """Show a task's solution, with a discussion."""
    solutions.solution(task)


def export(
    folder: Annotated[Path | None, Argument(help="Your course folder.")] = None,
    output: Annotated[Path, Option(help="The file to write.")] = Path("mycrf.py"),
) -> None:
    """Write the parts of your CRF library that pass, as one module of your own."""
    folder = folder or _course_folder()
    if not (notebooks := notebooks_in(folder)):
        raise ValueError(f"there are no exercise notebooks in {folder}")
    sys.path.insert(0, str(notebooks[min(notebooks)].parent))  # as Jupyter has it
    text, notes = export_text(Library.in_folder(folder))
    save(text, output)
    for line in [f"Wrote {output}: {len(text.splitlines())} lines.", *notes]:
        print(printable(line))


def _check(path: Path | None, names: list[str], reveal: bool) -> list[Result]:
    if path:
        return check_notebook(path, map(find_task, names), reveal=reveal)
    missing = "There is no notebook {:02d}_*.ipynb."
    return [Result(x, NOT_STARTED, missing.format(TASKS[x].chapter)) for x in names]


def _jobs(name: str) -> list[Job]:
    if not name.endswith(".ipynb"):
        return [(find_notebook(_course_folder(), find_task(name).chapter), name)]
    read_cells(path := Path(name))  # a missing or damaged file is reported as that
    if defined := tasks_in(path, TASKS):
        return [(path, task) for task in TASKS if task in defined]
    raise ValueError(f"{name} defines the function of no task")


def _course_folder() -> Path:
    if folder := course_folder():
        return folder
    raise ValueError("no exercises here: go to your course folder, or run `crfteach start`")


def _points(results: list[Result]) -> tuple[int, int]:
    """The points earned, and the points on offer."""
    offered = [TASKS[result.task].points for result in results]
    return sum(n for n, result in zip(offered, results) if result.passed), sum(offered)


def _print_progress(results: list[Result]) -> None:
    rows = []
    for chapter, group in groupby(results, lambda result: TASKS[result.task].chapter):
        own = [*group]
        marks = (f"{MARKS[result.status]} {result.task}" for result in own)
        rows.append([str(chapter), "  ".join(marks), "{}/{}".format(*_points(own))])
    print_table(["chapter", "✓ passed  ✗ not yet  ○ not started", "points"], rows, left=2)
    print("\n{} of {} points.".format(*_points(results)), end=" ")
    upcoming = next((result.task for result in results if not result.passed), None)
    if upcoming is None:
        print("Every task is done.")
    else:
        place = f"in exercise notebook {TASKS[upcoming].chapter}"
        print(f"Next: {upcoming}, {place}. `crfteach check {upcoming}`")
    print(summary({result.task: result.status for result in results}))
