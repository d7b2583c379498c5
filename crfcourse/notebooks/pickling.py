"""Carrying a learner's function, with all that it refers to, out of its notebook's worker."""

import functools
import gc
import inspect
import io
import linecache
import os
import pickle
import sys
import threading
from pathlib import Path
from typing import Any

import cloudpickle
import numpy as np


def pack(value: Any, copy: Path, original: Path) -> bytes:
    """Pickle what a notebook has made in a copy of the original folder."""
    for module in filter(inspect.ismodule, [*sys.modules.values()]):
        # A folder with no __init__.py has a path, and no file.
        places = [vars(module).get("__file__"), *(vars(module).get("__path__") or ())]
        if str(next(filter(None, places), "")).startswith(str(copy)):
            cloudpickle.register_pickle_by_value(module)  # the learner's own travel too
    cells = {file: lines for file, lines in linecache.cache.items() if "<ipython" in file}
    _Pickler(buffer := io.BytesIO(), copy, original).dump((value, cells))
    return buffer.getvalue()


def unpack(packed: bytes) -> Any:
    """Return what was packed."""
    value, cells = _Unpickler(io.BytesIO(packed)).load()
    linecache.cache.update(cells)  # so that errors can show the learner's lines
    return value


class _Pickler(cloudpickle.Pickler):
    def __init__(self, file: io.BytesIO, copy: Path, original: Path) -> None:
        super().__init__(file)
        self._moves = [(str(copy), str(original)), (str(copy.parent), str(original.parent))]

    def persistent_id(self, value: Any) -> str | Path | None:
        """Lead a path into the copy, which will be gone, to the learner's folder."""
        if type(value) is str or isinstance(value, Path):
            for copy, original in self._moves:
                if str(value).startswith(copy):
                    return type(value)(original + str(value).removeprefix(copy))
        return None

    def reducer_override(self, value: Any) -> Any:
        """Say how to make again what pickle refuses, or would look up by its name."""
        if hasattr(value, "cache_info") and value.__module__ == "__main__":
            return functools.cache, (value.__wrapped__,), None
        if isinstance(value, type(threading.RLock())):  # as in a cached_property
            return threading.RLock, ()
        if isinstance(value, np.ufunc) and value.__name__.endswith("(vectorized)"):
            inner = next(filter(callable, gc.get_referents(value)))
            identity = {} if value.identity is None else {"identity": value.identity}
            again = functools.partial(np.frompyfunc, **identity)
            return again, (inner, value.nin, value.nout)
        if isinstance(value, np.lib.npyio.NpzFile) and value.zip:
            return np.load, (os.path.abspath(str(value.zip.filename)),)
        if isinstance(value, io.TextIOWrapper | io.BufferedReader | io.BufferedWriter):
            if value.closed:
                return io.StringIO, ()
            if value is not sys.stdout and isinstance(value.name, str):
                return _reopened, (os.path.abspath(value.name), *_state_of(value))
        return super().reducer_override(value)


class _Unpickler(pickle.Unpickler):
    def persistent_load(self, path: str | Path) -> str | Path:
        return path


def _state_of(file: Any) -> tuple[str, str | None, int]:
    # A file to write to is opened for appending, so that nothing in it is lost.
    mode = "a" if file.writable() else "r"
    if "b" in file.mode:
        mode += "b"
    return mode, getattr(file, "encoding", None), 0 if file.writable() else file.tell()


def _reopened(path: str, mode: str, encoding: str | None, position: int) -> Any:
    file = open(path, mode, encoding=encoding)  # noqa: SIM115 (the learner's code owns it)
    if position:
        file.seek(position)
    return file
