"""The learner's own copy of the course."""

import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the material inside the package; in a checkout it lies beside it.
MATERIAL = _PACKAGE / "_material" if (_PACKAGE / "_material").is_dir() else _PACKAGE.parent
_PARTS = ("book/**/*", "exercises/*.ipynb", "tests/properties/*.py")


class Copied(NamedTuple):
    """What ``copy_course`` did, as paths within the learner's folder."""

    added: list[Path]
    different: list[Path]  # already there with other contents, and left alone


def copy_course(folder: Path) -> Copied:
    """Add the course files that a folder lacks. No existing file is ever changed."""
    if folder.exists() and not folder.is_dir():
        raise NotADirectoryError(f"{folder} is a file; name a folder for the course")
    copied = Copied([], [])
    for name in _course_files():
        source, target = MATERIAL / name, folder / name
        if not (target.exists() or target.is_symlink()):
            target.parent.mkdir(parents=True, exist_ok=True)
            # By way of another name, so that an interruption leaves no half notebook.
            partial = target.with_name(f".{target.name}.partial")
            shutil.copyfile(source, partial)
            partial.rename(target)
            copied.added.append(name)
        elif not target.is_file() or target.read_bytes() != source.read_bytes():
            copied.different.append(name)
    return copied


def _course_files() -> Iterator[Path]:
    for pattern in _PARTS:
        for path in sorted(MATERIAL.glob(pattern)):
            name = path.relative_to(MATERIAL)
            if path.is_file() and not any(part[0] in "._" for part in name.parts):
                yield name
