"""How the learner's result relates to the right one, on the case that is shown."""

import copy
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from crfcourse.checker.attempt import Attempt
from crfcourse.checker.compare import as_numbers, brief, difference, plain
from crfcourse.checker.evidence import Evidence
from crfcourse.checker.task import Case, Function, float_arrays, replaced

# Each completes "Your result is", and makes that result from the right one.
_OF_THE_RESULT: dict[str, Function] = {
    "the right one with the wrong sign": np.negative,
    "the right one transposed": lambda x: np.swapaxes(x, -1, -2),
    "the right one in reverse order": lambda x: x[::-1],
    "the exp of the right one": np.exp,
    "the log of the right one": np.log,
    "1 minus the right one": lambda x: 1 - x,
    "the right one without its fractions": np.trunc,
    "the right one without its start": lambda x: x[1:],
    "the right one without its end": lambda x: x[:-1],
    "the right one shifted a place on": lambda x: np.concatenate([0 * x[:1], x[:-1]]),
    "the right one shifted a place back": lambda x: np.concatenate([x[1:], 0 * x[:1]]),
}
_TERMS = {"": ..., "[0]": 0, "[-1]": -1, "[1:]": np.s_[1:], "[:-1]": np.s_[:-1]}
_IGNORES = "On this case your {} stays the same when {} changes, and it should not."
_HEEDS = "On this case your {} moves when {} changes, and it should not."
_FACTORS = {"left out": 0, "counted twice": 2, "given the other sign": -1}


def known_mistake(evidence: Evidence) -> str:
    """Name the mistake that gives the learner's result on every case, right or wrong."""
    task, attempts = evidence.task, [evidence.shown, *evidence.ordinary]
    if task.accepts:  # among ties, a mistake and the learner may choose differently
        attempts = [x for x in attempts if _has_fractions(x.trial.case)] or attempts
    for words, mistake in task.mistakes().items() if evidence.failed else ():
        given = ((_result(mistake, attempt), attempt.value) for attempt in attempts)
        if not any(difference(task.returns, y, x, task.tolerance) for y, x in given):
            return words
    return ""


def relation(evidence: Evidence, share: float = 0) -> str:
    """The guess that gives the learner's result here, and on the largest share of others."""
    shown, of, tolerance = evidence.shown, evidence.wrong_part, evidence.task.tolerance

    def fits(guess: Function, attempt: Attempt) -> bool:
        return not difference([""], _result(guess, attempt), of(attempt.value), tolerance)

    others = evidence.alike + evidence.failed[:: len(evidence.failed) // 8 + 1]
    # Without untidy fractions, a guess often fits a case or two by chance.
    best, most = "", max(1, max(share, 0.7 if evidence.is_discrete else 0) * len(others))
    for words, guess in _guesses(evidence):
        if fits(guess, shown) and (count := sum(fits(guess, x) for x in others)) > most:
            best, most = f"is {words}", count
    best = best or _of_items(of(shown.trial.expected), of(shown.value))
    return f"On this case your `{evidence.wrong_name}` {best}" if best else ""


def dependence(evidence: Evidence) -> str:
    """Nudge each input, and see which move the first wrong number, and which should."""
    task, case = evidence.task, evidence.shown.trial.case

    def numbers(attempt: Attempt | None) -> Any:
        pair = (attempt.trial.expected, attempt.value) if attempt else (None, None)
        return as_numbers([evidence.wrong_part(value) for value in pair])

    old = numbers(evidence.shown)
    if evidence.is_discrete or old is None or not np.isfinite(old).all():
        return ""
    wrong = np.argwhere(~np.isclose(*old))[:1].ravel().tolist()
    number = f"{evidence.wrong_name}{wrong or ''}"
    for k, array in float_arrays(case).items():
        for cell in [*np.ndindex(array.shape)][:30]:
            nudged = array.copy()
            nudged[cell] += 0.037
            new = numbers(evidence.attempt(replaced(case, k, nudged)))
            if np.shape(new) != old.shape or not np.isfinite(new).all():
                continue
            should, does = abs(new - old)[:, *wrong]
            if min(should, does) < 1e-12 and max(should, does) > 1e-4:
                words = _IGNORES if should > does else _HEEDS
                return words.format(number, f"{task.arguments[k]}{[*cell]}")
    return ""


@np.errstate(all="ignore")
def _result(guess: Function, attempt: Attempt) -> Any:
    try:
        return guess(*copy.deepcopy(attempt.trial.case))
    except Exception:  # it has no answer to this case, and a text is no learner's result
        return "no answer"


def _guesses(evidence: Evidence) -> Iterator[tuple[str, Function]]:
    """Ways to make a wrong result from a case, each with its words."""
    task, shown, of = evidence.task, evidence.shown, evidence.wrong_part

    def after(change: Function, source: Function = task.answer) -> Function:
        return lambda *case: change(of(source(*case)))

    def before(change: Function, k: int) -> Function:
        return lambda *case: of(task.answer(*replaced(case, k, change(case[k]))))

    for words, mistake in task.mistakes().items():
        yield f"what this known mistake gives: “{words}”", after(copy.copy, mistake)
    for words, change in _OF_THE_RESULT.items():
        yield f"{words}.", after(change)
    for k in float_arrays(shown.trial.case):
        name = task.arguments[k]
        for (term, cells), (how, factor) in product(_TERMS.items(), _FACTORS.items()):
            scale = partial(_scaled, cells, factor)
            yield f"what comes out if {name}{term} is {how}.", before(scale, k)
        transpose = _OF_THE_RESULT["the right one transposed"]
        yield f"what comes out if {name} is transposed.", before(transpose, k)
    ours, theirs = as_numbers(of(shown.trial.expected)), as_numbers(of(shown.value))
    if ours is None or theirs is None or ours.shape != theirs.shape or not ours.size:
        return
    right, yours = (float(x.flat[abs(ours).argmax()]) for x in (ours, theirs))
    if right and 1e-3 < abs(ratio := yours / right) < np.inf:
        yield f"{ratio:.4g} times the right one.", after(partial(np.multiply, ratio))
    if 0 < abs(gap := yours - right) < np.inf:
        way = "high" if gap > 0 else "low"
        yield f"too {way} by {abs(gap):.4g}.", after(partial(np.add, gap))


def _has_fractions(case: Case) -> bool:
    return any((x != x.round()).any() for x in float_arrays(case).values())


def _scaled(cells: Any, factor: float, scores: np.ndarray) -> np.ndarray:
    scores[cells] *= factor
    return scores


def _of_items(expected: Any, actual: Any) -> str:
    """Compare two lists, item by item."""
    if not (isinstance(expected, list | set) and isinstance(actual, list | set)):
        return ""
    ours, theirs = (Counter(map(brief, plain([*items]))) for items in (expected, actual))
    missing, extra = ", ".join(ours - theirs), ", ".join(theirs - ours)
    if not missing and not extra:
        return "has the right items in another order."
    if missing and extra:
        return f"has {extra} in place of {missing}." if ours & theirs else ""
    words = f"lacks {missing}" if missing else f"also has {extra}"
    return f"{words}, and is otherwise right." if ours & theirs else ""
