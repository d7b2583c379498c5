"""Chapter 11: the learner writes the test, and we plant the bugs."""

import ast
import contextlib
import sys
from typing import Any

import numpy as np

from crfcourse.checker.compare import brief
from crfcourse.checker.mending import own_functions
from crfcourse.checker.task import Case, Fault, Function, OpenTask, Random
from crfcourse.checker.watch import describe_error
from crfcourse.repair.program import definition_of
from crfcourse.repair.syntax import called
from crfcourse.tasks import _lattices as kit
from crfteach import enumeration
from crfteach.backward import backward
from crfteach.forward import forward, log_partition
from crfteach.lattice import Floats, as_lattice
from crfteach.marginals import node_marginals, softmax
from crfteach.viterbi import viterbi

Subjects = dict[str, Function]  # code to be tested, under its description
_EXAMPLES = 100


def _judge_property(
    call: Function, test: Function, cases: list[Case], right: Subjects, bugs: Subjects
) -> str:
    """A property must hold for all right code, and fail somewhere for each bug."""

    def objection(subject: Function) -> str:
        for node, edge in cases:
            try:
                call(test, subject, node, edge)
            except AssertionError as error:
                shown = f"node = {brief(node, 300)}\nedge = {brief(edge, 300)}"
                return f"{describe_error(error)}\n{shown}"
        return ""

    for name, subject in right.items():
        if text := objection(subject):
            raise Fault(f"It raised {text}", f"Your property rejects right code: {name}.")
    survivors = [name for name, bug in bugs.items() if not objection(bug)]
    if len(survivors) == len(bugs) and _never_asserts(test):
        cause = "There is no `assert` in it, so it objects to nothing."
        raise Fault(f"{len(bugs)} of {len(bugs)} planted bugs got through.", cause)
    return _verdict(survivors, len(bugs))


def _never_asserts(test: Function) -> bool:
    trees = [definition_of(function) for function in own_functions(test)]
    nodes = [node for tree in trees if tree for node in ast.walk(tree)]
    objects = any(
        isinstance(x, ast.Assert | ast.Raise) or "assert" in called(x) for x in nodes
    )
    return bool(trees) and all(trees) and not objects


def _verdict(survivors: list[str], planted: int) -> str:
    if not survivors:
        return f"All {planted} planted bugs were caught."
    heading = f"{len(survivors)} of {planted} planted bugs got through."
    lines = [f"- Nothing catches this bug: {bug}." for bug in survivors]
    raise Fault(heading, "\n".join(lines))


def _greedy(node: Floats, edge: Floats) -> np.ndarray:
    path = [node[0].argmax()]
    for t in range(1, len(node)):
        path.append((edge[t - 1, path[-1]] + node[t]).argmax())
    return np.array(path)


def _judge_viterbi(call: Function, test: Function, random: Random) -> str:
    right = {
        "the package's Viterbi": lambda node, edge: viterbi(node, edge),
        "a Viterbi that gives ties to the highest label": lambda node, edge: (
            node.shape[1] - 1 - viterbi(node[:, ::-1], edge[:, ::-1, ::-1])
        ),
    }
    bugs = {
        "greedy decoding": _greedy,
        "the first node score is lost": lambda n, e: viterbi(np.r_[0 * n[:1], n[1:]], e),
        "the path is reversed": lambda node, edge: viterbi(node, edge)[::-1],
        "the edges are transposed": lambda n, e: viterbi(n, e.transpose(0, 2, 1)),
    }
    tie = np.zeros((2, 2)), np.zeros((1, 2, 2))
    cases = [tie, *kit.ordinary(random, kit.SIZES[:7])]
    return _judge_property(call, test, cases, right, bugs)


def _naive_marginals(node: Floats, edge: Floats) -> Floats:
    weights = np.exp(forward(node, edge) + node + backward(node, edge))
    return weights / weights.sum(axis=1, keepdims=True)


def _judge_laws(call: Function, test: Function, random: Random) -> str:
    right = {
        "the package's marginals": lambda node, edge: node_marginals(node, edge),
        "marginals that differ only by rounding": lambda node, edge: (
            node_marginals(node, edge) * (1 + 1e-13 * np.cos(np.arange(len(node))))[:, None]
        ),
    }
    bugs = {
        "everything is divided by S once too often": (
            lambda n, e: node_marginals(n, e) / np.shape(n)[1]
        ),
        "β is forgotten, so only the left has a say": (
            lambda node, edge: softmax(forward(node, edge) + node, axis=1)
        ),
        "large scores overflow": _naive_marginals,
        "each node score counts twice": lambda n, e: node_marginals(2 * np.asarray(n), e),
    }
    cases = [kit.lattice(random, 25, 3) for _ in range(3)]
    return _judge_property(call, test, cases, right, bugs)


def _shifted_by_maximum(node: Floats, edge: Floats) -> float:
    row = node[0]
    for t in range(1, len(node)):
        arriving = row[:, None] + edge[t - 1]
        top = arriving.max(axis=0)
        row = top + np.log(np.exp(arriving - top).sum(axis=0)) + node[t]
    return np.logaddexp.reduce(row)


def _neutral(scores: Floats) -> Floats:
    return np.nan_to_num(scores, neginf=0)


