"""The zip that Gradescope builds an autograder from."""

import importlib.metadata
import shlex
import zipfile
from pathlib import Path

from crfcourse import MATERIAL, PACKAGE
from crfcourse.classroom.reports import as_gradescope_failure
from crfteach.data._writing import whole_file

_SCRIPTS = Path(__file__).with_name("templates")
DEFAULT_MINUTES = 10  # Gradescope's timeout
STOPPED = as_gradescope_failure(
    "the grader was stopped, and may need more time or memory in the autograder's settings"
)


def write_autograder(path: Path, options: list[str], tasks: Path | None) -> None:
    """Write the zip. It carries both packages and the exercises, and no solution."""
    needs = importlib.metadata.requires("crfteach") or []
    needs = [need for need in needs if "extra ==" not in need and "jupyterlab" not in need]
    files = {"own_tasks.py": tasks} if tasks else {}
    if tasks:
        options = [*options, "--tasks", "own_tasks.py"]
    run = (_SCRIPTS / "run_autograder").read_text()
    texts = {
        "setup.sh": (_SCRIPTS / "setup.sh").read_text(),
        "run_autograder": run.replace("OPTIONS", shlex.join(options)),
        "requirements.txt": "\n".join([*needs, ""]),
        "stopped.json": STOPPED,
    }
    for file in sorted([*PACKAGE.rglob("*"), *PACKAGE.with_name("crfteach").rglob("*")]):
        inside = file.relative_to(PACKAGE.parent)
        if file.is_file() and {"_material", "__pycache__"}.isdisjoint(inside.parts):
            files[inside.as_posix()] = file
    for file in sorted(MATERIAL.glob("exercises/*.ipynb")):
        files[f"crfcourse/_material/exercises/{file.name}"] = file
    contents = {name: text.encode() for name, text in texts.items()}
    contents |= {name: file.read_bytes() for name, file in files.items()}
    with whole_file(path) as draft, zipfile.ZipFile(draft, "w") as archive:
        for name, data in contents.items():
            member = zipfile.ZipInfo(name)
            member.create_system = 3  # Unix, also when written on Windows, for the mode
            member.external_attr = (0o100755 if data.startswith(b"#!") else 0o100644) << 16
            archive.writestr(member, data, zipfile.ZIP_DEFLATED)
