"""The instructor's commands: grade and autograder."""

import math
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, NamedTuple

from tqdm import tqdm
from typer import Argument, Option

from crfcourse.checker.task import OpenTask, Task
from crfcourse.classroom import reports
from crfcourse.classroom.gradescope import DEFAULT_MINUTES, STOPPED, write_autograder
from crfcourse.classroom.marking import Marks, mark, unused_lines
from crfcourse.classroom.own_tasks import own_tasks
from crfcourse.classroom.pages import class_page, learner_page, page_names
from crfcourse.classroom.submissions import READINGS, Submission, sort_by_learner
from crfcourse.classroom.unzipping import Download
from crfcourse.cli.terminal import notice, print_table, printable
from crfcourse.notebooks.workers import on_all_cores
from crfcourse.tasks import TASKS, find_task
from crfteach.data._writing import check_writable, write_whole

Chapters = Annotated[list[int] | None, Option(help="Only this chapter; repeatable.")]
OwnTasks = Annotated[Path | None, Option(help="A Python file with tasks of your own.")]
Names = Annotated[list[str] | None, Option(help="Only this task; repeatable.")]
Reading = Annotated[str | None, Option(help="What a learner is: files, folders or one.")]
Seed = Annotated[int, Option(min=0, help="Another seed adds fresh cases.")]
TimeLimit = Annotated[float, Option(min=1, help="Seconds for each task.")]


class _Choice(NamedTuple):
    """What is set. Workers get this, since not every task can be sent to one."""

    chapters: list[int]
    names: list[str]
    own: Path | None

    def tasks(self) -> list[Task | OpenTask]:
        """Those that are named. If none is, all of one's own, or else all of ours."""
        if unknown := set(self.chapters) - {task.chapter for task in TASKS.values()}:
            raise ValueError(f"chapter {min(unknown)} has no tasks")
        if not any(self):
            return [*TASKS.values()]
        own = {task.name: task for task in own_tasks(self.own)} if self.own else {}
        named = [own.get(name) or find_task(name) for name in self.names]
        ours = [x for x in TASKS.values() if x.chapter in self.chapters or x in named]
        return [*ours, *([task for task in own.values() if task in named] or own.values())]


def grade(
    folder: Annotated[Path, Argument(help="The submissions: a folder or a zip.")],
    csv: Annotated[Path | None, Option(help="Write points and feedback here.")] = None,
    gradescope: Annotated[Path | None, Option(help="Write a results.json here.")] = None,
    chapter: Chapters = None,
    seed: Seed = 0,
    time_limit: TimeLimit = 30,
    feedback: Annotated[Path | None, Option(help="A folder for HTML pages.")] = None,
    tasks: OwnTasks = None,
    task: Names = None,
    learners: Reading = None,
) -> None:
    """Grade submissions. This runs the learners' code, and is no sandbox."""
    if learners not in (None, *READINGS):
        raise ValueError(f"--learners must be files, folders or one, not {learners!r}")
    if gradescope and learners not in (None, "one"):
        raise ValueError("--gradescope grades one learner; leave --learners out")
    for path in filter(None, (csv, gradescope)):
        _check_output(path)
    if gradescope:
        _write(gradescope, STOPPED)
        learners = "one"
    outputs = [*filter(None, (csv, gradescope, feedback))]
    choice = _Choice(chapter or [], task or [], tasks)
    try:
        names = {*TASKS, *(each.name for each in choice.tasks())}
        if feedback:
            _prepare_pages(feedback, folder)
        with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            leave_out = [*outputs, tasks] if tasks else outputs
            download = Download(folder, Path(scratch, "download"), leave_out)
            if not gradescope and not any(download.root.iterdir()):
                raise ValueError(f"{folder} holds neither notebooks nor learners' folders")
            submissions, unused = sort_by_learner(download, names, learners)
            pages = page_names(each.learner for each in submissions)
            jobs = [
                (each, choice, seed, time_limit, feedback and feedback / page)
                for each, page in zip(submissions, pages)
            ]
            hidden = not sys.stderr.isatty()
            with closing(on_all_cores(_mark, jobs)) as stream:
                marks = [*tqdm(stream, "grading", len(jobs), leave=False, disable=hidden)]
    except Exception as error:
        if gradescope:
            _write(gradescope, reports.as_gradescope_failure(str(error)))
        raise
    # The table comes first, so that a file that cannot be written loses no total.
    rows = ([own.learner, str(own.points), str(own.out_of)] for own in marks)
    print_table(["learner", "points", "out of"], rows)
    _summarise(marks, unused)
    if not learners and len(marks) == 1:
        notice("If this is the work of several, give --learners files or folders.")
    if not learners and (twice := [x.learner for x in marks if x.repeats]):
        notice(
            f"warning: {', '.join(twice)} answered a task more than once, and got the best "
            "mark. If that is the work of several, give --learners files, or move it apart."
        )
    if gradescope:
        _write(gradescope, reports.as_gradescope(marks[0]))
    if csv:
        _write(csv, reports.as_csv(marks), "utf-8-sig")  # the mark tells Excel
    if feedback:
        _write(feedback / "index.html", class_page(marks, pages, unused))
    if not outputs:
        notice("For each task's points and feedback, add --csv FILE or --feedback FOLDER.")


