"""Calls of a learner's function, up to the first that goes wrong."""

import copy
import functools
import traceback
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from crfcourse.checker.compare import detached, difference, unchanged
from crfcourse.checker.task import AnyTask, Case, Fault, Function, OpenTask, Task
from crfcourse.checker.watch import Borrowed, TooMuchWork, Watch, describe_error
from crfcourse.repair.search import Budget

_STOPS = (Exception, SystemExit, Borrowed, TooMuchWork)
_VIEWS = "An = makes no copy, and a slice of an array is only a view."
_WORK_A_CALL, _WORK_A_JUDGE, _WORK_A_SLOW_JUDGE = 250, 5000, 300_000  # our own, roughly


@dataclass
class Trial:
    """A case, what it should give, and what the learner's code may spend on it."""

    case: Case
    answer: Function
    lines: int = 1_000_000
    megabytes: float = np.inf
    large: bool = False

    @functools.cached_property
    def expected(self) -> Any:
        """The oracle's answer."""
        return self.answer(*copy.deepcopy(self.case))


class Attempt(NamedTuple):
    """What came of one trial, or of an open task's judge."""

    trial: Trial
    fault: str  # "" if the answer is right
    value: Any = None
    error: BaseException | None = None
    cause: str = ""  # a diagnosis, where the fault leaves no doubt


@functools.lru_cache(maxsize=256)
def trials(task: AnyTask, seed: int) -> list[Trial]:
    """Every seed's trials begin with those of seed 0, so no seed is kinder than another."""
    if isinstance(task, OpenTask):  # its verdict may hang on a threshold, so takes no seed
        return [Trial((), task.judge, lines=8_000_000)]
    random = np.random.default_rng(seed)
    own = [Trial(case, task.answer) for case in task.cases(random)]
    if large := task.large:
        case = large.case(random)
        own.append(Trial(case, large.answer, large.lines, large.megabytes, large=True))
    return trials(task, 0) + own if seed else own


def first_failure(task: AnyTask, function: Function, seed: int) -> Attempt | None:
    """Return the first attempt that goes wrong, if one does."""
    attempts = (try_case(task, function, trial) for trial in trials(task, seed))
    return next((attempt for attempt in attempts if attempt.fault), None)


def try_case(
    task: AnyTask, function: Function, trial: Trial, budget: Budget | None = None
) -> Attempt:
    """Try the function on a copy of the case. With a budget, give up sooner, and charge it."""

    def call(function: Function, *case: Any, lines: float = trial.lines) -> Any:
        return detached(run(function, copy.deepcopy(case), lines))

    def run(function: Function, arguments: Case, lines: float = trial.lines) -> Any:
        watch = Watch((task.name, *task.own_answer), lines, trial.megabytes, task.seconds)
        if budget:
            watch.most_work, watch.seconds = min(10 * lines, budget.left), task.seconds / 8
        try:
            return watch.run(function, *arguments)
        finally:
            if budget:
                budget.left -= watch.work + _WORK_A_CALL

    try:
        if isinstance(task, OpenTask):
            attempt = _judged(task, call, function, trial)
            if budget:
                budget.left -= _WORK_A_SLOW_JUDGE if task.slow else _WORK_A_JUDGE
            return attempt
        given = copy.deepcopy(trial.case)
        value = run(function, given)
        value = detached(run(list, (value,)) if isinstance(value, Iterator) else value)
    except _STOPS as error:
        return _stopped(trial, error)
    for name, before, after in zip(task.arguments, trial.case, given):
        if not unchanged(before, after):
            cause = f"The caller still needs {name}, so work on a copy. {_VIEWS}"
            return Attempt(trial, f"It changed its input {name}.", cause=cause)
    fault = difference(task.returns, trial.expected, value, task.tolerance)
    return Attempt(trial, "" if fault and _accepts(task, value, trial) else fault, value)


def _judged(task: OpenTask, call: Function, function: Function, trial: Trial) -> Attempt:
    try:
        return Attempt(trial, "", task.judge(call, function, np.random.default_rng(0)))
    except Fault as fault:
        return Attempt(trial, fault.args[0], cause="".join(fault.args[1:]))


def _accepts(task: Task, value: Any, trial: Trial) -> bool:
    try:
        with np.errstate(all="ignore"):
            return bool(task.accepts and task.accepts(value, *trial.case))
    except Exception:  # an answer too odd to examine is no right one
        return False


def _stopped(trial: Trial, error: BaseException) -> Attempt:
    fault, cause = f"It raised {describe_error(error)}", ""
    if isinstance(error, Borrowed):
        fault = f"It calls {error}, but this is yours to write."
        cause = "That is this task's own answer. The package's earlier code is fair to use."
    elif isinstance(error, TooMuchWork):
        fault = "It does too much work." if trial.large else "It does not finish."
        traceback.clear_frames(error.__traceback__)  # free whatever it has piled up
    return Attempt(trial, fault, None, error, cause)
