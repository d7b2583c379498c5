"""The learner's own copy of the course."""

import hashlib
import json
import os
from collections.abc import Iterator
from pathlib import Path

from crfcourse import MATERIAL
from crfcourse.notebooks.reading import read_cells
from crfteach.data._writing import write_whole

RECORDS = ".crfteach"  # in the learner's folder: each release's fingerprints
_PARTS = ("book/**/*", "exercises/*.ipynb", "tests/properties/*.py")


def copy_course(folder: Path) -> list[str]:
    """Add the course files that a folder lacks, and return them. No file is ever changed."""
    if folder.exists() and not folder.is_dir():
        raise NotADirectoryError(f"{folder} is a file; name a folder for the course")
    record = json.dumps(current_fingerprints(), indent=0).encode()
    name = f"{RECORDS}/{hashlib.sha256(record).hexdigest()[:16]}.json"
    if not (folder / name).exists():
        write_inside(folder, name, record)
    missing = [name for name in _course_files() if not os.path.lexists(folder / name)]
    for name in missing:
        write_inside(folder, name, (MATERIAL / name).read_bytes())
    return missing


def current_fingerprints() -> dict[str, str]:
    """The fingerprint of each file of the course."""
    return {name: fingerprint(MATERIAL / name) for name in _course_files()}


def fingerprint(path: Path) -> str:
    """Sum up a file. Running a notebook does not alter this, and neither do line ends."""
    try:
        if path.suffix == ".ipynb":
            cells = [(x["cell_type"], x["source"].rstrip()) for x in read_cells(path)]
            data = json.dumps([(kind, text) for kind, text in cells if text]).encode()
        else:
            data = path.read_bytes().replace(b"\r\n", b"\n")
    except (OSError, ValueError):
        return ""
    return hashlib.sha256(data).hexdigest()[:16]


def write_inside(folder: Path, name: str, data: bytes) -> None:
    """Write one file of a learner's folder, with the folders that lead to it."""
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    write_whole(folder / name, data)


def _course_files() -> Iterator[str]:
    for pattern in _PARTS:
        for path in sorted(MATERIAL.glob(pattern)):
            name = path.relative_to(MATERIAL)
            if path.is_file() and not any(part[0] in "._" for part in name.parts):
                yield name.as_posix()
