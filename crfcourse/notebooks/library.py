"""The learner's library: which of its parts are theirs, and those parts ready to call.

A part is lifted out of its notebook's source and checked alone. So no notebook is run,
no second process is needed, and what passes here is what ``crfteach export`` writes.
"""

import functools
import linecache
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from crfcourse.checker.attempt import first_failure
from crfcourse.checker.task import FAILED, NOT_STARTED, PASSED, Function
from crfcourse.checker.watch import TooMuchWork, Watch, describe_error
from crfcourse.notebooks.assembly import Assembly, Source
from crfcourse.notebooks.reading import find_notebook, read_cells
from crfcourse.notebooks.statements import Notebook
from crfcourse.tasks import LIBRARY, TASKS


class Answer(NamedTuple):
    """The learner's answer to one part."""

    status: str
    why_not: str = ""  # completes "Your forward …"
    function: Function | None = None
    source: Source | None = None
    borrows: tuple[str, ...] = ()  # the course's parts that it calls, however indirectly


class Library:
    """The answers in some notebooks, given as the code cells of each chapter."""

    def __init__(self, cells: Mapping[int, Iterable[str]]) -> None:
        self._notebook = functools.cache(lambda chapter: Notebook(cells.get(chapter, ())))
        self._answers: dict[str, Answer] = {}
        self._damaged: dict[int, str] = {}

    @classmethod
    def in_folder(cls, folder: Path) -> "Library":
        """Read the saved exercise notebooks."""
        cells, damaged = {}, {}
        for chapter, path in notebooks_in(folder).items():
            try:
                code = [cell for cell in read_cells(path) if cell["cell_type"] == "code"]
                cells[chapter] = [cell["source"] for cell in code]
            except (OSError, ValueError) as error:
                damaged[chapter] = f"cannot be read: {error}"
        library = cls(cells)
        library._damaged = damaged
        return library

    def answer(self, name: str) -> Answer:
        """Check a part, the first time that it is asked for."""
        if name not in self._answers:
            self._answers[name] = Answer(FAILED, "calls itself through my_parts")
            try:
                self._answers[name] = self._judge(name)
            except BaseException:  # an interrupt leaves no verdict behind
                del self._answers[name]
                raise
        return self._answers[name]

    def source_of(self, name: str) -> Source | None:
        """Where a part stands, if it is the learner's own."""
        return self.answer(name).source

    def borrowed_for(self, name: str) -> dict[str, Answer]:
        """The course's parts that a call of this one runs, with the learner's try at each."""
        answer = self.answer(name)
        names = answer.borrows if answer.status == PASSED else [name]
        return {each: self.answer(each) for each in names}

    def _judge(self, name: str) -> Answer:
        chapter = TASKS[name].chapter
        if chapter in self._damaged:
            return Answer(FAILED, self._damaged[chapter])
        notebook = self._notebook(chapter)
        end = len(notebook.statements)
        if not notebook.giver(name, end):
            return Answer(NOT_STARTED, "is not written yet")
        # As the grader does, try the names as they stood at the check, and then at the end.
        for place in (notebook.last_check.get(name, end), end):
            source = Source(name, chapter, notebook, place)
            module = Assembly(self.source_of, adapt=True)
            module.add(name, source)
            if (answer := try_part(name, module.text())).status == PASSED:
                return answer._replace(source=source, borrows=tuple(module.borrowed))
        return answer


def notebooks_in(folder: Path) -> dict[int, Path]:
    """The notebooks that hold parts, by chapter."""
    chapters = {TASKS[name].chapter for name in LIBRARY}
    return {each: path for each in chapters if (path := find_notebook(folder, each))}


@functools.lru_cache(maxsize=256)
def try_part(name: str, text: str) -> Answer:
    """Run a module, and hold one of its functions to its task."""
    file, names = f"<your library {abs(hash(text)):x}>", {"__name__": "__main__"}
    linecache.cache[file] = (len(text), None, text.splitlines(True), file)
    try:
        Watch(refused=(), lines=500_000).run(exec, compile(text, file, "exec"), names)
        function: Function = names[name]  # type: ignore[assignment]
    except (Exception, SystemExit, TooMuchWork) as error:
        cause = describe_error(error).splitlines()[0]
        return Answer(FAILED, f"cannot run outside its notebook: {cause}")
    if not (failure := first_failure(TASKS[name], function, 0)):
        return Answer(PASSED, function=function)
    if isinstance(raised := failure.error, NotImplementedError):
        return Answer(NOT_STARTED, "is not written yet")
    if isinstance(raised, NameError):
        return Answer(FAILED, f"needs what no cell of plain Python defines: {raised}")
    return Answer(FAILED, "does not pass yet")
