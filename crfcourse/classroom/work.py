"""Which files are a learner's work, and whether one learner can have written them all."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from crfcourse import MATERIAL
from crfcourse.notebooks.reading import read_cells, tasks_in

NUMBERED = re.compile(r" ?\(\d\d?\)$")  # "work (1)": a second file of that name was saved
# What Colab, Jupyter, macOS, Windows and browsers add to the name of a copy.
_COPY = re.compile(r"(?i)^(copy of )+|([ _-]+copy ?\d*|-checkpoint| ?\(\d\d?\))+$")


@dataclass
class Work:
    """A notebook or script, with the files beside it that are plainly its copies."""

    files: list[Path] = field(default_factory=list)
    tasks: set[str] = field(default_factory=set)

    @property
    def name(self) -> str:
        return min((file.stem for file in self.files), key=len)

    @property
    def is_an_exercise(self) -> bool:
        """Whether it bears the name of one of our notebooks, which identifies nobody."""
        names = {path.stem for path in MATERIAL.glob("exercises/*.ipynb")}
        return _COPY.sub("", self.name) in names


def find_work(paths: Iterable[Path], tasks: Collection[str]) -> list[Work]:
    """Find the work in some files and folders. A blank notebook counts, for its row."""
    found: dict[Path, Work] = defaultdict(Work)
    for path in paths:
        for file in sorted(filter(Path.is_file, [path, *path.rglob("*")])):
            name = file.relative_to(path.parent)
            if course_material(name) or "backups" in name.parts[:-1]:
                continue
            answered = tasks_in(file, tasks)
            if answered or file.suffix.lower() == ".ipynb":
                work = found[original(file)]
                work.files.append(file)
                if file.name != "mycrf.py":  # an export, which repeats the other files
                    work.tasks.update(tasks if is_damaged(file) else answered)
    return [*found.values()]


def original(file: Path) -> Path:
    """The name that a file shares with its copies, without an ending."""
    return file.parent / _COPY.sub("", file.stem)


def compete(works: list[Work]) -> bool:
    """Whether two of these answer the same task. A damaged one may answer any."""
    answers = [task for work in works for task in work.tasks]
    return len(set(answers)) < len(answers)


def is_damaged(file: Path) -> bool:
    try:
        read_cells(file)
    except ValueError:
        return True
    return False


def course_material(name: Path) -> str:
    """The folder, if a file is a part of the course or the package, which define tasks too."""
    for k, part in enumerate(name.parts[:-1]):
        inside = Path(*name.parts[k:])
        copied = part in ("book", "tests") and (
            (MATERIAL / inside).exists()
            or inside.match("[0-9][0-9]_*.ipynb")
            or inside.suffix != ".ipynb"
        )
        package = part in ("crfteach", "crfcourse") and name.suffix == ".py"
        if copied or package:
            return "/".join(name.parts[: k + 1]) + "/"
        if inside.parts[:2] == ("exercises", "solutions"):
            return "/".join(name.parts[: k + 2]) + "/"
    return ""
