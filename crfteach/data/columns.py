"""Column files: a token on each line, and a blank line after each sentence."""

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from crfteach.data._text import decode_lines

Row = tuple[str, ...]
Sentence = list[Row]


def read_sentences(
    path: str | os.PathLike[str], encoding: str | None = None
) -> list[Sentence]:
    """Read a file as a list of sentences, each a list of rows of columns."""
    return parse_columns(Path(path).read_bytes(), str(path), encoding).sentences


def split_labels(sentences: Iterable[Sentence]) -> tuple[list[Sentence], list[list[str]]]:
    """Return X and y for ``CRF.fit``: the rows without their last column, and it."""
    sentences = list(sentences)
    rows = [[row[:-1] for row in sentence] for sentence in sentences]
    return rows, [[row[-1] for row in sentence] for sentence in sentences]


@dataclass
class ColumnFile:
    """A file's sentences, and enough about its lines to write it back."""

    sentences: list[Sentence]
    lines: list[str]
    token_lines: list[int]  # the index in lines of each token
    separator: str

    def tagged(self, added: Iterable[Sequence[str]], gold: Iterable[str] = ()) -> str:
        """Return the text with columns added to each token, and its last one replaced."""
        lines, gold = self.lines.copy(), iter(gold)
        rows = (row for sentence in self.sentences for row in sentence)
        for index, row, columns in zip(self.token_lines, rows, added, strict=True):
            for cell in columns:
                if re.search(f"[{self.separator}\t\r\n]|^$", cell):
                    raise ValueError(f"the label {cell!r} does not fit in one column")
            body = lines[index].rstrip(" \t\r\n")
            end = lines[index][len(body) :]
            body = body.removesuffix(row[-1]) + next(gold, row[-1])
            lines[index] = self.separator.join([body, *columns]) + end
        return "".join(lines)


def parse_columns(data: bytes, name: str, encoding: str | None = None) -> ColumnFile:
    """Parse a column file. Tabs separate if the file uses them, else runs of spaces."""
    lines = decode_lines(data, name, encoding)
    bodies = [line.strip(" \t\r\n") for line in lines]
    separator = "\t" if any("\t" in body for body in bodies) else " "
    split = re.compile(" *\t *" if separator == "\t" else " +").split
    sentences: list[Sentence] = [[]]
    token_lines: list[int] = []
    width = 0
    for index, body in enumerate(bodies):
        row = tuple(split(body))
        if not body or row[0].split(" ")[0] == "-DOCSTART-":
            sentences.append([])
            continue
        width = width or len(row)
        if len(row) != width:
            between = "spaces" if separator == " " else "tabs"
            raise ValueError(
                f"{name}, line {index + 1}: expected {width} columns, as on line "
                f"{token_lines[0] + 1}, but found {len(row)}; each line should hold one "
                f"token, its columns separated by {between}"
            )
        if "" in row:
            raise ValueError(
                f"{name}, line {index + 1}: column {row.index('') + 1} is empty"
            )
        sentences[-1].append(row)
        token_lines.append(index)
    return ColumnFile([rows for rows in sentences if rows], lines, token_lines, separator)
