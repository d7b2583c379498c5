"""Feedback on a failure: the smallest case, its first wrong cell, the likely mistake."""

import copy
from typing import Any

import numpy as np

from crfteach.course._attempt import Attempt, try_case
from crfteach.course._compare import as_numbers, brief, difference
from crfteach.course._task import (
    FAILED,
    Case,
    Function,
    Random,
    Result,
    Task,
)

# Arguments that may hold any number, so that the grader is free to change them.
_SCORES = {"node", "edge", "nodes", "weights", "node_weights", "transitions"}

OVERFLOW = (
    "It is right on ordinary numbers, so this is overflow or underflow: a float holds "
    "nothing beyond exp(±709). Stay in logs, or scale before numbers grow."
)
FORBIDDEN = (
    "It is right until a score is -inf. Both -inf - (-inf) and 0 · inf are NaN; "
    "np.logaddexp copes with -inf by itself."
)
EDGE_INDEX = (
    "Your edge index is off by one: edge[t] joins t to t + 1, so the edge that arrives "
    "at t is edge[t - 1]."
)


def explain(
    task: Task, function: Function, attempt: Attempt, cases: list[Case], random: Random
) -> Result:
    """Turn a failed attempt into feedback."""
    attempt = _shrink(task, function, attempt)
    named = dict(zip(task.arguments, attempt.case))
    expected, heading, picture = task.answer(*attempt.case), "Smallest failing case:", None
    if "node" in named and "edge" in named:
        length, labels = named["node"].shape
        size = f"{length} position{'s' * (length > 1)}, {labels} label{'s' * (labels > 1)}"
        heading = f"Smallest failing lattice: {size}."
        actual = as_numbers(attempt.value)
        if actual is not None and len(task.returns) == 1:
            lattice = {"node": named["node"], "edge": named["edge"]}
            picture = {
                **lattice,
                "name": task.returns[0],
                "expected": expected,
                "actual": actual,
            }
    lines = [heading, attempt.fault, _diagnose(task, function, attempt, cases, random)]
    lines += ["To try it yourself:"]
    lines += [f"  {name} = {brief(value, 600)}" for name, value in named.items()]
    alike = brief(expected, 400) == brief(attempt.value, 400)  # to three decimals
    if attempt.value is not None and isinstance(expected, np.ndarray | tuple) and not alike:
        lines += [
            f"Expected: {brief(expected, 400)}",
            f"Yours:    {brief(attempt.value, 400)}",
        ]
    feedback = "\n".join(filter(None, lines)).replace("\n", "\n  ")
    return Result(task.name, FAILED, feedback, picture)


def _shrink(task: Task, function: Function, attempt: Attempt) -> Attempt:
    """Turn each score to 0, or failing that to 1, if the case goes on failing alike."""
    for index in _score_arguments(task):
        for cell in np.ndindex(attempt.case[index].shape):
            for simpler in (0.0, 1.0):
                if attempt.case[index][cell] == simpler:
                    break
                case = copy.deepcopy(attempt.case)
                case[index][cell] = simpler
                trial = try_case(task, function, case)
                if trial.fault and type(trial.error) is type(attempt.error):
                    attempt = trial
                    break
    return attempt


def _diagnose(
    task: Task, function: Function, failure: Attempt, cases: list[Case], random: Random
) -> str:
    """Name the mistake that gives the learner's numbers on every case, if one does."""
    largest = _largest_score(task, failure.case)
    if largest == np.inf and "yours is nan" in failure.fault:
        return FORBIDDEN
    if 0 < largest < np.inf and left_the_floats(failure):
        return OVERFLOW
    # Scores are nudged off whole numbers, so that nothing ties or agrees by luck.
    ordinary = [[*case] for case in cases if not _largest_score(task, case)]
    for case in ordinary:
        for index in _score_arguments(task):
            case[index] = case[index] + random.uniform(-0.4, 0.4, case[index].shape)
    attempts = [try_case(task, function, (*case,)) for case in ordinary]
    if isinstance(failure.error, IndexError) and task.arguments == ["node", "edge"]:
        # If the function is right once edge has a spare entry in front, it counts from 1.
        def padded(node: Any, edge: Any) -> Any:
            spare = np.zeros((1, *edge.shape[1:]))
            return function(node, np.concatenate([spare, edge]))

        return EDGE_INDEX * all(not try_case(task, padded, a.case).fault for a in attempts)
    for message, mistake in task.mistakes.items():
        with np.errstate(all="ignore"):
            differences = (
                difference(task.returns, mistake(*a.case), a.value, task.tolerance)
                for a in attempts
            )
            if not any(differences):
                return message
    return ""


def _score_arguments(task: Task) -> list[int]:
    return [index for index, name in enumerate(task.arguments) if name in _SCORES]


def _largest_score(task: Task, case: Any) -> float:
    """The size of a case's huge scores, else inf if it forbids something, else 0."""
    sizes = [size for index in _score_arguments(task) for size in abs(case[index]).flat]
    return min((size for size in sizes if size > 500), default=0)


def left_the_floats(attempt: Attempt) -> bool:
    """Whether an attempt ended in infinity, NaN or an arithmetic error."""
    if attempt.error:
        domain = "math" in str(attempt.error) or "positive input" in str(attempt.error)
        return isinstance(attempt.error, ArithmeticError) or domain
    parts = attempt.value if isinstance(attempt.value, tuple) else [attempt.value]
    return any(a is not None and not np.isfinite(a).all() for a in map(as_numbers, parts))
