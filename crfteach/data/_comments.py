"""Telling the comments above a sentence from tokens that begin with #."""

import re
import warnings
from collections.abc import Sequence
from functools import cache
from itertools import repeat
from statistics import mode

from crfteach.data._cells import try_split
from crfteach.data._layout import is_header
from crfteach.evaluation import marks_chunks

_SETTING = re.compile(r"# ?\w[\w:. -]*=")  # as in "# sent_id = 1"


def possible_comments(lines: Sequence[str], header: bool | None) -> set[int]:
    """Return the indices of the # lines that stand above a sentence, or set a name."""
    found: set[int] = set()
    for index in [k for k, line in enumerate(lines) if line[0] == "#"]:
        above = lines[index - 1] if index else ""
        opens = not above.strip(" \t\r\n,;") or "-DOCSTART-" in above or _names(above)
        follows = index - 1 in found or (header and index == 1)
        if (opens or follows or _SETTING.match(lines[index])) and not _names(lines[index]):
            found.add(index)
    return found


def find_comments(
    lines: Sequence[str], possible: set[int], name: str, separator: str, certain: bool
) -> set[int]:
    """Return the possible comments that cannot be rows, or if certain, that may not be."""
    others = (line for k, line in enumerate(lines) if k not in possible)
    rows = [*filter(None, map(cache(try_split), others, repeat(separator)))]
    if not rows:
        return set()
    width, labels = mode(map(len, rows)), {row[-1] for row in rows}
    chunked = marks_chunks(labels)
    comments: list[int] = []
    doubtful: list[int] = []
    for index in sorted(possible):
        line = lines[index].strip()
        cells = try_split(lines[index], separator)
        filled = max(k for k, cell in enumerate(cells, 1) if cell)
        fits = filled <= width <= len(cells)
        prose = " " in (line if separator == " " else cells[0]) or filled == 1 < width
        if not fits or (separator == " " and "\t" in line):
            comments.append(index)
        elif prose and cells[-1] not in labels and not marks_chunks(cells[-1:]):
            is_comment = certain or chunked or _SETTING.match(line)
            (comments if is_comment else doubtful).append(index)
    for found, report in [
        (comments, "skipped as comments; give --comments or --no-comments to settle it"),
        (doubtful, "read as tokens; if they are comments, give --comments"),
    ]:
        if found and not certain:
            warnings.warn(
                f"{name}, line {found[0] + 1}: {len(found):,} line(s) that begin with # "
                f"were {report}",
                stacklevel=2,
            )
    return set(comments)


def _names(line: str) -> bool:
    """Whether a line is a header, whose first column may well be called #."""
    rows = (try_split(line, separator) for separator in ",;\t")
    return "=" not in line and any(len(row) > 1 and is_header(row) for row in rows)
