"""Exercises 22: each broken run shows the symptoms that it is said to, and a mended one none."""

import re

import numpy as np
import pytest

from crfcourse import SOLUTIONS
from crfcourse.notebooks.reading import find_notebook, read_cells

pytestmark = pytest.mark.notebooks


@pytest.fixture
def symptoms(capsys, monkeypatch):
    """What a task's cell of symptoms prints: for the broken function, and for the mended."""
    monkeypatch.chdir(SOLUTIONS)
    cells = [
        x for x in read_cells(find_notebook(SOLUTIONS, 22)) if x["cell_type"] == "code"
    ]
    namespace = {}
    for cell in cells:
        if not cell["metadata"] and not cell["source"].startswith("check("):
            exec(cell["source"], namespace)

    def printed(name):
        (source,) = (
            x["source"] for x in cells if f"suspect = broken_{name}" in x["source"]
        )
        for version in ("broken_", "mended_"):
            capsys.readouterr()
            exec(source.replace("broken_", version), namespace)
            yield capsys.readouterr().out

    return printed


def losses(text):
    return np.array(re.findall(r"loss +(\S+)", text), float)


def test_the_loss_turns_round_and_only_the_transitions_fail_the_check(symptoms):
    broken, mended = symptoms("gradient")
    assert 0 < losses(broken).argmin() < 4 and (np.diff(losses(mended)) < 0).all()
    nodes, pairs = broken.split("measured:")[1:]
    assert (
        "1" not in nodes and "1." in pairs and "1" not in mended.partition("measured:")[2]
    )


def test_only_small_batches_go_wrong(symptoms):
    broken, mended = (
        np.array([row.split(",") for row in re.findall(r"epoch: \[(.*)\]", text)], float)
        for text in symptoms("epoch")
    )
    assert (broken[0] == mended[0]).all() and (np.diff(mended) < 0).all()
    assert broken[1, -1] > 2 * broken[1, 0]


def test_nan_comes_late_and_at_the_start_of_the_document(symptoms):
    broken, mended = symptoms("marginals")
    assert np.isfinite(losses(broken)[:3]).all() and np.isnan(losses(broken)[-2:]).all()
    assert re.search(r"positions (\d+) to (\d+)", broken).groups() == ("0", "2")
    assert (np.diff(losses(mended)) < 0).all()


def test_capitals_and_numbering_matter_only_to_the_broken_tagger(symptoms):
    broken, mended = (re.findall(r"labels of (\d+)", text) for text in symptoms("tagger"))
    assert min(map(int, broken)) > 10 and mended == ["0", "0"]
