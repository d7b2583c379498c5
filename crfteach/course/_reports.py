"""A class's results as files. Whatever a learner wrote stays text in all of them."""

import csv
import io
import json
from collections.abc import Mapping, Sequence

from crfteach.course._task import Result
from crfteach.course._tasks import TASKS


def points(results: Sequence[Result]) -> tuple[int, int]:
    """Return the points earned, and the points on offer."""
    offered = [TASKS[result.task].points for result in results]
    return sum(n for n, result in zip(offered, results) if result.passed), sum(offered)


def as_csv(learners: Mapping[str, Sequence[Result]]) -> str:
    """A row for each learner: total, points for each task, and feedback on the rest."""
    text = io.StringIO()
    writer = csv.writer(text)
    names = [result.task for result in next(iter(learners.values()))]
    writer.writerow(["learner", "points", "out_of", *names, "feedback"])
    for learner, results in learners.items():
        each = [points([result])[0] for result in results]
        feedback = "\n".join(str(result) for result in results if not result.passed)
        writer.writerow([_inert(learner), *points(results), *each, _inert(feedback)])
    return text.getvalue()


def as_gradescope(results: Sequence[Result]) -> str:
    """One submission in the form of Gradescope's results.json."""
    tests = [
        {
            "name": result.task,
            "name_format": "text",
            "score": points([result])[0],
            "max_score": points([result])[1],
            "status": "passed" if result.passed else "failed",
            "output": str(result),
            "output_format": "text",
            "visibility": "visible",
        }
        for result in results
    ]
    return json.dumps({"score": points(results)[0], "tests": tests}, indent=2)


def _inert(cell: str) -> str:
    """Keep a spreadsheet from running a cell as a formula, or overflowing it."""
    formula = cell.lstrip().startswith(("=", "+", "-", "@")) or cell.startswith(
        ("\t", "\r")
    )
    return ("'" * formula + cell)[:32_000]
