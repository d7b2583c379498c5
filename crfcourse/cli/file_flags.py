"""The flags that describe a user's file, shared by train, tag and evaluate."""

import re
import sys
from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from crfcourse.cli.terminal import notice
from crfteach.data._document import Document
from crfteach.data._layout import Options
from crfteach.data._text import MAX_BYTES, read_bytes
from crfteach.data._writing import check_writable
from crfteach.evaluation import marks_chunks

File = Annotated[str, Argument(help="A file of tokens, or - for standard input.")]
Encoding = Annotated[str | None, Option(help="The file's encoding, if not detected.")]
Format = Annotated[str | None, Option(help="columns, conllu, csv, tsv or jsonl.")]
Header = Annotated[bool | None, Option(help="Whether the file has a header row.")]
Comments = Annotated[bool | None, Option(help="Whether # lines are comments.")]
Column = Annotated[str | None, Option(help="A column's name, or its number from 1.")]
LabelColumn = Annotated[str | None, Option(help="A name, a number from 1, or misc:KEY.")]

_MISSPELT = re.compile(r"(?i)[BIESLUM][_.:\u2013].+|.+[-_][BIESLUM]")  # B_PER, PER-B


def warn_of_odd_labels(labels: Iterable[str], predicted: Iterable[str] = ()) -> None:
    """Point out labels that seem mistyped, or meant to mark chunks though they do not."""
    counts = Counter(labels)
    if len(counts) == 1 and counts.total() > 1:
        (label,) = counts
        notice(f"warning: every label is {label!r:.40}; --label-column chooses another")
    counts.update(predicted)
    spellings = Counter(label.strip().casefold() for label in counts)
    if twins := [label for label in counts if spellings[label.strip().casefold()] > 1]:
        notice(
            f"warning: {', '.join(map(repr, sorted(twins))):.100} count as different labels, "
            "though only capitals or spaces tell them apart"
        )
    if marks_chunks(counts):
        return
    odd = [label for label in counts if not marks_chunks(["B", label])]
    typed = any("-" in label[1:] for label in counts if label not in odd)  # as B-PER is
    if odd and all(map(_MISSPELT.fullmatch, odd)):
        advice = "write the letter first, and then a hyphen, as in B-PER"
    elif typed or 2 * sum(map(counts.__getitem__, odd)) < counts.total():
        advice = "is that a typing mistake, or meant for O?" if odd else "use one scheme"
    else:
        return
    notice(
        f"warning: {', '.join(map(repr, odd or counts)):.100} cannot mark chunks, so scores "
        f"will be by token; {advice}"
    )


def layout_flags(options: Options) -> list[str]:
    """Spell out what the user has said about a file's layout, as it is typed."""
    flags = []
    for name, value in asdict(options).items():
        flag = name.replace("_", "-")
        if isinstance(value, bool):
            flags.append(f"--{flag}" if value else f"--no-{flag}")
        elif value and name != "encoding":
            flags.append(f'--{flag} "{value}"' if " " in value else f"--{flag} {value}")
    return flags


def check_output(flag: str, path: Path, *inputs: str | Path | None) -> None:
    """Refuse, before any work, a path that cannot be written or that is also read."""
    check_writable(path)
    for source in inputs:
        if source and source != "-" and path.exists() and path.samefile(source):
            raise ValueError(f"{flag} {path} would overwrite the input {source}")


def read_document(file: str, options: Options) -> Document:
    """Read the file that a command names. It must have tokens."""
    name = "standard input" if file == "-" else file
    try:
        data = sys.stdin.buffer.read(MAX_BYTES + 1) if file == "-" else read_bytes(file)
        document = Document(data, name, options)
    except MemoryError:
        raise ValueError(f"{name} is too large for the memory; split it") from None
    if not document.table.cells:
        raise ValueError(f"{document.name} holds no tokens")
    return document
