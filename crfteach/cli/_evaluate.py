"""``crfteach evaluate``."""

import json
import re
from dataclasses import replace
from itertools import chain
from typing import Annotated

from typer import Option

from crfteach import evaluation
from crfteach.cli._files import (
    Column,
    Encoding,
    File,
    Format,
    Header,
    read_document,
    warn_of_odd_labels,
)
from crfteach.cli._terminal import notice, print_table
from crfteach.data import split_labels
from crfteach.data._document import Document
from crfteach.data._layout import CONLLU, is_header


def evaluate(
    file: File,
    as_json: Annotated[bool, Option("--json", help="Print JSON.")] = False,
    encoding: Encoding = None,
    format: Format = None,
    header: Header = None,
    word_column: Column = None,
    label_column: Column = None,
    sentence_column: Column = None,
) -> None:
    """Score a file's last column against the one before it."""
    gold, predicted = _gold_and_predicted(read_document(locals()))
    if not set(chain(*gold)) & set(chain(*predicted)):
        notice("warning: the two columns share no label; --label-column names the true one")
    warn_of_odd_labels(chain(*gold, *predicted))
    report = evaluation.evaluate(gold, predicted)
    scores = report.labels if report.chunks is None else report.types
    if as_json:
        kind = "labels" if report.chunks is None else "types"
        each = {name: _as_dict(score) for name, score in scores.items()}
        print(
            json.dumps({"accuracy": report.accuracy, **_as_dict(report.chunks), kind: each})
        )
        return
    rows = [*scores.items(), *([("all chunks", report.chunks)] if report.chunks else [])]
    print_table(
        ["", "precision", "recall", "F1", "true", "predicted"],
        (
            [
                name,
                *(f"{x:.2f}" for x in (s.precision, s.recall, s.f1)),
                f"{s.gold}",
                f"{s.predicted}",
            ]
            for name, s in rows
        ),
    )
    print(f"\ntoken accuracy {report.accuracy:.2f}")


def _as_dict(score: evaluation.Score | None) -> dict[str, float | None]:
    names = ("precision", "recall", "f1", "correct", "predicted", "gold")
    return {name: getattr(score, name, None) for name in names}


def _gold_and_predicted(document: Document) -> tuple[list[list[str]], list[list[str]]]:
    def column(k: int) -> set[str]:
        return {cells[k] for cells in document.cells.values()}

    # What `tag --marginals` and `--nbest` add after the prediction is not scored.
    while len(document.columns) > 2 and all(
        re.fullmatch(r".+/[01]\.\d{4}", cell) for cell in column(document.columns[-1])
    ):
        document.columns.pop()
    last = document.columns[-1]
    if document.header and len(document.columns) > 1 and document.format != "conllu":
        inputs, label, _ = document.roles(without=last)
        if label is None and len(inputs) == 1 and is_header([document.header[inputs[0]]]):
            raise ValueError(
                f"{document.name} has no true labels to score the predictions by"
            )
    if len(document.columns) < 2 or (document.format == "conllu" and last < len(CONLLU)):
        raise ValueError(f"{document.name} needs a true and a predicted column; run `tag`")
    if document.format == "conllu" and not document.options.label_column:
        fitting = [
            name
            for k, name in enumerate(CONLLU)
            if k > 2 and column(k) & column(last) - {"_"}
        ]
        if len(fitting) != 1:
            raise ValueError(
                f"give --label-column to say where {document.name} has the truth"
            )
        document.options = replace(document.options, label_column=fitting[0])
    rest, predicted = split_labels(document.sentences(also=last))
    return split_labels(rest)[1], predicted
