"""What the checker is told about a task whose first two arguments are a lattice."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from crfcourse.checker.compare import as_numbers, counted
from crfcourse.checker.task import Case, Cases, Function, Mistakes, Task
from crfcourse.tasks._arithmetic import WORKINGS
from crfteach.forward import log_partition
from crfteach.lattice import Floats

_MOST_DRAWN = 6  # positions, or labels
_MISREADINGS: dict[str, Function] = {  # each gives the edges as the learner reads them
    "Your numbers are what edge[t, j, i] would give. Rows are the earlier label.": (
        lambda edge: edge.transpose(0, 2, 1)
    ),
    "Your edge index is off by one: edge[t] joins position t to t + 1.": (
        lambda edge: np.roll(edge, 1, axis=0)
    ),
    "You use edge[0] at every position, but each step has its own matrix.": (
        lambda edge: np.broadcast_to(edge[:1], edge.shape)
    ),
}


@dataclass(frozen=True, eq=False)
class LatticeTask(Task):
    """A task on node (T, S) and edge (T-1, S, S), or on their potentials phi and psi."""

    scores: Collection[str] = ("node", "edge")

    def mistakes(self) -> Mistakes:
        """The task's own, and those that any function of a lattice can make."""

        def misread(change: Function, node: Floats, edge: Floats, *more: Any) -> Any:
            return self.answer(node, change(edge), *more)

        shared = _MISREADINGS if self.arguments[1] == "edge" else {}
        return self.own_mistakes() | {x: partial(misread, f) for x, f in shared.items()}

    def smaller(self, case: Case) -> Cases:
        """The lattice without its first position, its last, or one of its labels."""
        if self.arguments != ["node", "edge"]:  # other arguments would no longer fit
            return
        node, edge = case
        length, labels = node.shape
        parts = [(node[1:], edge[1:]), (node[:-1], edge[:-1])] if length > 1 else []
        for s in range(labels) if labels > 3 else []:
            parts.append((np.delete(node, s, 1), np.delete(np.delete(edge, s, 1), s, 2)))
        yield from (part for part in parts if log_partition(*part) > -np.inf)

    def heading(self, case: Case) -> str:
        """The size of the lattice."""
        length, labels = case[0].shape
        size = f"{counted(length, 'position')}, {counted(labels, 'label')}"
        return f"Smallest failing lattice: {size}."

    def arithmetic(self, case: Case, expected: Any, actual: Any) -> str:
        """The first wrong cell of a table, in symbols and then in numbers."""
        if (cell := self._first_wrong(expected, actual)) is None:
            return ""
        working, name = WORKINGS[self.name](*case, *cell), f"{self.returns[0]}{[*cell]}"
        values = f"{expected[cell]:.4g}, where yours is {np.asarray(actual)[cell]:.4g}"
        steps = f"\n{' ' * len(name)} = ".join([working.symbols, working.numbers, values])
        return f"{name} = {steps}"

    def picture(self, case: Case, expected: Any, actual: Any) -> dict[str, Any] | None:
        """The arguments of plot_comparison, if the lattice is small enough to draw."""
        node, edge = case[:2]
        expected, actual = as_numbers(expected), as_numbers(actual)
        if (
            self.arguments[0] != "node"
            or np.ndim(edge) != 3
            or max(node.shape) > _MOST_DRAWN
        ):
            return None
        if expected is None or actual is None or len(self.returns) > 1:
            return None
        answers: dict = {"name": self.returns[0], "expected": expected, "actual": actual}
        if (cell := self._first_wrong(expected, actual)) is not None:
            terms = np.zeros(edge.shape, bool)
            for index in WORKINGS[self.name](*case, *cell).edges:
                terms[index] = True
            answers |= {"cell": cell, "terms": terms}
        return {"node": node, "edge": edge, **answers}

    @staticmethod
    def show(picture: dict[str, Any]) -> None:
        """Draw the picture in a notebook. Only this needs matplotlib."""
        from crfcourse.plots.comparison import plot_comparison
        from crfcourse.plots.display import show

        show(plot_comparison(**picture), "The failing lattice: expected, and yours.")

    def _first_wrong(self, expected: Any, actual: Any) -> tuple[int, ...] | None:
        actual = as_numbers(actual)
        if self.name not in WORKINGS or actual is None or actual.shape != expected.shape:
            return None
        wrong = np.argwhere(~np.isclose(actual, expected, self.tolerance, self.tolerance))
        cells = [tuple(cell) for cell in wrong.tolist()]
        if self.name == "backward":  # which is filled from its last row
            cells.sort(key=lambda cell: -cell[0])
        return cells[0] if cells else None
