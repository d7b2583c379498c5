"""The library that the solved exercises export, on the guide's task and on its own."""

import pickle
import re
import subprocess
import sys

import numpy as np
import pytest

from crfcourse import SOLUTIONS
from crfcourse.notebooks.export import export
from crfcourse.notebooks.library import Library
from crfcourse.notebooks.reading import find_notebook, read_cells
from crfteach import enumeration
from crfteach.data.pattern_sets import chunking
from crfteach.evaluation import evaluate

PROGRAM = """
import pickle, sys
sys.modules.update(crfteach=None, crfcourse=None, scipy=None)
from mycrf import CRF
X, y, new = pickle.load(sys.stdin.buffer)
model, short = CRF().fit(X, y), new[0][:6]
result = model.predict(new), model.predict_marginals([short])[0], model._lattice(short)
pickle.dump(result, sys.stdout.buffer)
"""


@pytest.mark.slow
def test_the_closing_example_runs_beside_the_file(tmp_path):
    text, _ = export(Library.in_folder(SOLUTIONS))
    (tmp_path / "mycrf.py").write_text(text, encoding="utf-8")
    cells = read_cells(find_notebook(SOLUTIONS, 23))
    prose = "\n".join(cell["source"] for cell in cells)
    (code,) = re.findall(r"```python\n(from mycrf.*?)```", prose, re.S)
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert printed == "[['N', 'V']]\n"


@pytest.mark.corpus
def test_with_numpy_alone_it_beats_the_guide_and_matches_enumeration(
    noun_phrases, tmp_path
):
    text, _ = export(Library.in_folder(SOLUTIONS))
    assert len(text.splitlines()) <= 400
    (tmp_path / "mycrf.py").write_text(text, encoding="utf-8")
    X, new = (
        [*map(chunking, rows)] for rows in (noun_phrases.X_train[:893], noun_phrases.X_test)
    )
    given = pickle.dumps((X, noun_phrases.y_train[:893], new))
    printed = subprocess.check_output(
        [sys.executable, "-c", PROGRAM], input=given, cwd=tmp_path
    )
    predicted, marginals, lattice = pickle.loads(printed)
    assert evaluate(noun_phrases.y_test, predicted).chunks.f1 >= 90.77
    table = [[*token.values()] for token in marginals]
    np.testing.assert_allclose(table, enumeration.node_marginals(*lattice), atol=1e-9)
