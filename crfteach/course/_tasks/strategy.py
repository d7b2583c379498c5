"""A task in which the learner writes a Hypothesis strategy (chapter 11)."""

import contextlib
import sys
from typing import Any

import numpy as np

from crfteach import enumeration
from crfteach.course._compare import brief
from crfteach.course._task import Function, OpenTask, Random
from crfteach.course._tasks.testing import _verdict
from crfteach.forward import log_partition
from crfteach.lattice import Floats, as_lattice

_EXAMPLES = 60


def _neutral(scores: Floats) -> Floats:
    return np.nan_to_num(scores, neginf=0)


_BUGS: dict[str, Function] = {
    "a forbidden node is read as neutral": lambda n, e: log_partition(_neutral(n), e),
    "a forbidden edge is read as neutral": lambda n, e: log_partition(n, _neutral(e)),
    "it transposes the edges": lambda n, e: log_partition(n, e.transpose(0, 2, 1)),
    "it ignores a third label": lambda n, e: log_partition(n[:, :2], e[:, :2, :2]),
    "it needs at least one edge": lambda n, e: log_partition(n, e) if len(e) else np.nan,
}


def _without_local_constants() -> contextlib.AbstractContextManager:
    """Stop Hypothesis from drawing numbers that it finds in the source of loaded modules.

    The examples would depend on what has been imported, and the search takes a second or
    two. There is no setting for this. A version without these names is left alone.
    """
    from unittest import mock

    providers: Any = sys.modules.get("hypothesis.internal.conjecture.providers")
    try:
        return mock.patch.multiple(
            providers,
            create=True,
            _get_local_constants=providers.Constants,
            CONSTANTS_CACHE={},
        )
    except AttributeError:
        return contextlib.nullcontext()


def _draw(make: Function) -> list[Any] | str:
    """Return the same examples of a strategy in every run, or say why there are none."""
    # Imported here so that `import crfteach` does not load Hypothesis.
    from hypothesis import HealthCheck, Phase, given, seed, settings, strategies

    strategy, examples = make(), []
    if not isinstance(strategy, strategies.SearchStrategy):
        if callable(strategy):
            return "It returns a function. Call that function to get its strategy."
        return f"Return a strategy, such as lattices(); yours gave {brief(strategy)}"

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

    with _without_local_constants():
        collect()
    return examples


def _blockage(node: Floats, edge: Floats) -> str:
    if np.isneginf(node).all(axis=1).any():
        return "It can forbid every label of a position."
    if log_partition(_neutral(node), edge) == -np.inf:
        return "It can forbid so many edges that no way through is left."
    return "It leaves a way through the nodes and one through the edges, but not the same."


def _judge(call: Function, make: Function, random: Random) -> tuple[Any, ...]:
    if isinstance(examples := call(_draw, make), str):
        return False, "It gave no strategy.", examples
    lattices = []
    for example in examples:
        try:
            node, edge = as_lattice(*example)
        except (TypeError, ValueError) as error:
            return False, f"It drew {brief(example)}, which is not a lattice: {error}"
        if len(node) > 4 or node.shape[1] > 3:
            return False, f"It drew node of shape {node.shape}; the limit is (4, 3)."
        if enumeration.log_partition(node, edge) == -np.inf:
            shown = f"node = {brief(node, 300)}\nedge = {brief(edge, 300)}"
            fault = f"It drew a lattice on which every path is forbidden:\n{shown}"
            return False, fault, _blockage(node, edge)
        lattices.append((node, edge))
    truths = [log_partition(*lattice) for lattice in lattices]
    survivors = [
        name
        for name, bug in _BUGS.items()
        if np.allclose([bug(*lattice) for lattice in lattices], truths)
    ]
    return _verdict(survivors, len(_BUGS))


TASKS = [OpenTask("passable_lattices", 11, 3, _judge)]
