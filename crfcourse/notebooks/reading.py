"""Finding a notebook, reading its cells, and copying the files around it."""

import errno
import json
import re
import shutil
import tempfile
from collections.abc import Collection
from pathlib import Path
from typing import Any

_MOST_FILES, _MOST_BYTES = 2000, 200_000_000
_NO_ROOM = errno.ENOSPC, errno.EDQUOT, errno.EFBIG
# The name in `def forward`, `class CRF` or `check("forward"`.
_DEFINED_OR_CHECKED = re.compile(r"\b(?:def|class) +(\w+)|\bcheck\(\s*['\"](\w+)")


def find_notebook(folder: Path, chapter: int) -> Path | None:
    """Find a chapter's notebook. Copies, such as "04_forward (1)", have longer names."""
    for place in (folder / "exercises", folder):
        if found := [*place.glob(f"{chapter:02d}_*.ipynb")]:
            return min(found, key=lambda path: (len(path.name), path.name))
    return None


def course_folder() -> Path | None:
    """Find the learner's exercises, from inside the course or from just above it."""
    here = Path.cwd()
    for folder in (here / "crf-course", here, *here.parents):
        if any(folder.glob("exercises/[0-9][0-9]_*.ipynb")):
            return folder
        if folder == here and here.name != "book" and any(here.glob("[0-9][0-9]_*.ipynb")):
            return here
    return None


def read_cells(path: Path) -> list[dict[str, Any]]:
    """Return the cells of a notebook, or of a script, each source as one string."""
    if path.suffix.lower() == ".py":
        text = path.read_text(encoding="utf-8-sig", errors="replace")
        # Jupyter's exports, and editors, mark where a cell starts.
        parts = re.split(r"^# ?(?:In\[.*\]:|%%(?: .*)?)$", text, flags=re.M)
        return [{"cell_type": "code", "metadata": {}, "source": part} for part in parts]
    try:
        cells = json.loads(path.read_bytes())["cells"]
        return [
            {"cell_type": "", "metadata": {}, **cell, "source": "".join(cell["source"])}
            for cell in cells
        ]
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise ValueError(f"{path.name} is damaged, or is not a notebook") from error


def defines(source: str, name: str) -> bool:
    """Whether a cell has a function or class of that name at its top level."""
    return bool(re.search(rf"^(def|class) {name}\b", source, re.M))


def tasks_in(path: Path, names: Collection[str]) -> dict[str, bool]:
    """The tasks that a notebook or script defines or checks, and whether each looks begun."""
    try:
        cells = read_cells(path) if path.suffix.lower() in (".ipynb", ".py") else []
    except (OSError, ValueError):
        return {}
    found: dict[str, bool] = {}
    for source in (cell["source"] for cell in cells if cell["cell_type"] == "code"):
        for defined, checked in _DEFINED_OR_CHECKED.findall(source):
            begun = bool(defined) and "raise NotImplementedError" not in source
            found[defined or checked] = begun or found.get(defined or checked, False)
    return {name: begun for name, begun in found.items() if name in names}


def copy_with_surroundings(notebook: Path, target: Path, root: Path | None) -> Path:
    """Copy the learner's folder, so that their code changes no original. Return the notebook.

    Near files come first, and there is a limit: a notebook may lie in a home folder.
    """
    home = notebook.parent
    root = root or (home.parent if home.name == "exercises" else home)
    folders, files, size = [*dict.fromkeys([home, root])], 0, 0
    for folder in folders:
        copy = target / folder.relative_to(root)
        copy.mkdir(parents=True, exist_ok=True)
        inside = folder.glob("*")  # which is empty if the folder cannot be read
        for path in sorted(inside, key=lambda path: path.suffix != ".py"):
            files += 1
            if files > _MOST_FILES:
                break
            try:
                if path.is_dir():
                    if path != home and _is_worth_copying(path):
                        folders.append(path)
                elif path.is_file() and size + path.stat().st_size < _MOST_BYTES:
                    size += path.stat().st_size
                    shutil.copyfile(path, copy / path.name)
            except OSError as error:  # it fails whichever task needs the file
                stop_if_the_disk_is_full(error)
    return Path(shutil.copyfile(notebook, target / notebook.relative_to(root)))


def stop_if_the_disk_is_full(error: Exception) -> None:
    """That is no learner's fault, and must not cost one their marks."""
    if isinstance(error, OSError) and error.errno in _NO_ROOM:
        advice = "no room for a copy of the work; free the disk, or set TMPDIR"
        raise OSError(error.errno, advice, tempfile.gettempdir())


def _is_worth_copying(folder: Path) -> bool:
    """Whether a folder is neither a tool's, nor a link that leads back to itself."""
    if folder.name.startswith((".", "__pycache__")) or (folder / "pyvenv.cfg").exists():
        return False
    loops = (above.resolve().is_relative_to(folder.resolve()) for above in folder.parents)
    return not (folder.is_symlink() and any(loops))
