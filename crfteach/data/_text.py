"""From a file's bytes to its lines. Every reader starts here."""

import codecs
import gzip
import io
import os
import re
import warnings
import zlib
from pathlib import Path

MAX_LINE = 100_000  # characters
MAX_BYTES = 1_000_000_000  # once unpacked

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ODD_ENDS = [*"\v\f\x1c\x1d\x1e\x85\u2028\u2029", "\r\r"]  # splitlines cuts these too
_LINE = re.compile(r"[^\r\n]*(?:\r+\n|\n|\r)|[^\r\n]+")
# A byte-order mark that opens a line, unless it fills a cell, and so is a token.
_LATER_MARK = re.compile(r"(?<=[\r\n])\ufeff+(?![ \t]+\S|[,;]+[^\s,;])")
# Western words have an accent here and there; other alphabets come out all accents.
_NOT_WESTERN = re.compile("\ufffd|[\xc0-\xff]{4}|ðŸ|â€")  # ïðèâåò, or cut UTF-8
_SURROGATE = re.compile(rb"\xed[\xa0-\xbf][\x80-\xbf]")  # U+D800 to U+DFFF, as UTF-8
_EXPORT = "save it as JSON Lines, as Dataset.to_json does in Hugging Face's datasets"
_NOT_TEXT = {
    rb"PK\x03\x04|\xd0\xcf\x11\xe0": "a workbook or a zip archive; save it as text or CSV",
    rb"PAR1\x15": f"a Parquet file; {_EXPORT}",
    rb"ARROW1\0|\xff\xff\xff\xff": f"an Arrow file; {_EXPORT}",
    rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd": "packed with bzip2, xz or zstd; unpack it",
    rb"(?s).{257}ustar *\0": "a tar archive; unpack it",
}


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """Read a file, once it is seen to be within the limit."""
    _check_size(os.path.getsize(path), str(path))
    return Path(path).read_bytes()


def decode_lines(data: bytes, name: str, encoding: str | None = None) -> list[str]:
    """Return the lines with their line ends. Only CR and LF end a line."""
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise ValueError(f"{name} is a damaged gzip file: {error}") from error
    _check_size(len(data), name)
    for signature, kind in _NOT_TEXT.items():
        if re.match(signature, data):
            raise ValueError(f"{name} is {kind}")
    text = _decode(data, name, encoding).lstrip("\ufeff")
    if "\ufeff" in text:  # joined files keep their marks
        text = _LATER_MARK.sub("", text)
    if "\0" in text:
        raise ValueError(
            f"{name} holds NUL bytes: it is not text, or it needs --encoding utf-16-le "
            "or --encoding utf-16-be"
        )
    if any(odd in text for odd in _ODD_ENDS):
        lines = _LINE.findall(text)
    else:
        lines = text.splitlines(keepends=True)  # the same, and far quicker
    too_long = max(map(len, lines), default=0) > MAX_LINE
    for number, line in enumerate(lines if too_long else (), 1):
        if len(line) > MAX_LINE and line[0] not in "{[":  # JSON has more on a line
            raise ValueError(
                f"{name}, line {number}: {len(line):,} characters, and the limit is "
                f"{MAX_LINE:,}; a line should hold one token"
            )
    shared: dict[str, str] = {}  # most lines of a corpus come again, and need one copy
    return [*map(shared.setdefault, lines, lines)]


def _check_size(size: int, name: str) -> None:
    if size > MAX_BYTES:
        raise ValueError(f"{name} is over the limit of {MAX_BYTES / 1e9:g} GB; split it")


def _decode(data: bytes, name: str, encoding: str | None) -> str:
    marked = next((codec for mark, codec in _MARKS.items() if data.startswith(mark)), None)
    codec = encoding or marked or "utf-8"
    try:
        return data.decode(codec)
    except LookupError:
        raise ValueError(f"there is no text encoding called {encoding!r}") from None
    except UnicodeError as error:
        start = getattr(error, "start", 0)
    line = len(_LINE.findall(data[:start].decode(codec, "replace") + "?"))
    if _SURROGATE.match(data, start) or (marked and not encoding):
        cause = "a broken character, such as half an emoji (a lone surrogate)"
        raise ValueError(f"{name}, line {line}: {cause}; remove it")
    # A file with some valid accents is damaged UTF-8, not a legacy code page.
    if not encoding and data.decode("utf-8", "ignore").isascii():
        text = data.decode("cp1252", "replace")
        if not _NOT_WESTERN.search(text):
            warnings.warn(
                f"{name} is not UTF-8, so it was read as Windows-1252; "
                "if that is wrong, give --encoding",
                stacklevel=2,
            )
            return text
    advice = "name its --encoding, or mend the line if a character there is broken"
    raise ValueError(f"{name}, line {line}: not {codec} text; {advice}")
