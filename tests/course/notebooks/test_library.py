"""Answers build on answers, and the learner leaves with them as one module."""

import json
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from answers import answer

from crfcourse import SOLUTIONS
from crfcourse.checker.watch import unwatched
from crfcourse.notebooks import parts
from crfcourse.notebooks.export import export, save
from crfcourse.notebooks.library import Library
from crfcourse.notebooks.solutions import solution_code
from crfcourse.tasks import LIBRARY, borrowed
from crfteach import check, my_parts, progress
from crfteach.course.capstone import MyParts

pytestmark = pytest.mark.usefixtures("without_repair")
NUMPY = "import numpy as np"
SCORES = "def node_scores(patterns, weights):\n    return np.array([{} for on in patterns])"
RIGHT, WRONG = (
    SCORES.format("weights[on].sum(axis=0)"),
    SCORES.format("weights.sum(axis=0)"),
)
USES_HELPER = SCORES.format("helper(weights, on)")
HELPER = "def helper(weights, on):\n    return weights[on].sum(axis=0)"
STUB = 'def node_scores(patterns, weights):\n    "Yours."\n    raise NotImplementedError'
CHECK = 'check("node_scores", node_scores)'
STEP = "def sga_step(w, g, rate, sigma, count):\n    return w + rate * (g - {})"
WITH_AXIS = RIGHT.replace("axis=0", "axis=AXIS")

UNTIDY = {
    "scratch work": ["print(1 / 0)\nimport os, sys", RIGHT, "node_scores([[]], junk)"],
    "a broken cell": ["def oops(:", RIGHT],
    "above the stub": [RIGHT, CHECK, STUB, CHECK],
    "a second try": [WRONG, CHECK, RIGHT, CHECK],
    "an experiment below": [RIGHT, CHECK, WRONG],
    "a helper below": [USES_HELPER, CHECK, HELPER],
    "a helper's name used again": [HELPER, USES_HELPER, CHECK, "helper = junk"],
    "another name": [RIGHT.replace("node_scores", "mine"), 'check("node_scores", mine)'],
    "a constant": ["ONE = 1; junk()", "AXIS = ONE - 1", "ONE = junk", WITH_AXIS],
    "a constant of a pair": ["AXIS, OTHER = 0, 1", WITH_AXIS],
    "a changed constant": ["AXIS = 1", "AXIS -= 1", WITH_AXIS],
    "a filled table": [
        "AXES = []\nfor k in range(2):\n    AXES.append(k)",
        RIGHT.replace("axis=0", "axis=AXES[0]"),
    ],
    "a builtin's name": ["from numpy import *", SCORES.format("sum(weights[on], axis=0)")],
    "a cached helper": [
        "import functools\n@functools.cache\ndef axis():\n    return 0",
        RIGHT.replace("axis=0", "axis=axis()"),
    ],
    "magics": ["%matplotlib inline\n!echo junk\n%time AXIS = 0", "%%time\n" + WITH_AXIS],
    "switched off": [RIGHT, "%%script false\n" + WRONG, "%%writefile junk.py\n" + WRONG],
}


def exported(cells):
    """Export the cells of some chapters, and run the module."""
    text, notes = export(
        Library({chapter: [NUMPY, *own] for chapter, own in cells.items()})
    )
    exec(text, names := {})
    return text, "\n".join(notes), names


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Save cells as an exercise notebook, in the folder where the learner works."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(parts, "_SECONDS_BETWEEN_LOOKS", 0)

    def write(chapter, *sources):
        cells = [{"cell_type": "code", "source": source} for source in (NUMPY, *sources)]
        (tmp_path / f"{chapter:02}_mine.ipynb").write_text(json.dumps({"cells": cells}))

    return write


@pytest.mark.parametrize("kind", UNTIDY)
def test_an_untidy_notebook_gives_what_is_needed_and_no_more(kind):
    text, notes, names = exported({3: UNTIDY[kind]})
    assert check("node_scores", names["node_scores"])
    assert "junk" not in text and "import os" not in text
    assert [line.split(":")[0] for line in notes.splitlines()] == [
        "Yours",
        "Not written yet",
    ]


def test_code_comes_as_it_was_typed():
    typed = (
        "# é, above\n" + RIGHT.replace("np.array(", "np.array(  # why\n ") + "\n    # last"
    )
    assert typed in exported({3: ["x = 1\n" + typed + "\n\ny = 2"]})[0]


