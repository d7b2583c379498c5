"""The model file: a NumPy archive of the weights and a JSON header. It holds no code."""

import json
import os
import uuid
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from crfteach.lattice import Floats

FORMAT = 1
MAX_BYTES = 2_000_000_000  # unpacked


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raise now what saving to this path would raise after a long training run."""
    path = Path(path)
    if path.is_dir():
        raise IsADirectoryError(f"{path} is a folder; give the model a file name")
    if not path.parent.is_dir():
        raise FileNotFoundError(f"cannot write {path}: there is no folder {path.parent}")
    if not os.access(path.parent, os.W_OK):
        raise PermissionError(f"cannot write {path}: the folder is read-only")


def write(path: str | os.PathLike[str], header: dict[str, Any], weights: Floats) -> None:
    """Write the whole file or nothing: an older file of that name survives a failure."""
    check_writable(path)
    if not np.isfinite(weights).all():
        raise ValueError("the weights hold NaN or infinity, so the model was not saved")
    text = json.dumps({"format": FORMAT, **header}, default=_plain)
    temporary = Path(path).with_name(f".crfteach-{uuid.uuid4().hex}.tmp")
    try:
        with temporary.open("xb") as file:
            np.savez(file, header=np.frombuffer(text.encode(), np.uint8), weights=weights)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def read(path: str | os.PathLike[str]) -> tuple[dict[str, Any], Floats]:
    """Return the header and the weights."""
    with open(path, "rb") as file:
        try:
            with zipfile.ZipFile(file) as archive:
                size = sum(member.file_size for member in archive.infolist())
                if size <= MAX_BYTES:
                    header = json.loads(_array(archive, "header").tobytes())
                    version = int(header.pop("format"))
                    # A newer format may keep its weights in another way.
                    weights = _array(archive, "weights") if version == FORMAT else None
        except Exception as error:  # damaged bytes can upset zipfile or NumPy in any way
            raise damaged(path) from error
    if size > MAX_BYTES:
        raise ValueError(f"{path} unpacks to {size:,} bytes; the limit is {MAX_BYTES:,}")
    if version > FORMAT:
        raise ValueError(
            f"{path} has model format {version}, and this crfteach reads format "
            f"{FORMAT}; upgrade crfteach"
        )
    if weights is None or weights.dtype.kind != "f" or not np.isfinite(weights).all():
        raise damaged(path)
    return header, weights.astype(float, copy=False)


def damaged(path: str | os.PathLike[str]) -> ValueError:
    """The error for a file whose contents make no model."""
    return ValueError(f"{path} is not a crfteach model, or is damaged or cut short")


def _array(archive: zipfile.ZipFile, name: str) -> np.ndarray:
    with archive.open(f"{name}.npy") as member:
        return np.lib.format.read_array(member, allow_pickle=False)


def _plain(value: object) -> object:
    if isinstance(value, np.generic):
        return value.item()
    raise ValueError(f"{value!r:.60} is not plain data, so a model file cannot hold it")
