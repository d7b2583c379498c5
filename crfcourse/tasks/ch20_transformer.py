"""The three functions of a padded CRF layer, judged as check_layer judges them."""

from functools import partial

from crfcourse.checker.task import Fault, Function, OpenTask, Random
from crfcourse.checker.watch import TooMuchWork
from crfcourse.layer.verdict import Part

_REFUSED = ("viterbi", "max_forward", "n_best", "best_paths")
_ONE_AT_A_TIME = "Loop over the positions, and let NumPy take all the sentences at once."


def _judge(name: str, call: Function, function: Function, random: Random) -> str:
    # Given the arrays, call would copy them, and so hide a function that writes into them.
    part = Part(name, lambda *case: call(partial(function, *case), lines=20_000))
    if part.call(part.ordinary[0]).error is NotImplementedError:
        raise NotImplementedError
    failure, diagnosis = part.verdict()
    if failure:
        raise Fault(failure, diagnosis)
    if name != "decode":  # which may walk back a sentence at a time
        try:
            call(function, *part.ordinary[-1].rows([0, 1, 2] * 400), lines=1000)
        except TooMuchWork:
            fault = "It is right, but does too much work on a large batch."
            raise Fault(fault, _ONE_AT_A_TIME) from None
    return f"Right on all {part.count} batches."


TASKS = [
    OpenTask(f"padded_{name}", points, partial(_judge, name), _REFUSED)
    for name, points in [("log_likelihood", 2), ("decode", 2), ("gradient", 4)]
]
