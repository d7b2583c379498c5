"""Every task's cases and oracle. Statements, hints and known mistakes are in the notebooks.

A chapter's module is named as its notebook is, and lists its tasks in TASKS. It is found
by that name, so a new one needs no entry here. The other modules hold what chapters share.
"""

import difflib
import importlib
import pkgutil
from dataclasses import replace
from functools import partial

from crfcourse.checker.task import Mistyped, OpenTask, Task
from crfcourse.tasks import borrowed
from crfcourse.tasks._mistakes import known_mistakes


def _placed(task: Task | OpenTask, chapter: int) -> Task | OpenTask:
    if isinstance(task, Task):
        task = replace(task, own_mistakes=partial(known_mistakes, chapter, task.name))
    return replace(task, chapter=chapter)


_MODULES = sorted(x.name for x in pkgutil.iter_modules(__path__) if x.name.startswith("ch"))
TASKS = {
    task.name: _placed(task, int(name[2:4]))
    for name in _MODULES
    for task in importlib.import_module(f"{__name__}.{name}").TASKS
}
# The parts of the learner's library, in order: those that can be lent, and the final project.
LIBRARY = [*borrowed.__all__, *(name for name in TASKS if TASKS[name].chapter == 23)]


def find_task(name: str) -> Task | OpenTask:
    """Look a task up, or raise an error that suggests the nearest name."""
    if name not in TASKS:
        nearest = difflib.get_close_matches(str(name), TASKS, 1)
        advice = f"did you mean {nearest[0]}?" if nearest else "`crfteach check` lists them"
        raise Mistyped(f"there is no task called {name!r}; {advice}")
    return TASKS[name]
