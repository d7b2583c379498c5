"""Updating a folder that the first release made."""

import contextlib
import json
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
import pytest

from crfcourse import MATERIAL
from crfcourse.cli.start import start
from crfcourse.notebooks import folder as _folder
from crfcourse.notebooks import update
from crfcourse.notebooks.reading import tasks_in
from crfcourse.tasks import TASKS

WORKED = "exercises/09_trainers.ipynb"


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def cells(path):
    return json.loads(path.read_bytes())["cells"]


@pytest.fixture
def course(tmp_path):
    """Notebook 9 is half solved, 3, 4 and 7 are solved, and 12 has only been run."""
    with zipfile.ZipFile(
        Path(__file__).parents[2] / "fixtures/c4950e6/course.zip"
    ) as archive:
        archive.extractall(tmp_path)
    folder = tmp_path / "course"
    for name in ["03_features", "04_forward", "07_viterbi", "09_trainers"]:
        own = nbformat.read(folder / f"exercises/{name}.ipynb", 4)
        solved = {
            cell.id: cell
            for cell in nbformat.read(tmp_path / f"solved/{name}.ipynb", 4).cells
        }
        for cell in own.cells:
            if "def " in cell.source and "averaged_weights" not in cell.source:
                cell.source = solved[cell.id].source
        own.cells.insert(1, nbformat.v4.new_markdown_cell("My note, é"))
        nbformat.write(own, folder / f"exercises/{name}.ipynb")
    run = nbformat.read(folder / "exercises/12_scale.ipynb", 4)
    run.cells[1].update(
        execution_count=1, outputs=[nbformat.v4.new_output("stream", text="x")]
    )
    run.cells.append(nbformat.v4.new_code_cell(""))
    nbformat.write(run, folder / "exercises/12_scale.ipynb")
    (folder / "book/reference").mkdir()
    (folder / "book/reference/teaching.md").write_text("my own page")
    return folder


def test_plain_start_changes_nothing_and_offers_the_update(course, capsys):
    before = contents(course)
    start(course, copy_only=True)
    assert before.items() <= contents(course).items()
    assert "--update" in capsys.readouterr().err


def test_an_update_keeps_the_learners_work(course, capsys):
    old, old_bytes = cells(course / WORKED), (course / WORKED).read_bytes()
    start(course, copy_only=True, update=True)
    assert cells(course / WORKED)[: len(old)] == old
    assert (
        tasks_in(course / WORKED, TASKS).keys() == tasks_in(MATERIAL / WORKED, TASKS).keys()
    )
    assert len(cells(course / WORKED)) > len(old)
    nbformat.validate(nbformat.read(course / WORKED, 4))
    assert [path.read_bytes() for path in course.glob(f"backups/*/{WORKED}")] == [old_bytes]
    run = "exercises/12_scale.ipynb"
    assert (course / run).read_bytes() == (MATERIAL / run).read_bytes()
    assert (course / "book/reference/teaching.md").read_text() == "my own page"

    after, _ = contents(course), capsys.readouterr()
    start(course, copy_only=True, update=True)
    assert contents(course) == after and "up to date" in capsys.readouterr().err


@pytest.mark.slow
def test_an_update_keeps_every_point(course, crfteach):
    def points():
        return crfteach("grade", course).stdout.split()[-2]

    before = points()
    start(course, copy_only=True, update=True)
    assert points() == before == "28"


@pytest.mark.parametrize("writes", [0, 1, 2, 3])
def test_an_interruption_loses_nothing(course, writes, monkeypatch):
    start(course, copy_only=True)
    old, allowed = cells(course / WORKED), iter(range(writes))

    def fails_in_the_end(_):
        if next(allowed, None) is None:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr("os.fsync", fails_in_the_end)
        update.apply_update(course, update.plan_update(course))
    assert cells(course / WORKED)[: len(old)] == old
    update.apply_update(course, update.plan_update(course))
    assert update.plan_update(course).is_empty
    assert (course / WORKED).read_text("utf-8").count("def lbfgs_direction") == 1


def test_a_later_release_knows_what_this_one_wrote(tmp_path, monkeypatch):
    material, course = tmp_path / "material", tmp_path / "course"
    for module in (_folder, update):
        monkeypatch.setattr(module, "MATERIAL", material)
    (material / "book").mkdir(parents=True)
    for name in "abc":
        (material / f"book/{name}.md").write_text("first\n")
    start(course, copy_only=True)
    (course / "book/b.md").write_text("mine")
    for name in "ab":
        (material / f"book/{name}.md").write_text("second")
    (material / "book/c.md").unlink()
    start(course, copy_only=True, update=True)
    assert {p.name: p.read_text() for p in course.glob("book/*")} == {
        "a.md": "second",
        "b.md": "mine",
    }


@pytest.mark.slow
def test_two_updates_at_once_are_one(course, monkeypatch):
    original, both_planned = (course / WORKED).read_bytes(), threading.Barrier(2, timeout=1)

    def plan_and_wait(folder):
        plan = update.plan_update(folder)
        with contextlib.suppress(threading.BrokenBarrierError):
            both_planned.wait()
        return plan

    monkeypatch.setattr("crfcourse.cli.start.plan_update", plan_and_wait)
    with ThreadPoolExecutor() as pool:
        runs = [pool.submit(start, course, copy_only=True, update=True) for _ in range(2)]
    assert [run.result() for run in runs] == [None, None]
    assert (course / WORKED).read_text("utf-8").count("def lbfgs_direction") == 1
    assert [path.read_bytes() for path in course.glob(f"backups/*/{WORKED}")] == [original]
