"""Chapter 20's experiment. The model is written once, in the cells tagged "experiment"."""

import contextlib
import io
from collections.abc import Iterator
from typing import Any

from crfcourse import MATERIAL
from crfcourse.notebooks.reading import read_cells
from crfteach.data.datasets import load_entities

TRANSITION_RATES = {"softmax": 0, "CRF": 0.1}


def run() -> Iterator[tuple]:
    """Named entities: a softmax and a CRF on a pretrained transformer, over three seeds."""
    load_entities(stand_in=False)  # the chapter would go on without it
    chapter = _run_chapter()
    yield "linear CRF", "F1", None, chapter["linear_f1"]
    for encoder, fine_tune in [("frozen", False), ("fine-tuned", True)]:
        for top, rate in TRANSITION_RATES.items():
            for seed in range(3):
                free, ruled = chapter["judge"](*chapter["train"](rate, fine_tune, seed))
                metric = f"F1, seed {seed}"
                yield f"{encoder}, {top}", metric, None, free
                yield f"{encoder}, {top} with rules", metric, None, ruled


def _run_chapter() -> dict[str, Any]:
    """Return the names that the tagged cells define."""
    names: dict[str, Any] = {}
    with contextlib.redirect_stdout(printed := io.StringIO()):
        for cell in read_cells(MATERIAL / "book" / "20_transformer.ipynb"):
            if "experiment" in cell["metadata"].get("tags", []):
                exec(cell["source"], names)
            if names.get("pretrained", True) is None:
                notice = printed.getvalue().partition("NOTICE: ")[2]
                raise OSError(notice.splitlines()[0])
    return names
