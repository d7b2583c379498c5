"""One learner's marks: the best answer to each task, among all that they handed in."""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from crfcourse.checker.task import FAILED, NOT_STARTED, PASSED, OpenTask, Result, Task
from crfcourse.classroom.submissions import Submission
from crfcourse.classroom.work import course_material, is_damaged
from crfcourse.notebooks.reading import find_notebook, read_cells, tasks_in
from crfcourse.notebooks.workers import check_notebook
from crfcourse.tasks import TASKS

MOST_COPIES = 5  # of one task, since each may use up the time limit
_SPARE = "another copy is as good or better"
_RANK = {NOT_STARTED: 0, FAILED: 1, PASSED: 2}


class Mark(NamedTuple):
    """The verdict on one task, and the file that it is about."""

    result: Result
    out_of: int
    file: str = ""

    @property
    def points(self) -> int:
        """A task earns all its points or none."""
        return self.out_of if self.result.passed else 0


class Marks(NamedTuple):
    """All that there is to say about one learner."""

    learner: str
    marks: list[Mark]
    unused: dict[str, str]  # a file's name, and why no mark comes from it
    late: bool | None  # None where the download does not say
    repeats: bool  # whether two files answer one task, as two learners' would

    @property
    def points(self) -> int:
        return sum(mark.points for mark in self.marks)

    @property
    def out_of(self) -> int:
        return sum(mark.out_of for mark in self.marks)

    def notes(self) -> list[str]:
        """Name the files that were graded, and those that were not."""
        graded = ", ".join(dict.fromkeys(mark.file for mark in self.marks if mark.file))
        lines = unused_lines(self.unused)
        return [f"Graded: {graded}", *lines] if graded else lines


def unused_lines(unused: dict[str, str]) -> list[str]:
    """A line for each reason."""
    grouped = defaultdict(list)
    for file, reason in unused.items():
        grouped[reason].append(file)
    return [f"Not used ({reason}): {', '.join(files)}" for reason, files in grouped.items()]


def mark(
    submission: Submission, tasks: Sequence[Task | OpenTask], seed: int, time_limit: float
) -> Marks:
    """Grade each file that defines a task not yet passed, the most promising first."""
    root, named = submission.folder, {task.name: task for task in tasks}
    files, unused = _candidates(submission)
    defined = {path: tasks_in(path, {*TASKS, *named}) for path in files}
    files.sort(key=lambda p: (-sum(defined[p].values()), len(p.parts), len(p.name)))
    best = {name: Mark(_missing(name, unused), task.points) for name, task in named.items()}
    tries = dict.fromkeys(named, 0)
    for path in files:
        file = path.relative_to(root).as_posix()
        own = [name for name in defined[path] if name in named]
        wanted = [n for n in own if not best[n].result and tries[n] < MOST_COPIES]
        unused[file] = _SPARE if own else "defines none of these tasks"
        if own and not wanted and not all(best[name].result for name in own):
            unused[file] = f"only {MOST_COPIES} copies are graded"
        if not wanted:
            continue
        _gather_chapters(path.parent, defined)
        chosen = [named[name] for name in wanted]
        for result in check_notebook(path, chosen, seed, time_limit, root=root):
            name, old = result.task, best[result.task]
            tries[name] += 1
            if not old.file or _RANK[result.status] > _RANK[old.result.status]:
                result = replace(result, _has_hints=name in TASKS, _can_reveal=False)
                best[name] = Mark(result, old.out_of, file)
    graded = {each.file for each in best.values()}
    unused = {file: reason for file, reason in unused.items() if file not in graded}
    repeats = any(sum(own.get(name, 0) for own in defined.values()) > 1 for name in named)
    return Marks(submission.learner, [*best.values()], unused, submission.late, repeats)


def _candidates(submission: Submission) -> tuple[list[Path], dict[str, str]]:
    """The files that may hold answers, and the others with a reason."""
    files, unused = [], dict(submission.refused)
    for path in sorted(submission.folder.rglob("*")):
        name = path.relative_to(submission.folder)
        if not path.is_file() or name.as_posix() in unused:
            continue
        if folder := course_material(name):
            unused[folder] = "the course's own"
        elif path.suffix.lower() not in (".ipynb", ".py"):
            unused[name.as_posix()] = "neither a notebook nor a script"
        elif is_damaged(path):
            unused[name.as_posix()] = "damaged, or not a notebook"
        else:
            files.append(path)
    return files, unused


def _missing(name: str, unused: dict[str, str]) -> Result:
    lost = [f"{x}: {why}." for x, why in unused.items() if x.endswith((".ipynb", ".zip"))]
    return Result(name, NOT_STARTED, " ".join([f"No file defines {name}.", *lost[:3]]))


def _gather_chapters(folder: Path, defined: dict[Path, dict[str, bool]]) -> None:
    """Put each chapter's fullest copy where other notebooks look, whatever it was called."""
    for chapter in {task.chapter for task in TASKS.values()}:
        names = [name for name, task in TASKS.items() if task.chapter == chapter]
        begun = {path: sum(own.get(n, 0) for n in names) for path, own in defined.items()}
        fullest, there = max(begun, key=begun.__getitem__), find_notebook(folder, chapter)
        if begun[fullest] > (begun.get(there, 0) if there else 0):
            text = json.dumps({"cells": read_cells(fullest)})
            ((there.parent if there else folder) / f"{chapter:02d}_.ipynb").write_text(text)
