"""Make every small edit to every solution, and see that the grader notices.

python tests/course/mutation.py            all tasks
python tests/course/mutation.py forward    these tasks

A mutant that passes must be a right answer too, for a reason in equivalent_mutants.py.
"""

import ast
import dataclasses
import inspect
import math
import os
import random
import sys
from collections import Counter
from functools import partial

from answers import answer
from equivalent_mutants import reason_for

from crfcourse import SOLUTIONS
from crfcourse.checker.attempt import first_failure, trials
from crfcourse.checker.mending import editable, passing
from crfcourse.notebooks.supervision import supervise
from crfcourse.notebooks.workers import on_all_cores
from crfcourse.repair.search import Budget, edits_of
from crfcourse.tasks import TASKS

# The likely slips. Those beyond are far-fetched.
LAST_RANK = 3
_METHODS = {"CRF": ["fit", "_numbered", "_lattice", "predict", "predict_marginals"]}


def describe(edit):
    """An edit as "old → new", or as its kind if it moves statements."""
    node, field, index, new = edit.changes[0]
    if isinstance(new, list):
        return f"line {edit.line}: {edit.kind}"
    old = getattr(node, field) if index is None else getattr(node, field)[index]
    with edit.applied():
        new = getattr(node, field) if index is None else getattr(node, field)[index]
    old, new = ast.unparse(old), ast.unparse(new)
    around = ""
    if isinstance(node, ast.expr):  # the same edit can mean different things
        around = " in " + ast.unparse(node)
    everywhere = " everywhere" * (len(edit.changes) > 1)
    return f"{old} → {new}{everywhere}{around}"


def _subject(name, method):
    """The task and its solution. For a class: one method, and the task as seen from it."""
    task, solution = TASKS[name], answer(name)
    if not method:
        return task, solution

    def judge(call, function, random):
        return task.judge(call, type(name, (solution,), {method: function}), random)

    return dataclasses.replace(task, judge=judge), getattr(solution, method)


def _try_mutants(name, method, sample, start, report):
    os.chdir(SOLUTIONS)
    task, function = _subject(name, method)
    assert not first_failure(task, function, 0)
    cases = trials(task, 0)
    program = editable(task, [inspect.unwrap(function)], cases[0], Budget(math.inf))
    edits = [edit for edit in edits_of(program) if edit.rank <= LAST_RANK]
    edits = random.Random(0).sample(edits, min(sample or len(edits), len(edits)))
    passes = passing(task, cases, Budget(math.inf))
    for edit in edits[start:]:
        report("started", 30)
        try:
            with edit.applied():
                mutant = program.build()
        except Exception:
            report("no program", 30)
        else:
            report([describe(edit), edit.line] if passes(mutant) else "failed", 30)


def run(name, sample=None):
    """Return how many mutants failed, and those that passed with their lines."""
    outcomes = [
        x for method in _METHODS.get(name, [""]) for x in _run(name, method, sample)
    ]
    return outcomes.count("failed"), [x for x in outcomes if isinstance(x, list)]


def _run(name, method, sample):
    outcomes = []
    while True:
        messages, ending = supervise(
            partial(_try_mutants, name, method, sample, len(outcomes)), 2000
        )
        assert messages, f"the solution to {name} fails, or cannot be edited"
        outcomes += [message for message in messages if message != "started"]
        if not ending:
            return outcomes
        outcomes.append("failed")  # by hanging, swelling or crashing


def main(names):
    totals = Counter()
    for name, (failed, passed) in zip(
        names, on_all_cores(run, [(name,) for name in names])
    ):
        unlisted = [(text, line) for text, line in passed if not reason_for(name, text)]
        totals.update(
            failed=failed, equivalent=len(passed) - len(unlisted), unlisted=len(unlisted)
        )
        for text, line in sorted(unlisted, key=lambda mutant: mutant[1]):
            print(f"{name}, line {line}: {text}", flush=True)
    print(", ".join(f"{count} {outcome}" for outcome, count in totals.items()))
    return bool(totals["unlisted"])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or [*TASKS]))
