"""A learner's own functions, for use in later notebooks and in the self-checks."""

import os
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from crfcourse.checker.attempt import first_failure
from crfcourse.checker.task import Function
from crfcourse.notebooks.reading import find_notebook
from crfcourse.tasks import TASKS

if TYPE_CHECKING:
    from crfcourse.notebooks.shell import Shell

_READING = "_CRFTEACH_READING"  # tells a worker which chapters it is being run for


class _Answers:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._chapters: dict[int, dict[str, Any]] = {}

    def __getattr__(self, name: str) -> Function:
        if name not in TASKS:
            raise AttributeError(f"there is no task called {name!r}")
        chapter = TASKS[name].chapter
        if chapter not in self._chapters:
            self._chapters[chapter] = _read_chapter(self._folder, chapter)
        if isinstance(packed := self._chapters[chapter][name], NotImplementedError):
            raise packed
        if isinstance(packed, str):
            raise ValueError(f"your {name} {packed}")
        from crfcourse.notebooks.pickling import unpack  # check alone needs no cloudpickle

        function, troubles = unpack(packed)

        def finished_function(*arguments: object, **keywords: object) -> object:
            try:
                return function(*arguments, **keywords)
            except NotImplementedError as error:
                advice = f"It needs your {name}: finish it in notebook {chapter}, and save."
                raise NotImplementedError(str(error) or advice) from None
            except NameError as error:  # a broken cell may have been meant to define it
                if troubles:
                    error.args = (f"{error}. In notebook {chapter}: {troubles[0]}",)
                raise

        setattr(self, name, finished_function)
        return finished_function


def my_answers(folder: str | os.PathLike[str] = ".") -> _Answers:
    """Reach the functions in your saved exercise notebooks, as in ``my_answers().viterbi``.

    Each is read when first used. Call this again after you change and save one.
    """
    return _Answers(Path(folder).resolve())


def _read_chapter(folder: Path, chapter: int) -> dict[str, Any]:
    """Run a notebook in a worker, and bring back its answers with what they refer to."""
    from crfcourse.notebooks.workers import in_notebook  # check alone needs no psutil

    path, reading = find_notebook(folder, chapter), os.environ.get(_READING, "")
    if path is None:
        raise NotImplementedError(f"There is no notebook {chapter:02d}_*.ipynb.")
    if str(chapter) in reading.split():
        raise NotImplementedError(f"Notebook {chapter} cannot be read from within itself.")
    names = [name for name, task in TASKS.items() if task.chapter == chapter]
    os.environ[_READING] = f"{reading} {chapter}"
    try:
        return in_notebook(path, names, partial(_pack, path.parent), time_limit=30)
    finally:
        os.environ[_READING] = reading


def _pack(home: Path, shell: "Shell", name: str) -> bytes | str | NotImplementedError:
    from crfcourse.notebooks.pickling import pack

    if not (answers := shell.answers(name)):
        if troubles := shell.troubles(name):
            return f"could not be loaded. {troubles[-1]}"
        chapter = TASKS[name].chapter
        return NotImplementedError(f"Notebook {chapter} defines no function {name}.")

    def passes(function: Function, namespace: dict[str, Any]) -> bool:
        shell.user_ns |= namespace
        return not first_failure(TASKS[name], function, 0)

    # Where there is a choice of globals, take those that pass, as the grader does.
    passing = (answer for answer in answers if len(answers) > 1 and passes(*answer))
    function, namespace = next(passing, answers[0])
    shell.user_ns |= namespace
    try:
        return pack((function, shell.troubles()), shell.home, home)
    except Exception as error:
        return f"refers to something that cannot leave its notebook ({error})"