@pytest.mark.parametrize(
    ("third", "ninth", "copies"),
    [
        ("def helper(x):\n    return x", "def helper(x):\n    return x", 1),
        ("def helper(x):\n    return x", "def helper(x):\n    'é'; return 1 * x", 2),
        ("K = 1\nhelper = lambda x: K * x", "K = 0\nhelper = lambda x: K + x", 2),
        ("from numpy import array as helper", "from numpy import copy as helper", 2),
    ],
)
def test_helpers_of_one_name_stay_apart_unless_they_are_the_same(third, ninth, copies):
    cells = {
        3: [third, SCORES.format("helper(weights[on]).sum(axis=0)")],
        9: [ninth, STEP.format("len('é') * helper(w) / sigma**2 / count")],
    }
    text, _, names = exported(cells)
    assert check("node_scores", names["node_scores"]) and check(
        "sga_step", names["sga_step"]
    )
    assert ("helper_9" in text) == (copies == 2)


def test_two_notebooks_never_share_a_cache():
    cells = {
        3: ["seen = {}", SCORES.format("weights[on].sum(axis=seen.setdefault(0, 0))")],
        9: ["seen = {}", STEP.format("w / sigma**seen.setdefault(0, 2) / count")],
    }
    assert "seen_9 = {}" in exported(cells)[0]


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ([WRONG], "node_scores (exercises 3) does not pass yet"),
        (["%run helpers.py", USES_HELPER], "name 'helper' is not defined"),
        (["AXIS = int(open('gone.txt').read())", WITH_AXIS], "FileNotFoundError"),
        (["AXIS = 0\nwhile True:\n    AXIS *= 1", WITH_AXIS], "cannot run outside"),
        ([RIGHT + " if patterns else display(0)"], "plain Python: display (exercises 3)"),
        (["import pytest", RIGHT + " if pytest else 0"], "also imports: pytest"),
    ],
)
def test_what_cannot_be_carried_is_named(cells, words):
    assert words in exported({3: cells, 9: [STEP.format("w / sigma**2 / count")]})[1]


def test_a_failing_part_is_said_to_be_left_out_only_if_it_is():
    with_own_score = """def forward(node, edge):
    table = node.copy()
    for t in range(1, len(node)):
        table[t] += np.logaddexp.reduce(table[t - 1, :, None] + edge[t - 1])
    return table"""
    total = "def log_partition(*both):\n    return np.logaddexp.reduce(forward(*both)[-1])"
    _, notes, names = exported({3: [WRONG], 4: [with_own_score, total]})
    assert "Left out: your node_scores" in notes and "node_scores_3" not in names
    assert "Kept as forward_4, for a part that calls it: your forward" in notes
    assert "forward_4" in names and "forward" not in names


def test_a_half_finished_course_borrows_what_its_parts_call():
    set_up = "node_scores, log_partition, path_score = my_parts('node_scores', 'log_partition', 'path_score')"  # noqa: E501
    text, notes, names = exported({3: [RIGHT], 8: [set_up, solution_code("corpus_loss")]})
    assert "needs crfteach: log_partition, path_score." in notes
    assert "my_parts" not in text and check("corpus_loss", names["corpus_loss"])


def test_nothing_is_exported_before_a_part_passes():
    with pytest.raises(ValueError, match="no part of your library passes"):
        exported({3: [STUB]})


def test_an_export_replaces_only_an_unedited_export(tmp_path):
    path, (text, _, _) = tmp_path / "mycrf.py", exported({3: [RIGHT]})
    path.write_bytes(text.replace("\n", "\r\n").encode())  # as Git may check it out
    save(text, path)
    for edited in (text + "# mine\n", "# mine\n" + text, "x = 1"):
        path.write_text(edited, "utf-8")
        with pytest.raises(FileExistsError, match="left as it is"):
            save(text, path)
        assert path.read_text("utf-8") == edited


def test_a_part_is_borrowed_until_it_is_mended_and_saved(write, capsys):
    write(3, WRONG)
    node_scores, _ = my_parts("node_scores", "sga_step")
    assert capsys.readouterr().out == (
        "Borrowed: node_scores (yours in exercises 3 does not pass yet), "
        "sga_step (exercises 9).\n"
    )
    assert node_scores([[1]], np.eye(2)).tolist() == [[0, 1]]
    write(3, RIGHT + " if len(weights) < 99 else 'mine'")
    assert node_scores([[1]], np.eye(99)) == "mine"
    my_parts("node_scores")
    assert capsys.readouterr().out == "Yours: node_scores.\n"


