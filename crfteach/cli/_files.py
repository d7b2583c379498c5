"""The flags that describe a user's file, shared by train, tag and evaluate."""

import sys
from collections import Counter
from collections.abc import Iterable
from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from crfteach.cli._terminal import notice
from crfteach.data._document import Document
from crfteach.data._layout import Options
from crfteach.evaluation import marks_chunks

File = Annotated[str, Argument(help="A file of tokens, or - for standard input.")]
Encoding = Annotated[str | None, Option(help="The file's encoding, if not detected.")]
Format = Annotated[str | None, Option(help="columns, conllu, csv or tsv, if not detected.")]
Header = Annotated[bool | None, Option(help="Whether the file has a header row.")]
Column = Annotated[str | None, Option(help="A column's name, or its number from 1.")]


def warn_of_odd_labels(labels: Iterable[str]) -> None:
    """Point out a few labels that are not chunk labels among many that are."""
    counts = Counter(labels)
    odd = {label: n for label, n in counts.items() if not marks_chunks([label])}
    if odd and 2 * sum(odd.values()) < counts.total():
        notice(
            f"warning: {', '.join(map(repr, odd)):.100} cannot mark chunks as the other labels "
            "do, so scores will be by token; is that a typing mistake?"
        )


def read_document(arguments: dict[str, Any]) -> Document:
    """Read the file that a command's arguments name and describe. It must have tokens."""
    file = arguments["file"]
    options = Options(**{field.name: arguments[field.name] for field in fields(Options)})
    data = sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes()
    document = Document(data, "standard input" if file == "-" else file, options)
    if not document.cells:
        raise ValueError(f"{document.name} holds no tokens")
    return document
