"""Running saved notebooks in worker processes, so that a bad cell costs only itself."""

import dataclasses
import multiprocessing
import os
import re
import sys
from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import psutil

from crfcourse.checker.task import FAILED, NOT_STARTED, OpenTask, Result, Task
from crfcourse.checker.verdict import grade
from crfcourse.notebooks.reading import (
    copy_with_surroundings,
    read_cells,
    stop_if_the_disk_is_full,
)
from crfcourse.notebooks.supervision import Report, detach, end, supervise
from crfcourse.tasks import TASKS

if TYPE_CHECKING:
    from crfcourse.notebooks.shell import Place, Shell

_MEGABYTES = 2000


def on_all_cores(
    function: Callable[..., Any], jobs: Sequence[tuple]
) -> Generator[Any, None, None]:
    """Yield function(*job) for each job, in order."""
    import crfcourse.notebooks.shell  # noqa: F401 (forked workers then need not load IPython)

    if len(jobs) < 2:
        yield from (function(*job) for job in jobs)
        return
    workers = min(len(jobs), os.cpu_count() or 1, 60)  # Windows allows 61
    # Python 3.14 does not fork unless asked, and each worker would repeat our imports.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else None)
    others = multiprocessing.active_children()
    with (
        TemporaryDirectory(ignore_cleanup_errors=True) as scratch,
        ProcessPoolExecutor(workers, context, detach, (os.getpid(), scratch)) as pool,
    ):
        try:
            futures = [pool.submit(function, *job) for job in jobs]
            yield from (future.result() for future in futures)
        except BaseException:  # a signal, above all: wait for no notebook
            for worker in {*multiprocessing.active_children()}.difference(others):
                end(psutil.Process(worker.pid))
            raise


def check_notebook(
    path: Path,
    tasks: Iterable[Task | OpenTask],
    seed: int = 0,
    time_limit: float = 30,
    reveal: bool = False,
    root: Path | None = None,
) -> list[Result]:
    """Grade a saved notebook's answers. root is the learner's folder, if that is known."""
    named = {task.name: task for task in tasks}
    try:
        judge = partial(_judge, path.name, named, seed, reveal)
        found = in_notebook(path, [*named], judge, time_limit, root)
    except (OSError, ValueError) as error:
        stop_if_the_disk_is_full(error)
        found = dict.fromkeys(named, f"could not be loaded: {error}")
    return [
        Result(name, FAILED, f"It {result}.") if isinstance(result, str) else result
        for name, result in found.items()
    ]


def in_notebook(
    path: Path,
    names: Sequence[str],
    use: Callable[["Shell", str], Any],
    time_limit: float,
    root: Path | None = None,
) -> dict[str, Any]:
    """Run a notebook, and return use(shell, name) for each name, or how that ended.

    When a step hangs or crashes, a new worker starts again without it.
    """
    import crfcourse.notebooks.shell  # noqa: F401 (a forked worker then need not load IPython)

    read_cells(path)  # a damaged file is refused here, with its cause
    path, root = path.resolve(), root.resolve() if root else None
    found: dict[str, Any] = {}
    endings: dict[Place, str] = {}
    while waiting := [name for name in names if name not in found]:
        with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            copy = copy_with_surroundings(path, Path(scratch).resolve(), root)
            work = partial(_work, copy, names, waiting, use, endings, time_limit)
            messages, ending = supervise(work, _MEGABYTES)
        found |= {step: value for step, value in messages if value is not None}
        step = messages[-1][0] if messages else None
        if step is None or step in endings:
            cause = f"could not be run: its notebook {ending}"
            found = dict.fromkeys(waiting, cause) | found
        elif isinstance(step, str):
            found.setdefault(step, ending)
        else:
            endings[step] = ending
    return {name: found[name] for name in names}


def _work(
    path: Path,
    names: Sequence[str],
    waiting: Sequence[str],
    use: Callable[["Shell", str], Any],
    endings: Mapping["Place", str],
    time_limit: float,
    report: Report,
) -> None:
    from crfcourse.notebooks.shell import Shell

    def may_run(place: "Place") -> str:
        # A third, so that a task which reads another notebook outlasts a stray loop there.
        report((place, None), time_limit / 3)
        return endings.get(place, "")

    os.chdir(path.parent)
    sys.path.insert(0, str(path.parent))
    os.environ |= {"MPLBACKEND": "agg", "PIP_DRY_RUN": "1", "PIP_NO_INDEX": "1"}
    shell = Shell.having_run(path, names, may_run)
    for name in waiting:
        report((name, None), time_limit)
        report((name, use(shell, name)), time_limit)


def _judge(
    file: str,
    tasks: Mapping[str, Task | OpenTask],
    seed: int,
    reveal: bool,
    shell: "Shell",
    name: str,
) -> Result:
    results = []
    for function, namespace in shell.answers(name):
        shell.user_ns |= namespace
        results.append(grade(tasks[name], function, seed, reveal, TASKS))
        if results[-1].passed:
            return results[-1]
    if not results or results[0].status == NOT_STARTED:
        if troubles := shell.troubles(name):
            return Result(name, FAILED, f"It could not be loaded. {troubles[-1]}")
        missing_answer = Result(name, NOT_STARTED, f"{file} defines no function {name}.")
        return results[0] if results else missing_answer
    result = results[0]
    missing = re.search(r"NameError: name '(\w+)'", result.feedback)
    if missing and (troubles := shell.troubles(missing[1])):
        cause = f"It needs {missing[1]}, which was never made. {troubles[-1]}"
        return Result(name, FAILED, cause, diagnosis=cause)
    if missing:  # a broken cell may still have been meant to define it
        lines = [result.feedback, *(text.split("\n")[0] for text in shell.troubles()[:3])]
        return dataclasses.replace(result, feedback="\n  ".join(lines))
    return result
