"""Finding the public corpora on this machine. ``crfteach data`` downloads them."""

import os
import sys
import tomllib
import zipfile
from collections.abc import Iterator
from pathlib import Path

import pooch

from crfteach._released import moved

_SOURCES = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
CORPORA = tuple(_SOURCES)


def find(corpus: str) -> Path | zipfile.Path | None:
    """Return the first folder that has all of a corpus's files. Uses no network."""
    if corpus not in CORPORA:
        raise ValueError(f"corpus must be one of {', '.join(CORPORA)}, not {corpus!r}")
    for folder in _places(corpus):
        if all((folder / name).is_file() for name in _SOURCES[corpus]["files"]):
            return folder
    return None


def read_file(corpus: str, name: str) -> bytes:
    """Return the bytes of one file of a corpus that is on this machine."""
    folder = find(corpus)
    if folder is None:
        raise FileNotFoundError(
            f"the corpus {corpus} is missing: run `crfteach data`, or set CRFTEACH_DATA"
        )
    return (folder / name).read_bytes()


def _cache() -> Path:
    return Path(pooch.os_cache("crfteach"))


def _places(corpus: str) -> Iterator[Path | zipfile.Path]:
    if chosen := os.environ.get("CRFTEACH_DATA"):
        yield Path(chosen).expanduser() / corpus
    yield _cache() / corpus
    listed = os.environ.get("NLTK_DATA", "").split(os.pathsep)
    roots = [Path(root) for root in listed if root]
    for parent in (Path.home(), os.environ.get("APPDATA"), sys.prefix):
        roots += [Path(parent, "nltk_data")] if parent else []
    for root in roots:
        yield root / "corpora" / corpus
        if zipfile.is_zipfile(archive := root / "corpora" / f"{corpus}.zip"):
            yield zipfile.Path(archive, f"{corpus}/")


__getattr__ = moved(download="crfcourse.cli.downloading:download")
