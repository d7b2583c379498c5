"""The commands that work on a user's files: train, tag and evaluate."""

import json
import sys
from itertools import chain
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from crfteach import _model_file, evaluation
from crfteach.cli._terminal import notice, print_table, printable
from crfteach.data.columns import ColumnFile, parse_columns, split_labels
from crfteach.model import CRF

File = Annotated[str, Argument(help="A column file, or - for standard input.")]
Encoding = Annotated[str | None, Option(help="The file's encoding, if not detected.")]


def train(
    file: File,
    model: Annotated[Path, Option(help="Where to write the model.")],
    features: Annotated[str, Option(help="words, or chunking (needs tags).")] = "words",
    only: Annotated[str | None, Option(help="Turn other chunk types to O.")] = None,
    trainer: Annotated[str, Option(help="lbfgs, sga or perceptron.")] = CRF.trainer,
    association: Annotated[str, Option(help="node, edge or both.")] = CRF.association,
    sigma: Annotated[float, Option(help="The prior's deviation.")] = CRF.sigma,
    min_count: Annotated[int, Option(help="Drop rarer patterns.")] = CRF.min_count,
    max_iterations: Annotated[int | None, Option(help="At most this many.")] = None,
    tolerance: Annotated[float, Option(help="L-BFGS's least gain.")] = CRF.tolerance,
    learning_rate: Annotated[float | None, Option(help="For online trainers.")] = None,
    batch_size: Annotated[int, Option(help="Sentences a step.")] = CRF.batch_size,
    rescale: Annotated[bool, Option(help="Rescale weights for L-BFGS.")] = CRF.rescale,
    block_size: Annotated[int | None, Option(help="Tokens worked on at once.")] = None,
    n_jobs: Annotated[int, Option(help="Threads; -1 for all cores.")] = CRF.n_jobs,
    cluster: Annotated[str | None, Option(help="A Dask scheduler's address.")] = None,
    random_state: Annotated[int, Option(help="The seed.")] = CRF.random_state,
    encoding: Encoding = None,
) -> None:
    """Train a model on a file whose last column is the label."""
    known = CRF().get_params()
    options = {name: value for name, value in locals().items() if name in known}
    crf = CRF(**options, progress=sys.stderr.isatty())
    crf._check_settings()
    _model_file.check_writable(model)
    if file != "-" and model.exists() and model.samefile(file):
        raise ValueError(f"--model {model} would overwrite the training file")
    X, y = split_labels(_read(file, encoding, columns=2).sentences)
    if only:
        if not any(label.partition("-")[2] == only for label in chain(*y)):
            raise ValueError(f"--only {only}: {file} has no chunk of that type")
        y = [evaluation.keep_only(only, labels) for labels in y]
    crf.fit(X, y)
    crf.metadata_.update(columns=len(X[0][0]), only=only)
    crf.save(model)
    notice(
        f"Wrote {model}: {len(crf.labels_)} labels, {len(crf.patterns_):,} patterns, "
        f"{len(crf.history_)} iterations ({crf.stop_reason_})."
    )


def tag(
    file: File,
    model: Annotated[Path, Option(help="A model that `train` wrote.")],
    encoding: Encoding = None,
) -> None:
    """Print a file with one more column: the predicted label."""
    crf = CRF.load(model)
    if crf.features is None:
        raise ValueError(f"{model} was trained on ready-made patterns; use it from Python")
    document = _read(file, encoding, columns=1)
    X, gold = document.sentences, []
    found = len(X[0][0])
    columns = crf.metadata_.get("columns", found)
    if found not in (columns, columns + 1):
        raise ValueError(
            f"{file} has {found} columns; the model takes {columns}, "
            f"or {columns + 1} with the true label"
        )
    if found > columns:
        X, y = split_labels(X)
        if only := crf.metadata_.get("only"):
            gold = evaluation.keep_only(only, chain(*y))
    text = document.tagged([[label] for label in chain(*crf.predict(X))], gold)
    sys.stdout.buffer.write((printable(text) if sys.stdout.isatty() else text).encode())
    sys.stdout.flush()


def evaluate(
    file: File,
    as_json: Annotated[bool, Option("--json", help="Print JSON.")] = False,
    encoding: Encoding = None,
) -> None:
    """Score a file's last column against the one before it."""
    rest, predicted = split_labels(_read(file, encoding, columns=2).sentences)
    gold = split_labels(rest)[1]
    if evaluation.marks_chunks(chain(*predicted)) and not set(chain(*gold)) & set(
        chain(*predicted)
    ):
        notice("warning: the last two columns share no label; is the true one missing?")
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


def _read(file: str, encoding: str | None, columns: int) -> ColumnFile:
    """Read a file that must have tokens, and at least this many columns."""
    name = "standard input" if file == "-" else file
    data = sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes()
    document = parse_columns(data, name, encoding)
    if not document.sentences:
        raise ValueError(f"{name} holds no tokens")
    if len(document.sentences[0][0]) < columns:
        raise ValueError(f"{name} has one column, and needs at least {columns}")
    return document