def test_a_wrong_edge_is_refused_whoever_wrote_the_part(write):
    for cells in ([], [solution_code("path_score")]):
        write(2, *cells)
        with pytest.raises(ValueError, match="edge must have shape"):
            my_parts("path_score")(np.zeros((2, 2)), np.zeros((2, 2, 2)), [0, 1])


def test_a_damaged_notebook_blocks_nobody(write):
    Path("03_mine.ipynb").write_text("{")
    assert my_parts("node_scores")([[1]], np.eye(2)).tolist() == [[0, 1]]


def test_a_borrowed_part_is_no_answer_to_its_own_task(write):
    assert "yours to write" in str(check("node_scores", my_parts("node_scores")))


def test_progress_lists_the_parts_and_the_next_one(write, capsys):
    write(3, RIGHT, "def window_patterns(words, t):\n    return []")
    progress()
    said = capsys.readouterr().out
    assert "✗ window_patterns  ○ frequent_patterns  ✓ node_scores" in said
    assert f"1 of its {len(LIBRARY)} parts. The next is path_score, in exercises 2." in said


@pytest.mark.slow
def test_a_wrong_saved_forward_is_named_and_train_crf_is_not_blamed(write):
    for name in ("06_marginals", "08_likelihood"):
        shutil.copy(SOLUTIONS / f"{name}.ipynb", ".")
    write(4, solution_code("forward").replace(":, j]", "j, :]"))
    train = answer("train_crf")
    result = check("train_crf", train)
    assert result and "forward (yours in exercises 4 does not pass yet)" in str(result)
    write(4, solution_code("forward") + "\n")
    assert "forward" not in str(check("train_crf", train))


def test_the_released_capstones_parts_follow_the_saved_answers_too(write):
    write(3, WRONG)
    own = MyParts()
    assert own.node_scores([[1]], np.eye(2)).tolist() == [[0, 1]]
    write(3, RIGHT + " if len(weights) < 99 else 'mine'")
    assert own.node_scores([[1]], np.eye(99)) == "mine"


@pytest.mark.slow
@pytest.mark.parametrize("name", borrowed.__all__)
def test_what_is_lent_passes_its_task(name):
    def lent(*case):
        with unwatched():  # or the checker would refuse the package's own
            return getattr(borrowed, name)(*case)

    assert check(name, lent)


@pytest.mark.slow
def test_answers_on_the_first_releases_imports_become_a_library_of_their_own(tmp_path):
    """There, exercises 8 gave the package's passes one (S, S) edge, which a learner's lack."""
    for name in ("02_lattice", "04_forward"):
        shutil.copy(SOLUTIONS / f"{name}.ipynb", tmp_path)
    with zipfile.ZipFile(Path(__file__).parents[2] / "fixtures/2b5a5f7/course.zip") as old:
        (name,) = [x for x in old.namelist() if x.endswith("exercises/08_likelihood.ipynb")]
        notebook = json.loads(old.read(name))
    loss = solution_code("corpus_loss").replace("(node, edge", "(node, transitions")
    notebook["cells"].append({"cell_type": "code", "source": f"{RIGHT}\n{loss}"})
    (tmp_path / "08_likelihood.ipynb").write_text(json.dumps(notebook))
    text, _ = export(Library.in_folder(tmp_path))
    exec(text, names := {})
    assert "from crfteach" not in text and check("corpus_loss", names["corpus_loss"])


@pytest.mark.slow
def test_the_solved_library_is_small_and_needs_only_numpy(tmp_path):
    text, notes = export(Library.in_folder(SOLUTIONS))
    assert notes == [f"Yours: {', '.join(LIBRARY)}."]
    assert len(text.splitlines()) <= 400 and "on_any_lattice" not in text
    save(text, tmp_path / "mycrf.py")
    program = (
        "import doctest, sys\n"
        "sys.modules.update(dict.fromkeys(['crfteach', 'crfcourse', 'scipy']))\n"
        "import mycrf\n"
        "failed, tried = doctest.testmod(mycrf)\n"
        "assert tried > 0 == failed"
    )
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)
    if ruff := shutil.which("ruff"):
        subprocess.run([ruff, "check", "--isolated", "mycrf.py"], cwd=tmp_path, check=True)
