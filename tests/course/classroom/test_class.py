"""From a course system's download to marks and feedback."""

import contextlib
import csv
import errno
import io
import itertools
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import nbformat
import psutil
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from crfcourse import SOLUTIONS
from crfcourse.classroom import unzipping
from crfcourse.cli.grade import autograder, grade
from crfcourse.notebooks import supervision
from crfcourse.tasks import TASKS

ROOT = Path(__file__).parents[3]
EXAM = """
def double_cases(random):
    yield from random.uniform(-1, 1, (3, 4))

def double(values):
    return 2 * values
"""
RIGHT = "def double(values):\n    return values + values"
WRONG = "def double(values):\n    return values - values"
STUB = "def double(values):\n    raise NotImplementedError"
MOODLE = "{}_assignsubmission_file_"
pytestmark = pytest.mark.usefixtures("without_repair")


def notebook(*cells):
    return nbformat.writes(new_notebook(cells=[*map(new_code_cell, cells)])).encode()


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


GOOD, BAD, BLANK = notebook(RIGHT), notebook(WRONG), notebook(STUB)
CANVAS = {
    "ash_123_456_04_forward.ipynb": GOOD,
    "ash_124_457_04_forward.ipynb": BAD,
    "birch_LATE_125_458_04_forward-1.ipynb": GOOD,
    "cedar_126_459_work.ipynb": notebook(
        "from helpers import twice", "def double(x): return twice(x)"
    ),
    "cedar_126_460_helpers-1.py": b"def twice(x): return 2 * x",
    "elm_127_text.html": b"<p>No time</p>",
    "LATE_anon_aB3xZ_461_all.zip": zipped({"x/y.ipynb": GOOD}),
}
CANVAS_MARKS = {
    "ash_123": 1,
    "ash_124": 0,
    "birch_125": 1,
    "cedar_126": 1,
    "elm_127": 0,
    "anon_aB3xZ": 1,
}
MOODLES = {
    f"{MOODLE.format('Ash É_71')}/04_forward.ipynb": GOOD,
    "Ash É_71_assignsubmission_onlinetext_/onlinetext.html": b"Done",
    f"{MOODLE.format('Birch_72')}/mine.zip": zipped({"crf-course/exercises/x.ipynb": GOOD}),
    f"{MOODLE.format('Cedar_73')}04_forward.ipynb": BAD,
}
MOODLE_MARKS = {
    MOODLE.format(k): v for k, v in {"Ash É_71": 1, "Birch_72": 1, "Cedar_73": 0}.items()
}


def inside(folder, files):
    return {f"{folder}/{name}": data for name, data in files.items()}


LAYOUTS = {
    "loose beside a folder": (
        {"ash.ipynb": GOOD, "birch/a.ipynb": BAD},
        {"ash": 1, "birch": 0},
    ),
    "loose under our name": (
        {"04_forward.ipynb": GOOD, "birch/a.ipynb": BAD},
        {"04_forward": 1, "birch": 0},
    ),
    "all loose": ({"ash.ipynb": GOOD, "birch.py": WRONG.encode()}, {"ash": 1, "birch": 0}),
    "Canvas": (CANVAS, CANVAS_MARKS),
    "Moodle in a folder": (inside("download", MOODLES), MOODLE_MARKS),
    "two downloads": (
        {"a.zip": zipped(CANVAS), "b.zip": zipped(MOODLES)},
        CANVAS_MARKS | MOODLE_MARKS,
    ),
    "wrapped folders": (
        {"all/ash/a.ipynb": GOOD, "all/birch/a.ipynb": BAD},
        {"ash": 1, "birch": 0},
    ),
    "own zips": (
        {"ash.zip": zipped({"a\\b.ipynb": GOOD}), "birch.zip": b"PK"},
        {"ash": 1, "birch": 0},
    ),
    "any name": (
        {
            "ash/Copy of 04_forward.ipynb": GOOD,
            "birch/HW4.IPYNB": GOOD,
            "cedar/hw.py": f"# In[1]:\nget_ipython().system('ls')\n)\n# In[ ]:\n{RIGHT}".encode(),
            "elm/backup_12_20_x.ipynb": GOOD,
        },
        {"ash": 1, "birch": 1, "cedar": 1, "elm": 1},
    ),
}


