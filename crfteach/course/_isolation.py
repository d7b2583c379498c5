"""Checking saved notebooks, each task in a process of its own with a time limit."""

import json
import multiprocessing
import os
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from crfteach.course._grader import check
from crfteach.course._notebook import find_notebook, function_in
from crfteach.course._task import FAILED, NOT_STARTED, Result
from crfteach.course._tasks import TASKS
from crfteach.course._watch import describe_error


def check_saved(
    jobs: Iterable[tuple[Path, str]], seed: int = 0, time_limit: float = 30
) -> Iterator[Result]:
    """Check each (folder or notebook, task), several at a time, and yield them in order."""
    # A fork server imports the package once; where there is none, each process does.
    quick = "forkserver" in multiprocessing.get_all_start_methods()
    context = multiprocessing.get_context("forkserver" if quick else "spawn")
    if quick:
        context.set_forkserver_preload([__name__])
    pool = ThreadPoolExecutor(min(8, os.cpu_count() or 1))
    try:
        yield from pool.map(
            lambda job: _supervise(context, job[0], job[1], seed, time_limit), jobs
        )
    finally:
        pool.shutdown(cancel_futures=True)


def _supervise(
    context: Any, place: Path, name: str, seed: int, time_limit: float
) -> Result:
    chapter = TASKS[name].chapter
    notebook = place if place.is_file() else find_notebook(place, chapter)
    if notebook is None:
        return Result(name, NOT_STARTED, f"There is no notebook {chapter:02d}_*.ipynb.")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        # The code runs on a copy, so whatever files it writes, the originals stay.
        folder, report = Path(scratch, "work"), Path(scratch, "result.json")
        folder.mkdir()
        for file in {
            notebook,
            *notebook.parent.glob("*.ipynb"),
            *notebook.parent.glob("*.py"),
        }:
            with suppress(OSError):  # an unreadable file fails whichever task needs it
                shutil.copyfile(file, folder / file.name)
        process = context.Process(
            target=_work, args=(folder / notebook.name, name, seed, report)
        )
        process.start()
        process.join(time_limit)
        if late := process.is_alive():
            with suppress(psutil.Error):
                for child in psutil.Process(process.pid).children(recursive=True):
                    child.kill()
            process.kill()
            process.join()
        with suppress(OSError, ValueError):
            return Result(*json.loads(report.read_bytes()))
    if late:
        return Result(name, FAILED, f"It did not finish within {time_limit:g} seconds.")
    return Result(name, FAILED, f"It ended Python, with exit code {process.exitcode}.")


def _work(notebook: Path, name: str, seed: int, report: Path) -> None:
    os.chdir(notebook.parent)
    sys.path.insert(0, str(notebook.parent))
    os.environ["MPLBACKEND"] = "agg"
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    try:
        result = check(name, function_in(notebook, name), seed=seed)
    except NotImplementedError as error:
        result = Result(name, NOT_STARTED, str(error))
    except BaseException as error:
        result = Result(name, FAILED, f"It could not be loaded. {describe_error(error)}")
    report.write_text(json.dumps([name, result.status, result.feedback]), encoding="ascii")
