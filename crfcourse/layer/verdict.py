"""Calling a layer's functions, comparing their results, and saying what is wrong."""

import copy
import warnings
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from crfcourse.checker.compare import as_numbers, brief, unchanged
from crfcourse.checker.task import FAILED, PASSED, Function, Mistyped, Result
from crfcourse.checker.watch import describe_error
from crfcourse.layer import batches, faults, oracle
from crfcourse.layer.batches import Batch

_NAME = "check_layer"
# The error allowed, as a share of the size of a path's score.
_FLOAT64, _FLOAT32, _HALF = 1e-9, 1e-6, 2**-8
_PADDED = "Cut each path to the length of its sentence, which is the sum of its mask."
_TIES = "It is right until paths tie. Any best path will do, but not a mixture of them."
_LARGE = (
    "It is right on small scores, and wrong on large ones. Look for an exp that overflows "
    "or underflows, or a clamp. Log-sum-exp must take out the maximum of each sum."
)
_IMPRECISE = (
    "The numbers are close, but the precision is too low. Half precision will not do, "
    "and a layer that works in float32 must return float32."
)


def check_layer(
    log_likelihood: Function | None = None,
    decode: Function | None = None,
    gradient: Function | None = None,
    seed: int = 0,
) -> Result:
    """Hold a CRF layer to enumeration. Give any of the three functions.

    ``log_likelihood(emissions, tags, mask, transitions, start, end)`` returns (B,).
    ``gradient``, with the same arguments, returns the slopes of their sum for emissions and
    for transitions. ``decode`` takes no tags, and returns B paths without padding.
    The arguments are NumPy arrays, batch first. The results may be tensors.
    """
    given = {"log_likelihood": log_likelihood, "decode": decode, "gradient": gradient}
    parts = [Part(name, f, seed) for name, f in given.items() if f is not None]
    if not parts or not all(callable(part.function) for part in parts):
        raise Mistyped("pass one or more functions, as in check_layer(log_likelihood=f)")
    for part in parts:
        failure, diagnosis = part.verdict()
        if failure:
            feedback = f"{failure}\n{diagnosis}".rstrip().replace("\n", "\n  ")
            return Result(_NAME, FAILED, feedback, diagnosis=diagnosis, _has_hints=False)
    names = ", ".join(part.name for part in parts)
    return Result(_NAME, PASSED, f"Right on all {parts[0].count} batches: {names}.")


class Call(NamedTuple):
    """What came of one batch."""

    batch: Batch
    value: Any  # in plain lists
    fault: str  # "" if it is right
    error: type[Exception] | None = None