@pytest.fixture
def graded(tmp_path, monkeypatch):
    """Grade files, as a folder or as a zip, and return the rows of the CSV."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "exam.py").write_text(EXAM)

    def run(files, as_zip=False, **options):
        place = tmp_path / ("class.zip" if as_zip else "class")
        for name, data in (
            {"../class.zip": zipped(files)}.items() if as_zip else files.items()
        ):
            path = Path(os.path.normpath(tmp_path / "class" / name))
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
        grade(
            place, csv=tmp_path / "marks.csv", **{"tasks": tmp_path / "exam.py", **options}
        )
        with open(tmp_path / "marks.csv", encoding="utf-8-sig", newline="") as file:
            return {row["learner"]: row for row in csv.DictReader(file)}

    return run


def points(rows):
    return {learner: int(row["points"]) for learner, row in rows.items()}


@pytest.mark.slow
@pytest.mark.parametrize("as_zip", [False, True])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_learner_gets_a_row(layout, as_zip, graded, capsys):
    files, expected = LAYOUTS[layout]
    assert points(graded(files, as_zip)) == expected
    assert f"Found {len(expected)} learners" in capsys.readouterr().err


@pytest.mark.parametrize("other", ["04_forward.ipynb", "04_test.ipynb", "old/a.ipynb"])
@pytest.mark.parametrize("answer", [BLANK, BAD], ids=["blank", "wrong"])
def test_the_best_copy_is_graded_and_named(other, answer, graded):
    best = "04_forward-Copy1.ipynb"
    (row,) = graded({other: answer, best: GOOD}, learners="one").values()
    assert row["points"] == "1"
    spare = "another copy is as good or better"
    assert row["feedback"] == f"Graded: {best}\nNot used ({spare}): {other}"


def test_two_files_that_each_give_a_mark_are_pointed_out(graded, capsys, tmp_path):
    (tmp_path / "two.py").write_text(EXAM + EXAM.replace("double", "twice"))
    right, wrong = (code.replace("double", "twice") for code in (RIGHT, WRONG))
    files = {"late/a.ipynb": notebook(RIGHT, wrong), "late/b.ipynb": notebook(WRONG, right)}
    rows = graded({"ash/a.ipynb": BAD, **files}, tasks=tmp_path / "two.py")
    assert points(rows) == {"ash": 0, "late": 2}
    assert "warning: late answered a task more than once" in capsys.readouterr().err


@pytest.mark.parametrize("learners", [None, "folders"])
def test_a_folder_that_may_hold_two_learners_is_pointed_out(graded, capsys, learners):
    files = {"ash/a.ipynb": BAD, "late/birch/a.ipynb": GOOD, "late/cedar/a.ipynb": BAD}
    assert points(graded(files, learners=learners)) == {"ash": 0, "late": 1}
    warned = "warning: late answered a task more than once" in capsys.readouterr().err
    assert warned == (learners is None)


@pytest.mark.parametrize("failing", range(4))
def test_a_full_scratch_disk_stops_the_grading(graded, monkeypatch, failing):
    copy, numbers = shutil.copyfile, itertools.count()

    def copy_until_full(*paths):
        if next(numbers) == failing:
            raise OSError(errno.EFBIG, "File too large")
        return copy(*paths)

    monkeypatch.setattr(shutil, "copyfile", copy_until_full)
    with pytest.raises(OSError, match="no room for a copy"):
        graded({"ash/a.ipynb": GOOD, "ash/helpers.py": b""})


def test_the_csv_keeps_the_late_mark_and_no_escape_character(graded):
    noisy = notebook("def double(values): raise ValueError('\\x1b[2J')")
    rows = graded({"ash_LATE_123_456_a.ipynb": GOOD, "birch_124_457_a.ipynb": noisy})
    assert (rows["ash_123"]["late"], rows["birch_124"]["late"]) == ("LATE", "")
    assert "\\x1b[2J" in rows["birch_124"]["feedback"]


@pytest.mark.parametrize(
    ("options", "columns"),
    [
        (
            {"tasks": None, "task": ["viterbi", "forward", "forward"]},
            ["forward", "viterbi"],
        ),
        ({"task": ["forward"]}, ["forward", "double"]),
        ({"task": ["half"], "tasks": Path("two.py")}, ["half"]),
    ],
)
def test_single_tasks_can_be_set(graded, tmp_path, options, columns):
    (tmp_path / "two.py").write_text(EXAM + EXAM.replace("double", "half"))
    (row,) = graded({"ash/a.ipynb": notebook()}, **options).values()
    assert [*row] == ["learner", "points", "out_of", *columns, "feedback"]


def test_an_unknown_task_or_reading_is_refused(graded):
    with pytest.raises(ValueError, match="did you mean forward"):
        graded({"a.ipynb": GOOD}, task=["forwards"])
    with pytest.raises(ValueError, match="files, folders or one"):
        graded({"a.ipynb": GOOD}, learners="many")


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("work.ipynb.json", GOOD),
        ("work.ipynb.txt", GOOD.decode().encode("utf-16")),
        ("work", GOOD),
        ("work.py", RIGHT.encode("utf-16")),
        ("work.py.txt", RIGHT.encode()),
        ("__work/a.ipynb", GOOD),
        ("work.py", GOOD),
        ("work.ipynb (1)", GOOD),
    ],
    ids=range(8),
)
def test_work_that_was_saved_oddly_earns_its_points(graded, name, data):
    assert points(graded({f"__ash/{name}": data})) == {"__ash": 1}


def test_a_full_disk_leaves_the_older_marks(graded, tmp_path, fill_disk, capsys):
    (tmp_path / "marks.csv").write_text("as it was")
    fill_disk()
    with pytest.raises(OSError, match="marks.csv"):
        graded({"ash/a.ipynb": GOOD})
    assert (tmp_path / "marks.csv").read_text() == "as it was"
    assert capsys.readouterr().out.split()[-3:] == ["ash", "1", "1"]


def test_every_file_is_accounted_for(graded, capsys):
    strays = [
        "README.txt",
        ".DS_Store",
        "ash/essay.pdf",
        "ash/broken.ipynb",
        "ash/book/04_x.ipynb",
    ]
    graded({"ash/a.ipynb": GOOD, "birch/b.docx": b""} | dict.fromkeys(strays, b"x"))
    said = capsys.readouterr().err
    for name in ["README.txt", ".DS_Store", "essay.pdf", "broken.ipynb", "book/", "b.docx"]:
        assert name in said
    assert "birch: No file defines" in said


def test_an_archive_cannot_write_outside_its_folder(graded, tmp_path, capsys):
    escapes = [
        f"{tmp_path}/out.ipynb",
        "../" * 20 + f"{tmp_path}/out.ipynb",
        "..\\out.ipynb",
    ]
    rows = graded(
        {"ash.zip": zipped(dict.fromkeys(escapes, GOOD)), "birch/a.ipynb": GOOD}, True
    )
    assert points(rows) == {"ash": 0, "birch": 1}
    assert not (tmp_path / "out.ipynb").exists()
    assert "leads outside" in capsys.readouterr().err


def test_a_learners_huge_or_deep_zip_costs_only_that_learner(graded, monkeypatch):
    monkeypatch.setattr(unzipping, "MOST_INNER_MEGABYTES", 1)
    deep = zipped({"b.zip": zipped({"c.zip": zipped({"a.ipynb": GOOD})})})
    half = zipped({"zeros": bytes(600_000)})
    files = {
        "huge.zip": zipped({"x": bytes(2_000_000)}),
        "deep.zip": deep,
        "ash/a.ipynb": GOOD,
    }
    rows = graded(files | {"halves.zip": zipped({"1.zip": half, "2.zip": half})}, True)
    assert points(rows) == {"ash": 1, "deep": 0, "halves": 0, "huge": 0}
    assert "more than 1 MB" in rows["huge"]["feedback"]
    assert "more than 1 MB" in rows["halves"]["feedback"]
    assert "more than 3 deep" in rows["deep"]["feedback"]


def test_a_huge_download_is_refused(graded, monkeypatch):
    monkeypatch.setattr(unzipping, "MOST_MEGABYTES", 1)
    with pytest.raises(ValueError, match="more than 1 MB"):
        graded({"ash/x": bytes(2_000_000)}, True)


@pytest.mark.parametrize(
    "name", ["x" * 300 + ".csv", "no/marks.csv", "work.ipynb", "class"]
)
def test_a_path_that_cannot_be_written_is_refused_before_the_marking(name, tmp_path):
    (tmp_path / "class").mkdir()
    (tmp_path / "class/a.ipynb").write_bytes(
        notebook(f"open(r'{tmp_path}/ran', 'w')\ndef forward(): 0")
    )
    with pytest.raises((OSError, ValueError)):
        grade(tmp_path / "class", csv=tmp_path / name)
    assert not (tmp_path / "ran").exists()


def test_results_are_always_written_for_gradescope(graded, tmp_path):
    results = tmp_path / "results.json"
    graded({"old/a.ipynb": BAD, "new/a.ipynb": GOOD}, gradescope=results)
    assert json.loads(results.read_text())["score"] == 1
    assert "Graded: new/a.ipynb" in json.loads(results.read_text())["output"]
    (tmp_path / "empty").mkdir()
    grade(tmp_path / "empty", gradescope=results, chapter=[4])
    assert (
        "No file defines forward" in json.loads(results.read_text())["tests"][0]["output"]
    )
    with pytest.raises(OSError):
        grade(tmp_path / "absent", gradescope=results)
    assert "could not be graded" in json.loads(results.read_text())["output"]


def test_the_pages_stand_alone_and_keep_text_as_text(graded, tmp_path, edited_solution):
    transposed = nbformat.writes(edited_solution("forward", ":, j]", "j, :]")).encode()
    hostile = notebook(
        "def forward(node, edge):\n    raise ValueError('<script>x</script>')"
    )
    files = {
        "ash/a.ipynb": transposed,
        "birch/a.ipynb": transposed,
        "&lt;b&gt;/a.ipynb": hostile,
    }
    graded(files, tasks=None, chapter=[4], feedback=tmp_path / "pages")
    pages = {
        path.name: path.read_text("utf-8") for path in tmp_path.glob("pages/**/*.html")
    }
    assert len(pages) == 4
    assert all(
        "<script" not in text and "http" not in text.replace("http-equiv", "")[:2000]
        for text in pages.values()
    )
    assert "&amp;lt;b" in pages["index.html"]
    assert re.search(
        "<td>2</td><td>forward</td><td>[^<]*Rows are the earlier", pages["index.html"]
    )
    assert (
        "data:image/png" in pages["for ash.html"]
        and "Rows are the earlier" in pages["for ash.html"]
    )
    assert "edge[t - 1, :, j]" not in pages["for ash.html"]


@pytest.mark.slow
def test_the_capstone_finds_earlier_notebooks_under_any_name(graded):
    files = {f"ash/hw {path.name}": path.read_bytes() for path in SOLUTIONS.glob("*.ipynb")}
    (row,) = graded(files, tasks=None, chapter=[10]).values()
    assert row["points"] == row["out_of"]


def test_the_documented_task_is_shrunk_and_diagnosed(graded, tmp_path, monkeypatch):
    monkeypatch.undo()  # the search for an edit is wanted here
    page = (ROOT / "book/reference/teaching.md").read_text("utf-8")
    (code,) = re.findall(r"```python\n(.*?_cases.*?)```", page, re.S)
    (tmp_path / "own.py").write_text(code)
    slip = code[code.index("def expected_changes(") :].replace("1 - ", "1 + ")
    imports = code[: code.index("POINTS")]
    files = {"ash/a.py": code.encode(), "birch/a.py": (imports + slip).encode()}
    rows = graded(files, tasks=tmp_path / "own.py")
    assert points(rows) == {"ash": 3, "birch": 0}
    feedback = rows["birch"]["feedback"]
    assert "sign" in feedback and "np.array([[0.0, 0.0], [0.0, 0.0]])" in feedback
    assert "hint(" not in feedback and "reveal" not in feedback


@pytest.mark.parametrize(
    ("reference", "right", "wrong"),
    [
        ("'yes'", "'y' + 'es'", "'no'"),
        ("True", "1 < 2", "False"),
        ("{'a': 0.3}", "{'a': 0.1 + 0.2}", "{'a': 0.4}"),
        ("[0.3, 1.0]", "(0.1 + 0.2, 1)", "[0.3]"),
        ("['a', 'b'], 2", "('a', 'b'), 2.0", "['b', 'a'], 2"),
    ],
)
def test_an_own_task_may_return_any_plain_value(reference, right, wrong, graded, tmp_path):
    answer = "def f(x):\n    return {}".format
    (tmp_path / "own.py").write_text(answer(reference) + "\ndef f_cases(random): yield 1")
    files = {"ash/a.py": answer(right).encode(), "birch/a.py": answer(wrong).encode()}
    assert points(graded(files, tasks=tmp_path / "own.py")) == {"ash": 1, "birch": 0}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("def f(x): pass", "there is no task"),
        ("def f_cases(random): yield 1", "both functions"),
        (EXAM.replace("double", "forward"), "task of the course"),
        (EXAM + "POINTS = {'triple': 2}", "triple"),
        (
            EXAM.replace("return 2 * values", "values *= 2; return values"),
            "changed its input",
        ),
        (EXAM.replace("2 * values", "1 / 0"), "ZeroDivisionError"),
        ("def (", "SyntaxError"),
    ],
)
def test_a_faulty_file_of_tasks_is_refused(text, cause, tmp_path):
    (tmp_path / "own.py").write_text(text)
    with pytest.raises(ValueError, match=cause):
        grade(tmp_path, tasks=tmp_path / "own.py")


def test_the_autograder_says_when_its_time_may_not_do(tmp_path, capsys):
    autograder(tmp_path / "a.zip", chapter=[4])
    assert "timeout" not in capsys.readouterr().err
    autograder(tmp_path / "a.zip", chapter=[4], time_limit=600)
    assert "Raise the autograder's timeout" in capsys.readouterr().err


def test_the_autograder_is_complete(tmp_path):
    (tmp_path / "exam.py").write_text(EXAM)
    autograder(tmp_path / "a.zip", [4], tasks=tmp_path / "exam.py", task=["viterbi"])
    with zipfile.ZipFile(tmp_path / "a.zip") as archive:
        for script in ("setup.sh", "run_autograder"):
            assert archive.read(script).startswith(b"#!/usr/bin/env bash\n")
            assert archive.getinfo(script).external_attr >> 16 & 0o111
        assert b"--chapter 4 --task viterbi" in archive.read("run_autograder")
        assert {"crfteach/__main__.py", "own_tasks.py"} <= {*archive.namelist()}
        assert b"numpy" in archive.read("requirements.txt")
        assert not any("solutions/" in name for name in archive.namelist())


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="uses bash")
@pytest.mark.parametrize("python", [sys.executable, "false"])
def test_the_autograder_runs_from_its_zip(python, tmp_path):
    (tmp_path / "exam.py").write_text(EXAM)
    autograder(tmp_path / "a.zip", [4], tasks=tmp_path / "exam.py", task=["viterbi"])
    shutil.unpack_archive(tmp_path / "a.zip", tmp_path / "source")
    for folder in ("venv/bin", "submission"):
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / "venv/bin/python").write_text(f'#!/bin/sh\nexec "{python}" "$@"')
    (tmp_path / "venv/bin/python").chmod(0o755)
    (tmp_path / "submission/exam.ipynb").write_bytes(GOOD)
    wait = "__import__('threading').Event().wait(9)"
    greedy = f"def viterbi(node, edge): x = b'x' * 700_000_000; {wait}"
    (tmp_path / "submission/greedy.py").write_text(greedy)
    shutil.copy(SOLUTIONS / "04_forward.ipynb", tmp_path / "submission")
    environment = os.environ | {"AUTOGRADER": str(tmp_path)}
    subprocess.run(
        ["bash", tmp_path / "source/run_autograder"], env=environment, check=True
    )
    results = json.loads((tmp_path / "results/results.json").read_text())
    expected = sum(task.points for task in TASKS.values() if task.chapter == 4) + 1
    assert results["score"] == expected * (python != "false") and results["output"]
    assert python == "false" or "more than 400 MB" in str(results["tests"])


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="uses POSIX signals")
@pytest.mark.parametrize(
    ("name", "size"), [("SIGTERM", 1), ("SIGTERM", 3), ("SIGINT", 3), ("SIGKILL", 3)]
)
def test_nothing_is_left_after_a_signal(tmp_path, name, size):
    loop = f"open({str(tmp_path / 'began')!r}, 'w')\nwhile True: pass"
    for k in range(size):
        (tmp_path / f"class/{k}").mkdir(parents=True)
        (tmp_path / f"class/{k}/a.ipynb").write_bytes(notebook("def forward(): 0", loop))
    (scratch := tmp_path / "scratch").mkdir()
    command = [sys.executable, "-m", "crfteach", "grade", "class", "--time-limit", "900"]
    # A shell's background job ignores SIGINT, and would hand that on.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    grader = psutil.Popen(command, cwd=tmp_path, env=os.environ | {"TMPDIR": str(scratch)})
    signal.signal(signal.SIGINT, before)
    while not (tmp_path / "began").exists():
        assert grader.poll() is None
        time.sleep(0.05)
    workers = grader.children(recursive=True)
    for _ in range(3):  # an impatient hand
        with contextlib.suppress(psutil.NoSuchProcess):
            grader.send_signal(signal.Signals[name])
        time.sleep(0.005)
    assert workers and grader.wait(60) != 0

    def is_running(process):
        with contextlib.suppress(psutil.NoSuchProcess):
            return process.status() != psutil.STATUS_ZOMBIE

    deadline = time.monotonic() + 30
    while (left := [*filter(is_running, workers)]) and time.monotonic() < deadline:
        time.sleep(0.05)
    for process in left:
        process.kill()
    assert not left
    assert name == "SIGKILL" or not any(scratch.iterdir())


def test_only_linux_forks(monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    assert not supervision._can_fork()
