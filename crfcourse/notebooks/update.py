"""Bringing a learner's folder up to this release, without losing any of their work."""

import ast
import contextlib
import json
import sqlite3
import time
import uuid
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from crfcourse import MATERIAL
from crfcourse.notebooks.folder import (
    RECORDS,
    current_fingerprints,
    fingerprint,
    write_inside,
)
from crfcourse.notebooks.reading import read_cells, tasks_in
from crfcourse.tasks import TASKS

Cell = dict[str, Any]
_FIRST_RELEASE = Path(__file__).with_name("first_release.json")  # it left no record


class Plan(NamedTuple):
    """What an update would do, as paths within the learner's folder."""

    replace: list[str]  # as an earlier release had them
    retire: list[str]  # likewise, and no longer in the course
    extend: dict[str, list[str]]  # worked-in exercise notebooks, and the tasks they lack
    keep: list[str]  # other files that the learner changed

    @property
    def is_empty(self) -> bool:
        """Whether the folder is up to date."""
        return not (self.replace or self.retire or self.extend)


@contextlib.contextmanager
def one_at_a_time(folder: Path) -> Iterator[None]:
    """Wait for any other update of a folder to end, and make the next wait for this one."""
    # SQLite's lock works on every system, and ends with its process, however that ends.
    try:
        with contextlib.closing(sqlite3.connect(folder / RECORDS / "lock", 60)) as lock:
            lock.execute("BEGIN EXCLUSIVE")
            yield
    except sqlite3.Error as error:
        cause = f"cannot lock {folder} ({error}); is another update running?"
        raise OSError(cause) from None


def plan_update(folder: Path) -> Plan:
    """Compare a folder with the course. This changes nothing."""
    current, released = current_fingerprints(), defaultdict(set)
    for record in [_FIRST_RELEASE, *folder.glob(f"{RECORDS}/*.json")]:
        with contextlib.suppress(OSError, ValueError, AttributeError, TypeError):
            for name, value in json.loads(record.read_bytes()).items():
                released[name].add(value)
    plan = Plan([], [], {}, [])
    for name in sorted({*current, *released}):
        path = folder / name
        inside = path.resolve().is_relative_to(folder.resolve()) and not path.is_symlink()
        if not path.exists() or (own := fingerprint(path)) == current.get(name):
            continue
        if inside and own and own in released[name]:
            (plan.replace if name in current else plan.retire).append(name)
        elif name in current:
            is_exercise = inside and own and name.startswith("exercises/")
            present = tasks_in(path, TASKS)
            lacking = [x for x in tasks_in(MATERIAL / name, TASKS) if x not in present]
            if is_exercise and lacking:
                plan.extend[name] = lacking
            else:
                plan.keep.append(name)
    return plan


def apply_update(folder: Path, plan: Plan) -> Path:
    """Carry a plan out, one whole file at a time. Return the folder of the backups."""
    backups = folder / "backups" / time.strftime("%Y-%m-%d-%H%M%S")
    for name in [*plan.extend, *plan.retire]:
        write_inside(backups, name, (folder / name).read_bytes())
    for name, tasks in plan.extend.items():
        write_inside(folder, name, _extended(folder / name, MATERIAL / name, tasks))
    for name in plan.replace:
        write_inside(folder, name, (MATERIAL / name).read_bytes())
    for name in plan.retire:
        (folder / name).unlink()
    return backups


def _extended(own: Path, current: Path, tasks: list[str]) -> bytes:
    """The learner's notebook, every cell untouched, with the new sections at its end."""
    notebook = json.loads(own.read_bytes())
    written = "\n".join(cell["source"] for cell in read_cells(own))
    opening, *sections = _sections(read_cells(current))
    added = _missing_set_up(opening, written)
    for section in sections:
        code = "\n".join(cell["source"] for cell in section if cell["cell_type"] == "code")
        title = section[0]["source"].split("\n")[0]
        defined = {name for name in TASKS if f"def {name}(" in code}
        if defined.intersection(tasks) or not (defined or title in written):
            added += section
    for cell in added:
        cell.pop("id", None)
        if notebook.get("nbformat_minor", 0) >= 5:  # each cell then needs a name
            cell["id"] = uuid.uuid4().hex[:8]
    notebook["cells"] += added
    text = json.dumps(notebook, indent=1, ensure_ascii=False) + "\n"
    return text.encode("utf-8", "backslashreplace")


def _sections(cells: list[Cell]) -> list[list[Cell]]:
    sections: list[list[Cell]] = [[]]
    for cell in cells:
        if cell["cell_type"] == "markdown" and cell["source"].startswith("## "):
            sections.append([])
        sections[-1].append(cell)
    return sections


def _missing_set_up(opening: list[Cell], written: str) -> list[Cell]:
    """A cell with the imports that the new tasks may need, if the notebook lacks any."""
    code = [cell for cell in opening if cell["cell_type"] == "code"]
    statements = ast.parse("\n".join(cell["source"] for cell in code)).body
    missing = [x for x in map(ast.unparse, statements) if x not in written.splitlines()]
    return [code[0] | {"source": "\n".join(missing)}] if missing else []
