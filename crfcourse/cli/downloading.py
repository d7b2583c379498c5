"""Fetching the public corpora, and saying why if that fails."""

import os
import sys
import time
from pathlib import Path

import pooch

from crfteach.data import corpora

_BUSY = (429, 500, 502, 503, 504)
_WAITS = (1, 2, 4)  # seconds


def download(corpus: str) -> None:
    """Fetch a corpus into the user's cache. Raises OSError if that fails."""
    if os.environ.get("CRFTEACH_OFFLINE") == "1":
        raise OSError("CRFTEACH_OFFLINE is 1")
    source = corpora._SOURCES[corpus]
    address, checksums = source["address"], source["files"]
    pooch.get_logger().setLevel("WARNING")
    for name, checksum in checksums.items():
        try:
            _fetch(address + name, checksum, corpora._cache() / corpus / name)
        except (OSError, ValueError) as error:
            files = " and ".join(checksums)
            raise OSError(
                f"{name} {_cause(error)}. To fetch it by hand, save {files} from "
                f"{address} in {corpora._cache() / corpus}"
            ) from error


def _fetch(address: str, checksum: str, path: Path) -> None:
    """Download one file. A server that is busy is asked again, after a growing wait."""
    downloader = pooch.HTTPDownloader(progressbar=sys.stderr.isatty(), timeout=15)
    for wait in [*_WAITS, None]:
        try:
            pooch.retrieve(address, checksum, path.name, path.parent, downloader=downloader)
            return
        except OSError as error:
            response = getattr(error, "response", None)
            if wait is None or response is None or response.status_code not in _BUSY:
                raise
            asked = response.headers.get("Retry-After", "")
            time.sleep(min(max(wait, int(asked) if asked.isdecimal() else 0), 30))


def _cause(error: Exception) -> str:
    """Say why a download failed. The error's own text may hold a proxy's password."""
    kind, response = type(error).__name__, getattr(error, "response", None)
    if response is not None:
        cause = f"the server answered {response.status_code}"
    elif "SOCKS support" in str(error):
        cause = "a SOCKS proxy is set, which needs `pip install pysocks`"
    elif "Proxy" in kind or "SOCKS" in str(error):
        cause = "the proxy that is set in the environment does not work"
    elif kind == "ValueError" and "hash" in str(error):
        return "arrived with the wrong checksum"
    elif "SSL" in kind:
        cause = "the server's certificate is not trusted"
    elif "Connection" in kind or "Timeout" in kind:
        cause = "there is no connection to the server"
    else:
        cause = getattr(error, "strerror", None) or kind
    return f"could not be fetched: {cause}"
