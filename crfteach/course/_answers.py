"""A learner's own functions, for use in later notebooks and in the self-checks."""

import os
from pathlib import Path

from crfteach.course._notebook import load_function
from crfteach.course._task import Function
from crfteach.course._tasks import TASKS


class _Answers:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def __getattr__(self, name: str) -> Function:
        if name not in TASKS:
            raise AttributeError(f"there is no task called {name!r}")
        chapter = TASKS[name].chapter
        function = load_function(self._folder, chapter, name)

        def finished_function(*arguments: object, **keywords: object) -> object:
            try:
                return function(*arguments, **keywords)
            except NotImplementedError as error:
                advice = f"It needs your {name}: finish it in notebook {chapter}, and save."
                raise NotImplementedError(str(error) or advice) from None

        setattr(self, name, finished_function)
        return finished_function


def my_answers(folder: str | os.PathLike[str] = ".") -> _Answers:
    """Reach the functions in your saved exercise notebooks, as in ``my_answers().viterbi``.

    Each is read when first used. Call this again after you change and save one.
    """
    return _Answers(Path(folder).resolve())
