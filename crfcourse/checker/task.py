"""What a task is, and what checking one gives."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

Case = tuple[Any, ...]  # the arguments of one call
Cases = Iterator[Case]
Function = Callable[..., Any]
Random = np.random.Generator
Mistakes = dict[str, Function]  # what to say when the learner's results are a function's

PASSED, FAILED, NOT_STARTED = "passed", "not yet", "not started"
MARKS = {PASSED: "✓", FAILED: "✗", NOT_STARTED: "○"}
SECONDS, CAPSTONE_SECONDS = 2, 20  # of the processor's time, for one call of an answer


def float_arrays(case: Case) -> dict[int, np.ndarray]:
    """The arrays of floats in a case, by their place in it."""
    arrays = {k: x for k, x in enumerate(case) if isinstance(x, np.ndarray)}
    return {k: array for k, array in arrays.items() if array.dtype == float}


def replaced(case: Case, k: int, value: Any) -> Case:
    """The case with another value for one argument."""
    return (*case[:k], value, *case[k + 1 :])


class Mistyped(ValueError):
    """A slip in a call to the course. A notebook shows its message, and no traceback."""

    def _render_traceback_(self) -> list[str]:
        return [f"ValueError: {self}"]


class Fault(Exception):
    """A judge's objection to an answer: what is wrong, and then its cause if that is known."""


class Large(NamedTuple):
    """A last case, which only the right kind of algorithm gets through."""

    case: Callable[[Random], Case]
    answer: Function  # quicker than the oracle
    advice: str
    lines: int = 60_000  # of the learner's own code that may be run
    megabytes: float = 1.5


@dataclass(frozen=True, eq=False)
class Task:
    """A function for the learner to write, and the oracle that it is held to.

    A kind of task that knows more about its cases overrides the last six methods.
    """

    signature: str  # "forward(node, edge) -> log_alpha"
    chapter: int = field(default=0, kw_only=True)  # set from the name of its module
    points: int
    cases: Callable[[Random], Iterable[Case]]  # smallest and most ordinary first
    answer: Function
    # Gives its known mistakes, which are made only once an answer has failed.
    own_mistakes: Callable[[], Mistakes] = field(default=dict, kw_only=True)
    # The package's functions and classes that would do the task, besides its namesake.
    own_answer: tuple[str, ...] = ()
    large: Large | None = None
    # For tasks with several right answers: accepts(answer, *case).
    accepts: Callable[..., bool] | None = None
    tolerance: float = 1e-7
    # The arguments that may hold any number, so that the grader is free to change them.
    scores: Collection[str] = ()
    # False where finding the line of a known mistake is the exercise.
    locates_mistakes: bool = True
    seconds: float = SECONDS

    @property
    def name(self) -> str:
        """The name of the learner's function."""
        return self.signature.partition("(")[0]

    @property
    def arguments(self) -> list[str]:
        """The names of its arguments."""
        return self.signature.partition("(")[2].partition(")")[0].replace(",", " ").split()

    @property
    def returns(self) -> list[str]:
        """The names of what it returns."""
        return self.signature.partition("-> ")[2].split(", ")

    def scores_in(self, case: Case) -> dict[int, np.ndarray]:
        """The arrays of a case that may hold any number, by their place in it."""
        arrays = float_arrays(case)
        return {k: x for k, x in arrays.items() if self.arguments[k] in self.scores}

    def with_scores(self, case: Case, change: Function) -> Case:
        """The case, with a change made to each of its arrays of scores."""
        scores = self.scores_in(case)
        return tuple(change(x) if k in scores else x for k, x in enumerate(case))

    def mistakes(self) -> Mistakes:
        """The known mistakes, in the order in which to try them."""
        return self.own_mistakes()

    def smaller(self, case: Case) -> Iterator[Case]:
        """Cases that are a little smaller: here, a lone list without one of its items."""
        if len(case) == 1 and isinstance(items := case[0], list) and len(items) > 1:
            yield from ((items[:k] + items[k + 1 :],) for k in range(len(items)))

    def heading(self, case: Case) -> str:
        """The first line of the feedback on a case."""
        return "Smallest failing case:"

    def arithmetic(self, case: Case, expected: Any, actual: Any) -> str:
        """How the first wrong cell of a table should be worked out."""
        return ""

    def picture(self, case: Case, expected: Any, actual: Any) -> dict[str, Any] | None:
        """What ``show`` needs to draw a failure, if it can be drawn."""
        return None

    @staticmethod
    def show(picture: dict[str, Any]) -> None:
        """Draw a failure in a notebook."""


@dataclass(frozen=True)
class OpenTask:
    """A task with no one answer, such as a test to write. It brings its own judge.

    ``judge(call, function, random)`` returns what to say of a pass, or raises a ``Fault``.
    ``call(function, *arguments)`` runs the learner's code under the grader's eye.
    """

    name: str
    chapter: int = field(default=0, kw_only=True)  # set from the name of its module
    points: int
    judge: Callable[[Function, Function, Random], str]
    own_answer: tuple[str, ...] = ()
    seconds: float = SECONDS
    slow: bool = False  # too slow a judge to try edits on, unless the answer raises


AnyTask = Task | OpenTask


@dataclass(frozen=True, repr=False)
class Result:
    """The verdict on one task. ``str(result)`` is the feedback."""

    task: str
    status: str
    feedback: str = ""
    _picture: dict[str, Any] | None = field(default=None, compare=False)
    diagnosis: str = ""  # what the mistake is or where it lies; "" if that is unknown
    _can_reveal: bool = False
    _has_hints: bool = True
    _line: tuple[str, int] | None = field(default=None, compare=False)  # file and number
    _mistake: str = ""  # the diagnosis in words that a whole class can share
    _show: Function = field(default=Task.show, compare=False)

    @property
    def passed(self) -> bool:
        """Whether the answer is right."""
        return self.status == PASSED

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        name = self.task
        return self._text(f'check("{name}", {name}, reveal=True)', f'hint("{name}")')

    def _text(self, reveal: str = "", hint: str = "") -> str:
        """The feedback, then the calls or commands that give more away."""
        lines = [f"{self.task}: {self.status}. {self.feedback}".rstrip()]
        if self._can_reveal and reveal:
            lines.append(f"To see that line mended:  {reveal}")
        if self.status == FAILED and self._has_hints and hint:
            lines.append(f"For a hint:  {hint}")
        return "\n  ".join(lines)

    def _ipython_display_(self) -> None:
        print(MARKS[self.status], self)
        if self._picture:
            self._show(self._picture)