class Part:
    """One of a layer's functions, and the batches to try it on."""

    def __init__(self, name: str, function: Function, seed: int = 0) -> None:
        self.name, self.function = name, function
        self.arguments = [a for a in Batch._fields if (name, a) != ("decode", "tags")]
        # Every seed adds to the batches of seed 0, so that none is kinder than another.
        randoms = [np.random.default_rng(own) for own in dict.fromkeys([0, seed])]
        self.ordinary, self.tied, self.large = (
            [batch for random in randoms for batch in draw(random)]
            for draw in (batches.ordinary, batches.tied, batches.large)
        )
        self.count = len(self.ordinary + self.tied + self.large)

    def verdict(self) -> tuple[str, str]:
        """Describe the smallest failing batch, and name the fault. Both are "" on a pass."""
        if failure := self.first_failure(self.ordinary):
            diagnosis = self.diagnose()
        elif failure := self.first_failure(self.tied):
            diagnosis = _TIES
        elif failure := self.first_failure(self.large):
            diagnosis = _LARGE
        else:
            return "", ""
        while smaller := self.first_failure(batches.simpler(failure.batch), like=failure):
            failure = smaller
        batch = failure.batch
        lines = [
            f"Smallest failing batch for {self.name}: lengths {batch.mask.sum(1).tolist()}, "
            f"padded to T = {batch.mask.shape[1]}, with S = {len(batch.start)}.",
            *(f"  {a} = {brief(getattr(batch, a), 4000, 9)}" for a in self.arguments),
            failure.fault,
        ]
        return "\n".join(lines), diagnosis

    def first_failure(self, tried: Iterable[Batch], like: Any = None) -> Call | None:
        """Return the first call that goes wrong, and that raises what ``like`` raised."""
        failures = (call for call in map(self.call, tried) if call.fault)
        return next((x for x in failures if not like or x.error is like.error), None)

    def call(self, batch: Batch) -> Call:
        """Call the function on a copy of the batch, and compare it with the oracle."""
        given = copy.deepcopy(batch)
        arguments = [getattr(given, name) for name in self.arguments]
        try:
            with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
                value = _as_lists(self.function(*arguments))
        except Exception as error:
            return Call(batch, None, f"It raised {describe_error(error)}", type(error))
        for name, before, after in zip(Batch._fields, batch, given):
            if not unchanged(before, after):
                return Call(batch, value, f"It changed its input {name}. Work on a copy.")
        expected = getattr(oracle, self.name)(batch)
        return Call(batch, value, self.compare(expected, value, batch))

    def compare(self, expected: Any, value: Any, batch: Batch, precision: float = 0) -> str:
        """Say what is first wrong with a result, or return "" if nothing is."""
        if self.name == "decode":
            return _compare_paths(expected, value)
        if self.name == "log_likelihood":
            return _compare_numbers("log_likelihood", expected, value, batch, precision)
        if not isinstance(value, list) or len(value) != 2:
            return "Return two arrays: the slopes for emissions, and for transitions."
        names = ["the slope for emissions", "the slope for transitions"]
        each = (_compare_numbers(*x, batch, precision) for x in zip(names, expected, value))
        return next(filter(None, each), "")

    def diagnose(self) -> str:
        """Name the fault that gives this function's results on every ordinary batch."""
        # The largest come first, since they soonest rule a fault out.
        calls = [self.call(batch) for batch in reversed(self.ordinary)]

        def fits(result: Callable[[Batch], Any], precision: float = 0) -> bool:
            return not any(
                self.compare(result(call.batch), call.value, call.batch, precision)
                for call in calls
            )

        if fits(getattr(oracle, self.name)):
            return "The results are right, but the caller still needs its arrays."
        if self.name == "decode" and _keeps_the_padding(calls[0]):
            return _PADDED
        for text, result in getattr(faults, f"of_{self.name}")():
            if fits(result):
                return text
        if fits(getattr(oracle, self.name), _HALF):
            return _IMPRECISE
        for text, cure in faults.CURES.items():
            if not self.first_failure(new for old in self.ordinary for new in cure(old)):
                return text
        return ""


def _as_lists(value: Any) -> Any:
    """Turn any framework's tensors into lists, whatever their device or precision."""
    if isinstance(value, list | tuple):
        return [_as_lists(item) for item in value]
    return value.tolist() if hasattr(value, "tolist") else np.asarray(value).tolist()


def _keeps_the_padding(call: Call) -> bool:
    paths = as_numbers(call.value)
    return paths is not None and paths.shape == call.batch.mask.shape


def _compare_paths(expected: oracle.Paths, paths: Any) -> str:
    if not isinstance(paths, list) or len(paths) != len(expected):
        return f"Return a list with a path for each sentence. Yours is {brief(paths)}"
    for b, (best, path) in enumerate(zip(expected, paths)):
        if path not in map(list, best):
            return f"paths[{b}] should be {[*min(best)]}, yours is {brief(path)}"
    return ""


def _compare_numbers(
    name: str, expected: np.ndarray, value: Any, batch: Batch, precision: float
) -> str:
    found = as_numbers(value)
    if found is None or found.shape != expected.shape:
        yours = f"is {brief(value)}" if found is None else f"has shape {found.shape}"
        return f"{name} should have shape {expected.shape}, yours {yours}"
    # Numbers that a float32 can hold exactly are taken to have come from one.
    with np.errstate(over="ignore"):
        single = np.array_equal(found, found.astype(np.float32), equal_nan=True)
    size = batch.mask.shape[1] * sum(abs(getattr(batch, n)).max() for n in batches.SCORES)
    allowed = (1 + size) * (precision or (_FLOAT32 if single else _FLOAT64))
    for cell in np.argwhere(~(abs(found - expected) <= allowed)).tolist():
        return f"{name}{cell} should be {expected[*cell]:.9g}, yours is {found[*cell]:.9g}"
    return ""
