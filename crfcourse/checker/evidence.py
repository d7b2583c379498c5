"""What an answer does on other cases, which a diagnosis of the one shown must agree with."""

import contextlib
from typing import Any

import numpy as np

from crfcourse.checker.attempt import Attempt, Trial, trials, try_case
from crfcourse.checker.compare import as_numbers, difference
from crfcourse.checker.task import Case, Function, Task, float_arrays
from crfcourse.checker.watch import TooMuchWork
from crfcourse.repair.search import Budget

_WORK = 500_000


class Evidence:
    """The attempts at all ordinary cases, and at more that are like the one shown."""

    def __init__(self, task: Task, function: Function, shown: Attempt) -> None:
        self.task, self.shown, self.function = task, shown, function
        self._budget = Budget(0 if isinstance(shown.error, TooMuchWork) else _WORK)
        ordinary = [trial for trial in trials(task, 0) if is_ordinary(task, trial)]
        self.ordinary = [try_case(task, function, x, self._budget) for x in ordinary]
        self.failed = [attempt for attempt in self.ordinary if attempt.fault]

        # A round case can agree with a guess by chance. These have untidy numbers, but
        # keep its arrays of zeros, which may be hiding a second slip.
        case, scale = shown.trial.case, np.random.default_rng(0).uniform
        zeros = [k for k, scores in task.scores_in(case).items() if not scores.any()]
        some = self.failed[:: len(self.failed) // 12 + 1]
        cases = [_zeroed(attempt.trial.case, zeros) for attempt in some]
        for _ in range(0 if shown.trial.large else 2):
            cases.append(task.with_scores(case, lambda x: x * scale(0.5, 1.5, x.shape)))
        unique = {repr(other): other for other in cases if repr(other) != repr(case)}
        self.alike = [x for x in map(self.attempt, unique.values()) if x and x.fault]

        self._part = next(iter(self._wrong_parts(shown)), None)
        self.wrong_name = task.returns[self._part or 0]
        right = self.wrong_part(shown.trial.expected)
        has_floats = as_numbers(right) is not None and np.asarray(right).dtype == float
        self.is_discrete = not (has_floats and float_arrays(case))

    def attempt(self, case: Case) -> Attempt | None:
        """Try one more case, unless the task has no answer to it."""
        with contextlib.suppress(Exception), np.errstate(all="ignore"):
            trial = Trial(case, self.shown.trial.answer)
            if trial.expected is not None:
                return try_case(self.task, self.function, trial, self._budget)
        return None

    def wrong_part(self, value: Any) -> Any:
        """Of several results, the one that is first wrong on the case shown."""
        if self._part is None or not isinstance(value, tuple | list):
            return value
        return value[self._part] if len(value) > self._part else None

    def what_is_right(self) -> str:
        """Find scores without which it is always right, or results that always are."""
        scores = self.task.scores_in(self.shown.trial.case) if len(self.failed) >= 3 else {}
        cases = [trial.case for trial in trials(self.task, 0) if not trial.large]
        for k in scores if len(scores) > 1 else ():
            attempts = (self.attempt(_zeroed(case, [k])) for case in cases)
            if all(attempt and not attempt.fault for attempt in attempts):
                return f"It is right whenever {self.task.arguments[k]} is all zeros."
        if all(self._wrong_parts(x) == [self._part] for x in (self.shown, *self.failed)):
            return f"On ordinary cases, only {self.wrong_name} is ever wrong."
        return ""

    def _wrong_parts(self, attempt: Attempt) -> list[int]:
        task, value = self.task, attempt.value
        if not (isinstance(value, tuple | list) and len(value) == len(task.returns) > 1):
            return []
        pairs = enumerate(zip(attempt.trial.expected, value))
        return [k for k, (x, y) in pairs if difference([""], x, y, task.tolerance)]


def _zeroed(case: Case, places: list[int]) -> Case:
    return tuple(np.zeros_like(x) if k in places else x for k, x in enumerate(case))


def extreme_size(task: Task, trial: Trial) -> float:
    """The size of a case's huge scores, else inf if it forbids something, else 0."""
    arrays = task.scores_in(trial.case).values()
    return min((size for x in arrays for size in abs(x[abs(x) > 200])), default=0)


def is_ordinary(task: Task, trial: Trial) -> bool:
    """Whether a case is small, and so are its scores."""
    return not trial.large and not extreme_size(task, trial)
