"""Work in a process of its own, which may hang, swell or crash at no cost to ours."""

import base64
import contextlib
import faulthandler
import gc
import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import cloudpickle
import psutil

# report(message, seconds) sends a message, and says how long to wait for the next.
Report = Callable[[Any, float], None]

_STARTING_SECONDS = 60
_PROGRAM = f"import sys, {__name__} as child; child._serve_pickled(sys.argv[1])"


def supervise(work: Callable[[Report], None], megabytes: int) -> tuple[list[Any], str]:
    """Run work(report) in another process, and return its messages and how it ended.

    The ending is "" if the work returned, and otherwise completes a sentence: "It …".
    """
    megabytes = min(megabytes, int(os.environ.get("CRFTEACH_MEGABYTES") or megabytes))
    messages: list[Any] = []
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch,
        open(Path(scratch, "messages"), "w+b") as inbox,
        _started(work, Path(scratch)) as process,
    ):
        limit = psutil.Process().memory_info().rss + megabytes * 1e6
        seconds, heard, unread = _STARTING_SECONDS, time.monotonic(), b""
        turn = 0
        while True:
            # Before reading, so that no last message is missed. It is dearer, so less often.
            size = 0 if (turn := turn + 1) % 4 else _size(process)
            *lines, unread = (unread + inbox.read()).split(b"\n")
            for line in lines:
                if not line:
                    return messages, ""
                message, seconds = pickle.loads(base64.b64decode(line))
                messages.append(message)
                heard = time.monotonic()
            if size is None:
                return messages, "ended Python"
            if size > limit:
                return messages, f"took more than {megabytes} MB of memory"
            if time.monotonic() - heard > seconds:
                return messages, f"did not finish within {seconds:.3g} seconds"
            time.sleep(0.005)


def detach(parent: int, scratch: str) -> None:
    """Make this process a worker, which its parent ends, and which does not outlive it."""
    tempfile.tempdir = scratch  # so that what it leaves behind is cleared too
    if hasattr(os, "setsid"):
        os.setsid()  # a signal to the terminal's job is for the parent alone to act on

    def end_with_parent() -> None:
        with contextlib.suppress(psutil.Error):
            psutil.Process(parent).wait()
        for child in psutil.Process().children():
            end(child)
        shutil.rmtree(scratch, ignore_errors=True)
        if hasattr(os, "killpg"):  # with whatever it has started since
            os.killpg(os.getpid(), signal.SIGKILL)
        os._exit(1)

    threading.Thread(target=end_with_parent, daemon=True).start()


def end(process: psutil.Process) -> None:
    """Kill a worker, and all that it started."""
    with contextlib.suppress(psutil.Error):
        process.suspend()  # or it could start another meanwhile
        for child in process.children():
            end(child)
        process.kill()
    if hasattr(os, "killpg"):  # its group also holds those whose parents have gone
        with contextlib.suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)


def _can_fork() -> bool:
    """Forking saves a second of imports. On macOS, system libraries make it unsafe."""
    return sys.platform == "linux"


@contextlib.contextmanager
def _started(work: Callable[[Report], None], scratch: Path) -> Iterator[psutil.Process]:
    """Start the process. On leaving, end it and all that it started."""
    parent = os.getpid()
    if _can_fork():
        with warnings.catch_warnings(action="ignore"):
            pid = os.fork()
        if not pid:
            _serve(work, scratch, parent)
        process = psutil.Process(pid)
    else:
        (scratch / "work").write_bytes(cloudpickle.dumps((work, parent)))
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
        command = [sys.executable, "-c", _PROGRAM, str(scratch)]
        process = psutil.Popen(command, env=environment, stderr=subprocess.DEVNULL)
    try:
        yield process
    finally:
        end(process)
        process.wait()


def _size(process: psutil.Process) -> int | None:
    """The bytes that a process holds, or None if it has ended."""
    try:
        if process.status() == psutil.STATUS_ZOMBIE or not process.is_running():
            return None
        # On Windows, a virtual environment's Python is a launcher with a child.
        family = [process, *process.children()] if os.name == "nt" else [process]
        return max(each.memory_info().rss for each in family)
    except psutil.Error:
        return None


def _serve_pickled(scratch: str) -> None:
    work, parent = pickle.loads(Path(scratch, "work").read_bytes())
    _serve(work, Path(scratch), parent)


def _serve(work: Callable[[Report], None], scratch: Path, parent: int) -> None:
    """Be the other process: deaf, silent, and never returning to the caller."""
    try:
        sys.settrace(None)
        faulthandler.disable()
        gc.freeze()  # or the collector walks every library, and a fork copies what it touches
        detach(parent, str(scratch))
        for stream in (0, 1, 2):
            os.dup2(os.open(os.devnull, os.O_RDWR), stream)
        with (
            open(os.devnull, "r+", encoding="utf-8", errors="replace") as void,
            open(scratch / "messages", "ab", buffering=0) as outbox,
        ):
            sys.stdin = sys.stdout = sys.stderr = void

            def report(message: Any, seconds: float) -> None:
                outbox.write(base64.b64encode(pickle.dumps((message, seconds))) + b"\n")

            work(report)
            outbox.write(b"\n")
    finally:
        os._exit(0)
