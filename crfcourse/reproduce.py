"""Running the scripts in ``experiments/``, which make the tables of results."""

import runpy
from collections.abc import Callable, Iterator
from functools import wraps
from typing import NamedTuple

from crfcourse import MATERIAL


class Measurement(NamedTuple):
    """One figure of ours, beside the source's if it gives one."""

    row: str
    metric: str
    published: float | None
    measured: float


def _script(name: str) -> Callable[[], Iterator[Measurement]]:
    run = runpy.run_path(str(MATERIAL / "experiments" / f"{name}.py"))["run"]
    return wraps(run)(lambda: (Measurement(*row) for row in run()))


_NAMES = "guide chunking label_bias mixed_order pos optimisers zulu transformer"
EXPERIMENTS = {name.replace("_", "-"): _script(name) for name in _NAMES.split()}
