"""How JupyterLab is set up for the course. The learner's own settings still come first."""

import json
import os
import shlex
import shutil
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

from crfcourse import MATERIAL
from crfcourse.cli.terminal import notice

_SETTINGS = Path(__file__).with_name("jupyterlab")
OPTIONS = [
    f"--LabApp.app_settings_dir={_SETTINGS}",  # no pop-up, and Markdown is rendered
    f"--ServerApp.tornado_settings=static_custom_path={_SETTINGS}",  # custom.css
    "--custom-css",
]


def trust_chapters() -> None:
    """Do what ``jupyter trust`` does, for the chapters exactly as the course has them.

    JupyterLab counts a partly run chapter as untrusted if it began so, and then
    shows still pictures in place of its widgets after every reload.
    """
    import nbformat.sign  # slow to import, and no other command needs it

    notary = nbformat.sign.NotebookNotary()
    for path in (MATERIAL / "book").glob("*.ipynb"):
        notary.sign(nbformat.read(path, as_version=4))
    notary.store.close()


def warn_of_mismatched_widgets() -> None:
    """Colab's ipywidgets 7.7.1 does not keep pip from a JupyterLab extension made for 8."""
    if version("ipywidgets").startswith("7.") and version("jupyterlab_widgets")[:2] != "1.":
        notice("warning: the controls will not show until you `pip install -U ipywidgets`")


def run(folder: Path, no_browser: bool) -> int:
    """Run JupyterLab on a course folder until it ends."""
    trust_chapters()
    warn_of_mismatched_widgets()
    first = min((MATERIAL / "book").glob("*.ipynb")).name
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        environment = _environment(Path(scratch))
        # On the command line, these outrank whatever the user's configuration says.
        command = [sys.executable, "-m", "jupyterlab", "--ServerApp.ip=127.0.0.1", *OPTIONS]
        for owner in ("ServerApp", "FileContentsManager"):
            command.append(f"--{owner}.root_dir={folder}")
        command.append(f"--FileContentsManager.preferred_dir={folder}")
        command.append(f"--LabApp.default_url=/lab/tree/book/{first}")
        if shell := _shell(folder, Path(scratch)):
            command.append(f"--ServerApp.terminado_settings=shell_command={shell}")
        if no_browser:
            command.append("--no-browser")
        if hasattr(os, "geteuid") and os.geteuid() == 0:  # as in most containers
            command.append("--allow-root")
        server = subprocess.Popen(command, cwd=folder, env=environment)
        while True:
            try:
                return server.wait()
            except KeyboardInterrupt:
                continue  # Jupyter hears Ctrl-C too, and asks before it shuts down
            except SystemExit:  # a signal that was sent to us alone
                server.terminate()
                server.wait()
                raise


def _environment(scratch: Path) -> dict[str, str]:
    """Make the kernel called python3, and the book's commands, mean this very Python."""
    kernel = [sys.executable, "-Xfrozen_modules=off", "-m", "ipykernel_launcher"]
    specification = {
        "argv": [*kernel, "-f", "{connection_file}"],
        "display_name": "Python 3 (ipykernel)",
        "language": "python",
        "metadata": {"debugger": True},
    }
    (scratch / "kernels/python3").mkdir(parents=True)
    (scratch / "kernels/python3/kernel.json").write_text(json.dumps(specification))
    (scratch / "bin").mkdir()
    for name in ("crfteach", "pytest", "pip", "python"):
        words = [sys.executable] if name == "python" else [sys.executable, "-m", name]
        if os.name == "nt":
            line = f"@{subprocess.list2cmdline(words)} %*\n"
            (scratch / f"bin/{name}.cmd").write_text(line, encoding="oem", errors="replace")
        else:
            line = f'#!/bin/sh\nexec {shlex.join(words)} "$@"\n'
            (scratch / "bin" / name).write_bytes(os.fsencode(line))
            (scratch / "bin" / name).chmod(0o755)
    environment = dict(os.environ)
    places = {
        "JUPYTER_PATH": [scratch],
        "PATH": [scratch / "bin", Path(sys.executable).parent],
    }
    for variable, first in places.items():
        rest = filter(None, [os.environ.get(variable)])
        environment[variable] = os.pathsep.join([*map(str, first), *rest])
    if chosen := os.environ.get("CRFTEACH_DATA"):  # notebooks run in another folder
        environment["CRFTEACH_DATA"] = str(Path(chosen).expanduser().resolve())
    return environment


def _shell(folder: Path, scratch: Path) -> str:
    """The terminal's command. It starts in the course folder, with our commands first."""
    if os.name == "nt":
        place = str(folder).replace("'", "''")
        go = f"Set-Location -LiteralPath '{place}'"
        return shlex.join(["powershell.exe", "-NoProfile", "-NoExit", "-Command", go])
    lines = [
        "if [ -f ~/.bashrc ]; then . ~/.bashrc; fi",
        f"PATH={shlex.quote(str(scratch / 'bin'))}:$PATH",
        f"cd {shlex.quote(str(folder))}",
    ]
    (scratch / "bashrc").write_bytes(os.fsencode("\n".join([*lines, ""])))
    bash = shutil.which("bash")
    return shlex.join([bash, "--rcfile", str(scratch / "bashrc")]) if bash else ""
