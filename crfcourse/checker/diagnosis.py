"""Explaining the case that is shown. Nothing is said that a run has not borne out."""

import linecache
from dataclasses import dataclass, field
from types import CodeType
from typing import Any

import numpy as np

from crfcourse.checker.attempt import Attempt, try_case
from crfcourse.checker.compare import as_numbers, difference
from crfcourse.checker.evidence import Evidence, extreme_size
from crfcourse.checker.mending import own_functions, repair
from crfcourse.checker.relations import dependence, known_mistake, relation
from crfcourse.checker.task import AnyTask, Function, OpenTask, Task
from crfcourse.checker.traps import traps, values_at
from crfcourse.checker.watch import Borrowed, TooMuchWork, learners_line
from crfcourse.repair.search import Budget

_OVERFLOW = (
    "It is right on ordinary numbers, and here it meets an overflow or underflow: a float "
    "holds nothing beyond exp(±709). Stay in logs, or scale before numbers grow."
)
_FORBIDDEN = "It is right until a score is -inf."
_NAN = " Both -inf - (-inf) and 0 · inf are NaN; np.logaddexp copes with -inf by itself."
_FAR_FROM_ZERO = "It is right on ordinary numbers, and wrong on scores far from 0."
_IMPRECISE = (
    "Your numbers are close, but their precision is too low. A float32 or a rounding can "
    "do that, and so can a step or tolerance of the wrong size."
)
_ENDLESS = "A loop in it never ends, or runs for far longer than so small a case needs."
_NO_RETURN = "A function gives None if it meets no `return`. So do `sort` and `append`."


@dataclass
class Diagnosis:
    """What there is to say about a failure."""

    idea: str = ""  # in words that do not quote the learner's code
    notes: list[str] = field(default_factory=list)
    line: tuple[str, int] | None = None  # a file, and a number
    raised: tuple[str, int] | None = None  # the same, for an exception
    mended: str = ""

    def point_at(self, code: CodeType, number: int, words: str) -> None:
        """Add a note about one line, unless it is the line already pointed at."""
        text = linecache.getline(code.co_filename, number).strip()
        if self.line != (code.co_filename, number):
            self.notes.append(f"Look at line {number}, in {code.co_name}:  {text}\n{words}")
        self.line = self.line or (code.co_filename, number)


def diagnose(task: AnyTask, function: Function, shown: Attempt, others: dict) -> Diagnosis:
    """Say how the result is wrong, and then where."""
    found = Diagnosis(shown.cause)
    if isinstance(shown.error, Borrowed):
        return found
    if isinstance(shown.error, Exception) and (step := learners_line(shown.error)):
        found.raised = step[0].f_code.co_filename, step[1]
        found.notes.append(values_at(*step))
    evidence = Evidence(task, function, shown) if isinstance(task, Task) else None
    if evidence:
        found.idea = found.idea or _on_all_cases(evidence)
        if not evidence.task.locates_mistakes and found.idea in evidence.task.mistakes():
            return found

    functions, slip = own_functions(function), None
    slow = isinstance(task, OpenTask) and task.slow and not shown.error
    if not (slow or shown.trial.large):
        found.notes += _blame_helpers(task, function, shown, functions, others)
        slip = repair(task, functions, shown, evidence)
    if slip:
        words = f"It comes right if {slip.edit.words}"
        if not slip.complete:
            words = f"This case comes right if {slip.edit.words} More remains after that."
        found.point_at(slip.program.owner(slip.edit).__code__, slip.edit.line, words)
        found.mended = slip.program.mended_lines(slip.edit)
        if slip.complete:
            if evidence and not found.idea:
                found.idea = relation(evidence, share=0.99)
            return found

    for own in functions:
        for number, words in traps(own):
            found.point_at(own.__code__, number, words)
    if evidence and shown.value is not None:
        if not (found.idea or shown.trial.large):  # which is too large for the oracle
            found.idea = relation(evidence) or dependence(evidence)
        if not found.line:
            _find_lost_number(evidence, found)
            found.notes.append("" if found.idea else evidence.what_is_right())
    return found


def _on_all_cases(evidence: Evidence) -> str:
    """The idea, if one accounts for all that the function gets wrong."""
    task, shown = evidence.task, evidence.shown
    if isinstance(shown.error, TooMuchWork):
        return task.large.advice if task.large and shown.trial.large else _ENDLESS
    if shown.value is None and not shown.error:
        return _NO_RETURN
    if words := known_mistake(evidence):
        return words
    failed = [shown, *evidence.failed]
    if not any(difference(task.returns, x.trial.expected, x.value, 1e-3) for x in failed):
        return _IMPRECISE
    return "" if evidence.failed else _on_extremes(task, shown)


def _find_lost_number(evidence: Evidence, found: Diagnosis) -> None:
    """Point at the first line that makes a NaN, or overflows."""
    of_zero: Any = "raise" if found.idea == _OVERFLOW else "ignore"  # as log 0 may be meant
    strict = np.errstate(invalid="raise", over="raise", divide=of_zero)(evidence.function)
    error = try_case(evidence.task, strict, evidence.shown.trial, Budget(300_000)).error
    if isinstance(error, FloatingPointError) and (step := learners_line(error)):
        found.point_at(step[0].f_code, step[1], f"NumPy warns of this line: {error}.")


def _on_extremes(task: Task, shown: Attempt) -> str:
    """Explain the failure of a function that is right on all ordinary cases."""
    size = extreme_size(task, shown.trial)
    parts = shown.value if isinstance(shown.value, tuple) else [shown.value]
    numbers = [x for x in map(as_numbers, parts) if x is not None]
    if size == np.inf:
        return _FORBIDDEN + _NAN if any(np.isnan(x).any() for x in numbers) else _FORBIDDEN
    forbids = any(np.isinf(x).any() for x in task.scores_in(shown.trial.case).values())
    lost = any(not np.isfinite(x).all() for x in numbers) and not forbids
    if (lost or isinstance(shown.error, ArithmeticError)) and (size or shown.trial.large):
        return _OVERFLOW
    return _FAR_FROM_ZERO if size else ""


def _blame_helpers(
    task: AnyTask, function: Function, shown: Attempt, functions: list, others: dict
) -> list[str]:
    """Put the oracle in place of each helper that is named as a task. Drop the innocent."""
    notes = []
    for helper in functions[1:]:
        name, names = helper.__name__, functions[0].__globals__
        earlier = others.get(name) if names.get(name) is helper else None
        if not isinstance(earlier, Task) or earlier is task:
            continue
        names[name] = earlier.answer
        try:
            attempt = try_case(task, function, shown.trial, Budget(200_000))
        finally:
            names[name] = helper
        if not attempt.fault:
            notes.append(f"With a right {name} in place of yours, this case comes right.")
        elif attempt.fault == shown.fault:
            functions.remove(helper)
    return notes