# Bugs in log_partition: two that any lattices should expose, and then each task's own.
_PLAIN_BUGS: Subjects = {
    "it needs at least one edge": lambda n, e: log_partition(n, e) if len(e) else np.nan,
    "it transposes the edges": lambda n, e: log_partition(n, e.transpose(0, 2, 1)),
}
_AWKWARD_BUGS: Subjects = _PLAIN_BUGS | {
    "it takes exp of the scores": lambda n, e: np.log(np.exp(log_partition(n, e))),
    "it gives NaN if every way into some cell is forbidden": _shifted_by_maximum,
    "it uses edge[0] throughout": lambda n, e: log_partition(n, e[0] if len(e) else e),
}
_STRATEGY_BUGS: Subjects = _PLAIN_BUGS | {
    "a forbidden node is read as neutral": lambda n, e: log_partition(_neutral(n), e),
    "a forbidden edge is read as neutral": lambda n, e: log_partition(n, _neutral(e)),
    "it ignores a third label": lambda n, e: log_partition(n[:, :2], e[:, :2, :2]),
}


@np.errstate(all="ignore")
def _survivors(bugs: Subjects, lattices: list[Case]) -> list[str]:
    """The bugs that give the right log Z on every one of the lattices."""
    truths = [enumeration.log_partition(*lattice) for lattice in lattices]
    return [
        name
        for name, bug in bugs.items()
        if np.allclose([bug(*lattice) for lattice in lattices], truths, rtol=1e-9)
    ]


def _judge_lattices(call: Function, make: Function, random: Random) -> str:
    answer: Any = call(make)
    if not (isinstance(answer, list | tuple) and 1 <= len(answer) <= 5):
        raise Fault(f"Return a list of 1 to 5 lattices; yours gave {brief(answer)}")
    lattices: list[Case] = []
    for number, pair in enumerate(answer):
        try:
            node, edge = as_lattice(*pair)
        except (TypeError, ValueError) as error:
            raise Fault(f"Item {number} is not a (node, edge) lattice: {error}") from None
        if node.size > 12:
            raise Fault(f"Lattice {number} has {node.size} nodes.", "The limit is 12.")
        lattices.append((node, edge))
    return _verdict(_survivors(_AWKWARD_BUGS, lattices), len(_AWKWARD_BUGS))


def _without_local_constants() -> contextlib.AbstractContextManager:
    """Keep the search from trying numbers that it finds in the source of loaded modules.

    The verdict would depend on what is imported. There is no setting for this, so we patch
    private names, and a test fails if that stops working. Old versions do not look.
    """
    from unittest import mock

    providers: Any = sys.modules.get("hypothesis.internal.conjecture.providers")
    if not hasattr(providers, "Constants"):
        return contextlib.nullcontext()
    return mock.patch.multiple(
        providers, create=True, _get_local_constants=providers.Constants, CONSTANTS_CACHE={}
    )


def _draw(make: Function, search: bool) -> list[Any]:
    """Return examples of a strategy.

    They come from seeded bytes, or from Hypothesis's own search, which is slower but favours
    rare values such as -inf.
    """
    from hypothesis import HealthCheck, Phase, given, seed, settings, strategies

    strategy, examples = make(), []
    if not isinstance(strategy, strategies.SearchStrategy):
        cause = f"Return a strategy, such as lattices(); yours gave {brief(strategy)}"
        if callable(strategy):
            cause = "It returns a function. Call that function to get its strategy."
        raise Fault("It gave no strategy.", cause)

    @seed(0)
    @settings(
        max_examples=_EXAMPLES,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(strategy)
    def collect(example: Any) -> None:
        examples.append(example)

    if search:
        with _without_local_constants():
            collect()
    else:
        for number in range(_EXAMPLES):
            collect.hypothesis.fuzz_one_input(np.random.default_rng(number).bytes(4096))  # type: ignore[attr-defined]
    return examples


def _blockage(node: Floats, edge: Floats) -> str:
    if np.isneginf(node).all(axis=1).any():
        return "It can forbid every label of a position."
    if log_partition(_neutral(node), edge) == -np.inf:
        return "It can forbid so many edges that no way through is left."
    return "It leaves a way through the nodes and one through the edges, but not the same."


def _judge_strategy(call: Function, make: Function, random: Random) -> str:
    lattices: list[Case] = []
    for search in (False, True):  # the search is only a second chance
        for example in call(_draw, make, search):
            try:
                node, edge = as_lattice(*example)
            except (TypeError, ValueError) as error:
                fault = f"It drew {brief(example)}, which is not a lattice: {error}"
                raise Fault(fault) from None
            if len(node) > 4 or node.shape[1] > 3:
                raise Fault(f"It drew node of shape {node.shape}; the limit is (4, 3).")
            if enumeration.log_partition(node, edge) == -np.inf:
                shown = f"node = {brief(node, 300)}\nedge = {brief(edge, 300)}"
                fault = f"It drew a lattice on which every path is forbidden:\n{shown}"
                raise Fault(fault, _blockage(node, edge))
            lattices.append((node, edge))
        if not (survivors := _survivors(_STRATEGY_BUGS, lattices)):
            break
    return _verdict(survivors, len(_STRATEGY_BUGS))


TASKS = [
    OpenTask("viterbi_property", 2, _judge_viterbi),
    OpenTask("awkward_lattices", 3, _judge_lattices),
    OpenTask("marginal_laws", 4, _judge_laws, ("node_marginals", "forward_backward")),
    OpenTask("passable_lattices", 3, _judge_strategy, seconds=5, slow=True),
]
