"""Reading and writing labelled sentences: column files, CoNLL-U, CSV and TSV."""

import gzip
import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from crfteach.data._cells import FORMATS, join_cells
from crfteach.data._document import Document, Sentence
from crfteach.data._layout import Options


def read_sentences(
    path: str | os.PathLike[str],
    *,
    encoding: str | None = None,
    format: str | None = None,
    header: bool | None = None,
    word_column: str | int | None = None,
    label_column: str | int | None = None,
    sentence_column: str | int | None = None,
) -> list[Sentence]:
    """Read a file as sentences of rows: the word, any other columns, then the label.

    Whatever is left as None is detected. A column is a name, or a number from 1.
    format is "columns", "conllu", "csv" or "tsv". Any of them may be gzipped.
    """
    options = Options(encoding, format, header, word_column, label_column, sentence_column)
    return Document(Path(path).read_bytes(), str(path), options).sentences()


def split_labels(sentences: Iterable[Sentence]) -> tuple[list[Sentence], list[list[str]]]:
    """Return X and y for ``CRF.fit``: the rows without their last column, and it."""
    sentences = list(sentences)
    rows = [[row[:-1] for row in sentence] for sentence in sentences]
    return rows, [[row[-1] for row in sentence] for sentence in sentences]


def write_sentences(
    path: str | os.PathLike[str], sentences: Iterable[Iterable[Sequence[str]]]
) -> None:
    """Write rows of (word, ..., label) in UTF-8, in the format that the name ends in.

    That is .conllu, .csv or .tsv, or else columns with tabs; .gz may follow. Sentences
    that would not read back as they are raise an error, and nothing is written.
    """
    wanted, name = [[tuple(row) for row in rows] for rows in sentences], str(path)
    ending = name.lower().removesuffix(".gz").rpartition(".")[2]
    kind = ending if ending in FORMATS else "columns"
    spreadsheet, lines = kind in ("csv", "tsv"), []
    style = "," if kind == "csv" else "\t", spreadsheet
    if spreadsheet and wanted and wanted[0]:
        middle = [f"column{k}" for k in range(2, len(wanted[0][0]))]
        lines.append(join_cells(["word", *middle, "label"], *style))
    for rows in wanted:
        for number, row in enumerate(rows, 1):
            if kind == "conllu":
                row = (str(number), *row[:1], "_", *row[1:], *"______")
            lines.append(join_cells(row, *style))
        lines.append("")
    data = "".join(line + "\n" for line in lines).encode()
    certain = Options(
        format=kind, header=spreadsheet, word_column=2 if kind == "conllu" else 1
    )
    if Document(data, name, certain).sentences() != wanted:
        raise ValueError(
            f"{name} cannot hold these sentences exactly: look for an empty sentence, "
            "a cell with spaces at its ends, or in CoNLL-U more than a word and a label"
        )
    Path(path).write_bytes(gzip.compress(data) if name.lower().endswith(".gz") else data)
