"""Answers made from the solution notebooks, without the cost of a worker process."""

import contextlib
import functools
import itertools
import linecache
import tomllib
from types import SimpleNamespace

from crfcourse import SOLUTIONS
from crfcourse.notebooks.reading import defines, find_notebook, read_cells
from crfcourse.notebooks.solutions import task_cells
from crfcourse.tasks import TASKS

_numbers = itertools.count()


def run(source, namespace):
    """Run a cell so that its lines can be found again, as in a kernel."""
    file = f"<cell {next(_numbers)}>"
    linecache.cache[file] = (len(source), None, source.splitlines(True), file)
    with contextlib.redirect_stdout(None):  # the set-up says whose parts it takes
        exec(compile(source, file, "exec"), namespace)


class _Solved(SimpleNamespace):
    def __getattr__(self, name):
        if name not in TASKS:
            raise AttributeError(name)
        setattr(self, name, answer(name))
        return getattr(self, name)


@functools.cache
def _cells(folder, chapter):
    return [
        cell["source"]
        for cell in read_cells(find_notebook(folder, chapter))
        if cell["cell_type"] == "code"
        and not cell["source"].startswith("check(")
        and "crfteach_demonstration" not in cell["metadata"]
    ]


def answer(name, old="", new="", *, source=None, folder=SOLUTIONS):
    """A task's solution, with one replacement in its body, or with another cell in its place."""
    # Answers to the first releases' capstones reach the earlier ones through own and parts.
    earlier = dict.fromkeys(["own", "parts"], _Solved())
    namespace = {"__name__": "__main__", "_Solved": _Solved, "MyParts": _Solved, **earlier}
    for cell in _cells(folder, TASKS[name].chapter):
        if not defines(cell, name):
            run(cell, namespace)
            continue
        head, marker, body = cell.partition("# BEGIN SOLUTION")
        assert old in body
        if source is not None:
            run(cell, namespace)  # for whatever else the cell sets up
            body, head, marker = source.replace("my_answers()", "_Solved()"), "", ""
        run(head + marker + body.replace(old, new), namespace)
        return namespace[name]


def wrong_answers(name):
    """A task's sample slips, each as (text of the solution, its replacement, the feedback)."""
    slips = tomllib.loads("\n".join(task_cells(name, "wrong_answers"))).get("wrong", [])
    return [(x["old"], x["new"], x.get("says") or x["feedback"]) for x in slips]
