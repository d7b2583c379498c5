"""The learner's loop and the instructor's, through the real commands."""

import csv
import json
import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell

from crfcourse import SOLUTIONS


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.slow
def test_start_adds_what_is_new_and_keeps_the_learners_work(crfteach, tmp_path):
    crfteach("start", "my course é", "--copy-only")
    course = tmp_path / "my course é"
    assert not (course / "exercises/solutions").exists()
    (course / "exercises/04_forward.ipynb").write_text("my work")
    before = contents(course)
    (course / "book/05_backward.ipynb").unlink()
    said = crfteach("start", course, "--copy-only").stderr
    assert contents(course) == before
    assert "1 files added" in said
    assert "04_forward.ipynb" in said


@pytest.mark.slow
def test_the_learners_loop(crfteach, tmp_path, edited_solution):
    assert "run `crfteach start`" in crfteach("check", status=1).stderr
    crfteach("start", "--copy-only")
    notebook = tmp_path / "crf-course/exercises/04_forward.ipynb"
    assert "forward: not started" in crfteach("check", "forward", status=1).stdout
    assert "hint 2 of 3" in crfteach("hint", "forward", 2).stdout
    assert "def forward" in crfteach("solution", "forward").stdout

    def self_checks(answers="exercises"):
        command = [sys.executable, "-m", "pytest", "-q", "tests/properties"]
        command += ["--answers", answers, "-k", "alpha or viterbi"]
        return subprocess.run(command, cwd=notebook.parents[1], capture_output=True).stdout

    nbformat.write(edited_solution("forward", "np.logaddexp.reduce", "max"), notebook)
    said = crfteach("check", "forward", status=1).stdout
    assert "maximum where a sum" in said and said.endswith("crfteach hint forward\n")
    assert b"1 failed, 1 skipped" in self_checks()

    nbformat.write(edited_solution("forward"), notebook)
    assert crfteach("check", notebook).stdout.count(": passed") == 4
    assert b"1 passed, 1 skipped" in self_checks()
    progress = crfteach("check").stdout
    assert "11/11" in progress
    assert "Next: illegal_steps" in progress
    assert "library has 2 of" in progress and "The next is path_score" in progress

    assert "Yours: forward, log_partition." in crfteach("export").stdout
    assert b"1 passed, 1 skipped" in self_checks(tmp_path / "mycrf.py")
    text = (tmp_path / "mycrf.py").read_text("utf-8").replace("np.logaddexp.reduce", "max")
    (tmp_path / "mycrf.py").write_text(text, "utf-8")
    assert b"1 failed, 1 skipped" in self_checks(tmp_path / "mycrf.py")
    assert "has been edited" in crfteach("export", status=1).stderr


@pytest.mark.slow
def test_the_capstone_borrows_the_earlier_tasks_that_it_lacks(
    crfteach, tmp_path, edited_solution
):
    crfteach("start", "--copy-only")
    path = tmp_path / "crf-course/exercises/10_noun_phrases.ipynb"
    nbformat.write(edited_solution("train_chunker"), path)
    assert crfteach("check", "train_chunker", "train_crf").stdout.count(": passed") == 2


# Chapter 4 is worth 3 + 1 + 3 + 4 points, and log_partition calls forward.
IN_FORWARD = {
    "loop": ("while True: pass", 7),
    "sleep": ("__import__('threading').Event().wait(600)", 7),
    "exit": ("exit()", 7),
    "crash": ("__import__('os').abort()", 7),
    "syntax": ("return (", 7),
    "flood": ("__import__('os').write(1, b'x' * 1_000_000)", 11),
    "vandal": ("open('04_forward.ipynb', 'w').close()", 11),
    "=HYPERLINK(1)": ("raise ValueError('=1+1 <script>\\x1b[2J')", 7),
}
EXTRA_CELLS = {
    "stray loop": "while True:\n    pass",
    "stray exit": "import sys\nsys.exit(3)",
    "stray syntax": "def oops(:",
    "stray flood": "for _ in iter(int, 1): print('x')",
    "magics": "%matplotlib inline\n!echo hi\n%time x = 1\nnp.zeros?",
    "missing module": "import no_such_module",
}


