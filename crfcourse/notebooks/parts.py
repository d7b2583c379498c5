"""What a notebook sees of the learner's library: its parts, and how far it has come."""

import time
from collections.abc import Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from crfcourse.check import listeners
from crfcourse.checker.task import FAILED, MARKS, PASSED, Mistyped
from crfcourse.checker.verdict import remarks
from crfcourse.checker.watch import unwatched
from crfcourse.notebooks.library import Answer, Library, notebooks_in
from crfcourse.notebooks.reading import course_folder
from crfcourse.tasks import LIBRARY, TASKS, borrowed

_SECONDS_BETWEEN_LOOKS = 0.2  # at the files, since training calls a part a million times


class _Look(NamedTuple):
    time: float
    files: list[tuple[Path, int, int]]
    library: Library


_looks: dict[Path, _Look] = {}


class Part:
    """The learner's saved function if it passes its check, and otherwise the course's."""

    def __init__(self, name: str) -> None:
        self._name, self._folder = name, _folder()

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        with unwatched():  # checking it is no work of the answer that calls it
            library = _library(self._folder, _SECONDS_BETWEEN_LOOKS)
            function = library.answer(self._name).function or getattr(borrowed, self._name)
            for name, answer in library.borrowed_for(self._name).items():
                remark = f"It ran on the course's {_with_reason(name, answer)}."
                if answer.status == FAILED and remark not in remarks:
                    remarks.append(remark)
        return function(*arguments, **keywords)

    def __repr__(self) -> str:
        return f"<part {self._name}>"


def my_parts(*names: str) -> Any:
    """Return your own saved functions where they pass, and the course's where they do not.

    One name gives a function, and several a tuple. A line says whose each is. When you
    mend one and save its notebook, it takes over by itself.
    """
    for name in names or [""]:
        if name not in borrowed.__all__:
            raise Mistyped(f"{name!r} is none of the parts {', '.join(borrowed.__all__)}")
    parts = tuple(map(Part, names))
    if not listeners:  # nobody reads what a notebook prints while it is graded
        print(whose(names))
    return parts if len(parts) > 1 else parts[0]


def whose(names: Sequence[str]) -> str:
    """One line on which parts are the learner's, and what is borrowed for or beneath them."""
    library = _library(_folder(), 0)
    lent = [_with_reason(*x) for name in names for x in library.borrowed_for(name).items()]
    own = [name for name in names if library.answer(name).status == PASSED]
    groups = {"Yours": own, "Borrowed": [*dict.fromkeys(lent)]}
    return " ".join(f"{label}: {', '.join(x)}." for label, x in groups.items() if x)


def _with_reason(name: str, answer: Answer) -> str:
    place = f"exercises {TASKS[name].chapter}"
    if answer.status == FAILED:
        return f"{name} (yours in {place} {answer.why_not})"
    return f"{name} ({place})"


def _folder() -> Path:
    return course_folder() or Path.cwd()


def progress() -> None:
    """List the parts of your CRF library that you have written, and the next one."""
    library = _library(_folder(), 0)
    statuses = {name: library.answer(name).status for name in LIBRARY}
    print("✓ yours  ✗ not yet  ○ not started")
    for chapter, names in groupby(LIBRARY, lambda name: TASKS[name].chapter):
        marked = [f"{MARKS[statuses[name]]} {name}" for name in names]
        print(f"exercises {chapter:2}", *marked, sep="  ")
    print(summary(statuses))


def summary(statuses: Mapping[str, str]) -> str:
    """How many parts are the learner's, and what to do next."""
    missing = [name for name in LIBRARY if statuses[name] != PASSED]
    if not missing:
        return "Your library is whole. `crfteach export` writes it to mycrf.py."
    return (
        f"Your library has {len(LIBRARY) - len(missing)} of its {len(LIBRARY)} parts. "
        f"The next is {missing[0]}, in exercises {TASKS[missing[0]].chapter}."
    )


def _library(folder: Path, seconds_old: float) -> Library:
    last, now = _looks.get(folder), time.monotonic()
    if last and now - last.time < seconds_old:
        return last.library
    states = {path: path.stat() for path in notebooks_in(folder).values()}
    files = [(path, state.st_mtime_ns, state.st_size) for path, state in states.items()]
    library = last.library if last and last.files == files else Library.in_folder(folder)
    _looks[folder] = _Look(now, files, library)
    return library
