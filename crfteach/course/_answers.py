"""A learner's own functions, for use in later notebooks and in the self-checks."""

import functools
import inspect
import io
import linecache
import os
import pickle
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import cloudpickle

from crfteach.course._isolation import in_notebook
from crfteach.course._notebook import find_notebook
from crfteach.course._task import Function
from crfteach.course._tasks import TASKS

if TYPE_CHECKING:
    from crfteach.course._shell import Shell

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
        function = _unpack(name, self._chapters[chapter][name])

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


def _read_chapter(folder: Path, chapter: int) -> dict[str, Any]:
    """Run a notebook in a worker, and bring back its answers with what they refer to."""
    path, reading = find_notebook(folder, chapter), os.environ.get(_READING, "")
    if path is None:
        raise NotImplementedError(f"There is no notebook {chapter:02d}_*.ipynb.")
    if str(chapter) in reading.split():
        raise NotImplementedError(f"Notebook {chapter} cannot be read from within itself.")
    names = [name for name, task in TASKS.items() if task.chapter == chapter]
    os.environ[_READING] = f"{reading} {chapter}"
    try:
        return in_notebook(
            path, names, functools.partial(_pack, path.parent), time_limit=30
        )
    finally:
        os.environ[_READING] = reading


class _Pickler(cloudpickle.Pickler):
    def __init__(self, file: io.BytesIO, copy: Path, original: Path) -> None:
        super().__init__(file)
        self._moves = [(str(copy), str(original)), (str(copy.parent), str(original.parent))]

    def persistent_id(self, value: Any) -> str | Path | None:
        """Lead a path into the worker's copy, which will be gone, to the learner's folder."""
        if type(value) is str or isinstance(value, Path):
            for copy, original in self._moves:
                if str(value).startswith(copy):
                    return type(value)(original + str(value).removeprefix(copy))
        return None

    def reducer_override(self, value: Any) -> Any:
        # A cached function would go by its name, which means nothing outside the worker.
        if hasattr(value, "cache_info") and value.__module__ == "__main__":
            return functools.cache, (value.__wrapped__,), None
        return super().reducer_override(value)


class _Unpickler(pickle.Unpickler):
    def persistent_load(self, path: str | Path) -> str | Path:
        return path


def _pack(home: Path, shell: "Shell", name: str) -> bytes | str | NotImplementedError:
    if not (answers := shell.answers(name)):
        if troubles := shell.troubles(name):
            return f"could not be loaded. {troubles[-1]}"
        chapter = TASKS[name].chapter
        return NotImplementedError(f"Notebook {chapter} defines no function {name}.")
    function, namespace = answers[0]
    shell.user_ns |= namespace
    here = str(shell.home)
    for module in [*sys.modules.values()]:  # the learner's own modules travel too
        if inspect.ismodule(module) and (vars(module).get("__file__") or "").startswith(
            here
        ):
            cloudpickle.register_pickle_by_value(module)
    cells = {file: lines for file, lines in linecache.cache.items() if "<ipython" in file}
    try:
        _Pickler(buffer := io.BytesIO(), shell.home, home).dump((function, cells))
    except Exception as error:
        return f"refers to something that cannot leave its notebook ({error})"
    return buffer.getvalue()


def _unpack(name: str, packed: bytes | str | NotImplementedError) -> Function:
    if isinstance(packed, NotImplementedError):
        raise packed
    if isinstance(packed, str):
        raise ValueError(f"your {name} {packed}")
    function, cells = _Unpickler(io.BytesIO(packed)).load()
    linecache.cache.update(cells)  # so that errors can show the learner's lines
    return function