def autograder(
    output: Annotated[Path, Argument(help="The zip to write.")] = Path("autograder.zip"),
    chapter: Chapters = None,
    seed: Seed = 0,
    time_limit: TimeLimit = 30,
    tasks: OwnTasks = None,
    task: Names = None,
) -> None:
    """Write an autograder for Gradescope, with crfteach inside it."""
    if output.suffix.lower() != ".zip":
        raise ValueError(f"{output} should be the name of a .zip")
    check_writable(output)
    chosen = _Choice(chapter or [], task or [], tasks).tasks()
    options = [word for number in chapter or [] for word in ("--chapter", str(number))]
    options += [word for name in task or [] for word in ("--task", name)]
    options += ["--seed", str(seed), "--time-limit", str(time_limit)]
    write_autograder(output, options, tasks)
    points = sum(each.points for each in chosen)
    notice(f"Wrote {output}. Set the autograder's points to {points}.")
    minutes = math.ceil(1 + len(chosen) * time_limit / 60)  # one to start and run the cells
    if minutes > DEFAULT_MINUTES:
        notice(
            f"warning: if every answer hangs, grading takes {minutes} minutes, and Gradescope "
            f"allows {DEFAULT_MINUTES} by default. Raise the autograder's timeout, lower "
            "--time-limit, or choose fewer tasks with --chapter or --task."
        )


def _mark(
    submission: Submission, choice: _Choice, seed: int, time_limit: float, page: Path | None
) -> Marks:
    marks = mark(submission, choice.tasks(), seed, time_limit)
    if page:
        _write(page, learner_page(marks))
    return marks


def _check_output(path: Path) -> None:
    """Fail before the marking, where writing would fail after it."""
    check_writable(path)
    if (kind := path.suffix.lower()) in (".ipynb", ".py", ".zip"):
        raise ValueError(f"{path} ends in {kind}; name another file for the results")


def _prepare_pages(folder: Path, submissions: Path) -> None:
    pages, work = folder.resolve(), submissions.resolve()
    if work == pages or work.is_relative_to(pages / "learners"):
        raise ValueError(f"{folder} holds the submissions; name another for the pages")
    (folder / "learners").mkdir(parents=True, exist_ok=True)
    _check_output(folder / "index.html")


def _write(path: Path, text: str, encoding: str = "utf-8") -> None:
    write_whole(path, printable(text).encode(encoding, "backslashreplace"))


def _summarise(learners: list[Marks], unused: dict[str, str]) -> None:
    notice(f"Found {len(learners)} learner{'' if len(learners) == 1 else 's'}.")
    for line in unused_lines(unused):
        notice(line)
    for own in learners:
        if not any(mark.file for mark in own.marks):
            notice(f"{own.learner}: No file defines any of the tasks.")
        for line in unused_lines(own.unused):
            notice(f"{own.learner}: {line}")