@pytest.mark.slow
def test_a_class_of_thirty(crfteach, tmp_path, edited_solution):
    expected = {}

    def submit(name, notebook, points, inside="."):
        (tmp_path / "class" / name / inside).mkdir(parents=True)
        nbformat.write(notebook, tmp_path / "class" / name / inside / "04_forward.ipynb")
        expected[name] = points

    for name, (line, points) in IN_FORWARD.items():
        old = "log_alpha = np.zeros"
        submit(name, edited_solution("forward", old, f"{line}\n    {old}"), points)
    for name, source in EXTRA_CELLS.items():
        notebook = edited_solution("forward")
        notebook.cells.insert(3, new_code_cell(source))
        submit(name, notebook, 11)
    notebook = edited_solution("forward")
    submit("nested", notebook, 11, "upload/crf-course/exercises")
    notebook.cells.reverse()
    submit("reordered", notebook, 11)
    notebook = edited_solution("forward", "np.logaddexp.reduce", 'TOOLS["add"]')
    notebook.cells += [
        new_code_cell("%%time\nTOOLS = {}\nTOOLS['add'] = np.logaddexp.reduce")
    ]
    submit("helper cell", notebook, 11)
    submit("untouched", nbformat.read(SOLUTIONS.parent / "04_forward.ipynb", 4), 0)
    submit("damaged", notebook, 0)
    (tmp_path / "class/damaged/04_forward.ipynb").write_text('{"cells": [')
    (tmp_path / "class/empty").mkdir()
    expected["empty"] = 0
    while len(expected) < 30:
        submit(f"élève {len(expected)}", edited_solution("forward"), 11)

    before = contents(tmp_path / "class")
    options = ["--chapter", 4, "--seed", 5, "--time-limit", 15]
    done = crfteach("grade", "class", "--csv", "marks.csv", *options)
    with open(tmp_path / "marks.csv", encoding="utf-8-sig", newline="") as file:
        rows = {row["learner"]: row for row in csv.DictReader(file)}
    expected["'=HYPERLINK(1)"] = expected.pop("=HYPERLINK(1)")
    assert {name: int(row["points"]) for name, row in rows.items()} == expected
    assert "within 15 seconds" in rows["sleep"]["feedback"]
    assert "SyntaxError" in rows["syntax"]["feedback"]
    assert "damaged" in rows["damaged"]["feedback"]
    assert len(done.stdout + done.stderr) < 5000
    assert contents(tmp_path / "class") == before


@pytest.mark.slow
def test_gradescope(crfteach, tmp_path, edited_solution):
    (tmp_path / "submission").mkdir()
    notebook = edited_solution("count_distribution", "return", "assert 0, '<b>'; return")
    nbformat.write(notebook, tmp_path / "submission/04_forward.ipynb")
    crfteach("grade", "submission", "--gradescope", "results.json", "--chapter", 4)
    results = json.loads((tmp_path / "results.json").read_text())
    assert results["score"] == 7
    assert [
        (test["score"], test["max_score"], test["status"]) for test in results["tests"]
    ] == [
        (3, 3, "passed"),
        (1, 1, "passed"),
        (3, 3, "passed"),
        (0, 4, "failed"),
    ]
    assert {test["output_format"] for test in results["tests"]} == {"text"}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("hint froward", "did you mean forward"),
        ("hint forward 9", "hints 1 to 3"),
        ("check absent.ipynb", "No such file"),
        ("grade . --chapter 99", "chapter 99 has no tasks"),
        ("grade .", "neither notebooks nor"),
        ("autograder a.txt", "name of a .zip"),
    ],
)
@pytest.mark.slow
def test_a_mistake_gets_one_line(crfteach, arguments, cause):
    (line,) = crfteach(*arguments.split(), status=1).stderr.splitlines()
    assert cause in line
