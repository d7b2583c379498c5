"""Known mistakes. Each is a task's solution with one slip, as its notebook lists them."""

import functools
import json
import re
import tomllib
from typing import Any

from crfcourse import SOLUTIONS
from crfcourse.checker.task import Mistakes
from crfcourse.tasks import borrowed

_COURSE_IMPORT = re.compile(r"^from crfteach import .*", re.M)  # check, hint and my_parts
_MARKER = "# BEGIN SOLUTION"


def _lent(*names: str) -> Any:
    """``my_parts``, with none of the learner's own."""
    parts = [getattr(borrowed, name) for name in names]
    return parts if len(parts) > 1 else parts[0]


@functools.cache
def known_mistakes(chapter: int, name: str) -> Mistakes:
    """The task's slips that have something to say. Gradescope has no solutions, so none."""
    names: dict[str, Any] = {"__name__": __name__, "my_parts": _lent}
    for path in SOLUTIONS.glob(f"{chapter:02d}_*.ipynb"):
        cells, solution = json.loads(path.read_bytes())["cells"], ""
        set_up = next(cell for cell in cells if cell["cell_type"] == "code")
        for cell in cells:
            source, tags = "".join(cell["source"]), cell["metadata"].get("tags", [])
            if cell is set_up or _MARKER in source:
                exec(_COURSE_IMPORT.sub("", solution := source), names)
            elif "wrong_answers" in tags and f"def {name}(" in solution:
                slips = [x for x in tomllib.loads(source)["wrong"] if "says" in x]
                return {x["says"]: _with_slip(solution, x, names)[name] for x in slips}
    return {}


def _with_slip(
    solution: str, slip: dict[str, str], names: dict[str, Any]
) -> dict[str, Any]:
    head, marker, body = solution.partition(_MARKER)
    exec(head + marker + body.replace(slip["old"], slip["new"]), names := {**names})
    return names
